"""Two claims about Frank-Wolfe with the short step. The first is true, and the second is not.

fwtheory hunt short-step-descent --load examples/claims/short_steps.py
fwtheory hunt short-step-halving --load examples/claims/short_steps.py
"""

from sympy import Min

from fwtheory import Assumption, Claim
from fwtheory.symbols import D_K, alpha, beta, gap, h, h_next

SHORT_STEP = {"fw": ("short",)}
PROGRESS = Min(gap / 2, gap**2 / (2 * beta * D_K**2))

DESCENT = Claim(
    id="example/short-step-descent",
    title="The progress of one short step",
    statement=h_next <= h - PROGRESS,
    methods=SHORT_STEP,
    tightness=PROGRESS / (h - h_next),
)
HALVING = Claim(
    id="example/short-step-halving",
    title="A short step halves the error of a well-conditioned problem",
    statement=h_next <= h / 2,
    methods=SHORT_STEP,
    assumes=[Assumption("β ≤ 2α", beta <= 2 * alpha)],
)

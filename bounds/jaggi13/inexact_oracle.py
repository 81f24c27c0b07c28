"""An oracle whose error shrinks like the step costs only a constant factor."""

from sympy import Eq

from fwtheory.claims.claim import Claim, Free, Line
from fwtheory.claims.symbols import D_K, beta, dot, gap, grad, h, h_next, oracle_error, quantity, t, v, x

from ..common import SHORT_OR_SEARCHED, read_in
from ..shared.properties import drawn_by
from . import SOURCE

epsilon = quantity("inexactness", "the oracle's error, in units of βD²/(t+2)", display="epsilon")
_METHODS = {"fw": SHORT_OR_SEARCHED}
_STEP = 2 / (t + 2)

INEXACT_ORACLE = Claim(
    id="jaggi13/inexact-oracle",
    title="The rate of Frank-Wolfe with an inexact oracle",
    source=read_in(SOURCE, "conditional-gradient-basics", "Theorem 2.6"),
    group="An inexact oracle",
    note="The oracle may answer with any extreme point that its error allows.",
    statement=h <= 2 * beta * D_K**2 * (1 + epsilon) / (t + 2),
    when=t >= 2,
    methods=_METHODS,
    where={oracle_error: epsilon * beta * D_K**2 / (t + 2), epsilon: Free(default=1, least=0, most=10)},
    proof=(
        Line(gap - dot(grad, x - v) <= oracle_error, "the oracle's error"),
        Line(
            h_next <= oracle_error + beta * D_K**2 / 2, "the first step is no worse than a full one", Eq(t, 1)
        ),
        Line(
            h_next - (1 - _STEP) * h <= _STEP**2 * beta * D_K**2 * (1 + epsilon) / 2,
            "the step is no worse than 2/(t+2)",
        ),
    ),
    samples=drawn_by("jaggi13.test_inexact_oracle:test_inexact_oracle"),
)
CLAIMS = (INEXACT_ORACLE,)

"""Theorem 1, first part: Algorithm 1 depends on D* and the start, not on the diameter of the set."""

from fwtheory.claims.claim import Claim, Sample
from fwtheory.claims.symbols import D_L, D_star, beta, h, t
from fwtheory.settings.inputs import ramp
from fwtheory.strategies import cases

from ..common import LINE_5_RULES
from . import PAPER

METHODS = {"nep-fw": LINE_5_RULES}

THEOREM_1A = Claim(
    id="gw21/theorem-1a",
    title="The rate of Algorithm 1",
    source=f"{PAPER}, Theorem 1",
    group="Theorem 1",
    note="With η_t = 2/(t+1). It needs the descent of line 5.",
    statement=h <= 2 * beta * (D_star**2 + D_L**2) / (t + 1),
    when=t >= 2,
    methods=METHODS,
    known_cases=lambda: [ramp(2, "nep-fw")],
    samples=[Sample(cases(METHODS))],
)
CLAIMS = (THEOREM_1A,)

"""Without convexity the error may stay, but the least gap still falls like 1/√t."""

from sympy import Expr, Max, Min, sqrt

from fwtheory.claims.claim import Claim, Line
from fwtheory.claims.symbols import D_K, best_gap, beta, gap, h, h_1, h_next, t

from ..common import SURVEY_PAGE, read_in
from ..shared.properties import drawn_by
from . import SOURCE


def _gain(of_gap: Expr) -> Expr:
    return Min(of_gap / 2, of_gap**2 / (2 * beta * D_K**2))


RATE = Claim(
    id="lj16/nonconvex-rate",
    title="The rate of the least gap, without convexity",
    source=read_in(SOURCE, SURVEY_PAGE, "Theorem 2.11"),
    group="Non-convex objectives",
    statement=best_gap <= Max(2 * h_1, beta * D_K**2) / sqrt(t),
    methods={"fw": ("short",)},
    functions="nonconvex",
    proof=(
        Line(_gain(gap) <= h - h_next, "f is β-smooth, and the step is the short one"),
        Line(t * _gain(best_gap) + h_next <= h_1, "the gains add up to at most h₁", derived=True),
    ),
    on_request=True,
    samples=drawn_by("lj16.test_nonconvex:test_rate"),
)
CLAIMS = (RATE,)

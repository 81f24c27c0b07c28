"""The least Frank-Wolfe gap so far falls as fast as the error."""

from sympy import Rational

from fwtheory.claims.claim import Claim, Line
from fwtheory.claims.symbols import (
    D_K,
    best_gap,
    beta,
    eta,
    gap,
    gap_next,
    h,
    h_next,
    quantity,
    sum_before,
    t,
)

from ..common import GAP_BOUNDS_ERROR, read_in
from ..shared.properties import drawn_by
from . import SOURCE

gaps = quantity("gaps", "the sum of 2k gap_k from k = 2 to t", display="G_t")
_METHODS = {"fw": ("open-loop",)}

GAP_RATE = Claim(
    id="jaggi13/gap-rate",
    title="The rate of the least gap",
    source=read_in(SOURCE, "frank-wolfe-introduction", "Theorem 4.5"),
    group="The Frank-Wolfe gap",
    statement=best_gap <= Rational(27, 4) * beta * D_K**2 / (t + 1),
    when=t >= 2,
    methods=_METHODS,
    where={gaps: sum_before(2 * (t + 1) * gap_next)},
    proof=(
        Line(h_next - h + eta * gap <= eta**2 * beta * D_K**2 / 2, "f is β-smooth, so a large gap lowers f"),
        GAP_BOUNDS_ERROR,
        Line(h <= 2 * beta * D_K**2 / (t + 1), "but f has only this far to fall", t >= 2, derived=True),
        Line(
            t * (t + 1) * h_next + gaps <= (6 * t - 4) * beta * D_K**2,
            "the sum of line 1 times k(k+1)",
            derived=True,
        ),
        Line(
            (t - 1) * (t + 2) * best_gap <= gaps, "the least gap is at most their mean", t >= 2, derived=True
        ),
    ),
    samples=drawn_by("jaggi13.test_gap_rate:test_gap_rate"),
)
CLAIMS = (GAP_RATE,)

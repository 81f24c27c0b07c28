"""The least Frank-Wolfe gap so far falls as fast as the error."""

from sympy import Rational

from fwtheory.claims.claim import Claim, Line
from fwtheory.claims.symbols import D_K, best_gap, beta, eta, gap, h, h_next, t

from ..common import read_in
from ..shared.properties import drawn_by
from . import SOURCE

_METHODS = {"fw": ("open-loop",)}

GAP_RATE = Claim(
    id="jaggi13/gap-rate",
    title="The rate of the least gap",
    source=read_in(SOURCE, "frank-wolfe-introduction", "Theorem 4.5"),
    group="The Frank-Wolfe gap",
    statement=best_gap <= Rational(27, 4) * beta * D_K**2 / (t + 1),
    when=t >= 2,
    methods=_METHODS,
    proof=(
        Line(h_next - h + eta * gap <= eta**2 * beta * D_K**2 / 2, "f is β-smooth, so a large gap lowers f"),
        Line(h <= 2 * beta * D_K**2 / (t + 1), "and f has only this far to fall", when=t >= 2),
    ),
    samples=drawn_by("jaggi13.test_gap_rate:test_gap_rate"),
)
CLAIMS = (GAP_RATE,)

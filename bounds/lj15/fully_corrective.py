"""After a full correction the away gap is 0, so every step is a good one."""

from dataclasses import replace

from sympy import Min, Rational

from fwtheory.claims.claim import Claim, Line
from fwtheory.claims.symbols import D_K, beta, gap, h, h_next, pair_gap, t

from ..common import FIRST_STEP, GAP_BOUNDS_ERROR, STRONG_CONVEXITY, read_in
from ..shared.moves import VERTEX_START
from ..shared.properties import drawn_by
from . import PAGE, SOURCE
from .geometric_strong_convexity import CONDITION, GEOMETRIC, q

_METHODS = {"fc-fw": ()}

RATE = Claim(
    id="lj15/corrective-rate",
    title="The linear rate of fully corrective Frank-Wolfe",
    source=read_in(SOURCE, PAGE, "Theorem 2.34"),
    group="Fully corrective Frank-Wolfe",
    note="Tightness compares exponents.",
    statement=h <= (1 - q) ** (t - 2) * beta * D_K**2 / 2,
    when=t >= 2,
    methods=_METHODS,
    assumes=[STRONG_CONVEXITY, VERTEX_START],
    where={q: Min(Rational(1, 2), CONDITION)},
    proof=(FIRST_STEP, GEOMETRIC, Line(q * h <= h - h_next, "each step removes the share ρ")),
    axes="semi-log",
    samples=drawn_by("lj15.test_fully_corrective:test_rate"),
)
STEP = replace(
    RATE,
    id="lj15/corrective-step",
    title="One step of fully corrective Frank-Wolfe",
    note="Tightness is the decrease promised, over the one achieved.",
    statement=q * h <= h - h_next,
    when=None,
    proof=(
        Line(pair_gap <= gap, "x_t is optimal over its own vertices"),
        Line(
            Min(gap / 2, gap**2 / (2 * beta * D_K**2)) <= h - h_next,
            "the step is no worse than the short one",
        ),
        GEOMETRIC,
        GAP_BOUNDS_ERROR,
    ),
    samples=drawn_by("lj15.test_fully_corrective:test_step"),
)
CLAIMS = (RATE, STEP)

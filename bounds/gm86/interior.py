"""Where the optimum is inside the set, plain Frank-Wolfe converges linearly."""

from dataclasses import replace

from sympy import Max

from fwtheory.claims.claim import Claim, Line
from fwtheory.claims.symbols import D_K, beta, gap, h, h_next, r_inner, sigma, t

from ..common import (
    INTERIOR_OPTIMUM,
    INTERIOR_SCALING,
    INTERIOR_START,
    SHORT_OR_SEARCHED,
    STRONG_CONVEXITY,
    read_in,
)
from ..shared.properties import drawn_by
from . import SOURCE

_METHODS = {"fw": SHORT_OR_SEARCHED}
_SHARE = sigma * r_inner**2 / (beta * D_K**2)
_ONE_STEP = (
    INTERIOR_SCALING,
    Line(gap**2 / (2 * beta * D_K**2) <= h - h_next, "the step is no worse than the short one"),
)

RATE = Claim(
    id="gm86/interior-rate",
    title="The linear rate for an interior optimum",
    source=read_in(SOURCE, "conditional-gradient-basics", "Theorem 2.17"),
    group="An interior optimum",
    note="The ball is taken within the set's affine hull. Tightness compares exponents.",
    statement=h <= Max(0, 1 - _SHARE) ** (t - 1) * beta * D_K**2 / 2,
    methods=_METHODS,
    assumes=[STRONG_CONVEXITY, INTERIOR_OPTIMUM],
    proof=(
        INTERIOR_START,
        *_ONE_STEP,
        Line(_SHARE * h <= h - h_next, "so each step removes this share of the error", derived=True),
    ),
    axes="semi-log",
    samples=drawn_by("gm86.test_interior:test_rate"),
)
STEP = replace(
    RATE,
    id="gm86/interior-step",
    title="One step toward an interior optimum",
    note="Tightness is the decrease promised, over the one achieved.",
    statement=_SHARE * h <= h - h_next,
    proof=_ONE_STEP,
    samples=drawn_by("gm86.test_interior:test_step"),
)
CLAIMS = (RATE, STEP)

"""Pairwise steps that stay inside the active set never swap, so half of all steps make progress."""

from dataclasses import replace

from sympy import Min, Rational, exp

from fwtheory.claims.claim import Claim, Line
from fwtheory.claims.symbols import D_K, beta, gap, h, h_1, n_good, t

from ..common import (
    FIRST_STEP,
    GAP_BOUNDS_ERROR,
    SHORT_OR_SEARCHED,
    STRONG_CONVEXITY,
    read_in,
    share_line,
)
from ..lj15.geometric_strong_convexity import (
    CONDITION,
    GEOMETRIC,
    GOOD_STEP,
    HALF_ARE_GOOD,
    HALF_THE_PAIR_GAP,
    gains,
    q,
)
from ..shared.moves import GOOD_STEPS
from ..shared.properties import drawn_by
from . import SOURCE

_METHODS = {"blended-pairwise-fw": SHORT_OR_SEARCHED}
_PAGE = "blended-pairwise-conditional-gradients"
_NOTE = "The source takes a line search, and its proof covers the short step."

RATE = Claim(
    id="ttp22/blended-rate",
    title="The rate of blended pairwise conditional gradients",
    source=read_in(SOURCE, _PAGE, "Theorem 3.1"),
    group="Blended pairwise",
    note=_NOTE,
    statement=h <= 4 * beta * D_K**2 / (t - 1),
    when=t >= 2,
    methods=_METHODS,
    where=GOOD_STEPS,
    proof=(
        FIRST_STEP,
        gains(gap, "the direction taken has at least the Frank-Wolfe gap"),
        GAP_BOUNDS_ERROR,
        Line(
            h <= 2 * beta * D_K**2 / (n_good + 3),
            "so the good steps keep the usual rate",
            t >= 2,
            derived=True,
        ),
        *HALF_ARE_GOOD,
    ),
    samples=drawn_by("ttp22.test_blended_pairwise:test_rate"),
)
LINEAR_RATE = replace(
    RATE,
    id="ttp22/blended-linear-rate",
    title="The linear rate of blended pairwise conditional gradients",
    source=read_in(SOURCE, _PAGE, "Theorem 3.2"),
    note=f"{_NOTE} Tightness compares exponents.",
    statement=h <= h_1 * exp(-q * (t - 1) / 2),
    assumes=[STRONG_CONVEXITY],
    where={**GOOD_STEPS, q: Min(Rational(1, 2), CONDITION / 4)},
    proof=(
        HALF_THE_PAIR_GAP,
        GEOMETRIC,
        GAP_BOUNDS_ERROR,
        GOOD_STEP._replace(derived=True),
        share_line(h, h_1 * exp(-q * n_good), "so each good step shrinks the bound", t >= 2, derived=True),
        *HALF_ARE_GOOD,
    ),
    axes="semi-log",
    samples=drawn_by("ttp22.test_blended_pairwise:test_linear_rate"),
)
CLAIMS = (RATE, LINEAR_RATE)

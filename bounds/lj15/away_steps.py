"""With away steps, at least every other step removes a fixed share of the error."""

from dataclasses import replace

from sympy import Min, Rational, floor

from fwtheory.claims.claim import Claim
from fwtheory.claims.symbols import D_K, beta, h, t

from ..common import FIRST_STEP, GAP_BOUNDS_ERROR, NO_RISE, SHORT_OR_SEARCHED, STRONG_CONVEXITY, read_in
from ..shared.moves import GOOD_STEPS
from ..shared.properties import drawn_by
from . import PAGE, SOURCE
from .geometric_strong_convexity import (
    CONDITION,
    EACH_GOOD_STEP,
    GEOMETRIC,
    GOOD_STEP,
    HALF_ARE_GOOD,
    HALF_THE_PAIR_GAP,
    q,
)

_METHODS = {"away-fw": SHORT_OR_SEARCHED}

RATE = Claim(
    id="lj15/away-rate",
    title="The linear rate of away-step Frank-Wolfe",
    source=read_in(SOURCE, PAGE, "Theorem 2.29"),
    group="Away-step Frank-Wolfe",
    note="The source takes the short step, and its proof covers line search. Tightness compares exponents.",
    statement=h <= (1 - q) ** floor((t - 2) / 2) * beta * D_K**2 / 2,
    when=t >= 2,
    methods=_METHODS,
    assumes=[STRONG_CONVEXITY],
    where={**GOOD_STEPS, q: Min(Rational(1, 2), CONDITION / 4)},
    proof=(FIRST_STEP, GEOMETRIC, GOOD_STEP, NO_RISE, EACH_GOOD_STEP, *HALF_ARE_GOOD),
    axes="semi-log",
    samples=drawn_by("lj15.test_away_steps:test_rate"),
)
STEP = replace(
    RATE,
    id="lj15/away-step",
    title="One step of away-step Frank-Wolfe",
    note="Tightness is the decrease promised, over the one achieved.",
    statement=GOOD_STEP.relation,
    when=None,
    proof=(HALF_THE_PAIR_GAP, GEOMETRIC, GAP_BOUNDS_ERROR),
    samples=drawn_by("lj15.test_away_steps:test_step"),
)
CLAIMS = (RATE, STEP)

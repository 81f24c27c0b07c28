"""A good pairwise step is worth four away steps, but there can be many swaps in between."""

from dataclasses import replace

from sympy import Min, Piecewise, Rational, factorial, floor

from fwtheory.claims.claim import Claim, Line
from fwtheory.claims.symbols import D_K, beta, h, n_vertices, pair_gap, quantity, t

from ..common import (
    FIRST_STEP,
    GAP_BOUNDS_ERROR,
    NO_RISE,
    SHORT_OR_SEARCHED,
    STRONG_CONVEXITY,
    on_stored,
    read_in,
)
from ..shared.moves import GOOD_STEPS
from ..shared.properties import drawn_by
from . import PAGE, SOURCE
from .geometric_strong_convexity import (
    CONDITION,
    EACH_GOOD_STEP,
    GEOMETRIC,
    GOOD_SINCE_SECOND,
    GOOD_STEP,
    gains,
    q,
)

_METHODS = {"pairwise-fw": SHORT_OR_SEARCHED}
rounds = quantity("rounds", "how often the bound has fallen", display="k_t")
# With more than 20 vertices the bound first falls after 10²⁰ steps, and the factorial is not worth computing.
_ROUNDS = Piecewise((floor((t - 2) / (2 * factorial(n_vertices) + 2)), n_vertices <= 20), (0, True))

RATE = Claim(
    id="lj15/pairwise-rate",
    title="The linear rate of pairwise Frank-Wolfe",
    source=read_in(SOURCE, PAGE, "Theorem 3.2"),
    group="Pairwise Frank-Wolfe",
    note="The source takes the short step, and its proof covers line search. Tightness compares exponents.",
    statement=h <= (1 - q) ** rounds * beta * D_K**2 / 2,
    when=t >= 2,
    methods=_METHODS,
    assumes=[STRONG_CONVEXITY],
    where={**GOOD_STEPS, rounds: _ROUNDS, q: Min(Rational(1, 2), CONDITION)},
    proof=(
        FIRST_STEP,
        GOOD_STEP,
        NO_RISE,
        EACH_GOOD_STEP,
        Line(rounds <= GOOD_SINCE_SECOND, "fewer than n! swaps can follow each other", when=t >= 2),
    ),
    milestones={"the bound fell": rounds >= 1},
    axes="semi-log",
    known_cases=on_stored("narrow-triangle", "simplex-edge", steps=30),
    samples=drawn_by("lj15.test_pairwise:test_rate"),
)
STEP = replace(
    RATE,
    id="lj15/pairwise-step",
    title="One step of pairwise Frank-Wolfe",
    note="Tightness is the decrease promised, over the one achieved.",
    statement=GOOD_STEP.relation,
    when=None,
    proof=(gains(pair_gap, "the direction taken has the whole pairwise gap"), GEOMETRIC, GAP_BOUNDS_ERROR),
    milestones={},
    samples=drawn_by("lj15.test_pairwise:test_step"),
)
CLAIMS = (RATE, STEP)

"""A good pairwise step is worth four away steps, but there can be many swaps in between."""

from dataclasses import replace

from sympy import Min, Rational, factorial, floor

from fwtheory.claims.claim import Claim
from fwtheory.claims.symbols import (
    D_K,
    beta,
    h,
    h_next,
    n_vertices,
    t,
)
from fwtheory.settings.moves import GOOD_STEPS, good
from fwtheory.settings.samples import CURVED, brief_runs

from ..common import SHORT_OR_SEARCHED, STRONG_CONVEXITY, read_in
from . import PAGE, SOURCE
from .geometric_strong_convexity import CONDITION, q

_METHODS = {"pairwise-fw": SHORT_OR_SEARCHED}

RATE = Claim(
    id="lj15/pairwise-rate",
    title="The linear rate of pairwise Frank-Wolfe",
    source=read_in(SOURCE, PAGE, "Theorem 3.2"),
    group="Pairwise Frank-Wolfe",
    note="The source takes the short step, and its proof covers line search. Tightness compares exponents.",
    statement=h <= (1 - q) ** floor((t - 2) / (2 * factorial(n_vertices) + 2)) * beta * D_K**2 / 2,
    when=t >= 2,
    methods=_METHODS,
    assumes=[STRONG_CONVEXITY],
    where={q: Min(Rational(1, 2), CONDITION)},
    axes="semi-log",
    samples=brief_runs(_METHODS, CURVED),
)
STEP = replace(
    RATE,
    id="lj15/pairwise-step",
    title="One step of pairwise Frank-Wolfe",
    note="Tightness is the decrease promised, over the one achieved.",
    statement=good * q * h <= h - h_next,
    when=None,
    where={**RATE.where, **GOOD_STEPS},
)
CLAIMS = (RATE, STEP)

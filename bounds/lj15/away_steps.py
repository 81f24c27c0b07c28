"""With away steps, at least every other step removes a fixed share of the error."""

from dataclasses import replace

from sympy import Eq, Min, Rational, floor

from fwtheory.claims.claim import Claim, Line
from fwtheory.claims.symbols import (
    D_K,
    beta,
    h,
    h_next,
    n_good,
    t,
)
from fwtheory.settings.moves import GOOD_STEPS, good
from fwtheory.settings.samples import CURVED, brief_runs

from ..common import SHORT_OR_SEARCHED, STRONG_CONVEXITY, read_in
from . import PAGE, SOURCE
from .geometric_strong_convexity import CONDITION, q

_METHODS = {"away-fw": SHORT_OR_SEARCHED}
HALF_ARE_GOOD = Line((t - 1) / 2 <= n_good, "a vertex must be added before it is dropped")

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
    where={q: Min(Rational(1, 2), CONDITION / 4)},
    proof=(Line(h <= beta * D_K**2 / 2, "the first step", when=Eq(t, 2)), HALF_ARE_GOOD),
    axes="semi-log",
    samples=brief_runs(_METHODS, CURVED),
)
STEP = replace(
    RATE,
    id="lj15/away-step",
    title="One step of away-step Frank-Wolfe",
    note="Tightness is the decrease promised, over the one achieved.",
    statement=good * q * h <= h - h_next,
    when=None,
    proof=(),
    where={**RATE.where, **GOOD_STEPS},
)
CLAIMS = (RATE, STEP)

"""After a full correction the away gap is 0, so every step is a good one."""

from dataclasses import replace

from sympy import Min, Rational

from fwtheory.claims.claim import Claim
from fwtheory.claims.symbols import (
    D_K,
    beta,
    h,
    h_next,
    t,
)
from fwtheory.settings.moves import VERTEX_START
from fwtheory.settings.samples import CURVED, brief_runs

from ..common import STRONG_CONVEXITY, read_in
from . import PAGE, SOURCE
from .geometric_strong_convexity import CONDITION, q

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
    axes="semi-log",
    samples=brief_runs(_METHODS, CURVED),
)
STEP = replace(
    RATE,
    id="lj15/corrective-step",
    title="One step of fully corrective Frank-Wolfe",
    note="Tightness is the decrease promised, over the one achieved.",
    statement=q * h <= h - h_next,
    when=None,
)
CLAIMS = (RATE, STEP)

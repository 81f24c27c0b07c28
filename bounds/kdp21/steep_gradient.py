"""Where the gradient vanishes nowhere, the rate is linear for q = 2, and a power of t for q > 2."""

from dataclasses import replace

from sympy import Eq, Max, Piecewise, Rational, floor, log

from fwtheory.claims.claim import Assumption, Claim, Line
from fwtheory.claims.symbols import D_K, beta, grad_min, h, h_1, h_next, quantity, t, uc_alpha, uc_power
from fwtheory.runtime.exhibits import Commentary

from ..common import (
    FIRST_STEP,
    GAP_BOUNDS_ERROR,
    REAL_POWERS,
    SHORT_OR_SEARCHED,
    SURVEY_PAGE,
    on_stored,
    read_in,
)
from ..shared.curved import NO_FLATTER, SCALING, SHORT_STEP_GAIN, STEEP, UNIFORM_CONVEXITY
from ..shared.properties import drawn_by
from . import PAGE, SETS, SOURCE

K = quantity("steep_scale", "the error, in units of β, below which the rate is a power", display="K")
t_0 = quantity("steep_onset", "the number of steps after which the rate is a power", display="t_0")

_HALF = Rational(1, 2)
_FACTOR = Max(_HALF, 1 - uc_alpha * grad_min / (2 * beta))
_LINES = (FIRST_STEP, SCALING, NO_FLATTER, GAP_BOUNDS_ERROR, SHORT_STEP_GAIN)

LINEAR_RATE = Claim(
    id="kdp21/linear-rate",
    title="The linear rate on a strongly convex set",
    source=read_in(f"Levitin and Polyak 1966; {SOURCE}", SURVEY_PAGE, "Theorem 2.20"),
    group="Uniformly convex sets",
    statement=h <= _FACTOR ** (t - 2) * beta * D_K**2 / 2,
    when=t >= 2,
    methods={"fw": SHORT_OR_SEARCHED},
    sets=SETS,
    assumes=[UNIFORM_CONVEXITY, Assumption("q = 2", Eq(uc_power, 2)), STEEP],
    proof=(*_LINES, Line(h_next <= _FACTOR * h, "so each step contracts the error", derived=True)),
    axes="semi-log",
    commentary=Commentary(
        summary="On a curved set, a gradient that never vanishes keeps the oracle's answer near the iterate.",
        cause="The quoted rate takes the share of the error that a step removes for the share that it "
        "leaves.",
        repair="Each step leaves at most the share max{½, 1 − αc/(2β)}.",
    ),
    on_request=True,
    tested_only=REAL_POWERS,
    samples=drawn_by("kdp21.test_steep_gradient:test_linear_rate"),
)
LINEAR_RATE_PRINTED = replace(
    LINEAR_RATE,
    id="kdp21/linear-rate-printed",
    title="Theorem 2.2 of Kerdreux et al., as quoted",
    source=read_in(SOURCE, PAGE, "the erratum to Theorem 2.2"),
    note="Refuted as the formalisation quotes it; the original was not read. It has 1 − ρ where ρ is meant.",
    statement=h <= (1 - Max(_HALF, 1 - uc_alpha * grad_min / beta)) ** (t - 1) * h_1,
    methods={"fw": ("short",)},
    proof=(),
    expected="violated",
    known_cases=on_stored("disk-slope", steps=2),
    samples=drawn_by("kdp21.test_steep_gradient:test_as_printed"),
)

_POWER_BOUND = Piecewise(
    (beta * D_K**2 / 2 ** (t - 1), t <= t_0),
    (beta * K / (1 + (_HALF - 1 / uc_power) * (t - 1 - t_0)) ** (uc_power / (uc_power - 2)), True),
)
POWER_RATE = replace(
    LINEAR_RATE,
    id="kdp21/power-rate",
    title="The rate on a uniformly convex set with q > 2",
    source=read_in(SOURCE, SURVEY_PAGE, "Theorem 2.20"),
    statement=h <= _POWER_BOUND,
    sets=("lp-ball",),
    assumes=[UNIFORM_CONVEXITY, Assumption("q > 2", uc_power > 2), STEEP],
    where={
        K: (beta / (uc_alpha * grad_min)) ** (2 / (uc_power - 2)),
        t_0: Max(floor(log(D_K**2 / K) / log(2)) + 1, 1),
    },
    tightness=h / _POWER_BOUND,
    commentary=Commentary(summary="The flatter the set, the nearer the rate comes to 1/t."),
    proof=_LINES,
    axes="log-log",
    samples=drawn_by("kdp21.test_steep_gradient:test_power_rate"),
)
CLAIMS = (LINEAR_RATE, LINEAR_RATE_PRINTED, POWER_RATE)

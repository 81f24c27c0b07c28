"""Three lemmas on sequences, which turn the gain of one step into a rate."""

from sympy import Max, Min, Piecewise, floor, log

from fwtheory.claims.lemmas import sequence_lemma
from fwtheory.claims.symbols import h, h_1, h_next, quantity, t

from ..common import REAL_POWERS, SURVEY_PAGE, read_in
from ..shared.properties import drawn_by
from . import SOURCE

c_0 = quantity("c_0", "a bound on the first term")
c_1 = quantity("c_1", "the share that a linear contraction removes")
c_2 = quantity("c_2", "the factor of a power contraction")
a = quantity("contraction_power", "the exponent of a power contraction", display="a")
tau = quantity("turning_level", "the level at which the two contractions agree", display="tau")
t_0 = quantity("turning_step", "the step from which the rate is a power", display="t_0")

_GROUP = "From a contraction to a rate"
_MIXED_BOUND = Piecewise(
    (c_0 * (1 - c_1) ** (t - 1), t < t_0),
    (tau / (1 + c_1 * a * (t - t_0)) ** (1 / a), True),
)

MIXED = sequence_lemma(
    h - h_next >= h * Min(c_1, c_2 * h**a),
    h <= _MIXED_BOUND,
    assume=[h_1 <= c_0, c_0 > 0, c_1 > 0, c_1 < 1, c_2 > 0, a > 0],
    id="braun22/mixed-contraction",
    title="A contraction that is linear at first",
    source=read_in(SOURCE, SURVEY_PAGE, "Lemma 2.21"),
    group=_GROUP,
    where={tau: (c_1 / c_2) ** (1 / a), t_0: Max(floor(log(tau / c_0) / log(1 - c_1)) + 2, 1)},
    tightness=h / _MIXED_BOUND,
    tested_only=REAL_POWERS,
    samples=drawn_by("braun22.test_contractions:test_mixed"),
)
LINEAR = sequence_lemma(
    h - h_next >= c_1 * h,
    h <= c_0 * (1 - c_1) ** (t - 1),
    assume=[h_1 <= c_0, c_1 > 0, c_1 < 1],
    id="braun22/linear-contraction",
    title="A linear contraction",
    source=read_in(SOURCE, SURVEY_PAGE, "Lemma 2.22"),
    group=_GROUP,
    axes="semi-log",
    samples=drawn_by("braun22.test_contractions:test_linear"),
)
POWER = sequence_lemma(
    h - h_next >= c_2 * h ** (1 + a),
    h <= c_0 / (1 + c_2 * c_0**a * a * (t - 1)) ** (1 / a),
    assume=[h_1 <= c_0, c_0 > 0, c_2 > 0, a > 0],
    id="braun22/power-contraction",
    title="A contraction by a power of the error",
    source=read_in(SOURCE, SURVEY_PAGE, "Lemma 2.23"),
    group=_GROUP,
    tested_only=REAL_POWERS,
    samples=drawn_by("braun22.test_contractions:test_power"),
)
CLAIMS = (MIXED, LINEAR, POWER)

"""For an optimum inside the set, gradient dominance serves as well as strong convexity."""

from dataclasses import replace

from sympy import Max, Rational

from fwtheory.claims.claim import Assumption, Claim, Free, Line
from fwtheory.claims.symbols import D_K, beta, dominance, gap, h, h_next, quantity, r_inner, t
from fwtheory.runtime.exhibits import Commentary

from ..common import INTERIOR_OPTIMUM, INTERIOR_START, SHORT_OR_SEARCHED, SURVEY_PAGE, on_stored, read_in
from ..shared.properties import drawn_by
from . import SOURCE

c = quantity("c_dominated", "a positive constant of gradient dominance", display="c")
least_c = quantity("least_c", "any c above a valid one is valid too", display="c_0")

_SHARE = r_inner**2 / (2 * beta * c**2 * D_K**2)

RATE = Claim(
    id="braun22/dominated-rate",
    title="The linear rate under gradient dominance",
    source=read_in(SOURCE, SURVEY_PAGE, "Theorem 2.17"),
    group="An interior optimum",
    note="Repaired: the factor is clipped at 0. The ball is taken within the set's affine hull.",
    statement=h <= Max(0, 1 - _SHARE) ** (t - 1) * beta * D_K**2 / 2,
    methods={"fw": SHORT_OR_SEARCHED},
    assumes=[INTERIOR_OPTIMUM, Assumption("c > 0", c > 0)],
    where={c: Max(dominance, least_c), least_c: Free(default=Rational(1, 10), least=0, most=1)},
    proof=(
        INTERIOR_START,
        Line(r_inner**2 * h <= dominance**2 * gap**2, "Proposition 2.16 of the survey", cited=True),
        Line(gap**2 / (2 * beta * D_K**2) <= h - h_next, "the step is no worse than the short one"),
        Line(_SHARE * h <= h - h_next, "so each step removes this share of the error", derived=True),
    ),
    axes="semi-log",
    commentary=Commentary(
        summary="If a large error forces a large gradient, and the optimum is inside the set, the rate is "
        "linear.",
        cause="For a constant f every c is valid. A small c makes the factor negative, and so the bound too.",
        repair="Clip the factor at 0.",
    ),
    on_request=True,
    samples=drawn_by("braun22.test_dominance:test_rate"),
)
RATE_PRINTED = replace(
    RATE,
    id="braun22/dominated-rate-printed",
    title="Theorem 2.17 of the survey, as quoted",
    source=read_in(SOURCE, SURVEY_PAGE, "the erratum to Theorem 2.17"),
    note="Refuted as the formalisation quotes it; the original was not read. "
    "For a constant f every c is valid, and a small one makes the factor negative.",
    statement=h <= (1 - _SHARE) ** (t - 1) * beta * D_K**2 / 2,
    proof=(),
    expected="violated",
    known_cases=on_stored("level-segment", steps=2),
    samples=drawn_by("braun22.test_dominance:test_as_printed"),
)
CLAIMS = (RATE, RATE_PRINTED)

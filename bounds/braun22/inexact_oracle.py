"""The survey allows the oracle twice the error that Jaggi does, and so must pay twice as much."""

from dataclasses import replace

from fwtheory.claims.case import Case
from fwtheory.claims.claim import Free
from fwtheory.claims.symbols import D_K, beta, h, oracle_error, quantity, t
from fwtheory.runtime.exhibits import Commentary

from ..common import SURVEY_PAGE, read_in, stored
from ..jaggi13.inexact_oracle import INEXACT_ORACLE, epsilon
from ..shared.properties import drawn_by
from . import SOURCE

delta = quantity("survey_error", "the oracle's error, in units of 2βD²/(t+2)", display="delta")

_WHERE = {oracle_error: 2 * delta * beta * D_K**2 / (t + 2), delta: Free(default=1, least=0, most=5)}

RATE = replace(
    INEXACT_ORACLE,
    id="braun22/inexact-oracle",
    title="The survey's rate with an inexact oracle",
    source=read_in(SOURCE, SURVEY_PAGE, "the erratum to Theorem 2.6"),
    note="Repaired: 1 + 2δ in place of 1 + δ.",
    statement=h <= 2 * beta * D_K**2 * (1 + 2 * delta) / (t + 2),
    where=_WHERE,
    proof=[line._replace(relation=line.relation.subs(epsilon, 2 * delta)) for line in INEXACT_ORACLE.proof],
    commentary=Commentary(
        summary="An oracle whose error shrinks like the step costs only a constant factor.",
        cause="The step times the allowed error is twice what the quoted rate accounts for.",
        repair="Write 1 + 2δ for 1 + δ, or allow half the error.",
    ),
    on_request=True,
    samples=drawn_by("braun22.test_inexact_oracle:test_rate"),
)
RATE_PRINTED = replace(
    RATE,
    id="braun22/inexact-oracle-printed",
    title="Theorem 2.6 of the survey, as quoted",
    note="Refuted as the formalisation quotes it; the original was not read. Its proof gives 1 + 2δ.",
    statement=h <= 2 * beta * D_K**2 * (1 + delta) / (t + 2),
    proof=(),
    expected="violated",
    known_cases=lambda: [Case(stored("tilted-triangle"), "fw", "short", steps=2)],
    samples=drawn_by("braun22.test_inexact_oracle:test_as_printed"),
)
CLAIMS = (RATE, RATE_PRINTED)

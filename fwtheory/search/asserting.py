"""`assert_holds`, the last line of every property."""

import contextlib
import json
from collections.abc import Callable, Iterator
from contextvars import ContextVar

import hypothesis

from fwtheory.claims.case import Case
from fwtheory.claims.catalogue import find_claim
from fwtheory.claims.claim import Claim
from fwtheory.claims.judge import Outcome
from fwtheory.claims.tally import facets_of
from fwtheory.claims.witness import witness_of
from fwtheory.problem import Problem
from fwtheory.runtime.errors import InputError
from fwtheory.search.examiner import decide

_DECIDERS: ContextVar[dict[Claim, Callable[[Case], Outcome]] | None] = ContextVar("deciders", default=None)


class Violated(AssertionError):
    """`witness` is what `replay` accepts."""

    def __init__(self, outcome: Outcome) -> None:
        super().__init__()
        self._outcome = outcome

    @property
    def witness(self) -> dict[str, object]:
        return witness_of(self._outcome)

    def __str__(self) -> str:
        # Written only when it is read, since shrinking raises hundreds.
        violation = witness_of(self._outcome)["violation"]
        told = json.dumps(violation, ensure_ascii=False, default=str)
        return f"{self._outcome.run.claim.id} is violated at step {violation.get('step')}: {told}"


def assert_holds(claim: Claim | str, case: Case | Problem) -> None:
    """Decides a claim on one drawn case, and raises AssertionError with the violation.

    A case that misses the claim's hypotheses, or stays undecided, is rejected as by `assume`. So a test in
    which nothing is decided cannot pass. Outside `@given` such a case raises AssertionError.
    """
    __tracebackhide__ = True
    claim = find_claim(claim)
    if isinstance(case, Problem):
        case = Case(case)
    if not isinstance(case, Case):
        raise InputError(f"case: expected one from strategies.cases, or a problem, not {type(case).__name__}")
    decider = (_DECIDERS.get() or {}).get(claim)
    outcome = decider(case) if decider else decide(claim, case)
    if hypothesis.currently_in_test_context():
        _note_events(outcome)
    if outcome.verdict == "violated":
        raise Violated(outcome)
    if outcome.verdict == "holds":
        return
    if hypothesis.currently_in_test_context():
        hypothesis.reject()
    raise AssertionError(f"{claim.id} is {outcome.verdict} on this case: {outcome.reason}")


@contextlib.contextmanager
def deciding(claim: Claim, decider: Callable[[Case], Outcome]) -> Iterator[None]:
    """Meanwhile `assert_holds` asks `decider` about this claim, which can so keep count."""
    token = _DECIDERS.set({**(_DECIDERS.get() or {}), claim: decider})
    try:
        yield
    finally:
        _DECIDERS.reset(token)


def _note_events(outcome: Outcome) -> None:
    """What --hypothesis-show-statistics lists."""
    hypothesis.event("verdict", outcome.verdict)
    if outcome.verdict in ("not-applicable", "undecided"):
        hypothesis.event("not decided", outcome.reason)
        return
    for facet, value in facets_of(outcome.run):
        hypothesis.event(f"{facet}: {value}")
    if outcome.tightness is not None:
        quarters = min(int(4 * min(max(outcome.tightness, 0), 1)), 3)
        hypothesis.event("tightness", f"{quarters / 4} to {(quarters + 1) / 4}")

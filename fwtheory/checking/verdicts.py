"""From a run to the result on its claim, and the tasks that every check has."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial

from flint import fmpq

from fwtheory.checking.declared import confirm_violation
from fwtheory.checking.schedule import Attempt, Found, Task
from fwtheory.claims import results
from fwtheory.claims.claim import Claim
from fwtheory.claims.frames import Run
from fwtheory.claims.judge import Outcome, judge
from fwtheory.claims.quantities import OF_RUN
from fwtheory.claims.reached import reached_in
from fwtheory.claims.results import Result
from fwtheory.claims.tally import result_from
from fwtheory.claims.typeset import presentation
from fwtheory.claims.validation import validated
from fwtheory.conformance.guarantees import TraceRun
from fwtheory.constants import Constants
from fwtheory.constants.enclosed import EnclosedConstants
from fwtheory.exact.arrays import Vector
from fwtheory.exact.real import Interval
from fwtheory.exact.short import enclosure_text
from fwtheory.runtime.budget import LATE
from fwtheory.runtime.errors import Cause, NotApplicable, Undecided
from fwtheory.runtime.ledger import Ledger

# Tightness is worth more work on one problem than on thousands.
_TIGHTNESS_EFFORT = 2
_WIDE = 1000


def result_of(run: Run) -> Result:
    return _result_from(judge(run, tightness_effort=_TIGHTNESS_EFFORT, proof=True))


def _result_from(outcome: Outcome) -> Result:
    result = result_from(outcome, keeps_every_step=True)
    result.reached = reached_in(outcome)
    return result


def result_on_trace(run: TraceRun, *, proof: bool = False) -> Result:
    outcome = judge(run, proof=proof)
    result, reason = _result_from(outcome), outcome.open_reason
    if result.verdict == "violated" and run.problem.has_own_parts:
        confirm_violation(run.problem, run.trace.points, _near_optimum(run))
    if reason and reason.cause is Cause.TOO_CLOSE and (wide := _wide_constants(run)):
        result.message = f"the enclosures are too wide to decide it: {wide}"
    return result


def _near_optimum(run: TraceRun) -> Vector | None:
    with suppress(NotApplicable, Undecided):
        if isinstance(run.constants, EnclosedConstants):
            return run.constants.optimum.x
    return None


def _wide_constants(run: Run) -> str:
    return ", ".join(
        f"{name.replace('_sq', '²')} in {range_text(value.lo, value.hi)}"
        for name, value in run.items()
        if name in OF_RUN and isinstance(value, Interval) and _WIDE * (value.hi - value.lo) > value.hi
    )


def range_text(lo: fmpq, hi: fmpq) -> str:
    """A lower end that only says "positive" is shown as 0."""
    return enclosure_text(0 * lo if 0 < lo * 2**500 < hi else lo, hi)


def without_run(claim: Claim, cause: NotApplicable | Undecided) -> Result:
    return results.result_of(Ledger.without_decision(cause, "problem"), **presentation(claim))


def unreached(claim: Claim) -> Result:
    """Stands until the claim's own result comes."""
    return without_run(claim, Undecided(Cause.OUT_OF_TIME, LATE))


def attempt_at(claim: Claim, decide: Callable[[], Result]) -> Attempt:
    def attempt() -> Found:
        try:
            result = decide()
        except (NotApplicable, Undecided) as cause:
            result = without_run(claim, cause)
        return Found([result], result.verdict != "undecided" or _is_beyond_floats(result))

    return attempt


def _is_beyond_floats(result: Result) -> bool:
    """Floats could only blur what rationals found too close to call, or what a second check denied."""
    causes = {reason.cause for reason in results.ledger_in(result, "step").open}
    return result.evidence == "exact" and not causes.isdisjoint((Cause.TOO_CLOSE, Cause.UNCONFIRMED))


def validation(tiers: list[Constants | EnclosedConstants], where: str) -> Task:
    """Refuses an invalid β or α, and notes one that was mended."""

    def attempt(constants: Constants | EnclosedConstants) -> Found:
        try:
            return Found(validated(constants, where).notes)
        except (NotApplicable, Undecided):  # the claims that need it will say so
            return Found((), is_final=False)

    return Task("verifying β and α", [partial(attempt, constants) for constants in tiers])

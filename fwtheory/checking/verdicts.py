"""From a run to the result on its claim, and the tasks that every check has."""

from collections.abc import Callable
from functools import partial

from flint import fmpq

from fwtheory.checking.schedule import Attempt, Found, Task
from fwtheory.claims.claim import Claim
from fwtheory.claims.frames import Run
from fwtheory.claims.judge import judge
from fwtheory.claims.quantities import OF_RUN
from fwtheory.claims.results import Result, Verdict
from fwtheory.claims.tally import result_from
from fwtheory.claims.typeset import presentation
from fwtheory.claims.validation import validated
from fwtheory.conformance.guarantees import TraceRun
from fwtheory.constants import Constants
from fwtheory.constants.enclosed import EnclosedConstants
from fwtheory.exact.real import Interval
from fwtheory.exact.short import enclosure_text
from fwtheory.support.budget import LATE
from fwtheory.support.errors import Cause, NotApplicable, Undecided

# Tightness is worth more work on one problem than on thousands.
_TIGHTNESS_EFFORT = 2
_WIDE = 1000
# Floats could only blur what rationals found too close to call, or what a second check denied.
_NOT_FOR_FLOATS = ("told apart", "confirm")


def result_of(run: Run) -> Result:
    return result_from(judge(run, tightness_effort=_TIGHTNESS_EFFORT))


def result_on_trace(run: TraceRun) -> Result:
    result = result_from(outcome := judge(run))
    if outcome.verdict == "undecided":
        wide = "told apart" in outcome.reason and _wide_constants(run)
        result.message = f"the enclosures are too wide to decide it: {wide}" if wide else outcome.reason
    return result


def _wide_constants(run: Run) -> str:
    return ", ".join(
        f"{name.replace('_sq', '²')} in {range_text(value.lo, value.hi)}"
        for name, value in run.items()
        if name in OF_RUN and isinstance(value, Interval) and _WIDE * (value.hi - value.lo) > value.hi
    )


def range_text(lo: fmpq, hi: fmpq) -> str:
    """A lower end that only says "positive" is shown as 0."""
    return enclosure_text(0 * lo if 0 < lo * 2**500 < hi else lo, hi)


def without_run(claim: Claim, cause: Exception) -> Result:
    verdict: Verdict = "undecided" if isinstance(cause, Undecided) else "not-applicable"
    reasons = {"message": str(cause), "skipped": {str(cause): 1}, "undecided": int(verdict == "undecided")}
    return Result(**presentation(claim), verdict=verdict, **reasons)  # type: ignore[arg-type]


def unreached(claim: Claim) -> Result:
    """Stands until the claim's own result comes."""
    return without_run(claim, Undecided(Cause.OUT_OF_TIME, LATE))


def attempt_at(claim: Claim, decide: Callable[[], Result]) -> Attempt:
    def attempt() -> Found:
        try:
            result = decide()
        except (NotApplicable, Undecided) as cause:
            result = without_run(claim, cause)
        result.message = result.message.removeprefix("1 undecided: ")
        stands = result.evidence == "exact" and any(map(result.message.__contains__, _NOT_FOR_FLOATS))
        return Found([result], result.verdict != "undecided" or stands)

    return attempt


def validation(tiers: list[Constants | EnclosedConstants], where: str) -> Task:
    """Refuses an invalid β or α, and notes one that was mended."""

    def attempt(constants: Constants | EnclosedConstants) -> Found:
        try:
            return Found(validated(constants, where).notes)
        except (NotApplicable, Undecided):  # the claims that need it will say so
            return Found((), is_final=False)

    return Task("verifying β and α", [partial(attempt, constants) for constants in tiers])

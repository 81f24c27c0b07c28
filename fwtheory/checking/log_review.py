"""The results on a log, once it is asked whether a failure is the run's or only the log's."""

import itertools
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace

from fwtheory.checking.log_checks import VALUES, gaps_lag, log_results
from fwtheory.checking.logs import Log, LogRun
from fwtheory.checking.verdicts import result_on_trace
from fwtheory.claims.claim import Claim
from fwtheory.claims.results import Result, result_of
from fwtheory.constants.interface import ProblemConstants
from fwtheory.formats.recording import RecordedTrace
from fwtheory.runtime.errors import Cause, Reason, Undecided
from fwtheory.runtime.ledger import Ledger
from fwtheory.traces.checks import FEASIBLE, STALL, START, STATEMENTS, STEP

_GAP_CERTIFICATE = "classic/gap-certificate"
# These would hold whatever the method.
_OF_ANY_RUN = (START, FEASIBLE, VALUES, _GAP_CERTIFICATE)
_NOTHING_TESTED = "no move is recorded, and no rate of this method applies to the rows"
_WRONG_GUESS = Reason(
    Cause.UNCONFIRMED, "it fails for the method that was guessed; name the method and its rule"
)
_LAGGING_GAPS = Reason(
    Cause.AMBIGUOUS, "it holds if each row has the gap of the step before its f, as many logs do"
)
_MAY_BE_SINGLE = Reason(
    Cause.UNCONFIRMED,
    "it fails by no more than the rounding of single precision, which is the likely cause;"
    " if the run had that, say so with --precision single",
)
_OTHER_CONVENTIONS = (
    "a correct run fails too if its log's f differs from the problem's by a constant or a factor, "
    "or if rows are missing and not numbered"
)


def notes_on(log: Log, recorded: RecordedTrace) -> Iterator[str]:
    trace, count = log.trace, len(log.times)
    if log.values:
        yield f"the log holds only {', '.join(log.values)}: the bounds on those are judged, and no move is"
    else:
        yield f"{count} of {log.times[-1]} iterates are recorded: the bounds are judged at those steps"
    if log.times[0] != recorded.times[0]:
        yield f"the rows fit only if each t is greater by one, so the first is read as t = {log.times[0]}"
    if log.is_guessed:
        name = " ".join(filter(None, (trace.method, trace.rule)))
        yield f"such a trace does not show its method, and is read as {name}"
    first = log.logged("f", 0) if log.values and log.knows_start and log.times[0] == 1 else None
    if first and abs(first[0] - trace.value_at(0)) > first[1] + 2 * log.in_single.trace.tolerance.value(1):
        yield (
            f"the first f is {first[0]:.6g}, and f at the start is {trace.value_at(0):.6g}: "
            "the first row seems to be x₂, or the log's f is not the problem's"
        )


def result_on_log(claim: Claim, constants: ProblemConstants, log: Log) -> Result:
    def judged(reading: Log) -> Result:
        return result_on_trace(LogRun(claim, reading, constants=constants))

    return _fairly(log, judged(log), judged)


def reviewed(log: Log, on_claims: Iterable[object], *, is_named: bool) -> Iterator[object]:
    """The log's own checks, then what was found on its claims, and the notes that these call for."""
    is_tested = False
    for found in itertools.chain(_own_results(log), on_claims):
        if isinstance(found, Result):
            is_tested |= _tests_the_method(found)
            if found.verdict == "violated" and log.values:
                yield _OTHER_CONVENTIONS
        yield found
    if not is_tested and not is_named:
        steps = max(1, int(log.times[-1]) - 1)
        ledger = Ledger.without_decision(Undecided(Cause.NOT_RECORDED, _NOTHING_TESTED), "step", steps)
        yield result_of(ledger, claim=STEP, evidence="numerical", title=STATEMENTS[STEP])


def _tests_the_method(result: Result) -> bool:
    if result.claim == STALL and result.verdict == "holds":
        return False
    return result.verdict != "not-applicable" and result.claim not in _OF_ANY_RUN


def _own_results(log: Log) -> Iterator[Result]:
    results = log_results(log)
    in_single = {}
    if any(result.verdict == "violated" for result in results):
        in_single = {result.claim: result for result in log_results(log.in_single)}
    for result in results:
        yield _fairly(log, result, lambda _, check=result.claim: in_single[check])  # type: ignore[misc]


def _fairly(log: Log, result: Result, judged: Callable[[Log], Result]) -> Result:
    """A violation stands only if no likely reading of the log explains it."""
    if result.verdict == "violated" and log.in_single is not log:
        result = _allowing_single_precision(log, result, judged(log.in_single))
    if result.verdict != "violated":
        return result
    if result.claim == _GAP_CERTIFICATE and gaps_lag(log.in_single):
        return _left_open(result, _LAGGING_GAPS)
    if log.is_guessed and result.claim not in _OF_ANY_RUN:
        return _left_open(result, _WRONG_GUESS)
    return result


def _allowing_single_precision(log: Log, strict: Result, lenient: Result) -> Result:
    """Values do not say in which precision they were computed, though their digits may suggest it."""
    if lenient.verdict == "violated":
        return lenient
    is_workable = log.in_single.trace.tolerance.is_fine(1)
    if log.fits_single and is_workable:
        return replace(lenient, message=lenient.message or "read as a run in single precision")
    if log.fits_single or is_workable:
        return _left_open(strict, _MAY_BE_SINGLE)
    return strict


def _left_open(result: Result, reason: Reason) -> Result:
    """What was decided under a reading that is now in doubt becomes open."""
    ledger = Ledger.from_description(result.ledgers[0])
    ledger.leave_open(reason, ledger.decided)
    ledger.held = ledger.violated = 0
    kept = ("claim", "evidence", "evidence_note", "title", "source", "group", "statement", "definitions")
    shown = {name: getattr(result, name) for name in (*kept, "notation", "hypotheses", "note", "curve")}
    return result_of(ledger, **shown, instances=0, undecided=1)

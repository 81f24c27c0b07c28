"""Judges a run that someone else recorded: `fwtheory check --trace`."""

import itertools
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from fwtheory.checking.log_checks import VALUES, gaps_lag, log_results, settled_numbering
from fwtheory.checking.logs import Log, LogRun, read_log
from fwtheory.checking.missing_rows import HOW_TO_NUMBER, hint, missing_rows
from fwtheory.checking.readings import as_recorded, best_fit, other_rule, possible_pairs
from fwtheory.checking.request import Request
from fwtheory.checking.schedule import Task, work_off
from fwtheory.checking.shown_constants import constant_tasks
from fwtheory.checking.starts import starting_at
from fwtheory.checking.verdicts import attempt_at, result_on_trace, unreached, validation, without_run
from fwtheory.claims.claim import Claim
from fwtheory.claims.results import Result
from fwtheory.claims.validation import needs_other_start, require_extreme_start
from fwtheory.conformance.guarantees import TraceRun, claims_about
from fwtheory.conformance.scoreboard import begins_well, results_on
from fwtheory.constants import Constants
from fwtheory.constants.enclosed import EnclosedConstants, has_exact_constants, suits_rationals
from fwtheory.exact.arrays import exact, floats
from fwtheory.files.recording import Recorded, RecordedTrace
from fwtheory.files.trace import load_trace
from fwtheory.methods.registry import ANY
from fwtheory.problem import Problem
from fwtheory.support.budget import Budget, Stage
from fwtheory.support.errors import InputError, NotApplicable
from fwtheory.traces.checks import FEASIBLE, START, STATEMENTS, STEP
from fwtheory.traces.trace import Trace

_LARGEST_ENTRY = 1e100
# A mend must be borne out by more rows than these.
_TELLING_ROWS = 3
_GAP_CERTIFICATE = "classic/gap-certificate"
# These would hold whatever the method, so they alone are no pass for a run.
_OF_ANY_RUN = (START, FEASIBLE, VALUES, _GAP_CERTIFICATE)
_NOTHING_TESTED = "no move is recorded, and no rate of this method applies to the rows"
_WRONG_GUESS = "it fails for the method that was guessed; name the method and its rule"
_OTHER_CONVENTIONS = (
    "a correct run fails too if its log's f differs from the problem's by a constant or a factor, "
    "or if rows are missing and not numbered"
)


def check_recorded(request: Request, budget: Budget) -> Iterator[object]:
    problem = request.problem
    if not problem.feasible_set.dim:
        raise NotApplicable("the set is a single point")
    yield Stage("reading the trace")
    recorded = load_trace(request.trace, len(problem.start), start=problem.start)
    yield from (f"{recorded.where}: {note}" for note in recorded.notes)
    if request.steps is not None:
        recorded = recorded.until(request.steps + 1)
    if recorded.points and np.abs(recorded.points.numbers).max() > _LARGEST_ENTRY:
        raise InputError(f"{recorded.where}: holds a number beyond 1e100")
    if problem.beta is not None or problem.alpha is not None:
        tiers = _tiers(problem, exact_first=True)
        yield from work_off([validation(tiers, request.where)], Budget(budget.left / 2))
    yield Stage("following the steps")
    recorded = _with_start(recorded, problem)
    yield from (_whole if recorded.points and recorded.is_complete else _partial)(request, recorded, budget)


def _with_start(recorded: RecordedTrace, problem: Problem) -> RecordedTrace:
    """A trace that lacks x₁ alone gets it from the problem."""
    times = recorded.times
    if not (problem.start_given and recorded.points and times[0] == 2 and times[-1] == len(times) + 1):
        return recorded
    (numbers, radii, rationals), start = recorded.points, floats(problem.start)
    points = Recorded(
        np.vstack([start, numbers]),
        np.vstack([0 * start, radii]),
        None if rationals is None else np.vstack([exact(problem.start), rationals]),
    )
    return RecordedTrace(points, where=recorded.where)


def _plain(request: Request, recorded: RecordedTrace, method: str) -> Trace:
    plain = as_recorded(problem := request.problem, recorded, method, request.habits)
    if problem.start_given:
        return plain
    return replace(plain, problem=starting_at(problem, plain.points[0], plain.tolerance.length(0)))


def _mended(recorded: RecordedTrace, problem: Problem, step: int) -> tuple[RecordedTrace, str] | None:
    """Without a slip of recording that could cause a fault at this step."""
    assert recorded.points is not None
    count, rows = len(recorded), recorded.points.numbers
    if step == 0 and problem.start_given:
        later = replace(recorded, steps=recorded.times + 1)
        return _with_start(later, problem), "the first row is x₂, and x₁ is taken from the problem"
    if step in (1, count - 1) and step and (rows[step] == rows[step - 1]).all():
        kept = np.arange(count) != step
        points = Recorded(*(None if part is None else part[kept] for part in recorded.points))
        return RecordedTrace(points), f"row {step + 1} repeats the one before, and is left out"
    return None


def _whole(request: Request, recorded: RecordedTrace, budget: Budget) -> Iterator[object]:
    problem, pairs = request.problem, possible_pairs(request)
    plain = _plain(request, recorded, pairs[0][0])
    if not (startable := [pair for pair in pairs if not needs_other_start(plain.problem, pair[0])]):
        if problem.start_given:
            require_extreme_start(problem, pairs[0][0], request.where)
        cause = f"the first row is no vertex, as x₁ of {pairs[0][0]} must be, so it seems to be x₂ or later"
        yield from _unjudged(request, START, missing_rows(plain, 0, pairs, problem) or cause)
        return
    trace, findings = best_fit(request, plain, recorded, startable)
    if findings.fault and (mend := _mended(recorded, problem, findings.fault.step or 0)):
        other = best_fit(request, _plain(request, mend[0], pairs[0][0]), mend[0], startable)
        if other[1].fault is None and len(mend[0]) > _TELLING_ROWS and trace.method != ANY.name:
            trace, findings = other
            yield mend[1]
    if fault := findings.fault:
        yield Stage("looking for missing rows")
        likely = list(dict.fromkeys([(trace.method, trace.rule), *startable]))
        if cause := missing_rows(trace, fault.step or 0, likely, problem):
            yield from _unjudged(request, fault.check, cause)
            return
        yield from filter(None, [other_rule(trace, fault) or hint(fault)])
    conformance = results_on(trace, findings, [])[0]
    if len(pairs) > 1:
        name = " ".join(filter(None, (trace.method, trace.rule)))
        conformance[0].message = f"read as {name}" + (", which fits longest" if fault else "")
    claims = _claims(request, trace)
    if not begins_well(trace, findings):
        other_start = NotApplicable("the trace does not begin at the start")
        yield from [*(without_run(claim, other_start) for claim in claims), *conformance]
        return
    yield from [*map(unreached, claims), *conformance]
    yield from work_off(_tasks(request, claims, trace, partial(TraceRun, trace=trace)), budget)


def _unjudged(request: Request, check: str, cause: str) -> Iterator[object]:
    yield f"{cause}. {HOW_TO_NUMBER}"
    yield Result(check, "undecided", "numerical", title=STATEMENTS[check], message=cause, undecided=1)
    if request.is_named:
        yield replace(unreached(request.claims[0]), message="the steps of the rows are not known")


def _partial(request: Request, recorded: RecordedTrace, budget: Budget) -> Iterator[object]:
    log = settled_numbering(read_log(request, recorded))
    claims = _claims(request, log.trace)
    if not request.is_named:  # these would rest on a numbering that may be off by one
        claims = [claim for claim in claims if not claim.is_about_next_step]
    yield from [*_notes(log, recorded), *map(unreached, claims)]
    tasks = _tasks(request, claims, log.trace, partial(LogRun, log=log), log)
    is_tested = False
    for found in itertools.chain(log_results(log), work_off(tasks, budget)):
        if isinstance(found, Result):
            is_tested |= found.verdict != "not-applicable" and found.claim not in _OF_ANY_RUN
            if found.verdict == "violated" and (excuse := _excuse(log, found.claim)):
                found = replace(found, verdict="undecided", witness=None, message=excuse)
            elif found.verdict == "violated" and log.values:
                yield _OTHER_CONVENTIONS
        yield found
    if not is_tested and not request.is_named:
        yield Result(STEP, "undecided", "numerical", title=STATEMENTS[STEP], message=_NOTHING_TESTED)


def _excuse(log: Log, claim: str) -> str:
    """Why a failure may be the log's, and not the run's."""
    if claim == _GAP_CERTIFICATE and gaps_lag(log):
        return "it holds if each row has the gap of the step before its f, as many logs do"
    return _WRONG_GUESS if log.is_guessed and claim not in _OF_ANY_RUN else ""


def _notes(log: Log, recorded: RecordedTrace) -> Iterator[str]:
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
    if first and abs(first[0] - trace.value_at(0)) > first[1] + 2 * trace.tolerance.value(1):
        yield (
            f"the first f is {first[0]:.6g}, and f at the start is {trace.value_at(0):.6g}: "
            "the first row seems to be x₂, or the log's f is not the problem's"
        )


def _claims(request: Request, trace: Trace) -> list[Claim]:
    return request.claims if request.is_named else claims_about(trace.method, trace.rule, request.claims)


def _tiers(problem: Problem, *, exact_first: bool) -> list[Constants | EnclosedConstants]:
    tiers: list[Constants | EnclosedConstants] = [EnclosedConstants(problem)]
    if suits_rationals(problem):
        tiers.insert(0 if exact_first else 1, Constants(problem))
    return tiers


def _tasks(
    request: Request, claims: list[Claim], trace: Trace, run: Callable[..., TraceRun], log: Log | None = None
) -> list[Task]:
    problem = trace.problem
    tiers = _tiers(problem, exact_first=request.is_named or trace.exact is not None)
    if request.is_named and has_exact_constants(problem) and len(tiers) == 1:
        tiers.append(Constants(problem))

    def decide(claim: Claim, constants: Constants | EnclosedConstants) -> Result:
        return result_on_trace(run(claim, constants=constants))

    tasks = [
        Task(f"checking {claim.id}", [attempt_at(claim, partial(decide, claim, each)) for each in tiers])
        for claim in claims
    ]
    shown = constant_tasks(claims, tiers[:1])
    return tasks + [task for task in shown if log is None or log.knows_start or "D_L" not in task.title]

"""Judges a run that someone else recorded: `fwtheory check --trace`."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from fwtheory.checking.log_checks import settled_numbering
from fwtheory.checking.log_review import notes_on, result_on_log, reviewed
from fwtheory.checking.logs import Log, read_log
from fwtheory.checking.missing_rows import HOW_TO_NUMBER, hint, missing_rows
from fwtheory.checking.precisions import Precision, declared_precision, undeclared_precisions
from fwtheory.checking.readings import Pair, as_recorded, best_fit, other_rule, possible_pairs
from fwtheory.checking.request import Request
from fwtheory.checking.schedule import Task, work_off
from fwtheory.checking.shown_constants import constant_tasks
from fwtheory.checking.starts import starting_at
from fwtheory.checking.verdicts import attempt_at, result_on_trace, unreached, validation, without_run
from fwtheory.claims.claim import Claim
from fwtheory.claims.results import Result, result_of
from fwtheory.claims.validation import needs_other_start, require_extreme_start
from fwtheory.conformance.guarantees import TraceRun, claims_about
from fwtheory.conformance.scoreboard import as_guarantee, begins_well, results_on
from fwtheory.constants import Constants
from fwtheory.constants.enclosed import EnclosedConstants, has_exact_constants, suits_rationals
from fwtheory.exact.arrays import exact, floats
from fwtheory.formats.recording import Recorded, RecordedTrace
from fwtheory.formats.trace import load_trace
from fwtheory.methods.registry import ANY
from fwtheory.problem import Problem
from fwtheory.runtime.budget import Budget, Stage
from fwtheory.runtime.errors import Cause, InputError, NotApplicable, Reason, Undecided
from fwtheory.runtime.ledger import Ledger
from fwtheory.traces.checks import START, STATEMENTS, Findings
from fwtheory.traces.trace import Trace

_LARGEST_ENTRY = 1e100
# A mend must be borne out by more rows than these.
_TELLING_ROWS = 3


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


def _plain(
    request: Request, recorded: RecordedTrace, method: str, precision: Precision | None = None
) -> Trace:
    plain = as_recorded(problem := request.problem, recorded, method, request.habits)
    plain = (precision or declared_precision(request)).applied_to(plain)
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
        yield from _unjudged(request, plain, START, missing_rows(plain, 0, pairs, problem) or cause)
        return
    trace, findings = best_fit(request, plain, recorded, startable)
    if findings.fault and (mend := _mended(recorded, problem, findings.fault.step or 0)):
        other = best_fit(request, _plain(request, mend[0], pairs[0][0]), mend[0], startable)
        if other[1].fault is None and len(mend[0]) > _TELLING_ROWS and trace.method != ANY.name:
            trace, findings = other
            yield mend[1]
    if findings.fault:
        trace, findings, doubt = _with_coarser_precision(request, recorded, startable, trace, findings)
        yield from filter(None, [doubt])
    if fault := findings.fault:
        yield Stage("looking for missing rows")
        likely = list(dict.fromkeys([(trace.method, trace.rule), *startable]))
        if cause := missing_rows(trace, fault.step or 0, likely, problem):
            yield from _unjudged(request, trace, fault.check, cause)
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
    yield from work_off(_tasks(request, claims, trace, partial(_on_trace, request, trace)), budget)


def _with_coarser_precision(
    request: Request, recorded: RecordedTrace, pairs: list[Pair], trace: Trace, findings: Findings
) -> tuple[Trace, Findings, str]:
    """A fault is no alarm where an undeclared precision explains it. Nor is the run then a pass."""
    fault = findings.faults[0]
    step = fault.step or 0
    for precision in undeclared_precisions(request, trace):
        plain = _plain(request, recorded, pairs[0][0], precision)
        if not plain.tolerance.resolves(
            max(step, 1), 0.0
        ):  # nobody computes with a precision that shows no step
            continue
        other, found = best_fit(request, plain, recorded, pairs)
        if found.fault is None and any(map(_is_unconfirmed, found.ledgers.values())):
            return other, found, ""
        if found.fault is None:
            found.doubt(fault.check, Reason(Cause.UNCONFIRMED, precision.cause))
            return other, found, f"step {step}: {precision.cause}"
        if (found.fault.step or 0) > (findings.faults[0].step or 0):
            trace, findings = other, found
    return trace, findings, ""


def _is_unconfirmed(steps: Ledger) -> bool:
    return any(reason.cause is Cause.UNCONFIRMED for reason in steps.open)


def _unjudged(request: Request, trace: Trace, check: str, cause: str) -> Iterator[object]:
    yield f"{cause}. {HOW_TO_NUMBER}"
    steps = Ledger.without_decision(
        Undecided(Cause.NOT_RECORDED, cause), "step", max(len(trace.points) - 1, 1)
    )
    yield result_of(steps, claim=check, evidence="numerical", title=STATEMENTS[check])
    if request.is_named:
        yield without_run(
            request.claims[0], Undecided(Cause.NOT_RECORDED, "the steps of the rows are not known")
        )


def _partial(request: Request, recorded: RecordedTrace, budget: Budget) -> Iterator[object]:
    log = settled_numbering(read_log(request, recorded))
    claims = _claims(request, log.trace)
    if not request.is_named:  # these would rest on a numbering that may be off by one
        claims = [claim for claim in claims if not claim.is_about_next_step]
    yield from [*notes_on(log, recorded), *map(unreached, claims)]
    tasks = _tasks(request, claims, log.trace, partial(result_on_log, log=log), log)
    yield from reviewed(log, work_off(tasks, budget), is_named=request.is_named)


def _on_trace(
    request: Request, trace: Trace, claim: Claim, constants: Constants | EnclosedConstants
) -> Result:
    result = result_on_trace(TraceRun(claim, trace, constants=constants), proof=request.is_named)
    return result if request.is_named else as_guarantee(result)


def _claims(request: Request, trace: Trace) -> list[Claim]:
    return request.claims if request.is_named else claims_about(trace.method, trace.rule, request.claims)


def _tiers(problem: Problem, *, exact_first: bool) -> list[Constants | EnclosedConstants]:
    tiers: list[Constants | EnclosedConstants] = [EnclosedConstants(problem)]
    if suits_rationals(problem):
        tiers.insert(0 if exact_first else 1, Constants(problem))
    return tiers


def _tasks(
    request: Request, claims: list[Claim], trace: Trace, decide: Callable[..., Result], log: Log | None = None
) -> list[Task]:
    problem = trace.problem
    tiers = _tiers(problem, exact_first=request.is_named or trace.exact is not None)
    if request.is_named and has_exact_constants(problem) and len(tiers) == 1:
        tiers.append(Constants(problem))

    tasks = [
        Task(f"checking {claim.id}", [attempt_at(claim, partial(decide, claim, each)) for each in tiers])
        for claim in claims
    ]
    shown = constant_tasks(claims, tiers[:1])
    return tasks + [task for task in shown if log is None or log.knows_start or "D_L" not in task.title]

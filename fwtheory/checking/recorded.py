"""Judges a run that someone else recorded: `fwtheory check --trace`."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from fwtheory.checking.declared import confirm_declared, confirm_on_run
from fwtheory.checking.log_checks import settled_numbering
from fwtheory.checking.log_review import notes_on, result_on_log, reviewed
from fwtheory.checking.logs import read_log
from fwtheory.checking.missing_rows import HOW_TO_NUMBER, hint, missing_rows
from fwtheory.checking.readings import other_habit, other_rule, possible_pairs
from fwtheory.checking.request import Request
from fwtheory.checking.schedule import Found, Task, work_off
from fwtheory.checking.shown_constants import constant_tasks
from fwtheory.checking.slips import Fit, fairest_fit, plain_trace, with_start
from fwtheory.checking.verdicts import attempt_at, result_on_trace, unreached, validation, without_run
from fwtheory.claims.claim import Claim
from fwtheory.claims.reached import checkpoints, digest_of, reached_on
from fwtheory.claims.results import Result, result_of
from fwtheory.claims.symbols import h
from fwtheory.claims.validation import needs_other_start, require_extreme_start
from fwtheory.conformance.guarantees import TraceRun, claims_about, habits_allow
from fwtheory.conformance.scoreboard import as_guarantee, begins_well, results_on
from fwtheory.constants import Constants
from fwtheory.constants.enclosed import EnclosedConstants, has_exact_constants, suits_rationals
from fwtheory.formats.recording import RecordedTrace
from fwtheory.formats.trace import load_trace
from fwtheory.problem import Problem
from fwtheory.runtime.budget import Budget, Stage
from fwtheory.runtime.errors import Cause, InputError, NotApplicable, Undecided
from fwtheory.runtime.ledger import Ledger
from fwtheory.traces.checks import START, STATEMENTS
from fwtheory.traces.trace import Trace

_LARGEST_ENTRY = 1e100
_NO_VERTEX = "the first row is no vertex, as x₁ of {method} must be, so it seems to be x₂ or later"


def check_recorded(request: Request, budget: Budget) -> Iterator[object]:
    """Yields stages, notes and results as they come. A later result on a claim replaces an earlier one."""
    problem = request.problem
    if not problem.feasible_set.dim:
        raise NotApplicable("the set is a single point")

    yield Stage("reading the trace")
    recorded = load_trace(request.trace, len(problem.start), start=problem.start)
    for note in recorded.notes:
        yield f"{recorded.where}: {note}"
    if request.steps is not None:
        recorded = recorded.until(request.steps + 1)
    if recorded.points and _largest_entry(recorded.points.numbers) > _LARGEST_ENTRY:
        raise InputError(f"{recorded.where}: holds a number beyond 1e100")

    confirm_declared(problem, request.where)
    if recorded.points:
        confirm_on_run(problem, recorded.points.numbers, request.where)
    if problem.beta is not None or problem.alpha is not None:
        tiers = _tiers(problem, exact_first=True)
        yield from work_off([validation(tiers, request.where)], Budget(budget.left / 2))

    yield Stage("following the steps")
    recorded = with_start(recorded, problem)
    if recorded.points and recorded.is_complete:
        yield from _check_every_step(request, recorded, budget)
    else:
        yield from _check_log(request, recorded, budget)


def _largest_entry(rows: np.ndarray) -> float:
    return float(max(rows.max(), -rows.min()))  # without a copy of the trace


def _check_every_step(request: Request, recorded: RecordedTrace, budget: Budget) -> Iterator[object]:
    """For a trace that has each of x₁, x₂, …: first its moves, and then the claims."""
    problem, pairs = request.problem, possible_pairs(request)
    likeliest_method = pairs[0][0]
    plain = plain_trace(request, recorded, likeliest_method)

    startable = [(method, rule) for method, rule in pairs if not needs_other_start(plain.problem, method)]
    if not startable:
        if problem.start_given:
            require_extreme_start(problem, likeliest_method, request.where)
        cause = missing_rows(plain, 0, pairs, problem) or _NO_VERTEX.format(method=likeliest_method)
        yield from _unjudged(request, plain, START, cause)
        return

    fit = fairest_fit(request, recorded, plain, startable)
    if fit.note:
        yield fit.note
    if fault := fit.findings.fault:
        yield Stage("looking for missing rows")
        likely = list(dict.fromkeys([(fit.trace.method, fit.trace.rule), *startable]))
        if cause := missing_rows(fit.trace, fit.faulty_step, likely, problem):
            yield from _unjudged(request, fit.trace, fault.check, cause)
            return
        if advice := other_habit(fit.trace, fault) or other_rule(fit.trace, fault) or hint(fault):
            yield advice
    yield from _results_on_fit(request, fit, budget, was_chosen=len(pairs) > 1)


def _results_on_fit(request: Request, fit: Fit, budget: Budget, *, was_chosen: bool) -> Iterator[object]:
    trace, findings = fit.trace, fit.findings
    conformance, _ = results_on(trace, findings, [])
    if was_chosen:
        conformance[0].message = "read as " + " ".join(filter(None, (trace.method, trace.rule)))
        if findings.fault:
            conformance[0].message += ", which fits longest"

    claims = _claims(request, trace)
    if not begins_well(trace, findings):
        for claim in claims:
            yield without_run(claim, NotApplicable("the trace does not begin at the start"))
        yield from conformance
        return

    def decide(claim: Claim, constants: Constants | EnclosedConstants) -> Result:
        result = result_on_trace(TraceRun(claim, trace, constants=constants), proof=request.is_named)
        return result if request.is_named else as_guarantee(result)

    yield from map(unreached, claims)
    yield from conformance
    tasks = _tasks(request, claims, trace, decide)
    if not any(h in claim.symbols for claim in claims):  # or else their results keep the errors
        tasks.append(Task("measuring the errors", [partial(_with_errors, conformance[0], trace)]))
    yield from work_off(tasks, budget)


def _with_errors(result: Result, trace: Trace) -> Found:
    times = checkpoints(range(1, len(trace.points) + 1))
    reached = reached_on(trace, EnclosedConstants(trace.problem), digest_of(trace.problem), times, {})
    return Found([replace(result, reached=reached)])


def _unjudged(request: Request, trace: Trace, check: str, cause: str) -> Iterator[object]:
    """Where rows seem to be missing, no step has a known number, so all are left open."""
    yield f"{cause}. {HOW_TO_NUMBER}"
    count = max(len(trace.points) - 1, 1)
    steps = Ledger.without_decision(Undecided(Cause.NOT_RECORDED, cause), "step", count)
    yield result_of(steps, claim=check, evidence="numerical", title=STATEMENTS[check])
    if request.is_named:
        unnumbered = Undecided(Cause.NOT_RECORDED, "the steps of the rows are not known")
        yield from (without_run(claim, unnumbered) for claim in request.claims)


def _check_log(request: Request, recorded: RecordedTrace, budget: Budget) -> Iterator[object]:
    """For a trace that has only some of the steps, or only values."""
    log = settled_numbering(read_log(request, recorded))
    claims = _claims(request, log.trace)
    if not request.is_named:  # these would rest on a numbering that may be off by one
        claims = [claim for claim in claims if not claim.is_about_next_step]
    yield from notes_on(log, recorded)
    yield from map(unreached, claims)
    tasks = _tasks(request, claims, log.trace, partial(result_on_log, log=log), knows_start=log.knows_start)
    yield from reviewed(log, work_off(tasks, budget), is_named=request.is_named)


def _claims(request: Request, trace: Trace) -> list[Claim]:
    if request.is_named:
        return request.claims
    claims = claims_about(trace.method, trace.rule, request.claims)
    return [claim for claim in claims if habits_allow(claim, request.habits)]


def _tiers(problem: Problem, *, exact_first: bool) -> list[Constants | EnclosedConstants]:
    """The ways to get the constants, in the order in which they are tried."""
    if not suits_rationals(problem):
        return [EnclosedConstants(problem)]
    if exact_first:
        return [Constants(problem), EnclosedConstants(problem)]
    return [EnclosedConstants(problem), Constants(problem)]


def _tasks(
    request: Request,
    claims: list[Claim],
    trace: Trace,
    decide: Callable[..., Result],
    *,
    knows_start: bool = True,
) -> list[Task]:
    """One for each claim, with an attempt for each tier, and then one for each constant that is shown."""
    problem = trace.problem
    tiers = _tiers(problem, exact_first=request.is_named or trace.exact is not None)
    if request.is_named and has_exact_constants(problem) and not suits_rationals(problem):
        tiers.append(Constants(problem))  # slow, but worth a try for the one claim that was asked for

    tasks = []
    for claim in claims:
        attempts = [attempt_at(claim, partial(decide, claim, constants)) for constants in tiers]
        tasks.append(Task(f"checking {claim.id}", attempts))
    shown = constant_tasks(claims, tiers[:1])
    if not knows_start:  # the level set is that of the start
        shown = [task for task in shown if "D_L" not in task.title]
    return tasks + shown

"""Slips of recording that make a correct run look faulty: a lost or repeated row, an undeclared precision."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from fwtheory.checking.precisions import Precision, declared_precision, undeclared_precisions
from fwtheory.checking.readings import Pair, as_recorded, best_fit
from fwtheory.checking.request import Request
from fwtheory.checking.starts import starting_at
from fwtheory.exact.arrays import exact, floats
from fwtheory.formats.recording import Recorded, RecordedTrace
from fwtheory.methods.registry import ANY
from fwtheory.problem import Problem
from fwtheory.runtime.errors import Cause, Reason
from fwtheory.traces.checks import CORRECTION, Findings
from fwtheory.traces.trace import Trace

# A mend must be borne out by more rows than these.
_TELLING_ROWS = 3


class Fit(NamedTuple):
    """One reading of the rows, and what examining it found. `note` tells the user of a slip."""

    trace: Trace
    findings: Findings
    note: str = ""

    @property
    def faulty_step(self) -> int:
        return self.findings.faults[0].step or 0


def with_start(recorded: RecordedTrace, problem: Problem) -> RecordedTrace:
    """A trace that lacks x₁ alone gets it from the problem."""
    times = recorded.times
    lacks_only_start = times[0] == 2 and times[-1] == len(times) + 1
    if not (problem.start_given and recorded.points and lacks_only_start):
        return recorded
    numbers, radii, rationals = recorded.points
    start = floats(problem.start)
    if rationals is not None:
        rationals = np.vstack([exact(problem.start), rationals])
    points = Recorded(np.vstack([start, numbers]), np.vstack([0 * start, radii]), rationals)
    return RecordedTrace(points, where=recorded.where)


def plain_trace(
    request: Request, recorded: RecordedTrace, method: str, precision: Precision | None = None
) -> Trace:
    """The rows as they stand. A problem that has no start takes the first."""
    problem, precision = request.problem, precision or declared_precision(request)
    trace = precision.applied_to(as_recorded(problem, recorded, method, request.habits))
    if problem.start_given:
        return trace
    return replace(trace, problem=starting_at(problem, trace.points[0], trace.tolerance.length(0)))


def fairest_fit(request: Request, recorded: RecordedTrace, plain: Trace, pairs: list[Pair]) -> Fit:
    """The method and rule among `pairs` that fit best. A fault stands only if no slip explains it."""
    fit = Fit(*best_fit(request, plain, recorded, pairs))
    if fit.findings.fault:
        fit = _with_rows_mended(request, recorded, plain.method, pairs, fit)
    if fit.findings.fault:
        fit = _with_coarser_precision(request, recorded, pairs, fit)
    return fit


def _with_rows_mended(
    request: Request, recorded: RecordedTrace, method: str, pairs: list[Pair], faulty: Fit
) -> Fit:
    mend = _mend_at(faulty.faulty_step, recorded, request.problem)
    if mend is None:
        return faulty
    rows, note = mend
    fit = Fit(*best_fit(request, plain_trace(request, rows, method), rows, pairs), note)
    # Too few rows, or a method whose moves are not examined, would fit any mend.
    is_telling = len(rows) > _TELLING_ROWS and faulty.trace.method != ANY.name
    return fit if is_telling and fit.findings.fault is None else faulty


def _mend_at(step: int, recorded: RecordedTrace, problem: Problem) -> tuple[RecordedTrace, str] | None:
    """The rows without a slip that could cause a fault at this step, and what was changed."""
    assert recorded.points is not None
    if step == 0:
        if not problem.start_given:
            return None
        later = replace(recorded, steps=recorded.times + 1)
        return with_start(later, problem), "the first row is x₂, and x₁ is taken from the problem"

    # Codes often write their first or their last iterate twice.
    numbers, radii, rationals = recorded.points
    if step not in (1, len(recorded) - 1) or (numbers[step] != numbers[step - 1]).any():
        return None
    kept = np.arange(len(recorded)) != step
    points = Recorded(numbers[kept], radii[kept], None if rationals is None else rationals[kept])
    return RecordedTrace(points), f"row {step + 1} repeats the one before, and is left out"


def _with_coarser_precision(request: Request, recorded: RecordedTrace, pairs: list[Pair], faulty: Fit) -> Fit:
    """A fault is no alarm where an undeclared precision explains it. Nor is the run then a pass."""
    step, longest = faulty.faulty_step, faulty
    for precision in undeclared_precisions(request, faulty.trace):
        plain = plain_trace(request, recorded, pairs[0][0], precision)
        if not plain.tolerance.resolves(max(step, 1), 0.0):
            continue  # nobody computes with a precision that shows no step
        fit = Fit(*best_fit(request, plain, recorded, pairs))
        if fit.findings.fault is not None:
            if fit.faulty_step > longest.faulty_step:
                longest = fit
        elif _is_in_doubt(fit.findings):
            if not _keeps_residual(faulty, fit):
                return fit
        else:
            fit.findings.doubt(faulty.findings.faults[0].check, Reason(Cause.UNCONFIRMED, precision.cause))
            return fit._replace(note=f"step {step}: {precision.cause}")
    return longest


def _keeps_residual(faulty: Fit, coarser: Fit) -> bool:
    """The step showed its vertex to all digits, so the ties of a coarser precision explain no residual."""
    is_no_further = coarser.findings.ledgers[CORRECTION].held <= faulty.findings.ledgers[CORRECTION].held
    return faulty.findings.faults[0].check == CORRECTION and is_no_further


def _is_in_doubt(findings: Findings) -> bool:
    return any(
        reason.cause is Cause.UNCONFIRMED for steps in findings.ledgers.values() for reason in steps.open
    )

"""Tells a log that lacks rows from a run that is wrong, by finding its rows in a run of the reference."""

import itertools
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np

from fwtheory.checking.readings import Pair
from fwtheory.claims.validation import needs_other_start
from fwtheory.conformance.examination import judges_single_steps
from fwtheory.exact.arrays import Vector, floats
from fwtheory.methods.registry import examined_method, tuning_for
from fwtheory.problem import Problem
from fwtheory.runtime.budget import Budget
from fwtheory.runtime.errors import NotApplicable, Undecided
from fwtheory.traces.checks import CORRECTION, ORACLE, START, STEP, WEIGHTS, Fault
from fwtheory.traces.tolerance import norm
from fwtheory.traces.trace import Trace

HOW_TO_NUMBER = (
    "Give each row its true step, with t = 1 at the start and t = 2 after one step: "
    'as a column named t, or as {"t": […], "x": […]}'
)
# So many rows from the fault on must be found, each within so many steps of the one before.
_ROWS, _LONGEST_STRIDE, _LONGEST_HOLE = 5, 1000, 100
_SECONDS = 3
_SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")


def missing_rows(trace: Trace, step: int, pairs: list[Pair], given: Problem) -> str:
    """Which rows seem to be missing, where the fault at `step` vanishes if they are. Else empty."""
    budget = Budget(_SECONDS)
    for method, rule in pairs:
        for origin, t, row in _origins(trace, step, method, given):
            with suppress(NotApplicable, Undecided, np.linalg.LinAlgError):
                times = _times(trace, (method, rule), origin, t, range(row, step + _ROWS), budget)
                if times and (times := [*range(t - row + 1, t + 1), *times])[-1] != len(times):
                    return _told(times)
    return ""


def _origins(trace: Trace, step: int, method: str, given: Problem) -> Iterator[tuple[Vector, int, int]]:
    """Each is a point, its t, and the first row that comes after it."""
    has_memory = not judges_single_steps(method)
    if step and not needs_other_start(trace.problem, method):
        yield (trace.points[0], 1, 1) if has_memory else (trace.points[step - 1], step, step)
    if step < _ROWS and not (step and given.start_given) and not needs_other_start(given, method):
        yield floats(given.start), 1, 0
    if step < _ROWS and not given.start_given and not has_memory:
        yield trace.points[0], 2, 1


def _times(trace: Trace, pair: Pair, origin: Vector, t: int, rows: range, budget: Budget) -> list[int]:
    """The t of each of these rows in the reference's run from `origin`. Empty unless all are found."""
    problem, tuning = trace.problem, tuning_for(pair[1], trace.beta)
    shifted = replace(tuning, eta=lambda k, x: tuning.eta(k + t - 1, x))
    run = examined_method(pair[0]).run(problem.objective, problem.feasible_set, origin, shifted)
    iterates, times = enumerate(itertools.islice(run, 1, None), start=t + 1), []
    for point in trace.points[rows.start : rows.stop]:
        for reached, iterate in itertools.islice(iterates, _LONGEST_STRIDE if t < _ROWS else _LONGEST_HOLE):
            length = trace.tolerance.length(reached)
            # Far nearer than the row before, or else any row of a run that has converged would be found.
            if norm(iterate.x - point) <= min(10 * length, max(norm(point - origin) / 100, length / 10)):
                break
            if not budget.left:
                return []
        else:
            return []
        origin = point
        times.append(reached)
    return times


def _told(times: list[int]) -> str:
    def named(steps: list[int]) -> str:
        return ", ".join(f"x{str(t).translate(_SUBSCRIPTS)}" for t in steps)

    if times[-1] - times[0] == len(times) - 1:
        return f"the first row seems to be {named(times[:1])}, so the start is missing"
    row = next(index for index in range(len(times)) if times[index + 1] > times[index] + 1)
    return f"rows seem to be missing: from row {row + 1} on they match {named(times[row : row + 3])}"


def hint(fault: Fault) -> str:
    """For a fault that missing rows could cause, though the reference's run did not bear that out."""
    if fault.check == START or (fault.check == STEP and fault.step == 1):
        return f"if the log begins after the first step, its first row is x₂. {HOW_TO_NUMBER}"
    if fault.check in (ORACLE, WEIGHTS, CORRECTION):
        return f"if rows are missing from the log, the first one included, that is the cause. {HOW_TO_NUMBER}"
    return ""

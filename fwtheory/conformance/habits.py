"""Holds a run to what its code declares: where it starts, and when it may stop."""

from dataclasses import replace

import numpy as np

from fwtheory.exact.arrays import Vector, exact, floats, norm_sq
from fwtheory.methods.registry import examined_method
from fwtheory.methods.rules import SUFFICIENT_DIVISOR
from fwtheory.objectives.base import parabola_minimum
from fwtheory.traces.checks import START, STOP, TOLERANCES, TOO_COARSE, Fault, Findings, point_text
from fwtheory.traces.tolerance import norm
from fwtheory.traces.trace import Trace


def as_declared(trace: Trace) -> Trace:
    """With the code's own start as the problem's, and without the copies that pad a run after its stop."""
    return _without_padding(_with_own_start(trace))


def _with_own_start(trace: Trace) -> Trace:
    if not trace.habits.own_start or trace.first > 1 or _is_at_start(trace):
        return trace
    start = _own_start(trace)
    if start is None:
        return trace
    return replace(trace, problem=replace(trace.problem, start=start), known=None)


def _without_padding(trace: Trace) -> Trace:
    if not trace.habits.tolerances:
        return trace
    count = len(trace.points)
    while count > 1 and (trace.points[count - 1] == trace.points[count - 2]).all():
        count -= 1
    if count == len(trace.points):
        return trace
    unpadded = replace(trace, points=trace.points[:count])
    if not _meets_a_tolerance(unpadded):
        return trace
    if trace.exact is None:
        return unpadded
    return replace(unpadded, exact=trace.exact[:count])


def _is_at_start(trace: Trace) -> bool:
    return norm(trace.points[0] - floats(trace.problem.start)) <= trace.tolerance.length(0)


def _own_start(trace: Trace) -> Vector | None:
    """The first point in rationals, if the method may start there."""
    feasible_set, first, length = trace.problem.feasible_set, trace.points[0], trace.tolerance.length(0)
    if not (np.isfinite(first @ first) and feasible_set.excess(first) <= length):
        return None
    if not feasible_set.has_nep and not feasible_set.is_polytope:
        return first
    is_extreme = norm(feasible_set.nep(first) - first) <= length
    if not is_extreme and examined_method(trace.method).needs_vertex_start:
        return None
    if not feasible_set.is_polytope:
        return first
    if is_extreme:
        return feasible_set.nep(exact(first))
    return trace.problem.polytope.project(exact(first))


def check_start(trace: Trace, findings: Findings) -> None:
    if _is_at_start(trace):
        findings.hold([START])
        return
    if not trace.habits.own_start:
        expected = f"x_1 = {point_text(floats(trace.problem.start))}"
    elif examined_method(trace.method).needs_vertex_start:
        expected = "a vertex of the set"
    else:
        expected = "a point of the set"
    findings.add(Fault(START, 0, expected, f"x_1 = {point_text(trace.points[0])}"))


def stopping_measures(trace: Trace) -> dict[str, Vector]:
    """For each kind of tolerance and each point, the least one that allows a stop there."""
    f, points, count = trace.problem.objective, trace.points, len(trace.points)
    length, value = trace.tolerance.length(count), trace.tolerance.value(count)
    gradients = [f.gradient(x) for x in points]
    offsets = [trace.problem.feasible_set.lmo(g) - x for x, g in zip(points, gradients, strict=True)]
    gaps = -np.einsum("ij,ij->i", gradients, offsets)
    values = np.array([f.value(x) for x in points])
    gains, moves = np.abs(np.diff(values)), np.linalg.norm(np.diff(points, axis=0), axis=1)
    if trace.rule in (None, "descent") and not trace.traits.corrects:
        # Any tiny step is legal here, so a stop after it is fair only if a sufficient step is tiny too.
        pairs = zip(gaps[:-1], offsets, strict=False)
        steps = np.array([parabola_minimum(-gap, trace.beta * norm_sq(d), 1.0) for gap, d in pairs])
        gains = np.maximum(gains, steps / SUFFICIENT_DIVISOR * gaps[:-1] / 2)
        moves = np.maximum(moves, steps / SUFFICIENT_DIVISOR * np.linalg.norm(offsets, axis=1)[:-1])
    sizes = np.maximum(1, np.maximum(abs(values[1:]), abs(values[:-1])))
    least_gaps = gaps - 2 * value
    return {
        "tol": least_gaps,
        "rel_tol": least_gaps / (gaps[0] + 2 * value or 1),
        # These two allow no stop at x₁, since no step has been taken.
        "f_tol": np.append(np.inf, (gains - value) / sizes),
        "x_tol": np.append(np.inf, moves - length),
    }


def _meets_a_tolerance(trace: Trace) -> bool:
    if not (declared := trace.habits.tolerances):
        return False
    measures = stopping_measures(trace)
    return any(measures[name].min() <= limit for name, limit in declared.items())


def check_stop(trace: Trace, findings: Findings) -> None:
    """For a run of a requested length."""
    assert trace.steps is not None
    t = len(trace.points)
    if t <= trace.steps:
        gap = trace.problem.gap_at(trace.points[-1])
        if not trace.tolerance.is_optimal(t, gap) and not _meets_a_tolerance(trace):
            findings.add(_early_stop(trace, gap))
            return
        if not trace.tolerance.is_fine(t):
            findings.leave_open([STOP], TOO_COARSE)
            return
    if trace.habits.tolerances and (t == 1 or _meets_a_tolerance(replace(trace, points=trace.points[:2]))):
        findings.excuse([STOP], "the declared tolerance allows a stop at once")
        return
    findings.hold([STOP])


def _early_stop(trace: Trace, gap: float) -> Fault:
    t = len(trace.points)
    excuses = [TOLERANCES[name].format(f"{limit:g}") for name, limit in trace.habits.tolerances.items()]
    expected = f"another step, or {' or '.join(excuses) or 'an optimum'}"
    found = f"a stop at x_{t} = {point_text(trace.points[-1])}, where the gap is {gap:.6g}"
    return Fault(STOP, t, expected, found)

"""Holds a run to what its code declares: where it starts, and when it may stop."""

from dataclasses import replace

import numpy as np

from fwtheory.exact.arrays import Vector, exact, floats, norm_sq
from fwtheory.methods.registry import examined_method
from fwtheory.methods.rules import SUFFICIENT_DIVISOR
from fwtheory.objectives.base import parabola_minimum
from fwtheory.sets.polytope import Polytope
from fwtheory.traces.checks import START, STOP, TOLERANCES, TOO_COARSE, Fault, Findings, point_text
from fwtheory.traces.tolerance import norm
from fwtheory.traces.trace import Trace


def as_declared(trace: Trace) -> Trace:
    """With the code's own start as the problem's, and without the copies that pad a run after its stop."""
    if (
        trace.habits.own_start
        and trace.first == 1
        and not _is_at_start(trace)
        and (start := _own_start(trace)) is not None
    ):
        trace = replace(trace, problem=replace(trace.problem, start=start), known=None)
    if trace.habits.tolerances and len(trace.points) > 1 and (trace.points[-1] == trace.points[-2]).all():
        count = 1 + int(np.flatnonzero((trace.points != trace.points[-1]).any(axis=1)).max(initial=-1)) + 1
        unpadded = replace(trace, points=trace.points[:count])
        if _meets_a_tolerance(unpadded):
            return replace(unpadded, exact=None if trace.exact is None else trace.exact[:count])
    return trace


def _is_at_start(trace: Trace) -> bool:
    return norm(trace.points[0] - floats(trace.problem.start)) <= trace.tolerance.length(0)


def _own_start(trace: Trace) -> Vector | None:
    """The first point in rationals, if the method may start there."""
    feasible_set, first, length = trace.problem.feasible_set, trace.points[0], trace.tolerance.length(0)
    if not (np.isfinite(first @ first) and feasible_set.excess(first) <= length):
        return None
    is_extreme = norm(feasible_set.nep(first) - first) <= length
    if not is_extreme and examined_method(trace.method).needs_vertex_start:
        return None
    if not isinstance(feasible_set, Polytope):
        return first
    return feasible_set.nep(exact(first)) if is_extreme else feasible_set.project(exact(first))


def check_start(trace: Trace, findings: Findings) -> None:
    if _is_at_start(trace):
        findings.hold([START])
        return
    expected = f"x_1 = {point_text(floats(trace.problem.start))}"
    if trace.habits.own_start:
        expected = (
            f"{'a vertex' if examined_method(trace.method).needs_vertex_start else 'a point'} of the set"
        )
    raise Fault(START, 0, expected, f"x_1 = {point_text(trace.points[0])}")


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
    return {
        "tol": gaps - 2 * value,
        "rel_tol": (gaps - 2 * value) / (gaps[0] + 2 * value or 1),
        "f_tol": np.append(
            np.inf, (gains - value) / np.maximum(1, np.maximum(abs(values[1:]), abs(values[:-1])))
        ),
        "x_tol": np.append(np.inf, moves - length),
    }


def _meets_a_tolerance(trace: Trace) -> bool:
    if not (declared := trace.habits.tolerances):
        return False
    measures = stopping_measures(trace)
    return any(measures[name].min() <= limit for name, limit in declared.items())


def check_stop(trace: Trace, findings: Findings) -> None:
    if trace.steps is None:
        return
    t, last = len(trace.points), trace.points[-1]
    if t <= trace.steps:
        gap = trace.problem.gap_at(last)
        if not trace.tolerance.is_optimal(t, gap) and not _meets_a_tolerance(trace):
            excuses = [
                TOLERANCES[name].format(f"{limit:g}") for name, limit in trace.habits.tolerances.items()
            ]
            found = f"a stop at x_{t} = {point_text(last)}, where the gap is {gap:.6g}"
            raise Fault(STOP, t, f"another step, or {' or '.join(excuses) or 'an optimum'}", found)
        if not trace.tolerance.is_fine(t):
            findings.leave_open([STOP], TOO_COARSE)
            return
    if trace.habits.tolerances and (t == 1 or _meets_a_tolerance(replace(trace, points=trace.points[:2]))):
        findings.excuse([STOP], "the declared tolerance allows a stop at once")
        return
    findings.hold([STOP])

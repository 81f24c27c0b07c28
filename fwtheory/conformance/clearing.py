"""Clears the plain steps of a long Frank-Wolfe trace at once. All others are left to the walk.

Each test here is one of the walk's with half of its tolerance, so that rounding cannot set the two apart.
"""

from functools import partial

import numpy as np
from numpy.typing import NDArray

from fwtheory.conformance.segments import SegmentFollower
from fwtheory.conformance.step_sizes import is_scheduled
from fwtheory.exact.arrays import Vector
from fwtheory.traces.moves.base import Moves
from fwtheory.traces.trace import Trace
from fwtheory.traces.transition import CLEAR, Transition

_MARGIN = 2


def cleared_steps(trace: Trace) -> NDArray[np.bool_]:
    """For each step, whether it is sure to hold under all its checks."""
    count, f = len(trace.points) - 1, trace.problem.objective
    is_searched = trace.rule in ("short", "line-search") and f.is_quadratic and f.is_convex
    if not (trace.is_surveyed and (is_scheduled(trace.rule) or is_searched)):
        return np.zeros(max(count, 0), dtype=bool)

    measures, tolerance = trace.survey.measures, trace.tolerance
    times = np.arange(trace.first, trace.last)
    radii = np.full(count, trace.radius)
    if trace.radii is not None:
        radii = np.minimum(radii, np.maximum(trace.radii[:-1], trace.radii[1:]))
    length, value = tolerance.of_steps(times, radii, measures.steepness)

    cleared = times <= trace.last_resolved_step
    cleared &= measures.steepness * tolerance.diameter > _MARGIN * value
    cleared &= measures.size > _MARGIN * length
    cleared &= _MARGIN * measures.miss <= length
    if is_searched:
        cleared &= _has_searched_size(trace, length, value)
    else:
        etas = np.array([trace.eta(t) for t in times.tolist()])
        cleared &= (etas > 0) & (np.abs(measures.step - etas) * measures.size <= length)

    trace.unshown.update(dict.fromkeys(times[cleared].tolist(), partial(_show, trace)))
    return cleared


def _has_searched_size(trace: Trace, length: Vector, value: Vector) -> Vector:
    """For a convex quadratic, whose slopes at both ends of a step say all about its values."""
    measures = trace.survey.measures
    gap, size, step = measures.gap, measures.size, measures.step
    stands_clear = (gap > _MARGIN * CLEAR * value) & (step * size > _MARGIN * CLEAR * length)
    blur = measures.miss * trace.sizes.bend  # the slope was measured beside the segment
    descends = measures.slope_after + blur < gap / _MARGIN
    if trace.rule == "line-search":
        return stands_clear & descends & (np.abs(measures.slope_after) + blur <= value / _MARGIN)
    curvature, error = trace.beta * size**2, length / size
    least, most = (gap - value / _MARGIN) / curvature, (gap + value / _MARGIN) / curvature
    return stands_clear & descends & (np.minimum(least, 1) - error <= step) & (step <= most + error)


def _show(trace: Trace, t: int) -> None:
    """Few claims ask for a step's vertex, and keeping them all would take as much memory as the trace."""
    SegmentFollower(Moves(trace)).follow(Transition(trace, t))

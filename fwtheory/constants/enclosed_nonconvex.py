"""Encloses the least value of a quadratic that is not convex, on any set.

Where an ellipsoid holds the set, adding a multiple of its equation lowers f on the set, and makes it convex.
The least value of that is a lower bound. On the ellipsoid itself it is f*, as in a trust-region problem.
"""

import math
from dataclasses import replace

import numpy as np

from fwtheory.constants.enclosed_curvature import Curvature
from fwtheory.constants.enclosed_extremes import ExtremePoints
from fwtheory.constants.enclosed_optimum import NearOptimum
from fwtheory.exact.arrays import Matrix, Vector, exact, floats, norm_sq
from fwtheory.objectives.nonconvex import least_eigenpair
from fwtheory.objectives.quadratic import Quadratic
from fwtheory.problem import Problem
from fwtheory.runtime.errors import Cause, Undecided

_MOST_COORDINATES, _DESCENT_STEPS = 300, 200


def least_value(problem: Problem, curvature: Curvature, extremes: ExtremePoints) -> tuple[float, float]:
    f, size = problem.objective, len(problem.start)
    if size > _MOST_COORDINATES:
        raise Undecided(Cause.TOO_COSTLY, "the least value of so large a non-convex f is out of reach")
    centre, axes = _ellipsoid_around(problem, extremes)
    hessian = f.curvatures(np.eye(size))
    scaled = hessian * np.outer(axes, axes)
    least, eigenvector = least_eigenpair(scaled)
    weight = max(-least, 0.0) + 4 * curvature.error * float(np.abs(scaled).sum(axis=1).max())
    relaxed = replace(problem, objective=_with_penalty(problem, hessian, weight / axes**2, centre, weight))
    near = NearOptimum(relaxed, Curvature(relaxed), extremes)

    # The relaxed function is level along this direction, and agrees with f where it meets the ellipsoid.
    level = axes * eigenvector
    offset = (near.x - centre) / axes
    along = float(offset @ eigenvector)
    room = math.sqrt(max(along**2 + 1 - norm_sq(offset), 0.0))
    starts = [near.x, *(_inside(problem, near.x + (sign * room - along) * level) for sign in (1, -1))]
    # The two functions' terms may cancel, so each brings its own rounding.
    reach, (constant, linear) = extremes.sizes()[1], f.near_origin(near.x)
    slope = math.sqrt(norm_sq(linear)) + curvature.norm * reach
    rounding = near.rounding + curvature.error * (abs(constant) + 2 * slope * reach)
    highest = min(float(f.value(start)) for start in starts)
    if highest > near.lowest + 8 * rounding:
        highest = min(_after_descent(problem, start, rounding) for start in starts)
    return min(near.lowest, highest) - rounding, highest + rounding


def _ellipsoid_around(problem: Problem, extremes: ExtremePoints) -> tuple[Vector, Vector]:
    """Its centre and its semi-axes."""
    size = len(problem.start)
    if (axes := problem.feasible_set.outer_axes) is not None:
        return np.zeros(size), axes
    if extremes.sphere is not None:
        centre, radius_sq = extremes.sphere
    else:
        centre, radius_sq = floats(problem.start), float(extremes.diameter_sq_range[1])
    return centre, np.full(size, math.sqrt(radius_sq) or 1.0)


def _with_penalty(
    problem: Problem, hessian: Matrix, bends: Vector, centre: Vector, height: float
) -> Quadratic:
    """f + ½ Σ bendsᵢ(xᵢ − centreᵢ)² − height/2."""
    constant, linear = problem.objective.near_origin(centre)
    constant += (float(bends @ centre**2) - height) / 2
    return Quadratic(exact(hessian + np.diag(bends)), exact(linear - bends * centre), constant)


def _inside(problem: Problem, point: Vector) -> Vector:
    projected = problem.feasible_set.float_projection(point)
    return problem.feasible_set.lmo(problem.objective.gradient(point)) if projected is None else projected


def _after_descent(problem: Problem, x: Vector, rounding: float) -> float:
    """The value that Frank-Wolfe with a line search reaches from x."""
    f = problem.objective
    for _ in range(_DESCENT_STEPS):
        gradient = f.gradient(x)
        direction = problem.feasible_set.lmo(gradient) - x
        if -gradient @ direction <= rounding:
            break
        x = x + f.line_minimum(x, gradient, direction, 1.0) * direction
    return float(f.value(x))

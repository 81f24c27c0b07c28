"""Problems beyond convex quadratics on polytopes: on curved sets, non-convex, or flat at the optimum.

Each number is a choice of its own, and never comes from a seed. So a small change of a choice is a small
change of the problem, which is what steering and shrinking need.
"""

import math
from dataclasses import replace

import numpy as np
from flint import fmpq
from hypothesis import assume

from fwtheory.constants import Constants
from fwtheory.constants.enclosed import has_exact_constants
from fwtheory.constants.enclosed_curvature import Curvature
from fwtheory.exact.arrays import ONE, Matrix, Vector, exact, floats, identity, zeros
from fwtheory.exact.short import simplest_between
from fwtheory.formats.convexity import is_convex
from fwtheory.objectives.base import Objective
from fwtheory.objectives.nonconvex import NonconvexQuadratic, least_eigenpair
from fwtheory.objectives.power import DistancePower
from fwtheory.objectives.quadratic import Quadratic
from fwtheory.problem import Problem
from fwtheory.sets.base import FeasibleSet
from fwtheory.sets.choices import Choices
from fwtheory.sets.polytope import Polytope
from fwtheory.strategies.draft import simplest

# A coordinate of a direction is a whole number up to this.
_FINE = 64
# The least value of a non-convex f takes a look at every face.
_MOST_VERTICES, _MOST_COORDINATES = 16, 9
_ASCENTS = 200


def curved_problem(choices: Choices, feasible_set: FeasibleSet) -> Problem:
    """A convex quadratic, whose optimum is on the surface or inside."""
    size, length = feasible_set.ambient_dim, _length(feasible_set)
    normal = _direction(choices, size)
    optimum = feasible_set.lmo(normal)
    shape = choices.pick(["linear", "round", "general", "general"])
    place = choices.pick(["pressed", "pressed", "pressed", "touching", "inside"])
    steepness, depth = _size(choices), choices.integer(1, _FINE) / (2 * _FINE)
    hessian = _convex_hessian(choices, size)
    if shape == "linear":
        hessian, place = 0 * hessian, "pressed"
    elif shape == "round":
        hessian = identity(size)
    if place == "inside":
        optimum = optimum + depth * (feasible_set.lmo(-normal) - optimum)
    gradient = normal * float(steepness / length) * (place == "pressed")
    hessian = hessian / length**2
    objective = Quadratic(hessian, exact(gradient - floats(hessian) @ optimum), kind=_kind(hessian))
    return _posed(choices, feasible_set, objective, optimum, normal)


def flat_problem(choices: Choices, feasible_set: FeasibleSet) -> Problem:
    """A power of the distance to a point of the set, which has an error bound with θ < ½."""
    _require_small(feasible_set)
    normal, power = (
        _direction(choices, feasible_set.ambient_dim),
        choices.pick([fmpq(4), fmpq(3), fmpq(5, 2)]),
    )
    depth = choices.integer(0, 8) / 16
    centre = (1 - depth) * feasible_set.lmo(normal) + depth * feasible_set.lmo(-normal)
    return _posed(choices, feasible_set, DistancePower(exact(centre), power, feasible_set), centre, normal)


def constant_problem(choices: Choices, polytope: Polytope) -> Problem:
    """The one f for which every constant of an error bound, or of gradient dominance, is valid."""
    _require_small(polytope)
    nothing = zeros(polytope.ambient_dim)
    start = polytope.lmo(choices.vector(polytope.ambient_dim, -3, 3))
    return Problem(polytope, Quadratic(nothing, nothing, kind="linear"), start, _size(choices))


def nonconvex_problem(choices: Choices, feasible_set: FeasibleSet) -> Problem:
    _require_small(feasible_set)
    size = feasible_set.ambient_dim
    hessian = _convex_hessian(choices, size) - identity(size) * _size(choices)
    if is_convex(hessian):
        hessian = -hessian - identity(size)
    if isinstance(feasible_set, Polytope):
        return _nonconvex_on_polytope(choices, feasible_set, hessian)
    hessian = hessian / _length(feasible_set) ** 2

    # The optimum is planted where the set touches an ellipsoid about it, so that f* is enclosed narrowly.
    axes = feasible_set.outer_axes
    if axes is None:
        axes = np.full(size, float(_length(feasible_set)))
    direction = _direction(choices, size)
    if feasible_set.sphere_centre is None and not np.ptp(axes):
        direction += np.arange(1, size + 1) / (4 * _FINE * size)  # a symmetry could hold up the ascent
    optimum = feasible_set.lmo(direction)
    for _ in range(_ASCENTS):
        optimum, last = feasible_set.lmo(-optimum / axes**2), optimum
        if np.allclose(optimum, last, rtol=0, atol=1e-16 * axes.min()):
            break
    least, _ = least_eigenpair(floats(hessian) * np.outer(axes, axes))
    gradient = (least - float(_size(choices)) * choices.pick([1, 1, 0])) * optimum / axes**2
    objective = NonconvexQuadratic(hessian, exact(gradient - floats(hessian) @ optimum))
    return _posed(choices, feasible_set, objective, optimum, -optimum / np.abs(optimum).max())


def _nonconvex_on_polytope(choices: Choices, polytope: Polytope, hessian: Matrix) -> Problem:
    """f is stationary at a point on a line through two vertices. Its least value is computed."""
    one, other, start = (choices.pick(list(polytope.vertices)) for _ in range(3))
    level = one + (other - one) * fmpq(choices.integer(-_FINE // 2, _FINE), _FINE // 2)
    slope = choices.vector(polytope.ambient_dim, -8, 8) * fmpq(choices.pick([0, 1]), 8)
    objective = NonconvexQuadratic(hessian, slope - hessian @ level)
    if objective.value(start) == min(map(objective.value, polytope.vertices)):
        start = max(polytope.vertices, key=objective.value)
    return _with_beta(choices, Problem(polytope, objective, start))


def _posed(
    choices: Choices, feasible_set: FeasibleSet, objective: Objective, optimum: Vector, normal: Vector
) -> Problem:
    """With a start at an extreme point: opposite the optimum, anywhere, or near it."""
    nearness = choices.pick([0, 0, 0, -1, 1, 4, 32])
    direction = _direction(choices, len(normal)) + nearness * normal
    start = feasible_set.lmo(exact(direction) if feasible_set.is_polytope else direction)
    if np.allclose(floats(start), optimum, rtol=0, atol=1e-9 * float(_length(feasible_set))):
        start = feasible_set.lmo(exact(-normal) if feasible_set.is_polytope else -normal)
    return _with_beta(choices, Problem(feasible_set, objective, start + 0, planted=optimum))


def _with_beta(choices: Choices, problem: Problem) -> Problem:
    """Half the time the least one, and else up to 19 times that."""
    if has_exact_constants(problem):
        least = Constants(problem).beta
    elif (curvature := Curvature(problem)).greatest:
        least = simplest(curvature.greatest - curvature.margin, curvature.greatest * 1.001)
    else:
        least = 1 / (16 * _length(problem.feasible_set) ** 2)
    slack = fmpq(max(choices.integer(-_FINE, _FINE), 0), 16) ** 2
    if slack:
        least = simplest_between(least * (1 + slack), least * (1 + slack * fmpq(9, 8)))
    return replace(problem, beta=least)


def _require_small(feasible_set: FeasibleSet) -> None:
    assume(feasible_set.ambient_dim <= _MOST_COORDINATES)
    if isinstance(feasible_set, Polytope):
        assume(feasible_set.dim and feasible_set.has_at_most(_MOST_VERTICES))


def _length(feasible_set: FeasibleSet) -> fmpq:
    """A power of two near the set's radius."""
    return fmpq(2) ** round(math.log2(float(feasible_set.diameter_sq_range[1])) / 2 - 1)


def _direction(choices: Choices, size: int) -> Vector:
    """In floats, in short binary numbers, with the largest entry between ½ and 1 in size."""
    direction = floats(choices.vector(size, -_FINE, _FINE))
    if not direction.any():
        direction[-1] = 1
    return direction / 2 ** math.ceil(math.log2(np.abs(direction).max()))


def _size(choices: Choices) -> fmpq:
    """A short number from 1/32 to 32, spread evenly over the orders of magnitude."""
    octave, eighths = divmod(choices.integer(-40, 40), 8)
    return fmpq(8 + eighths, 8) * fmpq(2) ** octave


def _convex_hessian(choices: Choices, size: int) -> Matrix:
    diagonal = abs(choices.vector(size, -16, 16)) / 16
    row = choices.vector(size, -8, 8) * fmpq(choices.pick([0, 1]), 8)
    if not (diagonal.any() or row.any()):
        diagonal[0] = ONE
    return identity(size) * diagonal + np.outer(row, row)


def _kind(hessian: Matrix) -> str:
    return "quadratic" if hessian.any() else "linear"

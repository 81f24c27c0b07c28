"""The decomposition-invariant pairwise method of Garber and Meshi.

It is defined on {x ≥ 0, Ax = b} with 0-1 vertices. Bounds x ≤ 1, as the hypercube has them, are
non-negativity of the slacks 1 − x, and are treated so.
"""

from collections.abc import Iterator
from typing import cast

import numpy as np

from fwtheory.exact.arrays import Matrix, Vector, ratio
from fwtheory.methods.base import (
    Iterate,
    Method,
    Oracle,
    Oracles,
    StepSize,
    Traits,
)
from fwtheory.methods.rules import DESCENT_RULES
from fwtheory.runtime.errors import NotApplicable
from fwtheory.sets.base import FeasibleSet
from fwtheory.sets.polytope import Polytope


def dicg(
    start: Vector, grad: Oracle, lmo: Oracle, step_size: StepSize, oracles: Oracles
) -> Iterator[Iterate]:
    if not suits_dicg(oracles.feasible_set):
        raise NotApplicable("dicg needs a set {x : Ax = b, 0 ≤ x ≤ 1} whose vertices are all 0-1")
    return _iterates(start, grad, lmo, step_size)


def _iterates(x: Vector, grad: Oracle, lmo: Oracle, step_size: StepSize) -> Iterator[Iterate]:
    one = ratio(1, 1, like=x)
    yield Iterate(x)
    while True:
        gradient = grad(x)
        vertex = lmo(gradient)
        away = _worst_on_face(x, gradient, lmo)
        direction = vertex - away
        largest = min(x[direction < 0].min(initial=one), 1 - x[direction > 0].max(initial=0 * one))
        step = step_size(x, gradient, direction, largest=largest)
        x = x + step * direction
        yield Iterate(x, vertex, step=step, away=away, kind="drop" if step == largest else "pairwise")


def _worst_on_face(x: Vector, gradient: Vector, lmo: Oracle) -> Vector:
    """Among the vertices of the least face that holds x, one on which the gradient is greatest."""
    # The paper writes an infinite cost. This one exceeds every difference between two vertices.
    barrier = 2 * np.abs(gradient).sum() or ratio(1, 1, like=x)
    costs = -gradient
    costs[x <= 0], costs[x >= 1] = barrier, -barrier
    return lmo(costs)


def suits_dicg(feasible_set: FeasibleSet) -> bool:
    """Whether the vertices are 0-1, and each facet is where some coordinate is 0, or is 1."""
    if feasible_set.sides is not None:
        return is_zero_one(np.array(feasible_set.sides))
    if feasible_set.is_cube_section:
        return True
    if not feasible_set.is_polytope:
        return False
    polytope = cast(Polytope, feasible_set)
    if not is_zero_one(polytope.vertices):
        return False
    bounds = {tuple(column == end) for column in polytope.vertices.T for end in (0, 1)}
    return all(tuple(facet) in bounds for facet in polytope.incidence)


def is_zero_one(points: Matrix) -> bool:
    return bool(((points == 0) | (points == 1)).all())


METHODS = (
    Method(
        "dicg",
        "decomposition-invariant pairwise Frank-Wolfe",
        DESCENT_RULES,
        dicg,
        needs_vertex_start=False,
        traits=Traits(keeps_weights=True),
        suits=suits_dicg,
    ),
)

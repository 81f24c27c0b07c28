"""A problem's start: the given one, or a vertex."""

from collections.abc import Callable
from typing import Any

import numpy as np

from fwtheory.exact.arrays import Vector, exact, floats, is_exact
from fwtheory.formats.mending.start import mended_start
from fwtheory.formats.numbers import has_decimals
from fwtheory.formats.problem.objective import parse_point
from fwtheory.objectives.base import Objective
from fwtheory.objectives.logistic import Logistic
from fwtheory.sets.base import FeasibleSet
from fwtheory.sets.by_rows import RowPolytope
from fwtheory.sets.polytope import Polytope
from fwtheory.sets.zero_one import ZeroOnePolytope

# Beyond this many coordinates, floats choose among the candidates for a start.
_MOST_COMPARED_EXACTLY = 1000


def parse_start(value: Any, where: str, feasible_set: FeasibleSet, notes: list[str]) -> Vector:
    """Exact on a polytope, and in floats on a curved set."""
    start = parse_point(value, where, feasible_set.ambient_dim)
    return mended_start(start, has_decimals(value), where, feasible_set, notes)


def default_start(feasible_set: FeasibleSet, objective: Objective) -> Vector:
    """A vertex that is seldom optimal: the worst of four scattered ones and those farthest uphill of them."""
    is_large = feasible_set.ambient_dim > _MOST_COMPARED_EXACTLY
    for_set = exact if isinstance(feasible_set, Polytope) and not is_large else floats

    def vertex_for(direction: Vector) -> Vector:
        if isinstance(feasible_set, RowPolytope):
            return feasible_set.vertex_for(floats(direction))
        return feasible_set.lmo(for_set(direction))

    direction, vertex = _worst(objective, feasible_set.ambient_dim, vertex_for)
    if is_exact(vertex) or not isinstance(feasible_set, Polytope):
        return vertex
    return exact(vertex) if isinstance(feasible_set, ZeroOnePolytope) else feasible_set.lmo(exact(direction))


def _worst(objective: Objective, dim: int, lmo: Callable[[Vector], Vector]) -> tuple[Vector, Vector]:
    """The direction that leads to the worst candidate, and that vertex."""
    for_objective = floats if isinstance(objective, Logistic) or objective.is_large else np.asarray
    ramp = np.arange(1, dim + 1)
    zigzag = np.where(ramp % 2, ramp, -ramp)
    corners = [(direction, lmo(direction)) for direction in (ramp, -ramp, zigzag, -zigzag)]
    slopes = [-objective.gradient(for_objective(corner)) for _, corner in corners]
    uphill = [(slope, lmo(slope)) for slope in slopes]
    return max([*uphill, *corners], key=lambda pair: objective.value(for_objective(pair[1])))

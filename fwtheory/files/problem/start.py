"""A problem's start: the given one, or a vertex."""

from typing import Any

import numpy as np

from fwtheory.exact.arrays import Vector, exact, floats
from fwtheory.files.mending.start import mended_start
from fwtheory.files.numbers import has_decimals
from fwtheory.files.problem.objective import parse_point
from fwtheory.objectives.base import Objective
from fwtheory.objectives.logistic import Logistic
from fwtheory.sets.base import FeasibleSet
from fwtheory.sets.by_rows import RowPolytope
from fwtheory.sets.polytope import Polytope
from fwtheory.sets.zero_one import ZeroOnePolytope

# Beyond this many coordinates a combinatorial oracle is slow in rationals. In floats it gives a vertex too.
_MOST_FOR_EXACT_ORACLE = 1000


def parse_start(value: Any, where: str, feasible_set: FeasibleSet, notes: list[str]) -> Vector:
    """Exact on a polytope, and in floats on a curved set."""
    start = parse_point(value, where, feasible_set.ambient_dim)
    return mended_start(start, has_decimals(value), where, feasible_set, notes)


def default_start(feasible_set: FeasibleSet, objective: Objective) -> Vector:
    """A vertex that is seldom optimal: the worst of four scattered ones and those farthest uphill of them."""
    for_set = exact if isinstance(feasible_set, Polytope) else floats
    for_objective = floats if isinstance(objective, Logistic) or objective.is_large else np.asarray
    ramp = np.arange(1, feasible_set.ambient_dim + 1)
    zigzag = np.where(ramp % 2, ramp, -ramp)

    def vertex_for(direction: Vector) -> Vector:
        if isinstance(feasible_set, RowPolytope):
            return feasible_set.vertex_for(floats(direction))
        if isinstance(feasible_set, ZeroOnePolytope) and len(direction) > _MOST_FOR_EXACT_ORACLE:
            return exact(feasible_set.lmo(floats(direction)))
        return feasible_set.lmo(for_set(direction))

    corners = [vertex_for(direction) for direction in (ramp, -ramp, zigzag, -zigzag)]
    uphill = [vertex_for(-objective.gradient(for_objective(corner))) for corner in corners]
    return max([*uphill, *corners], key=lambda vertex: objective.value(for_objective(vertex)))

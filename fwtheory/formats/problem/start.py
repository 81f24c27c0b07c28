"""A problem's start: the given one, or a vertex."""

from collections.abc import Callable
from typing import Any, cast

import numpy as np

from fwtheory.exact.arrays import Vector, exact, floats
from fwtheory.formats.mending.start import mended_start
from fwtheory.formats.numbers import has_decimals
from fwtheory.formats.problem.objective import parse_point
from fwtheory.objectives.base import Objective
from fwtheory.sets.base import FeasibleSet
from fwtheory.sets.given import NotFinite
from fwtheory.sets.own import far_pairs
from fwtheory.sets.polytope import Polytope

# Beyond this many coordinates, floats choose among the candidates for a start.
_MOST_COMPARED_EXACTLY = 1000


def parse_start(value: Any, where: str, feasible_set: FeasibleSet, notes: list[str]) -> Vector:
    """Exact on a polytope, and in floats on a curved set."""
    start = parse_point(value, where, feasible_set.ambient_dim)
    return mended_start(start, has_decimals(value), where, feasible_set, notes)


def default_start(feasible_set: FeasibleSet, objective: Objective) -> Vector:
    try:
        return _bad_vertex(feasible_set, objective)
    except NotFinite:  # a user's own objective may be finite only inside the set
        inside = np.mean(far_pairs(feasible_set), axis=(0, 1))
        return exact(inside) if feasible_set.is_polytope else inside


def _bad_vertex(feasible_set: FeasibleSet, objective: Objective) -> Vector:
    """A vertex that is seldom optimal: the worst of four scattered ones and those farthest uphill of them."""
    dim = feasible_set.ambient_dim
    if not feasible_set.is_polytope:
        return _worst(objective, dim, lambda direction: feasible_set.lmo(floats(direction)))[1]
    polytope = cast(Polytope, feasible_set)
    if not polytope.has_nep:  # its exact oracle is a slow linear program
        return _worst(objective, dim, lambda direction: polytope.vertex_for(floats(direction)))[1]
    if dim <= _MOST_COMPARED_EXACTLY:
        return _worst(objective, dim, lambda direction: polytope.lmo(exact(direction)))[1]
    direction, _ = _worst(objective, dim, lambda direction: polytope.lmo(floats(direction)))
    return polytope.vertex_for(floats(direction))


def _worst(objective: Objective, dim: int, lmo: Callable[[Vector], Vector]) -> tuple[Vector, Vector]:
    """The direction that leads to the worst candidate, and that vertex."""
    for_objective = np.asarray if objective.is_rational and not objective.is_large else floats
    ramp = np.arange(1, dim + 1)
    zigzag = np.where(ramp % 2, ramp, -ramp)
    corners = [(direction, lmo(direction)) for direction in (ramp, -ramp, zigzag, -zigzag)]
    slopes = [-objective.gradient(for_objective(corner)) for _, corner in corners]
    uphill = [(slope, lmo(slope)) for slope in slopes]
    return max([*uphill, *corners], key=lambda pair: objective.value(for_objective(pair[1])))

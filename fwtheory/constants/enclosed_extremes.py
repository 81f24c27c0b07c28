"""The extreme points of a set in floats: listed where they are few, and else known through the oracles."""

import math
from functools import cached_property
from typing import cast

import numpy as np
from flint import fmpq

from fwtheory.exact.arrays import Matrix, Vector, floats, norm_sq
from fwtheory.runtime.errors import NotApplicable, Undecided
from fwtheory.sets.base import FeasibleSet
from fwtheory.sets.own import far_pairs
from fwtheory.sets.polytope import Polytope

# Scoring a table of this size costs about as much as the rest of a step.
_MOST_LISTED_ENTRIES = 50_000
# Listing the vertices of a combinatorial family takes a search for each.
_MOST_COUNTED, _LARGEST_COUNTED_DIMENSION = 512, 64
_SAMPLES = 8
_SAME_RADIUS = 1e-9


class ExtremePoints:
    def __init__(self, feasible_set: FeasibleSet) -> None:
        self._set = feasible_set

    @cached_property
    def listed(self) -> Matrix | None:
        if not self._set.is_polytope:
            return None
        polytope = cast(Polytope, self._set)
        return floats(polytope.vertices) if _has_few(polytope) else None

    @cached_property
    def sphere(self) -> tuple[Vector, float] | None:
        """The centre and squared radius of a sphere through them all, where the set knows one."""
        if (centre := self._set.sphere_centre) is None:
            return None
        directions = np.random.default_rng(0).normal(size=(_SAMPLES, len(centre)))
        radii_sq = [float(norm_sq(self._set.lmo(direction) - centre)) for direction in directions]
        if np.ptp(radii_sq) > _SAME_RADIUS * radii_sq[0]:
            return None
        return centre, radii_sq[0]

    @cached_property
    def diameter_sq_range(self) -> tuple[fmpq, fmpq]:
        return self._set.diameter_sq_range

    @cached_property
    def rough_diameter(self) -> float:
        """At least the diameter where that is known, and else a guess. It is a scale, and enters no bound."""
        try:
            return math.sqrt(float(self.diameter_sq_range[1]))
        except (NotApplicable, Undecided):
            return 2 * max(math.sqrt(norm_sq(high - low)) for low, high in far_pairs(self._set))

    def on_ray(self, origin: Vector, direction: Vector) -> Vector:
        """Where the ray meets an extreme point, if it does. That is where it leaves their sphere."""
        if not (length := math.sqrt(norm_sq(direction))):
            return origin
        unit = direction / length
        if self.sphere is None:
            return origin + unit * float(unit @ (self._set.lmo(-unit) - origin))
        centre, radius_sq = self.sphere
        ahead = float(unit @ (centre - origin))
        return origin + unit * (ahead + math.sqrt(max(ahead**2 + radius_sq - norm_sq(origin - centre), 0)))

    def sizes(self) -> tuple[float, float]:
        """The diameter within a factor of 2, and a bound on the norm of a point."""
        if (vertices := self.listed) is not None:
            spread = np.linalg.norm(vertices - vertices.mean(axis=0), axis=1).max()
            return 2 * float(spread), float(np.linalg.norm(vertices, axis=1).max())
        diameter = self.rough_diameter
        reach = math.sqrt(norm_sq(self._set.lmo(np.ones(self._set.ambient_dim)))) + diameter
        if self.sphere is not None:
            reach = min(reach, math.sqrt(norm_sq(self.sphere[0])) + math.sqrt(self.sphere[1]))
        return diameter, reach


def _has_few(polytope: Polytope) -> bool:
    if polytope.is_listed:
        return True
    if polytope.is_zero_one and not polytope.has_quick_projection:  # a combinatorial family
        return polytope.ambient_dim <= _LARGEST_COUNTED_DIMENSION and polytope.has_at_most(_MOST_COUNTED)
    return polytope.has_at_most(_MOST_LISTED_ENTRIES // polytope.ambient_dim)

"""Oracles over an explicit list of extreme points."""

from functools import cached_property
from typing import Any

import numpy as np

from fwtheory.exact.arrays import LinearMap, Matrix, Vector, is_exact, to_json
from fwtheory.sets.base import FeasibleSet, TieBreak, first, pick


class PointSet(FeasibleSet):
    """The hull of `points`, rational or float, all of which must be extreme."""

    family = "hull"

    def __init__(self, points: Matrix) -> None:
        self.points = LinearMap(points)
        self.ambient_dim = points.shape[1]

    @cached_property
    def _half_norms_sq(self) -> Vector:
        return (self.points.entries**2).sum(axis=1) / 2

    def lmo(self, direction: Vector, ties: TieBreak = first) -> Vector:
        return self._least(self.points @ direction, ties)

    def nep(self, point: Vector, ties: TieBreak = first) -> Vector:
        if is_exact(point):
            return self._least(self._half_norms_sq - self.points @ point, ties)
        # Relative to one of the points, so that a set far from the origin loses no digits.
        shifted = self.points.floats - self.points.floats[0]
        return self._least(
            np.einsum("ij,ij->i", shifted, shifted / 2 - (point - self.points.floats[0])), ties
        )

    def describe(self) -> dict[str, Any]:
        return {"vertices": to_json(self.points.entries)}

    def _least(self, scores: Vector, ties: TieBreak) -> Vector:
        index = scores.argmin() if ties is first else pick(np.flatnonzero(scores == scores.min()), ties)
        return (self.points.entries if is_exact(scores) else self.points.floats)[index]

"""Oracles over an explicit list of extreme points."""

from functools import cached_property
from typing import Any

import numpy as np
from flint import fmpq, fmpz_mat

from fwtheory.exact.arrays import (
    ONE,
    ZERO,
    LinearMap,
    Matrix,
    Vector,
    exact,
    flint_matrix,
    is_exact,
    to_flint,
    to_json,
)
from fwtheory.exact.distances import Screen, farthest_pair
from fwtheory.exact.hulls import clearance, nearest_offset
from fwtheory.sets.base import FeasibleSet, TieBreak, first, pick

# The common denominator of more points than this can be so long that they fill the memory.
_FEW_POINTS = 500


class PointSet(FeasibleSet):
    """The hull of `points`, rational or float, all of which must be extreme."""

    family = "hull"

    def __init__(self, points: Matrix) -> None:
        self.points = LinearMap(points)
        self.ambient_dim = points.shape[1]

    def lmo(self, direction: Vector, ties: TieBreak = first) -> Vector:
        if is_exact(direction):
            return self._least_exact([*direction, ZERO], ties)
        return self._least_float(self.points @ direction, ties)

    def nep(self, point: Vector, ties: TieBreak = first) -> Vector:
        if is_exact(point):
            return self._least_exact([*-point, ONE], ties)
        # Relative to one of the points, so that a set far from the origin loses no digits.
        origin = self.points.floats[0]
        shifted = self.points.floats - origin
        return self._least_float(np.einsum("ij,ij->i", shifted, shifted / 2 - (point - origin)), ties)

    def describe(self) -> dict[str, Any]:
        return {"vertices": to_json(self.points.entries)}

    @cached_property
    def diameter_sq(self) -> fmpq:
        return farthest_pair(exact(self.points.entries))[0]

    def excess(self, point: Vector) -> float:
        offsets = self.points.floats - point
        return clearance(nearest_offset(offsets), offsets)

    @cached_property
    def _lifted(self) -> Matrix:
        """Rows (v, ‖v‖²/2)."""
        points = self.points.entries
        return np.column_stack([points, (points**2).sum(axis=1) / 2])

    @cached_property
    def _integers(self) -> fmpz_mat:
        """`_lifted` scaled to integers, which multiply and compare much faster than rationals."""
        return to_flint(self._lifted).numer_denom()[0]

    @cached_property
    def _screen(self) -> Screen:
        return Screen(self._lifted)

    def _least_exact(self, weights: list[Any], ties: TieBreak) -> Vector:
        if len(self._lifted) > _FEW_POINTS:
            near = self._screen.maybe_least(vector := exact(weights))
            values = LinearMap(self._lifted[near]) @ vector
            return self.points.entries[pick(near[values == values.min()], ties)]
        scores = (self._integers * flint_matrix(len(weights), 1, weights).numer_denom()[0]).entries()
        least = min(scores)
        if scores.count(least) == 1:
            return self.points.entries[scores.index(least)]
        return self.points.entries[pick([i for i, score in enumerate(scores) if score == least], ties)]

    def _least_float(self, scores: Vector, ties: TieBreak) -> Vector:
        index = scores.argmin() if ties is first else pick(np.flatnonzero(scores == scores.min()), ties)
        return self.points.floats[index]

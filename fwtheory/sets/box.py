"""Boxes, among them the hypercube and its faces, through closed forms."""

from __future__ import annotations

import itertools
from collections.abc import Iterable
from functools import cached_property
from typing import Any

import numpy as np
from flint import fmpq

from fwtheory.exact.arrays import (
    ONE,
    ZERO,
    Matrix,
    Vector,
    exact,
    floats,
    identity,
    norm_sq,
    rational,
    to_json,
    zeros,
)
from fwtheory.exact.polyhedra import Rows
from fwtheory.runtime.errors import Cause, InputError, Undecided
from fwtheory.sets.base import RADII, Family, TieBreak, first
from fwtheory.sets.choices import Choices
from fwtheory.sets.polytope import MOST_VERTICES, Polytope


class Box(Polytope):
    has_quick_projection = True

    def __init__(self, lower: Vector, upper: Vector) -> None:
        if len(lower) != len(upper):
            raise InputError(f"lower has {len(lower)} entries and upper has {len(upper)}")
        if (lower > upper).any():
            raise InputError("the set is empty: an entry of lower exceeds that of upper")
        self.lower, self.upper = lower, upper
        self.ambient_dim = len(lower)
        self.family = "hypercube" if (lower == 0).all() and (upper == 1).all() else "box"
        self.free = np.flatnonzero(lower != upper)
        self._exact_corners = lower, upper, (lower + upper) / 2

    @cached_property
    def _float_corners(self) -> tuple[Vector, ...]:
        return tuple(map(floats, self._exact_corners))

    def lmo(self, direction: Vector, ties: TieBreak = first) -> Vector:
        lower, upper, _ = self._exact_corners if direction.dtype.hasobject else self._float_corners
        high = direction < (ZERO if direction.dtype.hasobject else 0.0)
        if ties is not first:
            for index in self.free[direction[self.free] == 0]:
                high[index] = ties(2)
        return np.where(high, upper, lower)

    def nep(self, point: Vector, ties: TieBreak = first) -> Vector:
        _, _, centre = self._exact_corners if point.dtype.hasobject else self._float_corners
        return self.lmo(centre - point, ties)

    def describe(self) -> dict[str, Any]:
        if self.family == "hypercube":
            return {"family": "hypercube", "dim": self.ambient_dim}
        return {"family": "box", "lower": to_json(self.lower), "upper": to_json(self.upper)}

    def list_vertices(self) -> Matrix:
        if self.vertex_count > MOST_VERTICES:
            raise Undecided(Cause.TOO_COSTLY, f"a box of dimension {self.dim} has too many vertices to list")
        sides = [sorted({low, high}) for low, high in zip(self.lower, self.upper, strict=True)]
        return exact(list(itertools.product(*sides)))

    @property
    def dim(self) -> int:
        return len(self.free)

    @property
    def vertex_count(self) -> int:
        return 1 << self.dim

    @property
    def facet_count(self) -> int:
        return 2 * self.dim

    @property
    def has_few_facets(self) -> bool:
        return True

    @cached_property
    def directions(self) -> Matrix:
        return identity(self.ambient_dim)[self.free]

    @cached_property
    def inequalities(self) -> Rows:
        offsets = np.concatenate([-self.lower[self.free], self.upper[self.free]])
        return Rows(np.vstack([-self.directions, self.directions]), offsets)

    @cached_property
    def diameter_sq(self) -> fmpq:
        return rational(norm_sq(self.upper - self.lower))

    @property
    def sphere_centre(self) -> Vector:
        return self._float_corners[2]

    @property
    def sides(self) -> tuple[Vector, Vector]:
        return self.lower, self.upper

    def known_conditioning(self) -> tuple[fmpq, fmpq] | None:
        return ((self.upper - self.lower)[self.free].min(), ONE) if self.dim else None

    def known_width(self) -> tuple[fmpq, Polytope]:
        return 1 / rational((1 / (self.upper - self.lower)[self.free] ** 2).sum()), Box(
            self.lower, self.lower
        )

    def slacks(self, point: Vector) -> Vector:
        return np.concatenate([(point - self.lower)[self.free], (self.upper - point)[self.free]])

    def contains(self, point: Vector) -> bool:
        return bool((self.lower <= point).all() and (point <= self.upper).all())

    def excess(self, point: Vector) -> float:
        lower, upper, _ = self._float_corners
        return max(0.0, float((lower - point).max()), float((point - upper).max()))

    def exposed_face(self, direction: Vector) -> Box:
        return Box(
            np.where(direction < 0, self.upper, self.lower), np.where(direction > 0, self.lower, self.upper)
        )

    def face_containing(self, points: Iterable[Vector]) -> Box:
        table = np.array(list(points))
        at_lower, at_upper = (table == self.lower).all(axis=0), (table == self.upper).all(axis=0)
        return Box(np.where(at_upper, self.upper, self.lower), np.where(at_lower, self.lower, self.upper))

    def least_gap(self, direction: Vector) -> fmpq | None:
        return min((abs(gap) for gap in direction * (self.upper - self.lower) if gap != 0), default=None)

    def project(self, point: Vector) -> Vector:
        return np.minimum(np.maximum(point, self.lower), self.upper)


def hypercube(dim: int) -> Box:
    return Box(zeros(dim), zeros(dim) + ONE)


def _draw_hypercube(choices: Choices) -> Box:
    return hypercube(choices.dimension(1, 24))


def _draw_box(choices: Choices) -> Box:
    lower = choices.vector(choices.integer(1, 5), -2, 2)
    return Box(lower, lower + [choices.pick(RADII) for _ in lower])


FAMILIES = {
    "hypercube": Family(hypercube, {"dim": "count"}, _draw_hypercube),
    "box": Family(Box, {"lower": "vector", "upper": "vector"}, _draw_box),
}

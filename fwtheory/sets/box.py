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
    to_flint,
    to_json,
    zeros,
)
from fwtheory.exact.polyhedra import Rows
from fwtheory.runtime.errors import Cause, InputError, Undecided
from fwtheory.sets.base import RADII, Family, TieBreak, first
from fwtheory.sets.choices import Choices
from fwtheory.sets.closed_forms import Factors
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
        if ties is first and self.family == "hypercube" and not direction.dtype.hasobject:
            return (direction < 0.0).astype(float)  # a solver's inner loop, where every call of NumPy counts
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

    def float_projection(self, point: Vector) -> Vector:
        lower, upper, _ = self._float_corners
        return point.clip(lower, upper)

    @property
    def inner_point(self) -> Vector:
        return self._exact_corners[2].copy()

    @cached_property
    def _widths(self) -> Vector:
        """Of the free coordinates."""
        return (self.upper - self.lower)[self.free]

    def known_inner_radius_sq(self, x: Vector) -> fmpq:
        return rational(self.slacks(x).min() ** 2)

    def known_minimiser(self, diagonal: Vector, linear: Vector) -> Vector:
        x, curved = self.lmo(linear), diagonal != 0
        x[curved] = -linear[curved] / diagonal[curved]
        return self.project(x)

    def known_multipliers(self, gradient: Vector) -> Vector:
        return np.maximum(np.concatenate([gradient[self.free], -gradient[self.free]]), zeros(1))

    def known_flat_part(self, x: Vector, curved: Vector) -> Box:
        return Box(np.where(curved, x, self.lower), np.where(curved, x, self.upper))

    def known_eigenvalue(self, diagonal: Vector, *, largest: bool) -> fmpq:
        entries = diagonal[self.free]
        return fmpq(entries.max() if largest else entries.min())

    def known_growth(self, diagonal: Vector, gradient: Vector, effort: int) -> tuple[fmpq, bool]:
        """f and the squared distance are both sums over the coordinates."""
        rates = diagonal[self.free] + 2 * np.abs(gradient[self.free]) / self._widths
        return fmpq(rates[rates != 0].min()), True

    def known_longest_chord_sq(self, hessian: Matrix, most_pairs: int) -> fmpq | None:
        """The form is convex, so a longest chord joins opposite corners."""
        if hessian.ndim == 1:
            return rational(hessian @ (self.upper - self.lower) ** 2)
        if self.vertex_count > most_pairs:
            return None
        scaled = hessian[np.ix_(self.free, self.free)] * self._widths * self._widths[:, None]
        integers, scale = to_flint(scaled).numer_denom()
        form = np.array([list(map(int, row)) for row in integers.tolist()], dtype=object)
        # Each coordinate doubles the list of diagonals.
        lengths, pulls = form[0, :1], form[:1, 1:]
        for index in range(1, self.dim):
            lengths = np.append(lengths + 2 * pulls[:, 0], lengths - 2 * pulls[:, 0]) + form[index, index]
            pulls = np.vstack([pulls[:, 1:] + sign * form[index, index + 1 :] for sign in (1, -1)])
        return fmpq(lengths.max(), scale)

    def known_variance(self, x: Vector) -> fmpq:
        return rational((x - self.lower) @ (self.upper - x))

    def known_factors(self, x: Vector) -> Factors:
        return Factors(self._widths**2, np.abs(x - self.nep(x))[self.free] / self._widths)

    def moves_toward(self, x: Vector) -> list[tuple[Vector, fmpq]]:
        nearest, moves = self.nep(x), []
        for index in np.flatnonzero(x != nearest):
            move = zeros(len(x))
            move[index] = self.lower[index] + self.upper[index] - 2 * nearest[index]
            moves.append((move, (x[index] - nearest[index]) / move[index]))
        return moves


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

"""Polytopes {x : Ax = b, 0 ≤ x ≤ 1} with vertices of zeros and ones, whose faces fix some coordinates.

Nothing here lists vertices or facets.
"""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Iterable
from functools import cached_property
from typing import NamedTuple

import numpy as np
from flint import fmpq

from fwtheory.exact.arrays import (
    ONE,
    Matrix,
    Scalar,
    Vector,
    check_size,
    common_denominator,
    exact,
    rational,
    same,
    zeros,
)
from fwtheory.exact.distances import unit_floats
from fwtheory.exact.linalg import null_space, rank, row_basis
from fwtheory.exact.polyhedra import Rows
from fwtheory.runtime.errors import Cause, Undecided
from fwtheory.sets.base import first
from fwtheory.sets.rows import facets_among
from fwtheory.sets.zero_one import ZeroOnePolytope

# Up to this many vertices, comparing all pairs is quicker than a linear program.
_FEW_VERTICES = 30
_GRID = 2**26


class Terms(NamedTuple):
    """The non-zero entries of A, which is totally unimodular."""

    rows: Vector
    columns: Vector
    signs: Vector


class CubeSection(ZeroOnePolytope):
    is_cube_section = True
    # Whether x ≤ 1 is needed, and does not follow from the other constraints.
    is_capped = False

    @property
    @abstractmethod
    def terms(self) -> Terms: ...

    @abstractmethod
    def fixing(self, least: Vector, most: Vector) -> CubeSection:
        """The face whose coordinates range from `least` to `most`. Each of these ends is attained."""

    @cached_property
    def balance(self) -> Matrix:
        """A, in small integers."""
        rows, columns, signs = self.terms
        check_size(rows.max() + 1, self.ambient_dim)
        matrix = np.zeros((rows.max() + 1, self.ambient_dim), dtype=np.int8)
        matrix[rows, columns] = signs
        return matrix

    def _sums(self, point: Vector) -> Vector:
        rows, columns, signs = self.terms
        sums = zeros(rows.max() + 1, like=point)
        np.add.at(sums, rows, signs * point[columns])
        return sums

    @cached_property
    def _totals(self) -> Vector:
        return self._sums(self.lmo(np.zeros(self.ambient_dim))).astype(int)

    @cached_property
    def ranges(self) -> tuple[Vector, Vector]:
        """The least and the greatest value of each coordinate, as truth values."""
        return self._ranges_under(np.zeros(self.ambient_dim))

    @cached_property
    def free(self) -> Vector:
        return np.flatnonzero(self.ranges[0] != self.ranges[1])

    def _ranges_under(self, costs: Vector) -> tuple[Vector, Vector]:
        """Over the cheapest vertices. Unequal costs of vertices must be further apart than the dimension."""
        least = most = self.lmo(costs) != 0
        while True:
            vertex = self.lmo(costs + least.astype(int) - (~most).astype(int)) != 0
            if not (least & ~vertex).any() and not (vertex & ~most).any():
                return least, most
            least, most = least & vertex, most | vertex

    @cached_property
    def dim(self) -> int:
        return len(self.free) - rank(exact(self.balance[:, self.free]))

    @cached_property
    def directions(self) -> Matrix:
        directions = zeros((self.dim, self.ambient_dim))
        directions[:, self.free] = null_space(exact(self.balance[:, self.free]))
        return directions

    @cached_property
    def equalities(self) -> Rows:
        least, most = self.ranges
        fixed = np.flatnonzero(least == most)
        check_size(len(fixed), self.ambient_dim)
        sums = self.balance * (least != most)
        sums = sums[[np.flatnonzero(row)[0] for row in row_basis(exact(sums[:, self.free].T))]]
        normals = np.vstack([sums, fixed[:, None] == np.arange(self.ambient_dim)]).astype(int)
        return Rows(exact(normals), exact(normals @ self.lmo(np.zeros(self.ambient_dim)).astype(int)))

    @property
    def has_few_facets(self) -> bool:
        return True

    @cached_property
    def inequalities(self) -> Rows:
        units = zeros((len(self.free), self.ambient_dim))
        units[np.arange(len(self.free)), self.free] = ONE
        rows = Rows(-units, zeros(len(units)))
        return rows.joined(Rows(units, zeros(len(units)) + ONE)) if self.is_capped else rows

    @property
    def facet_count(self) -> int:
        return len(facets_among(self.inequalities, self.vertices).offsets)

    def known_conditioning(self) -> tuple[fmpq, fmpq] | None:
        return (ONE, ONE) if self.dim else None

    def slacks(self, point: Vector) -> Vector:
        return (
            np.concatenate([point[self.free], 1 - point[self.free]]) if self.is_capped else point[self.free]
        )

    def contains(self, point: Vector) -> bool:
        return bool((point >= 0).all() and (point <= 1).all()) and same(self._sums(point), self._totals)

    def excess(self, point: Vector) -> float:
        misses = np.abs(self._sums(point) - self._totals) / np.sqrt(np.bincount(self.terms.rows).clip(1))
        return float(max(-point.min(), point.max() - 1, misses.max()))

    @cached_property
    def diameter_sq(self) -> fmpq:
        """The sum of two vertices is any integer point of the doubled set. They differ where it is 1."""
        if self.has_at_most(_FEW_VERTICES):
            return super().diameter_sq
        from scipy.optimize import linprog
        from scipy.sparse import csr_array, hstack

        count, (rows, columns, signs) = self.ambient_dim, self.terms
        matrix = csr_array((signs, (rows, columns)), shape=(len(self._totals), count))
        found = linprog(
            np.repeat([-1, 1], count),
            None,
            None,
            hstack([matrix, matrix]),
            2 * self._totals,
            (0, 1),
            "highs-ds",
        )
        if not found.success:
            raise Undecided(Cause.TOO_COSTLY, "the linear program for the diameter was not solved")
        # Integer solutions of the LP and of its dual prove the value.
        parts, prices = (
            np.rint(found.x).astype(int).reshape(2, -1),
            np.rint(found.eqlin.marginals).astype(int),
        )
        reduced = prices @ matrix
        ceiling = (reduced + 1).clip(0).sum() + (reduced - 1).clip(0).sum() - 2 * prices @ self._totals
        if (matrix @ parts.sum(axis=0) != 2 * self._totals).any() or (
            parts.sum(axis=0) == 1
        ).sum() != ceiling:
            raise Undecided(Cause.TOO_COSTLY, "the linear program for the diameter gave no proof")
        return fmpq(int(ceiling))

    def _within(self, least: Vector, most: Vector) -> CubeSection:
        return self if (least != most).sum() == len(self.free) else self.fixing(least, most)

    def _spread(self, direction: Vector) -> Vector:
        return direction * (common_denominator(direction) * (self.ambient_dim + 1))

    def exposed_face(self, direction: Vector) -> CubeSection:
        return self._within(*self._ranges_under(self._spread(direction))) if direction.any() else self

    def face_containing(self, points: Iterable[Vector]) -> CubeSection:
        table = np.array(list(points))
        return self._within((table == 1).all(axis=0), (table != 0).any(axis=0))

    def least_gap(self, direction: Vector) -> fmpq | None:
        """A vertex off the face differs from it in a coordinate that the face fixes."""
        least, most = self.exposed_face(direction).ranges
        fixed = [index for index in self.free if least[index] == most[index]]
        if not fixed:
            return None

        def flipped_cost(costs: Vector, index: int) -> Scalar:
            forced = costs.copy()
            forced[index] += (np.abs(costs).sum() + 1) * (1 if least[index] else -1)
            return costs[list(self.cheapest(forced, first))].sum()

        # Floats add these integers exactly. Rounding to them moves a vertex's cost by under the dimension.
        rounded = np.rint(unit_floats(direction) * _GRID)
        estimates = np.array([flipped_cost(rounded, index) for index in fixed])
        close = np.array(fixed)[estimates <= estimates.min() + 2 * self.ambient_dim]
        return rational(
            min(flipped_cost(direction, index) for index in close) - direction @ self.lmo(direction)
        )

    @property
    def row_count(self) -> int:
        return len(self.inequalities.offsets)

    def float_equations(self) -> Matrix:
        coordinates = np.arange(self.ambient_dim)
        if self.dim == self.ambient_dim:
            return super().float_equations()
        fixed = np.setdiff1d(coordinates, self.free)[:, None] == coordinates
        return np.vstack([self.balance, fixed]).astype(float)

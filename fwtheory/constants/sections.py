"""An optimal set whose vertices are too many to list."""

from functools import cached_property
from typing import Any

import numpy as np

from fwtheory.exact.arrays import ONE, LinearMap, Matrix, Vector, exact, identity, same, to_json, zeros
from fwtheory.exact.linalg import null_space, product, solve
from fwtheory.exact.polyhedra import Rows, maximise, vertices_of
from fwtheory.exact.qp import minimise_on_simplex
from fwtheory.runtime.errors import Cause, InputError, Undecided
from fwtheory.sets.base import TieBreak, first
from fwtheory.sets.polytope import Polytope


class Section(Polytope):
    """The points `origin + y @ basis` whose y satisfies `rows`. `origin` is one of them."""

    family = "section"
    is_kept_as_rows = True

    def __init__(self, origin: Vector, basis: Matrix, rows: Rows) -> None:
        self.ambient_dim = len(origin)
        self._origin, self._basis, self._rows = origin, basis, rows

    def _point(self, y: Vector) -> Vector:
        return self._origin + product(y[None, :], self._basis)[0]

    def list_vertices(self) -> Matrix:
        try:
            corners = vertices_of(self._rows, Rows.none(len(self._basis)))
        except InputError as error:
            raise Undecided(Cause.TOO_COSTLY, "the optimal set has too many vertices to list") from error
        return self._origin + product(corners, self._basis)

    def describe(self) -> dict[str, Any]:
        return {"vertices": to_json(self.vertices)}

    @cached_property
    def _inward(self) -> Vector:
        """A direction from the origin that leaves every row that can be left."""
        tight = self._rows.normals[self._rows.offsets == 0]
        count, size = tight.shape
        if not count:
            return zeros(size)
        # Each gain is in [0, 1], and at most the row's slack along the direction.
        unit, unused = identity(count), zeros((count, size))
        system = np.block([[tight, unit], [unused, unit], [unused, -unit]])
        gains = exact([0] * size + [1] * count)
        best = maximise(gains, Rows(system, exact([0] * count + [1] * count + [0] * count)))
        assert best is not None
        return best[:size]

    @cached_property
    def inner_point(self) -> Vector:
        """A point of the relative interior."""
        rates = LinearMap(self._rows.normals) @ self._inward
        room = [offset / rate for offset, rate in zip(self._rows.offsets, rates, strict=True) if rate > 0]
        return self._point(self._inward * min(room, default=ONE) / 2)

    @cached_property
    def directions(self) -> Matrix:
        stuck = (self._rows.offsets == 0) & (LinearMap(self._rows.normals) @ self._inward == 0)
        return product(null_space(self._rows.normals[stuck]), self._basis)

    def lmo(self, direction: Vector, ties: TieBreak = first) -> Vector:
        best = maximise(-(LinearMap(self._basis) @ direction), self._rows)
        assert best is not None
        return self._point(best)

    def contains(self, point: Vector) -> bool:
        return same(self.project(point), point)

    @cached_property
    def _dual(self) -> tuple[Matrix, Matrix, Matrix]:
        gram = product(self._basis, self._basis.T)
        responses = np.array([solve(gram, normal) for normal in self._rows.normals])
        # The first weight only stands in for the simplex that the QP solver expects.
        return gram, responses, np.pad(product(responses, self._rows.normals.T), (1, 0)) + zeros(1)

    def project(self, point: Vector) -> Vector:
        gram, responses, hessian = self._dual
        free = solve(gram, LinearMap(self._basis) @ (point - self._origin))
        slacks = np.append(zeros(1), self._rows.offsets - LinearMap(self._rows.normals) @ free)
        start = exact([1] + [0] * len(responses))
        multipliers = minimise_on_simplex(hessian, slacks, start, rays=len(responses))[1:]
        return self._point(free - product(multipliers[None, :], responses)[0])

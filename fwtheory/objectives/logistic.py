"""The logistic loss with a linear term, in floats."""

import math
from typing import Any

import numpy as np

from fwtheory.exact.arrays import LinearMap, Matrix, Scalar, Vector, floats, is_exact, to_json
from fwtheory.objectives.hessian import FloatHessian
from fwtheory.objectives.kind import Fields, Kind
from fwtheory.objectives.maps import (
    as_map,
    dense_floats,
    described,
    fits_a_request,
    is_lazy,
    shape_of,
    stored_floats,
)
from fwtheory.objectives.numerical import FloatObjective
from fwtheory.objectives.sparse import SparseMap
from fwtheory.objectives.sparse_hessian import gram_hessian
from fwtheory.runtime.errors import NotApplicable
from fwtheory.sets.base import FeasibleSet

# Each margin costs two oracle calls.
_MOST_MARGINS = 5000
_MOST_SCANNED = 25_000_000


class Logistic(FloatObjective):
    """Σ log(1 + exp(Ax)) + cᵀx. A label is a sign on its row of A."""

    kind = "logistic"
    grows_on_polytopes = True

    def __init__(self, matrix: Matrix | LinearMap, linear: Vector) -> None:
        self.matrix = as_map(matrix)
        self.is_large = is_lazy(self.matrix)
        self.is_sparse = isinstance(self.matrix, SparseMap)
        self.term_count = shape_of(self.matrix)[0]
        self.linear = linear
        self._linear = floats(linear)

    def _margins(self, x: Vector) -> Vector:
        if is_exact(x):
            raise NotApplicable("the logistic loss has irrational values, and needs floats")
        return self.matrix.floats @ x

    def value(self, x: Vector) -> Scalar:
        return np.logaddexp(0, self._margins(x)).sum() + self._linear @ x

    def gradient(self, x: Vector) -> Vector:
        return _sigmoid(self._margins(x)) @ self.matrix.floats + self._linear

    def values(self, block: Matrix) -> Vector:
        return np.logaddexp(0, self._margins(block.T)).sum(axis=0) + block @ self._linear

    def gradients(self, block: Matrix) -> Matrix:
        return _sigmoid(self._margins(block.T)).T @ self.matrix.floats + self._linear

    def curvatures(self, block: Matrix) -> Matrix:
        return self._margins(block.T).T @ self.matrix.floats / 4

    def curvature(self, direction: Vector) -> Vector:
        return self._margins(direction) @ self.matrix.floats / 4

    @property
    def bending(self) -> LinearMap:
        return self.matrix

    def flattening(self, feasible_set: FeasibleSet) -> float:
        """The sigmoid is flattest at the widest margin."""
        if self.term_count > _MOST_MARGINS:
            return 0.0
        rows: Any = self.matrix.floats
        if self.is_sparse:
            if math.prod(rows.shape) > _MOST_SCANNED:
                return 0.0
            sparse = rows
            rows = (sparse[[index]].toarray()[0] for index in range(self.term_count))
        widest = max(abs(row @ feasible_set.lmo(sign * row)) for row in rows for sign in (1, -1))
        return 4 * math.exp(-widest) / (1 + math.exp(-widest)) ** 2

    def hessian_among(self, atoms: Matrix, x: Vector) -> Matrix:
        images, chances = atoms @ self.matrix.floats.T, _sigmoid(self._margins(x))
        return images * (chances * (1 - chances)) @ images.T

    def float_hessian(self, size: int) -> FloatHessian:
        return gram_hessian(self.matrix.floats / 2) if self.is_sparse else super().float_hessian(size)

    def tables(self) -> list[Matrix]:
        return [stored_floats(self.matrix)]

    def requests(self) -> dict[str, dict[str, Any]]:
        if not fits_a_request(self.matrix):
            return {}
        return {"logistic": {"Q": None, "c": floats(self.linear), "A": dense_floats(self.matrix)}}

    def describe(self) -> dict[str, Any]:
        return {"logistic": described(self.matrix), "c": to_json(self.linear)}


def _sigmoid(margins: Vector) -> Vector:
    return np.exp(-np.logaddexp(0, -margins))


def _read(fields: Fields) -> Logistic:
    matrix, linear = fields.matrix("logistic"), fields.point("c")
    largest = 0 if is_lazy(matrix) else abs(matrix.entries).max()
    if max(largest, abs(linear).max()) > 10**150:
        raise fields.error("", "a logistic loss is computed in floats, and a number here is too large")
    return Logistic(matrix, linear)


OBJECTIVES = {"logistic": Kind(_read, ("logistic",), ("c",))}

"""Matrices that stay sparse, in floats and in rationals."""

from decimal import Decimal
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np
from flint import fmpq

from fwtheory.exact.arrays import LinearMap, Matrix, Vector, is_exact, zeros
from fwtheory.runtime.errors import Cause, Undecided

# One of SciPy's sparse arrays, which have no type stubs.
Sparse: TypeAlias = Any

# A square matrix of this side is small however it is stored. Exact constants need the Hessian whole.
SMALL_SIDE = 500
NEEDS_DENSE = "it needs a sparse matrix in full, which is too costly on this problem"


class SparseMap(LinearMap):
    """`floats` is a compressed array of SciPy's, whose numbers stand for their shortest decimals."""

    floats: Sparse

    def __init__(self, floats: Sparse) -> None:
        self.floats = floats

    @property
    def entries(self) -> Matrix:  # type: ignore[override]
        raise Undecided(Cause.TOO_COSTLY, NEEDS_DENSE)

    def transposed(self) -> "SparseMap":
        return SparseMap(self.floats.T)

    def __matmul__(self, vector: Vector) -> Vector:
        if not is_exact(vector):
            return self.floats @ vector
        image = zeros(self.floats.shape[0])
        for index in np.flatnonzero(vector).tolist():
            rows, numbers = self._column(index)
            image[rows] += numbers * vector[index]
        return image

    @cached_property
    def _by_columns(self) -> Sparse:
        return self.floats.tocsc()

    @cached_property
    def _known_columns(self) -> dict[int, tuple[Vector, Vector]]:
        return {}

    def _column(self, index: int) -> tuple[Vector, Vector]:
        """Where it is not zero, and its rationals there."""
        if index not in self._known_columns:
            matrix = self._by_columns
            part = slice(*matrix.indptr[index : index + 2])
            numbers = [fmpq(*Decimal(repr(each)).as_integer_ratio()) for each in matrix.data[part].tolist()]
            self._known_columns[index] = matrix.indices[part], np.array(numbers, dtype=object)
        return self._known_columns[index]

    def describe(self) -> dict[str, Any]:
        listed = self.floats.tocoo()
        return {
            "shape": list(listed.shape),
            "rows": listed.row.tolist(),
            "columns": listed.col.tolist(),
            "values": listed.data.tolist(),
        }


class SparseSymmetricMap(SparseMap):
    """(W + Wᵀ)/2."""

    def __init__(self, square: SparseMap) -> None:
        super().__init__(((square.floats + square.floats.T) / 2).tocsr())
        self._square, self._mirrored = square, square.transposed()

    def __matmul__(self, vector: Vector) -> Vector:
        if is_exact(vector):
            return (self._square @ vector + self._mirrored @ vector) / 2
        return self.floats @ vector

    def describe(self) -> dict[str, Any]:
        return self._square.describe()

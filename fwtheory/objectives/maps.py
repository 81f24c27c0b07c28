"""Matrices that are ready in floats, and become rationals only when an exact product asks for them."""

from collections.abc import Sequence
from decimal import Decimal
from functools import cached_property
from typing import Any

import numpy as np
from flint import fmpq

from fwtheory.exact.arrays import LinearMap, Matrix, Vector, exact, identity, is_exact, to_json
from fwtheory.exact.linalg import product
from fwtheory.objectives.sparse import NEEDS_DENSE, SMALL_SIDE, SparseMap
from fwtheory.runtime.errors import Cause, Undecided

# Up to this many columns, an exact AᵀA costs less than two products with A at each step.
_FEW_COLUMNS = 100
_MOST_REQUESTED_COLUMNS, _MOST_REQUESTED_ENTRIES = 2000, 25_000_000


class WrittenMap(LinearMap):
    """`written` has floats, which stand for their shortest decimals, or other numbers, or decimal text."""

    def __init__(self, written: Matrix | Sequence[Sequence[Any]], nearest: Matrix) -> None:
        self.written = written
        self.floats = nearest

    @property
    def has_fractions(self) -> bool:
        return not isinstance(self.written, np.ndarray) and any(
            fmpq in map(type, row) for row in self.written
        )

    def _rows(self) -> Any:
        return self.written.tolist() if isinstance(self.written, np.ndarray) else self.written

    @cached_property
    def entries(self) -> Matrix:  # type: ignore[override]
        if isinstance(self.written, np.ndarray):
            distinct, index = np.unique(self.written, return_inverse=True)
            return _rationals(distinct.tolist())[index].reshape(self.floats.shape)
        return np.array([_rationals(row) for row in self.written])

    def describe(self) -> list[list[Any]]:
        pairs = zip(self._rows(), self.floats.tolist(), strict=True)
        return [list(map(_shortest, row, nearest)) for row, nearest in pairs]


class SymmetricMap(LinearMap):
    """(W + Wᵀ)/2, with the floats of `lift` added to its diagonal."""

    def __init__(self, square: WrittenMap, lift: Vector) -> None:
        self.square, self.lift = square, lift
        self.floats = (square.floats + square.floats.T) / 2 + np.diag(lift)

    @cached_property
    def entries(self) -> Matrix:  # type: ignore[override]
        entries = self.square.entries.copy()
        uneven = entries != entries.T
        entries[uneven] = (entries[uneven] + entries.T[uneven]) / 2
        np.fill_diagonal(entries, entries.diagonal() + exact(self.lift))
        return entries

    def describe(self) -> list[list[Any]]:
        rows = self.square.describe()
        for index in np.flatnonzero(self.lift):
            rows[index][index] = to_json(_rational(rows[index][index]) + exact(self.lift[index]).item())
        return rows


class TransposedMap(LinearMap):
    def __init__(self, matrix: LinearMap) -> None:
        self.matrix = matrix

    @cached_property
    def entries(self) -> Matrix:  # type: ignore[override]
        return self.matrix.entries.T

    @cached_property
    def floats(self) -> Matrix:
        return self.matrix.floats.T


class GramMap(LinearMap):
    """AᵀA, which multiplies through A."""

    def __init__(self, matrix: LinearMap) -> None:
        self.matrix, self.transposed = matrix, transposed(matrix)

    @cached_property
    def entries(self) -> Matrix:  # type: ignore[override]
        return product(self.transposed.entries, self.matrix.entries)

    @cached_property
    def floats(self) -> Matrix:
        return self.transposed.floats @ self.matrix.floats

    def __matmul__(self, vector: Vector) -> Vector:
        if is_exact(vector) and len(vector) <= _FEW_COLUMNS:
            return super().__matmul__(vector)
        return self.transposed @ (self.matrix @ vector)


class SparseGramMap(GramMap):
    """AᵀA for a sparse A. It is formed only where A has few columns."""

    @cached_property
    def entries(self) -> Matrix:  # type: ignore[override]
        return np.array([self @ axis for axis in identity(self._small_side())])

    @cached_property
    def floats(self) -> Matrix:
        self._small_side()
        return dense_floats(SparseMap(self.transposed.floats @ self.matrix.floats))

    def _small_side(self) -> int:
        if (side := shape_of(self.matrix)[1]) > SMALL_SIDE:
            raise Undecided(Cause.TOO_COSTLY, NEEDS_DENSE)
        return side

    def __matmul__(self, vector: Vector) -> Vector:
        return self.transposed @ (self.matrix @ vector)


def transposed(matrix: LinearMap) -> LinearMap:
    return matrix.transposed() if isinstance(matrix, SparseMap) else TransposedMap(matrix)


def gram(matrix: LinearMap) -> GramMap:
    return SparseGramMap(matrix) if isinstance(matrix, SparseMap) else GramMap(matrix)


def stored_floats(matrix: LinearMap) -> Matrix:
    """Its numbers, without the zeros of a sparse one."""
    return matrix.floats.data if isinstance(matrix, SparseMap) else matrix.floats


def fits_a_request(matrix: LinearMap) -> bool:
    """The guard's protocol has dense matrices alone."""
    if not isinstance(matrix, SparseMap):
        return True
    rows, columns = shape_of(matrix)
    return columns <= _MOST_REQUESTED_COLUMNS and rows * columns <= _MOST_REQUESTED_ENTRIES


def dense_floats(matrix: LinearMap) -> Matrix:
    return matrix.floats.toarray() if isinstance(matrix, SparseMap) else matrix.floats


def as_map(matrix: Matrix | LinearMap) -> LinearMap:
    return matrix if isinstance(matrix, LinearMap) else LinearMap(matrix)


def is_lazy(matrix: LinearMap) -> bool:
    """Whether it is large, and was read as floats."""
    return isinstance(matrix, WrittenMap | SymmetricMap | SparseMap)


def shape_of(matrix: LinearMap) -> tuple[int, ...]:
    return tuple((matrix.floats if is_lazy(matrix) else matrix.entries).shape)


def described(matrix: LinearMap) -> Any:
    """As a problem file holds it. A large one keeps its decimals, which read back faster than fractions."""
    if isinstance(matrix, WrittenMap | SymmetricMap | SparseMap):
        return matrix.describe()
    return to_json(matrix.entries)


def _rationals(numbers: Sequence[Any]) -> Vector:
    return np.fromiter(map(_rational, numbers), dtype=object, count=len(numbers))


def _rational(number: Any) -> fmpq:
    if isinstance(number, int | fmpq) or (isinstance(number, str) and "/" in number):
        return fmpq(number)
    return fmpq(*Decimal(str(number)).as_integer_ratio())


def _shortest(number: Any, nearest: float) -> int | float | str:
    if isinstance(number, fmpq) or (type(number) is not float and Decimal(number) != Decimal(repr(nearest))):
        return str(number)
    return int(nearest) if nearest.is_integer() and abs(nearest) < 2**53 else nearest

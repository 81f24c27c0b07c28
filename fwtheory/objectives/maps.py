"""Matrices that are ready in floats, and become rationals only when an exact product asks for them."""

from collections.abc import Sequence
from decimal import Decimal
from functools import cached_property
from typing import Any

import numpy as np
from flint import fmpq

from fwtheory.exact.arrays import LinearMap, Matrix, Vector, exact, is_exact, to_json
from fwtheory.exact.linalg import product

# Up to this many columns, an exact AᵀA costs less than two products with A at each step.
_FEW_COLUMNS = 100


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
        self.matrix, self.transposed = matrix, TransposedMap(matrix)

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


def as_map(matrix: Matrix | LinearMap) -> LinearMap:
    return matrix if isinstance(matrix, LinearMap) else LinearMap(matrix)


def is_lazy(matrix: LinearMap) -> bool:
    """Whether it is large, and was read as floats."""
    return isinstance(matrix, WrittenMap | SymmetricMap)


def shape_of(matrix: LinearMap) -> tuple[int, ...]:
    return tuple((matrix.floats if is_lazy(matrix) else matrix.entries).shape)


def described(matrix: LinearMap) -> Any:
    """As a problem file holds it. A large one keeps its decimals, which read back faster than fractions."""
    return matrix.describe() if isinstance(matrix, WrittenMap | SymmetricMap) else to_json(matrix.entries)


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

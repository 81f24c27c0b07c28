"""Vectors and matrices as NumPy arrays, of `fmpq` when exact and of float64 otherwise."""

import copyreg
import math
from collections.abc import Iterable
from fractions import Fraction
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np
from flint import fmpq, fmpq_mat, fmpz, fmpz_mat
from numpy.typing import NDArray

from fwtheory.runtime.errors import Cause, Undecided

# "| Any", because NumPy's stubs cannot follow arithmetic on arrays of objects.
Vector: TypeAlias = NDArray[Any] | Any
Matrix: TypeAlias = NDArray[Any] | Any
Scalar: TypeAlias = Any  # an fmpq or a float, whichever the vectors beside it hold

ZERO = fmpq(0)
ONE = fmpq(1)
HALF = fmpq(1, 2)
_MOST_ENTRIES = 30_000_000


def rational(number: Any) -> fmpq:
    """The exact value of an integer, a Fraction or a float. Users' text goes through `files` instead."""
    if isinstance(number, fmpq):
        return number
    if isinstance(number, int | np.integer | fmpz):
        return fmpq(int(number))
    return fmpq(*map(int, number.as_integer_ratio()))


def fraction(number: fmpq) -> Fraction:
    return Fraction(int(number.p), int(number.q))


def to_float(number: Scalar) -> float:
    """The nearest float, or an infinity beyond their range."""
    try:
        return float(number)
    except OverflowError:
        return math.inf if number > 0 else -math.inf


def exact(numbers: Any) -> NDArray[Any]:
    """An array of rationals with the shape and the exact values of `numbers`."""
    source = np.asarray(numbers, dtype=object)
    return _objects([rational(number) for number in source.flat]).reshape(source.shape)


def floats(array: NDArray[Any]) -> NDArray[np.float64]:
    return array.astype(np.float64)


def is_exact(array: NDArray[Any]) -> bool:
    return bool(array.dtype.hasobject)


def ratio(numerator: int, denominator: int, *, like: Vector) -> Scalar:
    return fmpq(numerator, denominator) if like.dtype.hasobject else numerator / denominator


def check_size(*shape: int) -> None:
    """A family may have so many coordinates that a dense matrix for it would fill the memory."""
    if math.prod(shape) > _MOST_ENTRIES:
        raise Undecided(
            Cause.TOO_COSTLY,
            f"it needs a matrix of {' × '.join(map(str, shape))} numbers, which is too large",
        )


def zeros(shape: int | tuple[int, ...], *, like: NDArray[Any] | None = None) -> NDArray[Any]:
    """Zeros in the arithmetic of `like`, which is exact by default."""
    if like is None or is_exact(like):
        if isinstance(shape, tuple):
            check_size(*shape)
        return np.full(shape, ZERO, dtype=object)
    return np.zeros(shape)


def identity(size: int) -> Matrix:
    matrix = zeros((size, size))
    np.fill_diagonal(matrix, ONE)
    return matrix


def norm_sq(vector: Vector) -> Scalar:
    return vector @ vector


def same(left: Vector, right: Vector) -> bool:
    return bool(left.tolist() == right.tolist())


def common_denominator(numbers: Iterable[fmpq]) -> int:
    return math.lcm(*{int(number.q) for number in numbers})


def to_json(array: Any) -> Any:
    """Nested lists of integers and "p/q" strings, as problem files hold them."""
    if isinstance(array, np.ndarray | list | tuple):
        return [to_json(entry) for entry in array]
    number = rational(array)
    # Other languages' JSON readers round integers beyond 2^53.
    return int(number.p) if number.q == 1 and abs(number.p) < 2**53 else str(number)


def to_flint(matrix: Matrix) -> fmpq_mat:
    return flint_matrix(matrix.shape[0], matrix.shape[1], matrix.ravel().tolist())


def flint_matrix(rows: int, columns: int, entries: list[Any]) -> fmpq_mat:
    try:
        return fmpq_mat(rows, columns, entries)
    except TypeError:  # a user's Fractions are taken, and a stray float is still refused
        return fmpq_mat(rows, columns, [rational(x) if isinstance(x, Fraction) else x for x in entries])


def from_flint(matrix: fmpq_mat) -> Matrix:
    return _objects(matrix.entries()).reshape(matrix.nrows(), matrix.ncols())


def _objects(entries: list[Any]) -> Vector:
    return np.fromiter(entries, dtype=object, count=len(entries))


def _pickled(matrix: Any) -> tuple[Any, ...]:
    return type(matrix), (matrix.nrows(), matrix.ncols(), matrix.entries())


# A problem that one process has read goes to another with the matrices that it has cached.
copyreg.pickle(fmpq_mat, _pickled)
copyreg.pickle(fmpz_mat, _pickled)


class LinearMap:
    """A fixed matrix that multiplies exact vectors in FLINT and float vectors in BLAS."""

    def __init__(self, entries: Matrix) -> None:
        self.entries = entries

    @cached_property
    def floats(self) -> Matrix:
        return floats(self.entries)

    @cached_property
    def _flint(self) -> fmpq_mat:
        return to_flint(self.entries)

    def __matmul__(self, vector: Vector) -> Vector:
        if vector.dtype.hasobject:
            return _objects((self._flint * flint_matrix(len(vector), 1, vector.tolist())).entries())
        return self.floats.dot(vector)  # on a small matrix, `@` takes longer

    def dense(self) -> Matrix:
        return self.entries


class DiagonalMap(LinearMap):
    """A diagonal matrix, whose `entries` are the diagonal alone."""

    def __matmul__(self, vector: Vector) -> Vector:
        return (self.entries if vector.dtype.hasobject else self.floats) * vector

    def dense(self) -> Matrix:
        matrix = zeros((len(self.entries), len(self.entries)), like=self.entries)
        np.fill_diagonal(matrix, self.entries)
        return matrix

"""Exact linear algebra, through FLINT."""

import numpy as np

from fwtheory.exact.arrays import ONE, Matrix, Vector, from_flint, is_exact, to_flint, zeros


def product(left: Matrix, right: Matrix) -> Matrix:
    if not is_exact(left):
        return left @ right
    return from_flint(to_flint(left) * to_flint(right))


def rank(matrix: Matrix) -> int:
    return int(to_flint(matrix).rank()) if matrix.size else 0


def row_basis(matrix: Matrix) -> Matrix:
    """The non-zero rows of the reduced echelon form."""
    if not matrix.size:
        return zeros((0, matrix.shape[1]))
    reduced, count = to_flint(matrix).rref()
    return from_flint(reduced)[:count]


def null_space(matrix: Matrix) -> Matrix:
    """Rows that form a basis of the vectors that `matrix` sends to zero."""
    reduced = row_basis(matrix)
    pivots = [int(np.flatnonzero(row)[0]) for row in reduced]
    free = [column for column in range(matrix.shape[1]) if column not in pivots]
    basis = zeros((len(free), matrix.shape[1]))
    for row, column in zip(basis, free, strict=True):
        row[column] = ONE
        row[pivots] = -reduced[:, column]
    return basis


def solve(matrix: Matrix, right: Vector) -> Vector:
    """Solves a non-singular system, in the arithmetic of `matrix`."""
    if is_exact(matrix):
        return from_flint(to_flint(matrix).solve(to_flint(right[:, None])))[:, 0]
    try:
        return np.linalg.solve(matrix, right)
    except np.linalg.LinAlgError:
        # Rounding can make a non-singular system singular.
        return np.linalg.lstsq(matrix, right)[0]


def is_positive_semidefinite(symmetric: Matrix) -> bool:
    # The roots are real, so none is negative exactly when the coefficients alternate in sign.
    coefficients = to_flint(symmetric).charpoly().coeffs()[::-1]
    return all(coefficient * (-1) ** power >= 0 for power, coefficient in enumerate(coefficients))

"""Decides whether a symmetric rational matrix is positive semidefinite."""

import numpy as np

from fwtheory.exact.arrays import LinearMap, Matrix, exact, floats
from fwtheory.exact.linalg import is_positive_semidefinite, product, row_basis


def is_convex(hessian: Matrix, most_rank: int | None = None) -> bool:
    """Decided exactly, with floats proposing the proof. Above `most_rank` it may give up, and say no."""
    if _is_diagonally_dominant(hessian):
        return True
    # A symmetric matrix is congruent to its block on a column basis, padded with zeros.
    basis = [int(np.flatnonzero(row)[0]) for row in row_basis(hessian)]
    if most_rank is not None and len(basis) > most_rank:
        return False
    block = hessian[np.ix_(basis, basis)]
    block = block / abs(block).max()
    values, vectors = np.linalg.eigh(floats(block))
    lowest = exact(vectors[:, 0])
    if lowest @ (LinearMap(block) @ lowest) < 0:
        return False
    factor = exact(np.round(vectors * np.sqrt(np.maximum(values - values[0] / 2, 0)) * 2.0**60)) / 2**60
    return _is_diagonally_dominant(block - product(factor, factor.T)) or is_positive_semidefinite(block)


def _is_diagonally_dominant(symmetric: Matrix) -> bool:
    return all(2 * row[index] >= abs(row[np.flatnonzero(row)]).sum() for index, row in enumerate(symmetric))

"""Decides exactly whether a symmetric matrix is positive semidefinite, with floats proposing the proof."""

import numpy as np

from fwtheory.exact.arrays import LinearMap, Matrix, exact, floats
from fwtheory.exact.linalg import is_positive_semidefinite, product, row_basis


def is_convex(hessian: Matrix) -> bool:
    # A symmetric matrix is congruent to its block on a column basis, padded with zeros.
    basis = [int(np.flatnonzero(row)[0]) for row in row_basis(hessian)]
    if not basis:
        return True
    block = hessian[np.ix_(basis, basis)]
    block = block / abs(block).max()
    values, vectors = np.linalg.eigh(floats(block))
    lowest = exact(vectors[:, 0])
    if lowest @ (LinearMap(block) @ lowest) < 0:
        return False
    factor = exact(np.round(vectors * np.sqrt(np.maximum(values - values[0] / 2, 0)) * 2.0**60)) / 2**60
    rest = block - product(factor, factor.T)
    diagonally_dominant = (2 * rest.diagonal() >= abs(rest).sum(axis=1)).all()
    return bool(diagonally_dominant) or is_positive_semidefinite(block)

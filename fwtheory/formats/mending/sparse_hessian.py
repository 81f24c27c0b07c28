"""Decides in floats whether a large sparse symmetric matrix is positive semidefinite, up to rounding."""

import numpy as np

from fwtheory.exact.arrays import Matrix
from fwtheory.formats.rounding import DOUBLE_ERROR
from fwtheory.objectives.sparse_hessian import SparseHessian

_MOST_BAND_ENTRIES = 10_000_000


def is_sparse_convex(symmetric: Matrix, notes: list[str]) -> bool:
    """Where neither a proof nor a direction of negative curvature is found, it says yes, with a note."""
    hessian = SparseHessian(symmetric)
    rounding = DOUBLE_ERROR * hessian.norm
    if (2 * hessian.diagonal >= hessian.absolute @ np.ones(hessian.size) - rounding).all():
        return True
    if hessian.diagonal.min() < 0:
        return False
    everywhere = np.arange(hessian.size), np.zeros((0, hessian.size))
    if (least := hessian.eigenvalues(*everywhere)[0]) >= -rounding:
        return True
    if hessian.attained(*everywhere)[0] < -rounding:
        return False
    if (band := _band(symmetric)) is not None:
        return _has_factor(band, rounding)
    notes.append(
        "Q is taken as positive semidefinite without proof: no negative eigenvalue was found, and none is"
        f" below {least:.1e}; for least squares, give A and b instead"
    )
    return True


def _band(symmetric: Matrix) -> Matrix | None:
    """The lower diagonals, in an order of the coordinates that makes them few. None where they are many."""
    from scipy.sparse import tril
    from scipy.sparse.csgraph import reverse_cuthill_mckee

    order = reverse_cuthill_mckee(symmetric, symmetric_mode=True)
    lower = tril(symmetric[order][:, order], format="coo")
    count = int((lower.row - lower.col).max()) + 1
    if count * len(order) > _MOST_BAND_ENTRIES:
        return None
    band = np.zeros((count, len(order)), order="F")
    band[lower.row - lower.col, lower.col] = lower.data
    return band


def _has_factor(band: Matrix, shift: float) -> bool:
    from scipy.linalg import cholesky_banded

    band[0] += shift
    try:
        cholesky_banded(band, lower=True, overwrite_ab=True)
    except np.linalg.LinAlgError:
        return False
    return True

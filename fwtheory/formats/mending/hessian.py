"""Proves a symmetric matrix positive semidefinite, or mends it where rounding has made it indefinite."""

import numpy as np

from fwtheory.exact.arrays import LinearMap, Matrix, Vector, exact
from fwtheory.formats.convexity import is_convex
from fwtheory.formats.limits import MOST_DENSE_COORDINATES
from fwtheory.formats.mending.sparse_hessian import is_sparse_convex
from fwtheory.formats.rounding import DOUBLE_ERROR, is_rounded, radii_of, sample_of
from fwtheory.objectives.maps import SymmetricMap, WrittenMap
from fwtheory.objectives.sparse import SparseMap, SparseSymmetricMap
from fwtheory.runtime.errors import InputError

_UNIT = 2.0**-53
# Products of multiples of this, and their sums below 32, are exact in doubles.
_COARSE = 2.0**-24
_FEW_LONG_NUMBERS = 20


def convex_hessian(square: LinearMap, where: str, notes: list[str]) -> LinearMap:
    """The symmetric part, on which alone ½xᵀQx depends."""
    if isinstance(square, SparseMap):
        sparse = SparseSymmetricMap(square)
        if is_sparse_convex(sparse.floats, notes):
            return sparse
        if square.floats.shape[1] <= MOST_DENSE_COORDINATES:  # too few digits may be the cause, and be mended
            entries = square.floats.toarray()
            square = WrittenMap(entries, entries)
    lift = None if isinstance(square, SparseMap) else _needed_lift(square)
    if lift is None:
        raise InputError(
            f"{where}: is not positive semidefinite, so f is not convex"
            " (if Q is AᵀA with few digits, give more digits, or A and b instead;"
            ' if that is meant, add "convex": false)'
        )
    hessian = _symmetric(square, lift)
    if lift.any():
        notes.append(
            "Q is positive semidefinite only up to rounding, so its diagonal is raised by at most"
            f" {lift.max():.1e}; for least squares, give A and b instead"
        )
    return hessian


def _symmetric(square: LinearMap, lift: Vector) -> LinearMap:
    if isinstance(square, WrittenMap):
        return SymmetricMap(square, lift)
    entries = (square.entries + square.entries.T) / 2
    np.fill_diagonal(entries, entries.diagonal() + exact(lift))
    return LinearMap(entries)


def _needed_lift(square: LinearMap) -> Vector | None:
    """What to add to the diagonal for a proof. None where rounding does not explain the lack."""
    is_large = isinstance(square, WrittenMap)
    lift = np.zeros(len(square.floats if is_large else square.entries))
    if not is_large:
        if is_convex(_symmetric(square, lift).entries):
            return lift
        if not any(map(is_rounded, square.entries.flat)) or abs(square.entries).max() > 10**100:
            return None
    symmetric, sizes = (square.floats + square.floats.T) / 2, (abs(square.floats) + abs(square.floats.T)) / 2
    used = symmetric.diagonal() > 1e-200
    if sizes[~used].any():  # no rounding of AᵀA does this
        return lift if is_large and is_convex(_symmetric(square, lift).entries) else None
    if not used.any():
        return lift
    # Scaled by powers of two, which is exact, to a diagonal near 1.
    units = 2.0 ** np.round(np.log2(symmetric.diagonal()[used]) / 2 + 0.1)
    block, scale = np.ix_(used, used), np.outer(units, units)
    scaled = symmetric[block] / scale
    if is_large and _is_clearly_definite(scaled, sizes[block] / scale):
        return lift
    spectrum = np.linalg.eigvalsh(scaled)
    is_near = spectrum[0] >= -DOUBLE_ERROR * spectrum[-1]
    if not is_near and not _is_within(scaled, radii_of(square.floats)[block] / scale):
        return None
    entry_error = 3 * _UNIT * (sizes[block] / scale).sum(axis=1).max()
    least = _least_eigenvalue_bound(scaled, spectrum) - entry_error
    if least >= 0:
        return lift
    if isinstance(square, WrittenMap) and is_near and _is_exactly_convex(square, spectrum):
        return lift
    # With room to spare, so that the mended matrix passes when it is read again.
    lift[used] = units**2 * 2.0 ** np.ceil(np.log2(-1.5 * least))
    return lift


def _is_clearly_definite(symmetric: Matrix, sizes: Matrix) -> bool:
    """Proven, for a diagonal below 4, by one factorisation.

    A Cholesky factor in floats is the exact one of a matrix within about (size + 1) · _UNIT · trace.
    """
    size = len(symmetric)
    shifted = symmetric.copy()
    shifted[np.diag_indices(size)] -= 16 * _UNIT * (4 * size * (size + 1) + sizes.sum(axis=1).max())
    try:
        return bool(np.isfinite(np.linalg.cholesky(shifted).diagonal()).all())
    except np.linalg.LinAlgError:
        return False


def _is_exactly_convex(square: WrittenMap, spectrum: Vector) -> bool:
    """Not tried for long on floats with all their digits, which are singular by chance alone."""
    sample = [] if square.has_fractions else sample_of(np.unique(square.floats))
    long = sum(float(f"{value:.14g}") != value for value in sample)
    if long > _FEW_LONG_NUMBERS:
        return False
    apparent_rank = int((spectrum > DOUBLE_ERROR * spectrum[-1]).sum())
    return is_convex(
        SymmetricMap(square, np.zeros(len(square.floats))).entries, apparent_rank if long else None
    )


def _is_within(symmetric: Matrix, radii: Matrix) -> bool:
    """Whether changes within the radii could raise the least eigenvalue to 0."""
    values, vectors = np.linalg.eigh(symmetric)
    return bool(-values[0] <= min(abs(vectors[:, 0]) @ radii @ abs(vectors[:, 0]), 0.01))


def _least_eigenvalue_bound(symmetric: Matrix, spectrum: Vector) -> float:
    """Proven, for a diagonal below 4: the matrix is shift · I + LLᵀ + rest, and the rest is bounded."""
    size, margin = len(symmetric), 4 * _UNIT * spectrum[-1]
    while True:
        shift = spectrum[0] - abs(spectrum[0]) / 16 - margin
        try:
            factor = np.linalg.cholesky(symmetric - shift * np.eye(size))
            break
        except np.linalg.LinAlgError:
            margin *= 2
    coarse = np.round(factor / _COARSE) * _COARSE
    fine = factor - coarse
    rest = (symmetric - coarse @ coarse.T) - shift * np.eye(size) - (coarse @ fine.T + fine @ factor.T)
    # Rows of the factor have norms below 2, and those of its fine part below √size · _COARSE/2.
    rounding = size * (size + 8) * _UNIT * 4 * np.sqrt(size) * _COARSE + 4 * _UNIT * abs(shift)
    largest_sum = max(abs(rest).sum(axis=axis).max() for axis in (0, 1))
    return float(shift - 1.001 * (largest_sum + rounding))

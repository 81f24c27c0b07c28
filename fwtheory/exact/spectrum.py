"""The extreme eigenvalues of a Hessian along a polytope's affine hull."""

import math
from collections import Counter
from collections.abc import Callable
from functools import cache

import numpy as np
from flint import arb, arb_mat, ctx, fmpq, fmpq_poly

from fwtheory.exact.algebraic import largest_root
from fwtheory.exact.arrays import ZERO, Matrix, Vector, to_flint
from fwtheory.exact.distances import unit_floats
from fwtheory.exact.linalg import product, rank
from fwtheory.exact.real import EFFORTS, Number, Real, Value, ball_ends, between, enclose
from fwtheory.exact.short import simplest_between

MOST_EXACT_DIMENSION = 12
# An enclosure of width w holds a fraction with a denominator near 1/√w by chance, seldom a far smaller.
_LOOKS_RATIONAL = fmpq(1, 10**4)
_RIDGE = 1e-12
_BITS = 128
# How many distinct diagonal entries each effort finds roots for. Beyond that, eigenvalues interlace them.
_DISTINCT_ENTRIES = (12, 60, 200, 200)


def restricted(hessian: Matrix, directions: Matrix) -> Matrix:
    """The Hessian, or the diagonal one with these entries, in the coordinates of `directions`."""
    used = np.flatnonzero(directions.any(axis=0))
    moves = directions[:, used]
    images = moves * hessian[used] if hessian.ndim == 1 else product(moves, hessian[np.ix_(used, used)])
    return product(images, moves.T)


def characteristic(hessian: Matrix, directions: Matrix) -> fmpq_poly:
    """The polynomial whose roots are the eigenvalues on the span of `directions`."""
    basis = to_flint(directions)
    return (basis * basis.transpose()).solve(to_flint(restricted(hessian, directions))).charpoly()


def largest_eigenvalue(hessian: Matrix, directions: Matrix) -> Value:
    return _eigenvalue(hessian, directions, -1, largest_root)


def least_eigenvalue(hessian: Matrix, directions: Matrix, *, positive: bool = False) -> Value:
    """With `positive`, the least that is not zero. There must be one."""
    nullity = len(directions) - rank(restricted(hessian, directions))
    if nullity and not positive:
        return ZERO
    return _eigenvalue(hessian, directions, nullity, _least_positive_root)


def _least_positive_root(polynomial: fmpq_poly) -> Value:
    inverse = largest_root(fmpq_poly(polynomial.coeffs()[::-1]))
    if isinstance(inverse, fmpq):
        return 1 / inverse
    return Real(lambda effort: between(*(1 / end for end in reversed(enclose(inverse, effort)))))


def _eigenvalue(hessian: Matrix, directions: Matrix, index: int, root: Callable[[fmpq_poly], Value]) -> Value:
    """A large matrix waits for its polynomial until the last effort, unless the value looks rational."""
    exactly = cache(lambda: root(characteristic(hessian, directions)))
    if len(directions) <= MOST_EXACT_DIMENSION:
        return exactly()
    lo, hi = _enclosure(restricted(hessian, directions), product(directions, directions.T), index)
    if lo <= 0 or simplest_between(lo, hi).q ** 2 * (hi - lo) < _LOOKS_RATIONAL:
        return exactly()
    return Real(lambda effort: between(*(enclose(exactly(), 1) if effort == EFFORTS[-1] else (lo, hi))))


def _enclosure(form: Matrix, gram: Matrix, index: int) -> tuple[fmpq, fmpq]:
    """Float eigenvectors make both matrices nearly diagonal. Weyl and Ostrowski bound what is left."""
    whitening = np.linalg.inv(np.linalg.cholesky(unit_floats(gram) + _RIDGE * np.eye(len(gram))))
    vectors = whitening.T @ np.linalg.eigh(whitening @ unit_floats(form) @ whitening.T)[1]
    basis = arb_mat(vectors.tolist())
    with ctx.workprec(_BITS):
        (form_lo, form_hi), (gram_lo, gram_hi) = (
            _spectrum_ends(basis.transpose() * arb_mat(to_flint(matrix)) * basis) for matrix in (form, gram)
        )
    if gram_lo[0] <= 0:
        return ZERO, ZERO
    return form_lo[index] / gram_hi[-1], form_hi[index] / gram_lo[0]


def _spectrum_ends(symmetric: arb_mat) -> tuple[list[fmpq], list[fmpq]]:
    """Below and above each eigenvalue, in rising order."""
    rows = symmetric.tolist()
    sizes = (sum((abs(entry) for j, entry in enumerate(row) if i != j), arb(0)) for i, row in enumerate(rows))
    radius = max(ball_ends(size)[1] for size in sizes)
    los, his = zip(*(ball_ends(row[i]) for i, row in enumerate(rows)), strict=True)
    return [lo - radius for lo in sorted(los)], [hi + radius for hi in sorted(his)]


def on_simplex(diagonal: Vector, effort: int, *, largest: bool) -> Number:
    """An extreme eigenvalue of a diagonal matrix on the vectors that sum to zero."""
    first, second = sorted(diagonal, reverse=largest)[:2]
    if first == second:
        return fmpq(first)
    counts = Counter(np.asarray(diagonal).tolist())
    if len(counts) > _DISTINCT_ENTRIES[effort]:
        if largest:
            return between(second, first)
        # At the root, 1/(t − first) is the sum of 1/(q − t) over the others, each at most 1/(second − t).
        return between(first + (second - first) / len(diagonal), (first + second) / 2)
    # The eigenvalues that are not entries solve Σ 1/(t − qᵢ) = 0.
    factors = {entry: fmpq_poly([-entry, 1]) for entry in counts}
    whole = math.prod(factors.values(), start=fmpq_poly([1]))
    secular = sum((whole // factors[entry] * count for entry, count in counts.items()), fmpq_poly())
    root = largest_root(secular) if largest else _least_positive_root(secular)
    return between(*enclose(root, effort))

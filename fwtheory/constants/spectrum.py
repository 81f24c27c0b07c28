"""The extreme eigenvalues of a Hessian along a polytope's affine hull."""

import math
from collections import Counter

import numpy as np
from flint import fmpq, fmpq_poly

from fwtheory.exact.algebraic import Root, largest_root
from fwtheory.exact.arrays import ZERO, Matrix, Vector, to_flint
from fwtheory.exact.linalg import product
from fwtheory.exact.real import Number, Real, Value, between, enclose

# How many distinct diagonal entries each effort finds roots for. Beyond that, eigenvalues interlace them.
_DISTINCT_ENTRIES = (12, 60, 200, 200)


def restricted(hessian: Matrix, directions: Matrix) -> Matrix:
    """The Hessian, or the diagonal one with these entries, in the coordinates of `directions`."""
    images = directions * hessian if hessian.ndim == 1 else product(directions, hessian)
    return product(images, directions.T)


def eigenvalues(hessian: Matrix, directions: Matrix) -> fmpq_poly:
    """The polynomial whose roots are the eigenvalues on the span of `directions`."""
    if not len(directions):
        return fmpq_poly([1])
    basis = to_flint(directions)
    return (basis * basis.transpose()).solve(to_flint(restricted(hessian, directions))).charpoly()


def least_positive_root(polynomial: fmpq_poly) -> Value:
    """There must be one, and no negative or complex root."""
    inverse = largest_root(fmpq_poly(polynomial.coeffs()[::-1]))
    if isinstance(inverse, fmpq):
        return 1 / inverse
    return Real(lambda effort: between(*(1 / end for end in reversed(enclose(inverse, effort)))))


def least_root(polynomial: fmpq_poly) -> Value:
    return least_positive_root(polynomial) if polynomial[0] else ZERO


def on_simplex(diagonal: Vector, effort: int, *, largest: bool) -> Number:
    """An extreme eigenvalue of a diagonal matrix on the vectors that sum to zero."""
    first, second = sorted(diagonal, reverse=largest)[:2]
    if first == second:
        return first  # type: ignore[no-any-return]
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
    root: Root | Value = largest_root(secular) if largest else least_root(secular)
    return between(*enclose(root, effort))

"""Encloses the extreme eigenvalues of a symmetric matrix that is known by its products.

Ritz values lie within the spectrum. For the other side, Lanczos's next vector is p(H)v and has length 1,
where p is the tridiagonal matrix's characteristic polynomial over the product of the lengths. So |p(λ)| is
at most 1 over the part of v along λ's eigenvector, and for a random v that part is hardly ever tiny
(van Dorsselaer, Hochstenbach and van der Vorst, 2000). SciPy's `eigsh` gives the inner side alone.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from fwtheory.exact.arrays import Vector

# That an outer end is wrong, over the choice of v.
_CHANCE = 1e-9
_MOST_STEPS, _STEPS_A_LOOK = 400, 20
_NARROW = 2.0**-46
_HALVINGS = 60


class Extremes(NamedTuple):
    """Each holds a value for the least eigenvalue and one for the greatest, up to rounding."""

    outer: Vector
    inner: Vector


def extremes(
    multiply: Callable[[Vector], Vector], start: Vector, norm: float, *, wants_least: bool = True
) -> Extremes:
    """`start` has a random direction in the space that `multiply` acts on. `norm` bounds every eigenvalue."""
    if not norm:
        return Extremes(np.zeros(2), np.zeros(2))
    vector, previous = start / np.linalg.norm(start), 0 * start
    diagonal: list[float] = []
    lengths = [0.0]
    while True:
        image = multiply(vector) / norm - lengths[-1] * previous
        diagonal.append(float(vector @ image))
        image -= diagonal[-1] * vector
        lengths.append(float(np.linalg.norm(image)))
        is_last = len(diagonal) == _MOST_STEPS or lengths[-1] <= _NARROW
        if is_last or len(diagonal) % _STEPS_A_LOOK == 0:
            outer, inner = _enclosure(diagonal, lengths[1:], len(start))
            widths = abs(outer - inner)
            if is_last or (widths if wants_least else widths[1:]).max() <= _NARROW:
                return Extremes(outer * norm, inner * norm)
        vector, previous = image / lengths[-1], vector


def _enclosure(diagonal: list[float], lengths: list[float], size: int) -> Extremes:
    """For a matrix whose eigenvalues lie in [−1, 1]."""
    from scipy.linalg import eigvalsh_tridiagonal

    ritz = eigvalsh_tridiagonal(diagonal, lengths[:-1])
    inner = ritz[[0, -1]]
    if lengths[-1] <= _NARROW:  # the vectors so far span an invariant space
        return Extremes(inner, inner)
    most = float(np.log(lengths).sum()) + math.log(math.sqrt(size) / _CHANCE)
    return Extremes(np.array([-_last_within(-ritz, most), _last_within(ritz, most)]), inner)


def _last_within(roots: Vector, most: float) -> float:
    """At least the greatest t ≤ 1 at which Σ log(t − root) ≤ `most`."""
    gaps = roots.max() - roots
    low, high = 0.0, max(1 - float(roots.max()), _NARROW)
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        if np.log(gaps + middle).sum() <= most:
            low = middle
        else:
            high = middle
    return float(roots.max() + high)

"""Exact distances among many points."""

import numpy as np
from flint import fmpq

from fwtheory.exact.arrays import ONE, Matrix, Vector, common_denominator, floats, norm_sq, rational

_BLOCK = 512
_FEW_DENOMINATORS = 4
_UNIT_ROUNDOFF = 2.0**-53


def integer_points(points: Matrix) -> tuple[Matrix, int]:
    """`scale * points` and `scale`, in int64 where no squared distance can overflow."""
    scale = common_denominator(points.flat)
    entries = [int(entry.p) for entry in (points * scale).flat]
    fits = 4 * points.shape[1] * max(map(abs, entries)) ** 2 < 2**63
    return np.array(entries, dtype=np.int64 if fits else object).reshape(points.shape), scale


def distances_sq(points: Matrix, others: Matrix) -> Matrix:
    return (points**2).sum(axis=1)[:, None] + (others**2).sum(axis=1) - 2 * points @ others.T


def unit_floats(points: Matrix) -> Matrix:
    """The points in floats, scaled so that no entry exceeds 1 in size."""
    return floats(points / (np.abs(points).max() or 1))


class Screen:
    """Floats that rule out most of many rational points, so that few are compared exactly."""

    def __init__(self, points: Matrix) -> None:
        self._origin, offsets = points[0], points - points[0]
        self._sizes = np.array([np.abs(column).max() or ONE for column in offsets.T])
        self._rounded = floats(offsets / self._sizes)
        # Several times the rounding error of an inner product of vectors with entries up to 1.
        self._margin = 8 * _UNIT_ROUNDOFF * (points.shape[1] + 2) ** 2

    def maybe_least(self, direction: Vector) -> Vector:
        """Indices, among them those of all the points that are least in this direction."""
        scores = self._rounded @ unit_floats(direction * self._sizes)
        return np.flatnonzero(scores <= scores.min() + 2 * self._margin)

    def maybe_on(self, normal: Vector, offset: fmpq) -> Vector:
        """Indices, among them those of all the points on this hyperplane."""
        row = unit_floats(np.append(normal * self._sizes, offset - normal @ self._origin))
        return np.flatnonzero(np.abs(row[-1] - self._rounded @ row[:-1]) <= self._margin)


def farthest_partners(points: Matrix) -> tuple[Vector, Vector]:
    """For each of these float points, the squared distance to the farthest one, and its index."""
    partners = np.concatenate(
        [
            distances_sq(points[start : start + _BLOCK], points).argmax(axis=1)
            for start in range(0, len(points), _BLOCK)
        ]
    )
    return ((points - points[partners]) ** 2).sum(axis=1), partners


def farthest_pair(points: Matrix) -> tuple[fmpq, int, int]:
    """The squared diameter and two indices that attain it. Floats choose the pairs that are compared."""
    offsets = points - points[0]
    if len({entry.q for entry in offsets.flat}) <= _FEW_DENOMINATORS:
        integers, scale = integer_points(offsets)
        if 4 * points.shape[1] * int(np.abs(integers).max()) ** 2 < 2**53:  # floats are exact, even on ties
            reach, partners = farthest_partners(floats(integers))
            return fmpq(int(reach.max()), scale**2), int(reach.argmax()), int(partners[reach.argmax()])
    rounded = unit_floats(offsets)
    reach, _ = farthest_partners(rounded)
    # Entries are at most 1 and the diameter is at least 1, so this is several times the rounding error.
    cut = reach.max() * (1 - 256 * (points.shape[1] + 4) * _UNIT_ROUNDOFF)
    best = (fmpq(0), 0, 0)
    for i in np.flatnonzero(reach >= cut):
        for j in i + np.flatnonzero(((rounded[i:] - rounded[i]) ** 2).sum(axis=1) >= cut):
            if (distance_sq := rational(norm_sq(points[i] - points[j]))) > best[0]:
                best = (distance_sq, int(i), int(j))
    return best

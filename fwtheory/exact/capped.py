"""Projections in floats onto parts of the unit cube whose coordinates have a given sum."""

from collections.abc import Iterable

import numpy as np

from fwtheory.exact.arrays import Vector

_MOST_SORTED = 2000


def summing_to(total: int, point: Vector) -> Vector:
    """The nearest point of the unit cube with that sum. As a function of the shift, the sum is a polygon."""
    kept = _contenders(point) if total == 1 and len(point) > _MOST_SORTED else point
    knots = np.concatenate([kept, kept - 1])
    order = np.argsort(-knots, kind="stable")
    slopes = np.where(order < len(kept), 1, -1).cumsum()[:-1]
    sums = np.append(0, (slopes * -np.diff(knots[order])).cumsum())
    return (point - np.interp(total, sums, knots[order])).clip(0, 1)


def _contenders(point: Vector) -> Vector:
    """Entries among which are all that stay positive on the simplex. Any of them bound the shift below."""
    while True:
        kept = point[point >= min((point.sum() - 1) / len(point), point.max())]
        if len(kept) > 0.9 * len(point):
            return kept
        point = kept


def summing_to_at_most(total: int, point: Vector) -> Vector:
    clipped = point.clip(0, 1)
    if clipped.sum() <= total:
        return clipped
    return summing_to(total, point)


def summing_by_blocks(blocks: Iterable[tuple[Vector, int]], point: Vector) -> Vector:
    """Each block of coordinates comes with its own sum. Any other coordinate is 0."""
    nearest = np.zeros(len(point))
    for block, total in blocks:
        nearest[block] = summing_to(total, point[block])
    return nearest

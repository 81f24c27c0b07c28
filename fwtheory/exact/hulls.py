"""Questions about the hull of some points that need none of its facets."""

import math
from functools import cached_property

import numpy as np

from fwtheory.exact.arrays import ONE, Matrix, Vector, exact, zeros
from fwtheory.exact.distances import unit_floats
from fwtheory.exact.linalg import null_space, product
from fwtheory.exact.polyhedra import Rows, maximise
from fwtheory.support.progress import progress_bar

_INSIDE = 1e-9
# Exceeds the rounding error of an inner product of vectors with entries up to 1, for each coordinate squared.
_ROUNDING = 2.0**-50


class HullTest:
    """Whether the hull of some of `offsets` holds the origin. Floats propose, and each answer is proven."""

    def __init__(self, offsets: Matrix) -> None:
        self._offsets = offsets
        self._floats = np.column_stack([unit_floats(column) for column in offsets.T])

    @cached_property
    def _system(self) -> tuple[Matrix, Vector]:
        count, dim = self._floats.shape
        return np.column_stack([self._floats, np.ones(count)]), np.append(np.zeros(dim), 1)

    def guess(self, allowed: Vector) -> Vector | None:
        """Those that seem to hold the origin. None only where a direction proves that it is outside."""
        from scipy.optimize import nnls  # a slow import, which most commands never need

        if not len(allowed):
            return None
        lifted, target = self._system
        try:
            weights, residual = nnls(lifted[allowed].T, target)
        except RuntimeError:  # it did not converge
            return allowed
        points = self._floats[allowed]
        if residual > _INSIDE and _separates(weights @ points, points):
            return None
        return allowed[weights > _INSIDE]

    def prove(self, guess: Vector, allowed: Vector) -> Vector | None:
        """Those that do hold the origin, each with a positive weight, or None."""
        dependencies = null_space(self._offsets[guess].T)
        if len(dependencies) == 1 and (dependencies >= 0).all():
            return guess[np.flatnonzero(dependencies[0])]
        weights = cheapest_weights(self._offsets[allowed], zeros(len(allowed)))
        return None if weights is None else allowed[np.flatnonzero(weights)]


def _separates(direction: Vector, points: Matrix, size: float = 1) -> bool:
    """Whether the points, whose entries are at most `size`, lie on the positive side in spite of rounding."""
    margin = size * _ROUNDING * (len(direction) + 2) ** 2 * np.abs(direction).max()
    return bool((points @ direction).min(initial=math.inf) > margin)


def cheapest_weights(offsets: Matrix, costs: Vector) -> Vector:
    """The cheapest convex weights that combine `offsets` to zero, or None."""
    system = Rows(np.vstack([offsets.T, zeros(len(offsets)) + ONE]), exact([0] * offsets.shape[1] + [1]))
    return maximise(-costs, Rows.none(len(costs)), system, non_negative=True)


def carriers(offsets: Matrix) -> Vector | None:
    """Indices of some offsets whose hull has the origin in its relative interior, or None."""
    test, everything = HullTest(offsets), np.arange(len(offsets))
    guess = test.guess(everything)
    return None if guess is None else test.prove(guess, everything)


def least_face(offsets: Matrix) -> Vector:
    """Which offsets lie in the least face of their hull that holds the origin.

    Offsets that hold the origin lie in that face, and so does their span. It is factored out, in turns.
    """
    while (outside := np.flatnonzero((offsets != 0).any(axis=1))).size:
        if (found := carriers(offsets[outside])) is None:
            break
        offsets = product(offsets, null_space(offsets[outside[found]]).T)
    return np.asarray((offsets == 0).all(axis=1), dtype=bool)


def extreme_points(points: Matrix) -> Matrix:
    """In lexicographic order, without repeats."""
    distinct = np.array(sorted(set(map(tuple, points.tolist()))), dtype=object)
    rounded = np.column_stack([unit_floats(column) for column in (distinct - distinct[0]).T])
    kept, middle = np.ones(len(distinct), dtype=bool), rounded.mean(axis=0)
    with progress_bar("finding the vertices", len(distinct), "point") as bar:
        for index, point in enumerate(rounded):
            bar.update()
            kept[index] = False
            others = rounded[kept] - point
            kept[index] = (
                _separates(middle - point, others, 4)
                or _separates(nearest_offset(others), others, 4)
                or carriers(distinct[kept] - distinct[index]) is None
            )
    return distinct[kept]


def nearest_offset(offsets: Matrix, *, rough: bool = False) -> Vector:
    """In floats, the point of least norm in the hull. Unless `rough`, even a tiny one points truly."""
    from scipy.optimize import nnls

    size = np.abs(offsets).max() or 1
    lifted = np.vstack([offsets.T / size, np.ones(len(offsets))])
    try:
        weights = nnls(lifted, np.eye(1, len(lifted), len(lifted) - 1)[0], maxiter=30 * len(offsets))[0]
    except RuntimeError:  # it did not converge
        return offsets.mean(axis=0)
    nearest, used = weights @ offsets / weights.sum(), offsets[weights > 0]
    if rough or not 1 < len(used) <= len(nearest):
        return nearest
    edges = (used[1:] - used[0]).T
    return nearest - edges @ np.linalg.lstsq(edges, nearest)[0]


def clearance(direction: Vector, offsets: Matrix) -> float:
    """How far `direction` shows the hull of the float `offsets` to be from the origin."""
    if not direction.any():
        return 0.0
    direction = direction / np.abs(direction).max()
    return max(0.0, float((offsets @ direction).min() / np.linalg.norm(direction)))

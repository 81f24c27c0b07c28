"""Questions about the hull of some points that need none of its facets."""

import itertools
import math
from functools import cached_property

import numpy as np

from fwtheory.exact.arrays import ONE, Matrix, Vector, exact, zeros
from fwtheory.exact.distances import unit_floats
from fwtheory.exact.linalg import null_space, product
from fwtheory.exact.polyhedra import Rows, maximise
from fwtheory.runtime.progress import progress_bar

_INSIDE = 1e-9
_BLOCK, _MANY_BATCHES = 256, 10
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
    rows = sorted(points.tolist())
    distinct = np.array([row for row, _ in itertools.groupby(rows)], dtype=object)
    if distinct.shape[1] <= 2:
        return distinct[_corners_in_plane(distinct)]
    rounded = np.column_stack([unit_floats(column) for column in (distinct - distinct[0]).T])
    # Whitened, the points of an ellipsoid are each the farthest in their own direction.
    centred = rounded - rounded.mean(axis=0)
    outward = centred @ np.linalg.pinv(centred.T @ centred, hermitian=True)
    is_sure = _are_farthest(outward, rounded)
    # From the outside in, so that most inner points are compared with few others.
    order = np.argsort(-(outward * centred).sum(axis=1), kind="stable")
    kept = is_sure.copy()
    with progress_bar("finding the vertices", len(distinct), "point") as bar:
        for index in order[~is_sure[order]]:
            bar.update()
            kept[index] = _is_outside(index, np.flatnonzero(kept), distinct, rounded)
        for index in np.flatnonzero(kept & ~is_sure).tolist():
            kept[index] = False
            kept[index] = _is_outside(index, np.flatnonzero(kept), distinct, rounded)
    return distinct[kept]


def _corners_in_plane(points: Matrix) -> list[int]:
    """The indices of the extreme ones among distinct sorted points, by Andrew's monotone chain."""
    if points.shape[1] == 1:
        return sorted({0, len(points) - 1})
    rows, corners = points.tolist(), set()
    for order in (range(len(rows)), reversed(range(len(rows)))):
        chain: list[int] = []
        for index in order:
            x, y = rows[index]
            while len(chain) > 1:
                (ax, ay), (bx, by) = rows[chain[-2]], rows[chain[-1]]
                if (bx - ax) * (y - ay) > (by - ay) * (x - ax):
                    break
                chain.pop()
            chain.append(index)
        corners.update(chain)
    return sorted(corners)


def _are_farthest(directions: Matrix, points: Matrix) -> Vector:
    """Whether each point, with entries up to 1, is proven to be the only farthest one in its direction."""
    margins = 4 * _ROUNDING * (points.shape[1] + 2) ** 2 * np.abs(directions).max(axis=1)
    leads = []
    for start in range(0, len(points), _BLOCK):
        scores = directions[start : start + _BLOCK] @ points.T
        own = scores.diagonal(start).copy()
        np.fill_diagonal(scores[:, start:], -math.inf)
        leads.append(own - scores.max(axis=1))
    return np.concatenate(leads) > margins


def _is_outside(index: int, others: Vector, points: Matrix, rounded: Matrix) -> bool:
    """Whether a point lies outside the hull of some others. Floats propose, and each answer is proven."""
    if not len(others):
        return True
    offsets = rounded.take(others, axis=0) - rounded[index]
    used, direction = _nearest_by_batches(offsets)
    if _separates(direction, offsets, 4):
        return True
    dependencies = null_space((points[others[used]] - points[index]).T)
    if len(dependencies) == 1 and (dependencies >= 0).all():
        return False
    return carriers(points[others] - points[index]) is None


def _nearest_by_batches(offsets: Matrix) -> tuple[Vector, Vector]:
    """Offsets whose hull holds the origin or is nearest to it, and their nearest point.

    The solver is slow on thousands. It gets the closest, and then those that lie behind its answer.
    """
    batch = 8 * offsets.shape[1] + 32
    tried = np.arange(len(offsets))
    if len(offsets) > _MANY_BATCHES * batch:
        tried = np.argpartition(np.einsum("ij,ij->i", offsets, offsets), batch)[:batch]
    while True:
        weights = _nearest_weights(offsets[tried])
        used, direction = tried[weights > 0], _combined(weights, offsets[tried])
        if len(tried) == len(offsets) or len(used) > offsets.shape[1]:
            return used, direction
        scores = offsets @ direction
        scores[tried] = math.inf
        if scores.min() > 0 or np.abs(direction).max() <= _ROUNDING:
            return used, direction
        tried = np.union1d(tried, np.argpartition(scores, batch)[:batch])


def nearest_offset(offsets: Matrix, *, rough: bool = False) -> Vector:
    """In floats, the point of least norm in the hull. Unless `rough`, even a tiny one points truly."""
    return _combined(_nearest_weights(offsets), offsets, rough=rough)


def _nearest_weights(offsets: Matrix) -> Vector:
    from scipy.optimize import nnls

    size = np.abs(offsets).max() or 1
    lifted = np.vstack([offsets.T / size, np.ones(len(offsets))])
    try:
        return nnls(lifted, np.eye(1, len(lifted), len(lifted) - 1)[0], maxiter=30 * len(offsets))[0]
    except RuntimeError:  # it did not converge
        return np.ones(len(offsets))


def _combined(weights: Vector, offsets: Matrix, *, rough: bool = False) -> Vector:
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

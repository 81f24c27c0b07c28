"""Small full-dimensional polytopes in floats. They steer the search, and decide nothing."""

import itertools
from functools import cache, cached_property
from typing import Any

import numpy as np
from scipy.spatial import ConvexHull, QhullError

from fwtheory.exact.arrays import Matrix, Vector
from fwtheory.hunt.sketch import ROUNDING
from fwtheory.sets.base import FeasibleSet, TieBreak, first, pick
from fwtheory.support.errors import NotApplicable

_FLAT = 1e-9
_MOST_SUBSETS = 500


class Shape(FeasibleSet):
    """The hull of some points. Its vertices are in the exact polytope's order, so that ties break alike."""

    family = "hull"

    def __init__(self, points: Matrix) -> None:
        self._extent = np.abs(points).max(axis=0)
        if not self._extent.all():
            raise NotApplicable("the points lie in a plane")
        vertices = points[_extreme(points / self._extent)]
        self.vertices: Matrix = vertices[np.lexsort(vertices.T[::-1])]
        self.ambient_dim = points.shape[1]
        self._half_norms_sq = (self.vertices * self.vertices).sum(axis=1) / 2

    def describe(self) -> dict[str, Any]:
        return {"vertices": self.vertices.tolist()}

    def lmo(self, direction: Vector, ties: TieBreak = first) -> Vector:
        return self._least(self.vertices @ direction, ties)

    def nep(self, point: Vector, ties: TieBreak = first) -> Vector:
        return self._least(self._half_norms_sq - self.vertices @ point, ties)

    def _least(self, scores: Vector, ties: TieBreak) -> Vector:
        """Scores within rounding of each other are tied, as they would be in rationals."""
        values = scores.tolist()
        least, greatest = min(values), max(values)
        limit = least + ROUNDING * max(greatest, -least)
        return self.vertices[pick([index for index, value in enumerate(values) if value <= limit], ties)]

    @cached_property
    def facets(self) -> tuple[Matrix, Vector, Matrix]:
        """Normals, offsets and the slack at each vertex. Each row's least positive slack is 1."""
        scaled = self.vertices / self._extent
        if self.ambient_dim == 1:
            planes = np.array([[-1, scaled[0, 0]], [1, -scaled[1, 0]]])
        else:
            planes = _qhull(scaled).equations
        slacks = -(planes[:, :-1] @ scaled.T + planes[:, -1:])
        slacks[slacks < _FLAT] = 0
        # Qhull cuts a facet into simplices.
        distinct = list({row.tobytes(): index for index, row in enumerate(slacks == 0)}.values())
        planes, slacks = planes[distinct], slacks[distinct]
        scales = np.where(slacks > 0, slacks, np.inf).min(axis=1, keepdims=True)
        return planes[:, :-1] / self._extent / scales, -planes[:, -1] / scales[:, 0], slacks / scales

    def mu_sq(self, members: Vector, dim: int) -> float:
        """(ψ/ξ)² of the face of dimension `dim` that has these vertices."""
        normals, _, slacks = self.facets
        slacks = slacks[:, members]
        used = (slacks == 0).any(axis=1) & slacks.any(axis=1)
        normals, slacks = normals[used], slacks[used]
        rows = normals[subsets(len(normals), dim)]
        # Independence is judged with the axes brought to one size, where a thin set's rows are far apart.
        evened = _grams(rows * self._extent)
        independent = np.linalg.det(evened) > ROUNDING * np.einsum("kii->ki", evened).prod(axis=1)
        widest = np.linalg.eigvalsh(_grams(rows[independent]))[:, -1].max()
        return float(widest / slacks[slacks > 0].min() ** 2)


def _grams(stacks: Matrix) -> Matrix:
    return stacks @ stacks.transpose(0, 2, 1)


def _extreme(points: Matrix) -> Vector:
    count, dim = points.shape
    if dim == 1 and np.ptp(points) > _FLAT:
        return [points.argmin(), points.argmax()]
    if count == dim + 1 and abs(np.linalg.det(points[1:] - points[0])) > _FLAT:
        return slice(None)
    if count <= dim + 1 or dim == 1:
        raise NotApplicable("the points lie in a plane")
    return _qhull(points).vertices


def _qhull(points: Matrix) -> ConvexHull:
    try:
        return ConvexHull(points)
    except QhullError:
        raise NotApplicable("the points lie in a plane") from None


@cache
def subsets(count: int, size: int) -> Matrix:
    found = list(itertools.islice(itertools.combinations(range(count), size), _MOST_SUBSETS + 1))
    if not 0 < len(found) <= _MOST_SUBSETS:
        raise NotApplicable("the polytope has too many faces to search quickly")
    return np.array(found)


def diameter_sq(points: Matrix) -> float:
    differences = points[:, None] - points
    return float(np.einsum("ijk,ijk->ij", differences, differences).max())


def covers_of_origin(points: Matrix) -> list[Vector]:
    """The least sets of points whose hull holds the origin, as indices. The points span their space."""
    count, dim = points.shape
    chosen = subsets(count, dim + 1)
    lifted = np.column_stack([points / np.abs(points).max(axis=0), np.ones(count)])[chosen]
    solid = np.abs(np.linalg.det(lifted)) > _FLAT
    weights = np.linalg.inv(lifted[solid])[:, -1]
    return [
        members[own > _FLAT]
        for members, own in zip(chosen[solid], weights, strict=True)
        if own.min() > -ROUNDING
    ]

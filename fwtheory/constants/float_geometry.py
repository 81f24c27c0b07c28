"""Small full-dimensional polytopes in floats. They steer the search, and decide nothing."""

import itertools
import math
from functools import cache, cached_property, lru_cache
from typing import Any

import numpy as np
from scipy.linalg.lapack import dgesv
from scipy.spatial import ConvexHull, QhullError
from scipy.spatial.distance import cdist

from fwtheory.constants.width import float_width_sq
from fwtheory.exact.arrays import Matrix, Vector
from fwtheory.runtime.errors import NotApplicable
from fwtheory.sets.base import FeasibleSet, TieBreak, first, pick

# Floats that differ by this much, relatively, are taken for the same number.
ROUNDING = 1e-12
_FLAT = 1e-9
_MOST_SUBSETS, _FEW_POINTS, _MOST_FOR_WIDTH = 2100, 10, 5


class Shape(FeasibleSet):
    """The hull of some points, with the origin inside the face that the first `face_dim` axes span.

    Its vertices are in the exact polytope's order, so that ties break alike.
    """

    family = "hull"

    def __init__(self, points: Matrix, face_dim: int) -> None:
        self.ambient_dim, self.face_dim = points.shape[1], face_dim
        if len(points) > self.ambient_dim + 1 > 3:
            kept, self._planes = _qhull(points)
            self.rows: list[list[float]] = sorted(points[kept].tolist())
        else:
            self.rows = sorted(_extreme(points))
        self.vertices: Matrix = np.array(self.rows)
        self._is_on_face = [not any(row[face_dim:]) for row in self.rows]
        self.heights = [row[-1] for row, is_on in zip(self.rows, self._is_on_face, strict=True) if not is_on]
        if not self._origin_is_inside_face():
            raise NotApplicable("the origin is not inside a face")

    def _origin_is_inside_face(self) -> bool:
        # The last coordinate beyond the face's that is not zero is positive: then the others form a face.
        dim, zeros = self.face_dim, [0.0] * (self.ambient_dim - self.face_dim)
        if sum(self._is_on_face) <= dim or any(row[dim:][::-1] < zeros for row in self.rows):
            return False
        if dim <= 1:
            return dim == 0 or bool(self.face[0, 0] < 0 < self.face[-1, 0])
        if dim == 2:
            return _surrounds_origin([row[:2] for row in self.face.tolist()])
        offsets = (_planes(self.face[:, :dim]) if self.heights else self._planes)[:, -1].tolist()
        return bool(max(offsets) < _FLAT * min(offsets))

    @cached_property
    def face(self) -> Matrix:
        return self.vertices.compress(self._is_on_face, axis=0)

    @cached_property
    def others(self) -> Matrix:
        return self.vertices[np.logical_not(self._is_on_face)]

    @cached_property
    def _planes(self) -> Matrix:
        return _planes(self.vertices)

    def describe(self) -> dict[str, Any]:
        return {"vertices": self.rows}

    def lmo(self, direction: Vector, ties: TieBreak = first) -> Vector:
        return self._least(self.vertices.dot(direction), ties)

    def nep(self, point: Vector, ties: TieBreak = first) -> Vector:
        return self._least(self._half_norms_sq - self.vertices.dot(point), ties)

    @cached_property
    def _half_norms_sq(self) -> Vector:
        return (self.vertices * self.vertices).sum(axis=1) / 2

    def _least(self, scores: Vector, ties: TieBreak) -> Vector:
        """Scores within rounding of each other are tied, as they would be in rationals."""
        values = scores.tolist()
        least, greatest = min(values), max(values)
        limit = least + ROUNDING * max(greatest, -least)
        return self.vertices[pick([index for index, value in enumerate(values) if value <= limit], ties)]

    @cached_property
    def facets(self) -> tuple[Matrix, Vector, Matrix]:
        """Normals, offsets and the slack at each vertex. Each row's least positive slack is 1."""
        normals, offsets = self._planes[:, :-1], -self._planes[:, -1]
        slacks = offsets[:, None] - normals @ self.vertices.T
        slacks[slacks < _FLAT] = 0
        # Qhull cuts a facet into simplices.
        distinct = list({row.tobytes(): index for index, row in enumerate(slacks == 0)}.values())
        scales = np.where(slacks > 0, slacks, np.inf).min(axis=1, keepdims=True)
        return (normals / scales)[distinct], (offsets / scales[:, 0])[distinct], (slacks / scales)[distinct]

    @cached_property
    def mu_sq(self) -> float:
        return self._conditioning(slice(None), self.ambient_dim)

    @cached_property
    def mu_face_sq(self) -> float:
        if not self.face_dim:
            raise NotApplicable("μ is undefined, since the optimal face is a single point")
        return self._conditioning(self._is_on_face, self.face_dim)

    def _conditioning(self, members: Vector, dim: int) -> float:
        """(ψ/ξ)² of the face of dimension `dim` that has these vertices."""
        normals, _, slacks = self.facets
        slacks = slacks[:, members]
        used = (slacks == 0).any(axis=1) & slacks.any(axis=1)
        normals, slacks = normals[used], slacks[used]
        least_sq = slacks[slacks > 0].min() ** 2
        if dim == 1:
            return float((normals * normals).sum(axis=1).max() / least_sq)
        rows = normals[subsets(len(normals), dim)]
        # Independence is judged with the axes brought to one size, where a thin set's rows are far apart.
        evened = _grams(rows * np.abs(self.vertices).max(axis=0))
        independent = np.linalg.det(evened) > ROUNDING * np.einsum("kii->ki", evened).prod(axis=1)
        return float(np.linalg.eigvalsh(_grams(rows[independent]))[:, -1].max() / least_sq)

    @cached_property
    def width_sq(self) -> float:
        """In the plane it is the least distance from a vertex to the chord between its neighbours."""
        vertices, incidence = self.vertices, self.facets[2] == 0
        if self.ambient_dim == 2:
            neighbours = (incidence.T @ incidence) ^ np.eye(len(vertices), dtype=bool)
            tails, heads = vertices[neighbours.nonzero()[1].reshape(-1, 2).T]
            offsets, chords = vertices - tails, heads - tails
            shares = ((offsets * chords).sum(axis=1) / (chords * chords).sum(axis=1)).clip(0, 1)
            return float(((offsets - shares[:, None] * chords) ** 2).sum(axis=1).min())
        if len(vertices) > _MOST_FOR_WIDTH:
            raise NotApplicable("the polytope has too many faces to search quickly")
        return float_width_sq(vertices, incidence)

    @cached_property
    def diameter_sq(self) -> float:  # type: ignore[override]
        return diameter_sq(self.vertices)

    @cached_property
    def face_diameter_sq(self) -> float:
        return diameter_sq(self.face) if self.face_dim else 0.0

    @cached_property
    def cover_diameter_sq(self) -> float:
        """The least of any vertices whose hull holds the origin."""
        if len(self.face) == self.face_dim + 1:
            return self.face_diameter_sq
        points, chosen = self.face[:, : self.face_dim], subsets(len(self.face), self.face_dim + 1)
        lifted = np.column_stack([points / np.abs(points).max(axis=0), np.ones(len(points))])[chosen]
        solid = np.abs(np.linalg.det(lifted)) > _FLAT
        weights = np.linalg.inv(lifted[solid])[:, -1]
        holding = weights.min(axis=1) > -ROUNDING
        members, used = chosen[solid][holding], weights[holding] > _FLAT
        spans = (
            _distances_sq(points)[members[:, :, None], members[:, None]] * used[:, :, None] * used[:, None]
        )
        return float(spans.max(axis=(1, 2)).min())


def shape_of(points: Matrix, face_dim: int) -> Shape:
    """Many trials in a row differ only in the objective or the run."""
    return _shape(points.tobytes(), points.shape[1], face_dim)


@lru_cache(maxsize=64)
def _shape(points: bytes, dim: int, face_dim: int) -> Shape:
    return Shape(np.frombuffer(points).reshape(-1, dim), face_dim)


def _extreme(points: Matrix) -> list[list[float]]:
    """Of a simplex or in the plane, where Andrew's monotone chain is much quicker than a call of Qhull."""
    dim, rows = points.shape[1], sorted(points.tolist())
    if dim > 2:
        _planes(points)  # refuses a flat one
        return rows
    ring = [rows[0], rows[-1]] if dim == 1 else _left_turns(rows) + _left_turns(rows[::-1])
    if len(ring) <= dim or ring[0] == ring[1]:
        raise NotApplicable("the points lie in a plane")
    return ring


def _left_turns(rows: list[list[float]]) -> list[list[float]]:
    chain: list[list[float]] = []
    for x, y in rows:
        while len(chain) > 1:
            (ax, ay), (bx, by) = chain[-2:]
            left, right = (bx - ax) * (y - ay), (by - ay) * (x - ax)
            if left - right > _FLAT * (abs(left) + abs(right)):
                break
            chain.pop()
        chain.append([x, y])
    return chain[:-1]


def _surrounds_origin(points: list[list[float]]) -> bool:
    ring = _left_turns(points) + _left_turns(points[::-1])
    areas = [ax * by - ay * bx for (ax, ay), (bx, by) in itertools.pairwise([*ring, *ring[:1]])]
    return len(ring) > 2 and min(areas) > _FLAT * max(areas)


def _planes(vertices: Matrix) -> Matrix:
    """Rows (a, b) with a·x + b ≤ 0, one or more for each facet, whose slacks are at most about 1."""
    count, dim = vertices.shape
    extent = np.abs(vertices).max(axis=0)
    if count != dim + 1 or not extent.all():
        return _qhull(vertices)[1]
    lifted = np.ones((count, count))
    lifted[:-1] = (vertices / extent).T
    *_, planes, failed = dgesv(lifted, -np.eye(count))
    if failed or np.abs(planes).max() > 1 / _FLAT:
        raise NotApplicable("the points lie in a plane")
    planes[:, :-1] /= extent
    return planes


def _qhull(points: Matrix) -> tuple[Vector, Matrix]:
    """The indices of the vertices, and the planes."""
    extent = np.abs(points).max(axis=0)
    if not extent.all():
        raise NotApplicable("the points lie in a plane")
    try:
        hull = ConvexHull(points / extent)
    except (QhullError, ValueError):
        raise NotApplicable("the points lie in a plane") from None
    return hull.vertices, hull.equations / np.append(extent, 1)


def _grams(stacks: Matrix) -> Matrix:
    return stacks @ stacks.transpose(0, 2, 1)


@cache
def subsets(count: int, size: int) -> Matrix:
    found = list(itertools.islice(itertools.combinations(range(count), size), _MOST_SUBSETS + 1))
    if not 0 < len(found) <= _MOST_SUBSETS:
        raise NotApplicable("the polytope has too many faces to search quickly")
    return np.array(found)


def _distances_sq(points: Matrix) -> Matrix:
    return cdist(points, points, "sqeuclidean")


def diameter_sq(points: Matrix) -> float:
    if len(points) > _FEW_POINTS:
        return float(_distances_sq(points).max())
    return max(itertools.starmap(math.dist, itertools.combinations(points.tolist(), 2))) ** 2

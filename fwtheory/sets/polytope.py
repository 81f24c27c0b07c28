"""Polytopes. Everything follows from the vertices, unless a family overrides it with a closed form."""

from __future__ import annotations

import contextlib
from abc import abstractmethod
from collections.abc import Iterable
from functools import cached_property
from typing import Any

import numpy as np
from flint import fmpq

from fwtheory.exact.arrays import ONE, LinearMap, Matrix, Vector, exact, floats, same, to_json, zeros
from fwtheory.exact.atoms import AtomHull
from fwtheory.exact.distances import farthest_pair
from fwtheory.exact.hulls import carriers, extreme_points, least_face
from fwtheory.exact.linalg import null_space, row_basis
from fwtheory.exact.polyhedra import Rows, hull_of, most_faces, vertices_of
from fwtheory.exact.qp import minimise_on_simplex
from fwtheory.runtime.errors import Cause, InputError, Undecided
from fwtheory.sets.base import FeasibleSet, TieBreak, first
from fwtheory.sets.closed_forms import ClosedForms
from fwtheory.sets.points import PointSet
from fwtheory.sets.rows import facets_among, normalised, slack_table

# A family with more vertices than this is never listed.
MOST_VERTICES = 20_000
# Points that may have more facets than this get them only when a constant needs them.
_FEW_FACETS = 1000


def _make_few_facets(count: int, dim: int) -> bool:
    return all(most_faces(count, lower) <= _FEW_FACETS for lower in range(1, min(dim, count) + 1))


class Polytope(FeasibleSet, ClosedForms):
    is_polytope = True
    # Whether `project` is quick however many vertices it has.
    has_quick_projection = False
    # Whether it is kept as inequalities, since its vertices may be too many to list.
    is_kept_as_rows = False
    _passes_limit = False

    @abstractmethod
    def list_vertices(self) -> Matrix:
        """The vertices, in a fixed order. Raises Undecided where there are too many."""

    @cached_property
    def vertices(self) -> Matrix:
        listed = np.asarray(self.list_vertices())
        if isinstance(listed.flat[0], fmpq):
            return listed
        return exact(listed)  # a user's own class may list plain numbers

    @property
    def vertex_count(self) -> int:
        return len(self.vertices)

    def has_at_most(self, vertices: int) -> bool:
        """It answers even where the vertices cannot be counted."""
        return self.vertex_count <= vertices

    @property
    def has_few_facets(self) -> bool:
        """Whether `inequalities` is the quick way to find faces and to test points."""
        return "inequalities" in vars(self) or _make_few_facets(self.vertex_count, self.dim)

    @property
    def bounding_rows(self) -> Rows:
        """Any rows that describe it within its affine hull."""
        return self.inequalities

    @cached_property
    def inequalities(self) -> Rows:
        """The rows behind ξ and ψ: each is tight at some vertices and not at all of them."""
        return normalised(*self._enumeration)

    @cached_property
    def _enumeration(self) -> tuple[Matrix, Rows, Rows]:
        if not self._passes_limit:
            with contextlib.suppress(InputError):
                return hull_of(self.vertices)
        self._passes_limit = True  # finding that out is slow
        raise Undecided(Cause.TOO_COSTLY, "the set has too many facets to list")

    @property
    def facet_count(self) -> int:
        return len(self.inequalities.offsets)

    @cached_property
    def directions(self) -> Matrix:
        """Rows that form a basis of the directions within the affine hull."""
        return row_basis(self.vertices - self.vertices[0])

    @cached_property
    def equalities(self) -> Rows:
        normals = null_space(self.directions)
        return Rows(normals, LinearMap(normals) @ self.lmo(zeros(self.ambient_dim)))

    @property
    def dim(self) -> int:
        return len(self.directions)

    @cached_property
    def diameter_sq(self) -> fmpq:
        return farthest_pair(self.vertices)[0]

    @property
    def row_count(self) -> int:
        """That of `inequalities`, without listing them where a closed form counts them."""
        return self.facet_count

    @property
    def inner_point(self) -> Vector:
        """A point of the relative interior."""
        return self.vertices.sum(axis=0) / self.vertex_count

    def float_equations(self) -> Matrix:
        if self.dim == self.ambient_dim:
            return super().float_equations()
        normals = self.equalities.normals
        return floats(normals / np.abs(normals).max(axis=1)[:, None])

    def lmo(self, direction: Vector, ties: TieBreak = first) -> Vector:
        return self._points.lmo(direction, ties)

    def nep(self, point: Vector, ties: TieBreak = first) -> Vector:
        return self._points.nep(point, ties)

    def vertex_for(self, direction: Vector) -> Vector:
        """An exact vertex that is least in a float direction, up to rounding."""
        return self.lmo(exact(direction))

    def settled(self, point: Vector, blur: float) -> Vector | None:
        """An exact point of the set that this one may stand for, if one within `blur` is easy to find."""
        rounded = floats(point)
        if np.linalg.norm(self.nep(rounded) - rounded) <= blur:
            return self.nep(point)
        return None

    def draw_face(
        self, random: np.random.Generator, directions: Matrix, spread: float
    ) -> tuple[Matrix, Vector]:
        gradient = random.integers(-1, 2, self.ambient_dim)
        face = self.exposed_face(exact(gradient))
        return np.array([face.lmo(direction) for direction in directions]), floats(gradient)

    def slacks(self, point: Vector) -> Vector:
        return self.inequalities.offsets - self._normals @ point

    def contains(self, point: Vector) -> bool:
        if not self.has_few_facets:
            return carriers(self.vertices - point) is not None
        normals, offsets = self.equalities
        return same(LinearMap(normals) @ point, offsets) and bool((self.slacks(point) >= 0).all())

    def excess(self, point: Vector) -> float:
        return self._points.excess(point)

    def is_vertex(self, point: Vector) -> bool:
        return same(self.nep(point), point)

    def exposed_face(self, direction: Vector) -> Polytope:
        """The face on which the inner product with `direction` is least."""
        scores = self._points.points @ direction
        return self._face(scores == scores.min())

    def face_containing(self, points: Iterable[Vector]) -> Polytope:
        """The least face that holds all of `points`."""
        if not self.has_few_facets:
            table = np.array(list(points))
            return self._face(least_face(self.vertices - table.sum(axis=0) / len(table)))
        tight = np.logical_and.reduce([self.slacks(point) == 0 for point in points])
        return self._face(self.incidence[tight].all(axis=0))

    def least_gap(self, direction: Vector) -> fmpq | None:
        """By how much the best vertex off `exposed_face` is worse. None where there is none."""
        scores = self._points.points @ direction
        return min((gap for gap in scores - scores.min() if gap > 0), default=None)

    def project(self, point: Vector) -> Vector:
        """The nearest point of the polytope."""
        nearest = self.nep(point)
        if self.vertex_count == 1:
            return nearest
        hull, weights = AtomHull.of(nearest, lambda atom: atom), zeros(1) + ONE
        while (vertex := self.lmo(nearest - point)) @ (nearest - point) < nearest @ (nearest - point):
            hull = hull.including(vertex)
            weights = minimise_on_simplex(hull.gram, -hull.scores(point), hull.padded(weights))
            nearest = hull.combine(weights)
        return nearest

    @cached_property
    def incidence(self) -> Matrix:
        """Whether each inequality (row) is tight at each vertex (column)."""
        return np.asarray(slack_table(self.inequalities, self.vertices) == 0, dtype=bool)

    @cached_property
    def _points(self) -> PointSet:
        return PointSet(self.vertices)

    @cached_property
    def _normals(self) -> LinearMap:
        return LinearMap(self.inequalities.normals)

    def _face(self, members: Vector) -> Polytope:
        return self if members.all() else Face(self, members)


class Hull(Polytope):
    """A polytope with listed vertices. Without `rows`, its facets are found and normalised on demand."""

    is_listed = True
    has_quick_projection = True

    def __init__(
        self,
        vertices: Matrix,
        rows: Rows | None = None,
        *,
        family: str = "hull",
        description: dict[str, Any] | None = None,
    ) -> None:
        self.family = family
        self.ambient_dim = vertices.shape[1]
        self._vertices = vertices
        self._is_given_by_rows = rows is not None
        self._description = description
        if rows is not None:
            self.inequalities = rows

    @staticmethod
    def of_points(points: Matrix, *, family: str = "hull") -> Hull:
        """Repeated and interior points are dropped."""
        if not _make_few_facets(*points.shape):
            return Hull(extreme_points(points), family=family)
        enumeration = hull_of(points)
        hull = Hull(enumeration[0], family=family)
        if not len(enumeration[2].offsets):
            hull._enumeration = enumeration  # with equalities the rows would depend on the order given
        return hull

    @staticmethod
    def of_rows(inequalities: Rows, equalities: Rows | None = None, *, family: str = "inequalities") -> Hull:
        """The first row for each facet is kept as given, and the others are dropped."""
        vertices = vertices_of(inequalities, equalities or Rows.none(inequalities.normals.shape[1]))
        return Hull(vertices, facets_among(inequalities, vertices), family=family)

    def list_vertices(self) -> Matrix:
        return self._vertices

    def describe(self) -> dict[str, Any]:
        if self._description is not None:
            return self._description
        if not self._is_given_by_rows or self.dim == 0:
            return {"vertices": to_json(self.vertices)}
        description = {"A_ub": to_json(self.inequalities.normals), "b_ub": to_json(self.inequalities.offsets)}
        if self.dim < self.ambient_dim:
            description |= {
                "A_eq": to_json(self.equalities.normals),
                "b_eq": to_json(self.equalities.offsets),
            }
        return description


class Face(Hull):
    """Some of the vertices of `whole`, whose rows it inherits once they are asked for."""

    def __init__(self, whole: Polytope, members: Vector) -> None:
        super().__init__(whole.vertices[members])
        self._whole, self._is_given_by_rows = whole, True

    @property
    def has_few_facets(self) -> bool:
        return self._whole.has_few_facets

    def face_containing(self, points: Iterable[Vector]) -> Polytope:
        found = self._whole.face_containing(points)
        return self if found.vertex_count == self.vertex_count else found

    @cached_property
    def bounding_rows(self) -> Rows:
        return self.inequalities if self.has_few_facets else self._enumeration[1]

    @cached_property
    def inequalities(self) -> Rows:
        tight = slack_table(self._whole.inequalities, self.vertices) == 0
        return self._whole.inequalities.take(tight.any(axis=1) & ~tight.all(axis=1))

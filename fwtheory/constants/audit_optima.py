"""Checks x*, X*, F* and the cover behind D* by plain linear programs, apart from the searches for them."""

from __future__ import annotations

import itertools
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
from flint import fmpq

from fwtheory.exact.arrays import Matrix, Vector, exact, norm_sq, rational, zeros
from fwtheory.exact.hulls import cheapest_weights
from fwtheory.exact.linalg import null_space, product, rank
from fwtheory.exact.polyhedra import Rows, maximise, vertices_of
from fwtheory.runtime.errors import Cause, Undecided

if TYPE_CHECKING:
    from fwtheory.constants.solution import Solution

# Up to this many vertices of F*, every subset is tried as a narrower cover.
_MOST_FOR_SUBSETS = 9


def require(holds: object, what: str) -> None:
    if not holds:
        raise Undecided(
            Cause.UNCONFIRMED,
            f"fwtheory could not confirm its own constants, as a second check denies that {what}",
        )


def confirm_optimal(found: Solution, x: Vector, name: str) -> None:
    polytope, f = found.problem.polytope, found.problem.objective
    gradient = f.gradient(x)
    require(polytope.contains(x) and gradient @ (x - polytope.lmo(gradient)) == 0, f"{name} is optimal")
    require(f.value(x) == found.f_star, f"f is f* at {name}")


class Optima:
    """The optima, as offsets d from the central one: in the set, with `level @ d = 0`, within `zones`.

    A smooth convex f has the same gradient at all its optima, and that is all that this rests on.
    Making one confirms that F* is the least face that holds the centre, and that no optimum leaves it.
    """

    def __init__(self, found: Solution) -> None:
        self.found, self.centre, self.polytope = found, found.central_optimum, found.problem.polytope
        confirm_optimal(found, self.centre, "the centre of X*")
        level, self.zones = found.form.same_gradient(self.centre)
        self.level = np.vstack([level, found.objective.gradient(self.centre)])
        tight_zones = self.zones.normals[self.zones.offsets == 0]
        confirm = self._confirm_by_rows if self.polytope.has_few_facets else self._confirm_by_vertices
        confirm(tight_zones)
        self._flat = _within(self.found.face.directions, np.vstack([self.level, tight_zones]))
        require(len(self._flat) == self.found.optimal_set.dim, "X* has the dimension found")

    def _confirm_by_rows(self, tight_zones: Matrix) -> None:
        polytope, face = self.polytope, self.found.face
        tight = polytope.inequalities.normals[polytope.slacks(self.centre) == 0]
        outward = tight.sum(axis=0) + zeros(len(self.centre))
        require(
            face.contains(self.centre)
            and outward @ (face.lmo(outward) - self.centre) == 0
            and face.dim == polytope.dim - rank(product(tight, polytope.directions.T)),
            "F* is the least face that holds X*",
        )
        flat = _within(polytope.directions, self.level)
        _confirm_stuck(product(np.vstack([tight, tight_zones]), flat.T))

    def _confirm_by_vertices(self, tight_zones: Matrix) -> None:
        offsets, own = self.polytope.vertices - self.centre, self.found.face.vertices - self.centre
        # Weights of at least 1 on all the face's vertices balance only about a point inside it.
        balance = Rows(own.T, -own.sum(axis=0))
        require(
            maximise(zeros(len(own)), Rows.none(len(own)), balance, non_negative=True) is not None,
            "F* is the least face that holds X*",
        )
        members = set(map(tuple, own.tolist()))
        off_face = exact([int(tuple(offset) not in members) for offset in offsets.tolist()])
        zones, level = product(tight_zones, offsets.T), product(self.level, offsets.T)
        gains = off_face - zones.sum(axis=0)
        limits = Rows(np.vstack([zones, gains]), exact([0] * len(zones) + [1]))
        best = maximise(gains, limits, Rows(level, zeros(len(level))), non_negative=True)
        require(gains @ best == 0, "X* lies in F*")

    @cached_property
    def _rows(self) -> Rows:
        """X*, in the coordinates of `_flat`."""
        normals, offsets = self.found.face.bounding_rows
        normals, offsets = Rows(normals, offsets - normals @ self.centre).joined(self.zones)
        return Rows(product(normals, self._flat.T), offsets)

    @cached_property
    def corners(self) -> Matrix:
        if not len(self._flat):
            return self.centre[None, :]
        return self.centre + product(vertices_of(self._rows, Rows.none(len(self._flat))), self._flat)

    def confirm_nearest(self, x: Vector, nearest: Vector) -> None:
        confirm_optimal(self.found, nearest, "the nearest optimum")
        if len(self._flat):
            farthest = self.centre + maximise(self._flat @ (x - nearest), self._rows) @ self._flat
            require((farthest - nearest) @ (x - nearest) <= 0, "no optimum is nearer than the one found")

    def confirm_cover(self, vertices: Matrix, diameter_sq: fmpq) -> None:
        require(all(map(self.polytope.is_vertex, vertices)), "the cover behind D* consists of vertices")
        require(brute_diameter_sq(vertices) <= diameter_sq, "the cover behind D* is that narrow")
        require(self._lie_in(vertices), "the cover behind D* holds X*")

    def confirm_no_cover_below(self, diameter_sq: fmpq) -> None:
        if not self.found.face.has_at_most(_MOST_FOR_SUBSETS):
            return
        vertices, tried = self.found.face.vertices, list[set[int]]()
        near = np.array([[norm_sq(u - v) < diameter_sq for u in vertices] for v in vertices])
        for size in range(len(vertices), 0, -1):
            for subset in map(list, itertools.combinations(range(len(vertices)), size)):
                if near[np.ix_(subset, subset)].all() and not any(set(subset) <= other for other in tried):
                    tried.append(set(subset))
                    require(not self._lie_in(vertices[subset]), "no narrower cover holds X*")

    def _lie_in(self, points: Matrix) -> bool:
        return all(cheapest_weights(points - x, zeros(len(points))) is not None for x in self.corners)


def brute_diameter_sq(points: Matrix) -> fmpq:
    return rational(
        max(((points[index:] - point) ** 2).sum(axis=1).max() for index, point in enumerate(points))
    )


def _within(directions: Matrix, normals: Matrix) -> Matrix:
    """A basis of the part of the span of `directions` that is orthogonal to `normals`."""
    return product(null_space(product(normals, directions.T)), directions)


def _confirm_stuck(normals: Matrix) -> None:
    """No direction leaves one of these tight rows without breaking another."""
    if normals.any():
        gains = -normals.sum(axis=0)
        best = maximise(gains, Rows(np.vstack([normals, gains]), exact([0] * len(normals) + [1])))
        require(gains @ best == 0, "X* lies in F*")

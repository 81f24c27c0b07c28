"""Splits a set into polytopes on which both f and the squared distance to X* are quadratic."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from fwtheory.exact.arrays import ONE, LinearMap, Matrix, Vector, exact, from_flint, identity, to_flint, zeros
from fwtheory.exact.faces import faces_of, masks, members
from fwtheory.exact.linalg import product, row_basis
from fwtheory.exact.polyhedra import Rows, hull_of, vertices_of
from fwtheory.sets.polytope import Polytope
from fwtheory.sets.rows import slack_table

if TYPE_CHECKING:
    from fwtheory.constants.solution import Solution


class Piece(NamedTuple):
    """The offset of its point x from the nearest optimum is `(x - origin) @ across`."""

    rows: Rows
    vertices: Matrix
    origin: Vector
    across: Matrix


def regions(solution: Solution) -> Iterator[Piece]:
    """For each face of X*, the points whose nearest optimum lies in it."""
    polytope, x_star = solution.problem.polytope, solution.x_star
    if solution.unique:
        yield Piece(polytope.inequalities, polytope.vertices, x_star, identity(len(x_star)))
        return
    # Then f − f* and the squared distance scale alike along an offset, and only its direction counts.
    conic = solution.objective.is_quadratic and solution.exposed_face.dim == polytope.dim
    corners, (normals, offsets), _ = hull_of(solution.optimal_set.vertices)
    tight = masks(slack_table(Rows(normals, offsets), corners) == 0)
    for face in faces_of(tight, len(corners)):
        own = corners[members(face)]
        origin, basis = own[0], row_basis(own - own[0])
        along = _projector(basis)
        across = identity(len(origin)) - along
        outward = product(corners - origin, across)
        rows, equalities = Rows(outward, LinearMap(outward) @ origin), polytope.equalities
        if conic:
            rows = _directions_at(polytope, own).joined(rows)
            equalities = equalities.joined(Rows(basis, LinearMap(basis) @ origin))
        else:
            within = Rows(product(normals, along), offsets - LinearMap(product(normals, across)) @ origin)
            rows = polytope.inequalities.joined(within).joined(rows)
        yield Piece(rows, vertices_of(rows, equalities), origin, across)


def _directions_at(polytope: Polytope, points: Matrix) -> Rows:
    """The rows that are tight at all of `points`, and a simplex around the first to bound them."""
    tight = polytope.slacks(points.sum(axis=0) / len(points)) == 0
    around = np.vstack([-identity(polytope.ambient_dim), zeros(polytope.ambient_dim) + ONE])
    return polytope.inequalities.take(tight).joined(Rows(around, around @ points[0] + 1))


def halves_at_kink(solution: Solution, piece: Piece) -> list[Piece]:
    """The two sides of a kink of the objective, if one passes through the piece."""
    equalities = solution.problem.polytope.equalities
    for row, kink in solution.form.kinks():
        heights = LinearMap(piece.vertices) @ row
        if heights.min() < kink < heights.max():
            sides = [piece.rows.joined(Rows(sign * row[None, :], exact([sign * kink]))) for sign in (1, -1)]
            return [piece._replace(rows=rows, vertices=vertices_of(rows, equalities)) for rows in sides]
    return []


def _projector(basis: Matrix) -> Matrix:
    if not len(basis):
        return zeros((basis.shape[1], basis.shape[1]))
    rows = to_flint(basis)
    return from_flint(rows.transpose() * (rows * rows.transpose()).solve(rows))

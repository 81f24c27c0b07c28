"""The exact constants of an interpolating objective, which is the convex hull of some bowls."""

import itertools
import math
from collections.abc import Iterator

import numpy as np
from flint import fmpq

from fwtheory.constants import curvature
from fwtheory.constants.audit_optima import require
from fwtheory.constants.forms.base import Form
from fwtheory.constants.refining import narrowing
from fwtheory.constants.solver import minimise
from fwtheory.exact.arrays import Matrix, Vector, exact, from_flint, identity, norm_sq, same, to_flint, zeros
from fwtheory.exact.linalg import product, rank
from fwtheory.exact.polyhedra import Rows, hull_of, maximise, vertices_of
from fwtheory.exact.real import Number, Real, Value, between, enclose, minimum
from fwtheory.exact.spectrum import least_eigenvalue
from fwtheory.objectives.interpolating import Bowls, Interpolating
from fwtheory.sets.box import Box
from fwtheory.sets.polytope import Hull, Polytope

# At each effort: the most sets of bowls that are tried as cells.
MOST_MIXTURES = (0, 300, 5000, 40_000)
_SAMPLED_DIRECTIONS = 3


class InterpolatingForm(Form):
    f: Interpolating
    has_known_pieces = False

    def stated_beta(self) -> fmpq:
        return self.f.smoothness

    def minimiser(self) -> Vector:
        return minimise(self.polytope, self.f, self.f.points)

    def lower_hessian(self) -> Matrix:
        return zeros(self.polytope.ambient_dim) + self.f.convexity

    def upper_hessian(self) -> Matrix:
        return zeros(self.polytope.ambient_dim) + self.f.smoothness

    def optimal_set(self) -> Polytope:
        face, x_star = self.solution.exposed_face, self.solution.x_star
        touching = self.f.touching(x_star)
        if not face.dim or len(touching) == 1:
            return Box(x_star, x_star)
        _, rows, equalities = hull_of(touching)
        return Hull(vertices_of(face.bounding_rows.joined(rows), face.equalities.joined(equalities)))

    def is_optimal_on(self, face: Polytope) -> bool:
        """f may be flat on just a part of it."""
        return not any(self.f.value(vertex) > self.solution.f_star for vertex in face.vertices)

    def _sample_points(self) -> list[Vector]:
        start, x_star = self.solution.problem.start, self.solution.x_star
        slopes = [*self.polytope.directions[:_SAMPLED_DIRECTIONS], self.f.gradient(start)]
        corners = [self.polytope.lmo(sign * slope) for slope in slopes for sign in (1, -1)]
        return [start, x_star, *corners, *((corner + 7 * x_star) / 8 for corner in corners)]

    def _secant_curvatures(self) -> list[fmpq]:
        """Between some points of the set. Each lies between σ and β."""
        points = [(x, self.f.gradient(x)) for x in self._sample_points()]
        pairs = itertools.combinations(points, 2)
        return [(g - h) @ (x - y) / norm_sq(x - y) for (x, g), (y, h) in pairs if (x != y).any()]

    def least_beta(self) -> Value:
        """f has its full curvature across the centres of the bowls that make it up at a point.

        The bowls that make it up at nearby points are among those.
        """
        f, directions = self.f, self.polytope.directions
        for x in self._sample_points():
            heights = f.heights(x, f.gradient(x))
            centres = f.bowls.centres[heights == heights.min()]
            if rank(product(centres - centres[0], directions.T)) < len(directions):
                return f.smoothness
        return between(max(self._secant_curvatures()), f.smoothness)

    def strong_convexity(self) -> Value:
        if not self.solution.unique:
            return self.f.convexity
        return narrowing(self._convexity_at)

    def _convexity_at(self, effort: int) -> Number:
        polytope, f = self.polytope, self.f
        if effort and polytope.has_at_most(curvature.MOST_VERTICES[effort]):
            found = _least_on_cells(polytope, f, MOST_MIXTURES[effort])
            if found is None:
                return between(f.convexity, f.smoothness)
            return between(*enclose(found, effort))
        least = min(self._secant_curvatures())
        # Where f is not one bowl, it has its least curvature between the centres of two.
        if least < f.smoothness and polytope.dim == polytope.ambient_dim:
            return f.convexity
        return between(f.convexity, least)

    def probes(self) -> Iterator[Vector]:
        yield self.solution.problem.start
        yield from self.polytope.vertices

    def same_gradient(self, x: Vector) -> tuple[Matrix, Rows]:
        points, gradient = self.f.touching(x), self.f.gradient(x)
        require(all(same(self.f.gradient(point), gradient) for point in points), "f is flat on X*")
        if len(points) == 1:
            return identity(len(x)), Rows.none(len(x))
        _, facets, equalities = hull_of(points - x)
        return equalities.normals, facets

    def why_no_growth(self) -> str:
        return "f is not strongly convex"


def _least_on_cells(polytope: Polytope, f: Interpolating, most_cells: int) -> Value | None:
    """σ, as the least over the cells on which f is quadratic. None where they may be too many."""
    count, largest = len(f.points), min(len(f.points), polytope.ambient_dim + 1)
    if sum(math.comb(count, size) for size in range(1, largest + 1)) > most_cells:
        return None
    values = []
    for along in _flat_projectors(polytope, f.bowls, largest):
        hessian = identity(len(along)) * f.smoothness - along * f.bowls.bend
        values.append(least_eigenvalue(hessian, polytope.directions))
        if enclose(values[-1])[1] == f.convexity:
            return f.convexity
    return Real(lambda effort: minimum(*(between(*enclose(value, effort)) for value in values)))


def _flat_projectors(polytope: Polytope, bowls: Bowls, largest: int) -> Iterator[Matrix]:
    """A cell is where certain bowls make up f, which then has its least curvature along their centres.

    For each cell that fills a part of the set, this gives the projector onto those directions.
    """
    for size in range(largest, 0, -1):
        for base, *others in itertools.combinations(range(len(bowls.floors)), size):
            centres, floors = bowls.centres - bowls.centres[base], bowls.floors - bowls.floors[base]
            edges = centres[others]
            if rank(edges) < len(others):
                continue
            inverse = from_flint(to_flint(product(edges, edges.T)).inv())
            offsets = (polytope.vertices - bowls.centres[base]).T
            # Each column extends the cell's formulas to one vertex. Within the cell, no row is negative.
            weights = product(inverse, product(edges, offsets) - floors[others, None] / bowls.bend)
            slopes = bowls.bend * (offsets - product(edges.T, weights))
            heights = floors[:, None] - product(centres, slopes)
            if _has_interior(np.vstack([weights, 1 - weights.sum(axis=0), heights])):
                yield product(edges.T, product(inverse, edges))


def _has_interior(slacks: Matrix) -> bool:
    """Whether affine functions, given by their values at the vertices, are all ≥ 0 on an open part of it."""
    slacks = exact(slacks[(slacks != 0).any(axis=1)])
    if not (slacks > 0).any(axis=1).all():
        return False
    # Some multiple of a mixture of the vertices then has every slack at 1 or more.
    rows = Rows(-slacks, zeros(len(slacks)) - 1)
    return maximise(zeros(slacks.shape[1]), rows, non_negative=True) is not None

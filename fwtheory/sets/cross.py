"""The cross-polytope, which is the ℓ₁ ball, and the ℓ∞ ball."""

import itertools
import math
from collections.abc import Iterable
from functools import cached_property
from typing import Any

import numpy as np
from flint import fmpq

from fwtheory.exact.arrays import ONE, Matrix, Vector, exact, identity, is_exact, rational, to_json, zeros
from fwtheory.exact.capped import summing_to_at_most
from fwtheory.exact.polyhedra import Rows
from fwtheory.exact.real import Number, between
from fwtheory.runtime.errors import Cause, InputError, Undecided
from fwtheory.sets.base import Family, TieBreak, first, pick
from fwtheory.sets.box import Box
from fwtheory.sets.choices import Choices
from fwtheory.sets.polytope import MOST_VERTICES, Face, Hull, Polytope

_LARGEST_LISTED = 1000
# With more facets than this, faces are found without them.
MOST_SIGN_ROWS = 300


def checked_radius(radius: fmpq) -> fmpq:
    if radius <= 0:
        raise InputError(f"the radius is {radius}, and must be positive")
    return radius


def sign_rows(dim: int, radius: fmpq) -> Rows:
    """The facets of an ℓ₁ ball."""
    if 1 << dim > MOST_VERTICES:
        raise Undecided(Cause.TOO_COSTLY, f"an ℓ₁ ball of dimension {dim} has too many facets to list")
    signs = exact(list(itertools.product((-1, 1), repeat=dim)))
    return Rows(signs, zeros(len(signs)) + radius)


def l1_excess(point: Vector, radius: float) -> float:
    return max(0.0, float(np.abs(point).sum()) - radius) / math.sqrt(np.count_nonzero(point) or 1)


class CrossPolytope(Polytope):
    family = "cross-polytope"

    def __init__(self, dim: int, radius: fmpq = ONE) -> None:
        self.ambient_dim = dim
        self.radius = checked_radius(radius)

    def lmo(self, direction: Vector, ties: TieBreak = first) -> Vector:
        if ties is first and not direction.dtype.hasobject:
            return self._float_vertex(direction)
        scores = np.concatenate([direction, -direction])
        best = scores.argmin() if ties is first else pick(np.flatnonzero(scores == scores.min()), ties)
        negative, axis = divmod(best, self.ambient_dim)
        radius = self.radius if is_exact(direction) else float(self.radius)
        vertex = zeros(self.ambient_dim, like=direction)
        vertex[axis] = -radius if negative else radius
        return vertex

    def _float_vertex(self, direction: Vector) -> Vector:
        """A solver's inner loop, where every call of NumPy counts."""
        lowest, highest = direction.argmin(), direction.argmax()
        vertex = np.zeros(self.ambient_dim)
        if direction[lowest] <= -direction[highest]:
            vertex[lowest] = self._float_radius
        else:
            vertex[highest] = -self._float_radius
        return vertex

    @cached_property
    def _float_radius(self) -> float:
        return float(self.radius)

    def nep(self, point: Vector, ties: TieBreak = first) -> Vector:
        return self.lmo(-point, ties)

    def describe(self) -> dict[str, Any]:
        return {"family": self.family, "dim": self.ambient_dim, "radius": to_json(self.radius)}

    def list_vertices(self) -> Matrix:
        if self.dim > _LARGEST_LISTED:
            raise Undecided(
                Cause.TOO_COSTLY,
                f"a cross-polytope of dimension {self.dim} is too large to list its vertices",
            )
        return np.vstack([self.directions, -self.directions]) * self.radius

    @property
    def dim(self) -> int:
        return self.ambient_dim

    @property
    def vertex_count(self) -> int:
        return 2 * self.dim

    @property
    def facet_count(self) -> int:
        return 1 << self.dim

    @cached_property
    def directions(self) -> Matrix:
        return identity(self.ambient_dim)

    @cached_property
    def inequalities(self) -> Rows:
        return sign_rows(self.dim, self.radius)

    @property
    def has_few_facets(self) -> bool:
        return self.facet_count <= MOST_SIGN_ROWS

    @cached_property
    def diameter_sq(self) -> fmpq:
        return 4 * self.radius**2

    @property
    def sphere_centre(self) -> Vector:
        return np.zeros(self.ambient_dim)

    @property
    def largest_taxicab_norm(self) -> float:
        return float(self.radius)

    def known_conditioning(self) -> tuple[fmpq, Number] | None:
        return self.enclosed_conditioning(self.dim)

    def enclosed_conditioning(self, rows: int) -> tuple[fmpq, Number] | None:
        """Of a face of this dimension. Rows of signs have the squared length d, which bounds ψ² above.

        Those with one sign turned are independent, and each has the product d − 2 with the unturned one.
        """
        if self.has_few_facets or self.dim < 3:
            return None
        return 2 * self.radius, between(fmpq(rows * (self.dim - 2) ** 2, self.dim), fmpq(rows * self.dim))

    def _face(self, members: Vector) -> Polytope:
        return self if members.all() else _SimplexFace(self, members)

    def known_width(self) -> tuple[fmpq, Polytope | None]:
        count = max(1, self.dim - 1)
        face = Hull(self.directions[:count] * self.radius) if self.dim <= _LARGEST_LISTED else None
        return self.radius**2 / count if self.dim > 1 else self.diameter_sq, face

    def contains(self, point: Vector) -> bool:
        return bool(np.abs(point).sum() <= self.radius)

    def excess(self, point: Vector) -> float:
        return l1_excess(point, float(self.radius))

    def face_containing(self, points: Iterable[Vector]) -> Polytope:
        table = np.array(list(points))
        middle = table.sum(axis=0) / len(table)
        return self if np.abs(middle).sum() < self.radius else self._face(np.append(middle > 0, middle < 0))

    def float_projection(self, point: Vector) -> Vector:
        radius = float(self.radius)
        return radius * np.sign(point) * summing_to_at_most(1, np.abs(point) / radius)

    def known_inner_radius_sq(self, x: Vector) -> fmpq:
        return rational((self.radius - np.abs(x).sum()) ** 2 / self.dim)

    def known_longest_chord_sq(self, hessian: Matrix, most_pairs: int) -> fmpq:
        diagonal = hessian if hessian.ndim == 1 else hessian.diagonal()
        return rational(diagonal.max() * self.diameter_sq)


class _SimplexFace(Face):
    _whole: CrossPolytope

    def known_conditioning(self) -> tuple[fmpq, Number] | None:
        return self._whole.enclosed_conditioning(self.dim) if self.dim else None


def max_norm_ball(dim: int, radius: fmpq = ONE) -> Box:
    corner = zeros(dim) + checked_radius(radius)
    return Box(-corner, corner)


def draw_cross_polytope(choices: Choices, max_dim: int = 4) -> CrossPolytope:
    radii = [fmpq(1), fmpq(2), fmpq(3), fmpq(1, 2), fmpq(10)]
    return CrossPolytope(choices.integer(1, max_dim), choices.pick(radii))


_BALL = {"dim": "count", "radius": "number"}
FAMILIES = {
    "cross-polytope": Family(CrossPolytope, _BALL, draw_cross_polytope),
    "l1-ball": Family(CrossPolytope, _BALL),
    "linf-ball": Family(max_norm_ball, _BALL),
}

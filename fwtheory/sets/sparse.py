"""The K-sparse polytope: the hull of the vectors with k entries ±radius and all others 0."""

import itertools
import math
from functools import cached_property
from typing import Any

import numpy as np
from flint import fmpq

from fwtheory.exact.arrays import ONE, Matrix, Vector, exact, identity, is_exact, to_json, zeros
from fwtheory.exact.capped import summing_to_at_most
from fwtheory.exact.polyhedra import Rows
from fwtheory.runtime.errors import Cause, InputError, Undecided
from fwtheory.sets.base import RADII, Family, TieBreak, first, least_first
from fwtheory.sets.choices import Choices
from fwtheory.sets.cross import (
    MOST_SIGN_ROWS,
    CrossPolytope,
    checked_radius,
    l1_excess,
    max_norm_ball,
    sign_rows,
)
from fwtheory.sets.polytope import MOST_VERTICES, Polytope

_MOST_ENTRIES = 2_000_000


class KSparse(Polytope):
    """It is the ℓ₁ ball of radius k · `radius`, cut by the ℓ∞ ball of radius `radius`."""

    family = "k-sparse"

    def __init__(self, dim: int, k: int, radius: fmpq = ONE) -> None:
        if k > dim:
            raise InputError(f"k is {k}, and may not exceed the dimension {dim}")
        self.ambient_dim, self.k = dim, k
        self.radius = checked_radius(radius)

    def lmo(self, direction: Vector, ties: TieBreak = first) -> Vector:
        radius = self.radius if is_exact(direction) else float(self.radius)
        chosen = np.fromiter(least_first(-np.abs(direction), ties), dtype=int, count=self.k)
        negative = direction[chosen] > 0
        if ties is not first:
            for place in np.flatnonzero(direction[chosen] == 0):
                negative[place] = ties(2)
        vertex = zeros(self.ambient_dim, like=direction)
        vertex[chosen], vertex[chosen[negative]] = radius, -radius
        return vertex

    def nep(self, point: Vector, ties: TieBreak = first) -> Vector:
        return self.lmo(-point, ties)

    def describe(self) -> dict[str, Any]:
        return {"family": self.family, "dim": self.ambient_dim, "k": self.k, "radius": to_json(self.radius)}

    def list_vertices(self) -> Matrix:
        if self.vertex_count > min(MOST_VERTICES, _MOST_ENTRIES // self.dim):
            raise Undecided(
                Cause.TOO_COSTLY, f"a K-sparse polytope of dimension {self.dim} has too many vertices to list"
            )
        signs = exact(list(itertools.product((-1, 1), repeat=self.k))) * self.radius
        vertices = zeros((self.vertex_count, self.dim))
        for place, support in enumerate(itertools.combinations(range(self.dim), self.k)):
            vertices[place * len(signs) : (place + 1) * len(signs), list(support)] = signs
        return vertices

    @property
    def dim(self) -> int:
        return self.ambient_dim

    @property
    def vertex_count(self) -> int:
        return math.comb(self.dim, self.k) << self.k

    @property
    def facet_count(self) -> int:
        return 2 * self.dim * self._has_box_rows + (1 << self.dim) * (self.k < self.dim)

    @property
    def _has_box_rows(self) -> bool:
        return self.k > 1 or self.dim == 1

    @property
    def has_few_facets(self) -> bool:
        return self.facet_count <= MOST_SIGN_ROWS

    @cached_property
    def directions(self) -> Matrix:
        return identity(self.ambient_dim)

    @cached_property
    def inequalities(self) -> Rows:
        rows = sign_rows(self.dim, self.k * self.radius) if self.k < self.dim else Rows.none(self.dim)
        box = Rows(np.vstack([-self.directions, self.directions]), zeros(2 * self.dim) + self.radius)
        return rows.joined(box) if self._has_box_rows else rows

    @cached_property
    def diameter_sq(self) -> fmpq:
        return 4 * self.k * self.radius**2

    @property
    def sphere_centre(self) -> Vector:
        return np.zeros(self.ambient_dim)

    @property
    def largest_taxicab_norm(self) -> float:
        return float(self.k * self.radius)

    def known_width(self) -> tuple[fmpq, Polytope | None] | None:
        if self.k == self.dim:
            return max_norm_ball(self.dim, self.radius).known_width()
        return CrossPolytope(self.dim, self.radius).known_width() if self.k == 1 else None

    def contains(self, point: Vector) -> bool:
        sizes = np.abs(point)
        return bool(sizes.max() <= self.radius and sizes.sum() <= self.k * self.radius)

    def excess(self, point: Vector) -> float:
        radius = float(self.radius)
        return max(l1_excess(point, self.k * radius), float(np.abs(point).max()) - radius)

    def float_projection(self, point: Vector) -> Vector:
        radius = float(self.radius)
        return radius * np.sign(point) * summing_to_at_most(self.k, np.abs(point) / radius)


def _draw(choices: Choices) -> KSparse:
    dim = choices.integer(1, 4)
    return KSparse(dim, choices.integer(1, dim), choices.pick(RADII))


FAMILIES = {"k-sparse": Family(KSparse, {"dim": "count", "k": "count", "radius": "number"}, _draw)}

"""Polytopes whose vertices are the indicator vectors of combinatorial objects."""

import itertools
from abc import abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property

import numpy as np
from flint import fmpq

from fwtheory.exact.arrays import ONE, Matrix, Vector, exact, is_exact, rational, zeros
from fwtheory.runtime.errors import Cause, InputError, Undecided
from fwtheory.sets.base import FeasibleSet, TieBreak, first
from fwtheory.sets.polytope import MOST_VERTICES, Polytope

# Finding the next vertex can cost the square of the dimension.
_LISTING_WORK = 20_000_000
_ALWAYS_LISTED = 64


class ZeroOnePolytope(Polytope):
    """A family says how to find a cheapest object and how to list them all, as lists of coordinates."""

    is_zero_one = True

    @abstractmethod
    def cheapest(self, costs: Vector, ties: TieBreak) -> Sequence[int]:
        """The support of a vertex of least cost. Each such vertex is the answer for some `ties`."""

    @abstractmethod
    def supports(self) -> Iterator[Sequence[int]]:
        """The support of each vertex, once, with polynomial work between one and the next."""

    def lmo(self, direction: Vector, ties: TieBreak = first) -> Vector:
        return self._indicator(self.cheapest(direction, ties), is_exact(direction))

    def nep(self, point: Vector, ties: TieBreak = first) -> Vector:
        # ‖v‖² = ⟨v, 1⟩ for a vector of zeros and ones.
        return self.lmo(1 - 2 * point, ties)

    def excess(self, point: Vector) -> float:
        return FeasibleSet.excess(self, point)

    @property
    def is_costly_to_test(self) -> bool:
        return not self.is_cube_section

    @property
    def sphere_centre(self) -> Vector:
        return np.full(self.ambient_dim, 0.5)

    @property
    def largest_taxicab_norm(self) -> float:
        return float(self.lmo(-np.ones(self.ambient_dim)).sum())

    def vertex_for(self, direction: Vector) -> Vector:
        return exact(self.lmo(direction))

    def known_vertex_count(self) -> int | None:
        """Where a closed form gives it."""
        return None

    @cached_property
    def _known_count(self) -> int | None:
        return self.known_vertex_count()

    @property
    def vertex_count(self) -> int:
        return self._known_count or len(self.vertices)

    def has_at_most(self, vertices: int) -> bool:
        if count := self._known_count:
            return count <= vertices
        return next(itertools.islice(self.supports(), vertices, None), None) is None

    def list_vertices(self) -> Matrix:
        if not self.has_at_most(
            max(_ALWAYS_LISTED, min(MOST_VERTICES, _LISTING_WORK // self.ambient_dim**2))
        ):
            raise Undecided(
                Cause.TOO_COSTLY, f"this {self.family} polytope is too large to list its vertices"
            )
        return np.array([self._indicator(support, True) for support in self.supports()])

    def _indicator(self, support: Sequence[int], exactly: bool) -> Vector:
        vertex = zeros(self.ambient_dim) if exactly else np.zeros(self.ambient_dim)
        vertex[list(support)] = ONE if exactly else 1.0
        return vertex

    def known_variance(self, x: Vector) -> fmpq:
        return rational(x @ (1 - x))


def checked_edges(edges: Iterable[Sequence[int]]) -> list[tuple[int, int]]:
    pairs = []
    for index, edge in enumerate(edges):
        if len(edge) != 2:
            raise InputError(f"edges[{index}] has {len(edge)} entries, and an edge has 2")
        pairs.append((int(edge[0]), int(edge[1])))
    if not pairs:
        raise InputError("edges is empty")
    return pairs

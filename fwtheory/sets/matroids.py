"""Base polytopes of partition matroids, of graphs, and of a matroid given by its independent sets."""

import itertools
import math
from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from typing import Any

import numpy as np
from flint import fmpq, fmpz_mat

from fwtheory.exact import linalg
from fwtheory.exact.arrays import Matrix, Vector, check_size, exact, identity, to_json
from fwtheory.exact.capped import summing_by_blocks
from fwtheory.runtime.errors import InputError
from fwtheory.sets.base import Family, TieBreak, first
from fwtheory.sets.choices import Choices
from fwtheory.sets.cube_sections import CubeSection, Terms
from fwtheory.sets.greedy import Grower, MatroidBases
from fwtheory.sets.pebbles import overload
from fwtheory.sets.polytope import Polytope
from fwtheory.sets.section_faces import SectionFace
from fwtheory.sets.simplices import product_width_sq
from fwtheory.sets.zero_one import checked_edges


class PartitionBases(CubeSection, MatroidBases):
    """The coordinates come in blocks of the given `sizes`, and a base takes `ranks[i]` from block i."""

    is_capped = True

    def __init__(self, sizes: Sequence[int], ranks: Sequence[int]) -> None:
        if len(sizes) != len(ranks):
            raise InputError(f"sizes has {len(sizes)} entries and ranks has {len(ranks)}")
        for size, rank in zip(sizes, ranks, strict=True):
            if rank > size:
                raise InputError(f"the set is empty: a rank of {rank} exceeds its {size} elements")
        self.sizes, self.ranks = list(sizes), list(ranks)
        self.family = "uniform-matroid" if len(sizes) == 1 else "partition-matroid"
        self.ambient_dim = sum(sizes)
        self._block = np.repeat(np.arange(len(sizes)), sizes)

    def _grower(self) -> Grower:
        room = self.ranks.copy()

        def add(element: int) -> bool:
            room[self._block[element]] -= 1
            return bool(room[self._block[element]] >= 0)

        return add

    @cached_property
    def _leading(self) -> Vector:
        """The first `ranks[i]` places of each block."""
        starts = np.cumsum(self.sizes) - self.sizes
        return np.flatnonzero(np.arange(self.ambient_dim) < (starts + self.ranks)[self._block])

    def cheapest(self, costs: Vector, ties: TieBreak) -> list[int]:
        if ties is not first:
            return MatroidBases.cheapest(self, costs, ties)
        order = np.argsort(costs, kind="stable")
        return list(order[np.argsort(self._block[order], kind="stable")][self._leading].tolist())

    @cached_property
    def terms(self) -> Terms:
        return Terms(self._block, np.arange(self.ambient_dim), np.ones_like(self._block))

    @cached_property
    def ranges(self) -> tuple[Vector, Vector]:
        return np.equal(self.ranks, self.sizes)[self._block], np.not_equal(self.ranks, 0)[self._block]

    def fixing(self, least: Vector, most: Vector) -> CubeSection:
        kept = np.flatnonzero(least != most)
        sizes, taken = (np.bincount(self._block[part], minlength=len(self.sizes)) for part in (kept, least))
        return SectionFace(
            self, PartitionBases(sizes.tolist(), (self.ranks - taken).tolist()), kept, (least, most)
        )

    @property
    def blocks(self) -> list[tuple[int, int]]:
        """For each block that has a choice, its size and the lesser of the numbers taken and left."""
        pairs = zip(self.sizes, self.ranks, strict=True)
        return [(size, min(rank, size - rank)) for size, rank in pairs if 0 < rank < size]

    def known_vertex_count(self) -> int:
        return math.prod(math.comb(*block) for block in self.blocks)

    @cached_property
    def dim(self) -> int:
        return sum(size - 1 for size, _ in self.blocks)

    @property
    def facet_count(self) -> int:
        return sum(size * min(rank, 2) for size, rank in self.blocks)

    @cached_property
    def diameter_sq(self) -> fmpq:
        return fmpq(2 * sum(rank for _, rank in self.blocks))

    def known_width(self) -> tuple[fmpq, Polytope] | None:
        """Where each block takes one element or leaves one, this is a product of simplices."""
        if any(rank > 1 for _, rank in self.blocks):
            return None
        pairs = zip(self.sizes, self.ranks, strict=True)
        costs = [
            (place < size // 2) * (1 if rank == 1 else -1) for size, rank in pairs for place in range(size)
        ]
        return product_width_sq(size for size, _ in self.blocks), self.exposed_face(exact(costs))

    def describe(self) -> dict[str, Any]:
        if self.family == "uniform-matroid":
            return {"family": self.family, "dim": self.ambient_dim, "rank": self.ranks[0]}
        return {"family": self.family, "sizes": self.sizes, "ranks": self.ranks}

    def float_projection(self, point: Vector) -> Vector:
        blocks = np.split(np.arange(self.ambient_dim), np.cumsum(self.sizes)[:-1])
        return summing_by_blocks(zip(blocks, self.ranks, strict=True), point)


class SpanningTrees(MatroidBases):
    """A coordinate for each edge of a connected graph. Here the greedy algorithm is Kruskal's."""

    family = "spanning-trees"

    def __init__(self, edges: Iterable[Sequence[int]]) -> None:
        self.edges = checked_edges(edges)
        self.ambient_dim = len(self.edges)
        self._nodes = {node for edge in self.edges for node in edge}
        if self.rank < len(self._nodes) - 1:
            raise InputError("the set is empty: the graph is not connected")

    def _grower(self) -> Grower:
        parent = {node: node for node in self._nodes}

        def root(node: int) -> int:
            while parent[node] != node:
                parent[node] = parent[parent[node]]
                node = parent[node]
            return node

        def add(edge: int) -> bool:
            left, right = map(root, self.edges[edge])
            parent[left] = right
            return left != right

        return add

    def _exchanges(self, independent: set[int], element: int) -> list[int] | None:
        """The path that joins the ends of the edge."""
        neighbours: dict[int, list[tuple[int, int]]] = {node: [] for node in self._nodes}
        for edge in independent:
            left, right = self.edges[edge]
            neighbours[left].append((right, edge))
            neighbours[right].append((left, edge))
        start, end = self.edges[element]
        paths: dict[int, list[int]] = {start: []}
        queue = [start]
        for node in queue:
            for other, edge in neighbours[node]:
                if other not in paths:
                    paths[other] = [*paths[node], edge]
                    queue.append(other)
            if end in paths:
                return paths[end]
        return None

    def known_vertex_count(self) -> int:
        """Kirchhoff's determinant."""
        place = {node: index for index, node in enumerate(self._nodes)}
        check_size(len(place), len(place))
        laplacian = np.zeros((len(place), len(place)), dtype=int)
        for left, right in self.edges:
            if left != right:
                ends = [place[left], place[right]]
                laplacian[np.ix_(ends, ends)] += [[1, -1], [-1, 1]]
        return int(fmpz_mat(laplacian[1:, 1:].tolist()).det())

    def contains(self, point: Vector) -> bool:
        return bool((point >= 0).all() and point.sum() == self.rank and overload(self.edges, point) == 0)

    def excess(self, point: Vector) -> float:
        surplus = max(abs(point.sum() - self.rank), overload(self.edges, point.clip(0)))
        return float(max(-point.min(), surplus / math.sqrt(self.ambient_dim)))

    def describe(self) -> dict[str, Any]:
        return {"family": self.family, "edges": [list(edge) for edge in self.edges]}


class IndependenceBases(MatroidBases):
    """The bases of the matroid on 0, …, dim − 1 whose independent sets `is_independent` accepts."""

    family = "matroid"

    def __init__(self, dim: int, is_independent: Callable[[frozenset[int]], bool]) -> None:
        self.ambient_dim = dim
        self.is_independent = is_independent

    def _grower(self) -> Grower:
        chosen: set[int] = set()

        def add(element: int) -> bool:
            if self.is_independent(frozenset({*chosen, element})):
                chosen.add(element)
            return element in chosen

        return add

    @cached_property
    def _is_small(self) -> bool:
        return self.has_at_most(64)

    def list_vertices(self) -> Matrix:
        return np.array(sorted(super().list_vertices().tolist()), dtype=object)

    def lmo(self, direction: Vector, ties: TieBreak = first) -> Vector:
        """A small one breaks ties as the hull that it is saved as, so that its witnesses replay."""
        return Polytope.lmo(self, direction, ties) if self._is_small else super().lmo(direction, ties)

    def describe(self) -> dict[str, Any]:
        # A file cannot hold a function.
        return {"vertices": to_json(self.vertices)}


def uniform_bases(dim: int, rank: int) -> PartitionBases:
    return PartitionBases([dim], [rank])


def draw_trees(choices: Choices) -> SpanningTrees:
    """A tree, and further edges up to 6 in all: at most 20 trees."""
    nodes = range(choices.integer(2, 5))
    tree = [(choices.integer(0, node - 1), node) for node in nodes[1:]]
    further = choices.some(list(itertools.combinations(nodes, 2)), 6 - len(tree))
    return SpanningTrees([*tree, *further])


def draw_uniform(choices: Choices) -> PartitionBases:
    dim = choices.integer(2, 6)
    return uniform_bases(dim, choices.integer(1, dim - 1))


def draw_partition(choices: Choices) -> PartitionBases:
    sizes = [choices.integer(2, 4), choices.integer(2, 3)]
    return PartitionBases(sizes, [choices.integer(1, size - 1) for size in sizes])


def draw_linear(choices: Choices) -> IndependenceBases:
    """Up to 6 vectors, the unit vectors among them, known only through their independence function."""
    dim = choices.integer(1, 3)
    further = choices.matrix(choices.integer(1, 3), dim, -1, 2)
    further[~(further != 0).any(axis=1), 0] += 1  # a zero vector is in no basis
    vectors = np.vstack([identity(dim), further])
    return IndependenceBases(len(vectors), lambda chosen: linalg.rank(vectors[sorted(chosen)]) == len(chosen))


FAMILIES = {
    "uniform-matroid": Family(uniform_bases, {"dim": "count", "rank": "count"}, draw_uniform),
    "partition-matroid": Family(PartitionBases, {"sizes": "counts", "ranks": "counts"}, draw_partition),
    "spanning-trees": Family(SpanningTrees, {"edges": "indices"}, draw_trees),
}

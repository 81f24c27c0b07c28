"""Base polytopes of matroids, among them spanning trees. The oracle is the greedy algorithm."""

import itertools
from abc import abstractmethod
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np

from fwtheory.exact.arrays import Vector, to_json
from fwtheory.sets.base import Family, TieBreak, first
from fwtheory.sets.zero_one import ZeroOnePolytope, checked_edges
from fwtheory.support.errors import InputError

# Adds an element to an independent set where that keeps it independent, and says whether it did.
_Grower: TypeAlias = Callable[[int], bool]


class MatroidBases(ZeroOnePolytope):
    @abstractmethod
    def _grower(self) -> _Grower:
        """Starts from the empty set."""

    @cached_property
    def rank(self) -> int:
        return sum(map(self._grower(), range(self.ambient_dim)))

    def cheapest(self, costs: Vector, ties: TieBreak) -> list[int]:
        order = np.argsort(costs, kind="stable").tolist()
        return self._greedy(order if ties is first else _ties_reordered(order, costs, ties))

    def supports(self) -> Iterator[Sequence[int]]:
        # Each entry is a base, with the number of its first elements that are settled.
        pending = [(self._greedy(range(self.ambient_dim)), 0)]
        while pending:
            base, settled = pending.pop()
            yield base
            for place in range(settled, self.rank):
                other = self._greedy([*base[:place], *range(base[place] + 1, self.ambient_dim)])
                if len(other) == self.rank:
                    pending.append((other, place))

    def _greedy(self, order: Iterable[int]) -> list[int]:
        return list(itertools.islice(filter(self._grower(), order), self.rank))


def _ties_reordered(order: list[int], costs: Vector, ties: TieBreak) -> Iterator[int]:
    for _, group in itertools.groupby(order, key=costs.__getitem__):
        tied = list(group)
        while tied:
            yield tied.pop(ties(len(tied)) if len(tied) > 1 else 0)


class PartitionBases(MatroidBases):
    """The coordinates come in blocks of the given `sizes`, and a base takes `ranks[i]` from block i."""

    is_cube_section = True

    def __init__(self, sizes: Sequence[int], ranks: Sequence[int]) -> None:
        if len(sizes) != len(ranks):
            raise InputError(f"sizes has {len(sizes)} entries and ranks has {len(ranks)}")
        for size, rank in zip(sizes, ranks, strict=True):
            if rank > size:
                raise InputError(f"the set is empty: a rank of {rank} exceeds its {size} elements")
        self.sizes, self.ranks = list(sizes), list(ranks)
        self.family = "uniform-matroid" if len(sizes) == 1 else "partition-matroid"
        self.ambient_dim = sum(sizes)
        self._block = np.repeat(np.arange(len(sizes)), sizes).tolist()

    def _grower(self) -> _Grower:
        room = self.ranks.copy()

        def add(element: int) -> bool:
            room[self._block[element]] -= 1
            return bool(room[self._block[element]] >= 0)

        return add

    def describe(self) -> dict[str, Any]:
        if self.family == "uniform-matroid":
            return {"family": self.family, "dim": self.ambient_dim, "rank": self.ranks[0]}
        return {"family": self.family, "sizes": self.sizes, "ranks": self.ranks}


class SpanningTrees(MatroidBases):
    """A coordinate for each edge of a connected graph. Here the greedy algorithm is Kruskal's."""

    family = "spanning-trees"

    def __init__(self, edges: Iterable[Sequence[int]]) -> None:
        self.edges = checked_edges(edges)
        self.ambient_dim = len(self.edges)
        self._nodes = {node for edge in self.edges for node in edge}
        if self.rank < len(self._nodes) - 1:
            raise InputError("the set is empty: the graph is not connected")

    def _grower(self) -> _Grower:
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

    def describe(self) -> dict[str, Any]:
        return {"family": self.family, "edges": [list(edge) for edge in self.edges]}


class IndependenceBases(MatroidBases):
    """The bases of the matroid on 0, …, dim − 1 whose independent sets `is_independent` accepts."""

    family = "matroid"

    def __init__(self, dim: int, is_independent: Callable[[frozenset[int]], bool]) -> None:
        self.ambient_dim = dim
        self.is_independent = is_independent

    def _grower(self) -> _Grower:
        chosen: set[int] = set()

        def add(element: int) -> bool:
            if self.is_independent(frozenset({*chosen, element})):
                chosen.add(element)
            return element in chosen

        return add

    def describe(self) -> dict[str, Any]:
        # A file cannot hold a function.
        return {"vertices": to_json(self.vertices)}


def uniform_bases(dim: int, rank: int) -> PartitionBases:
    return PartitionBases([dim], [rank])


FAMILIES = {
    "uniform-matroid": Family(uniform_bases, {"dim": "count", "rank": "count"}),
    "partition-matroid": Family(PartitionBases, {"sizes": "counts", "ranks": "counts"}),
    "spanning-trees": Family(SpanningTrees, {"edges": "indices"}),
}

"""The perfect matchings of a bipartite graph, and the Birkhoff polytope. A coordinate for each edge."""

import itertools
import math
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np
from flint import fmpq

from fwtheory.exact.arrays import ZERO, Vector, exact, is_exact
from fwtheory.runtime.errors import InputError
from fwtheory.sets.base import Family, TieBreak, first, pick
from fwtheory.sets.choices import Choices
from fwtheory.sets.cube_sections import CubeSection, Terms
from fwtheory.sets.section_faces import SectionFace
from fwtheory.sets.zero_one import checked_edges

# For each row, the edge that leads to each of its columns.
_Graph: TypeAlias = list[dict[int, int]]
_LARGEST_BIRKHOFF = 500
_MOST_FOR_TABLE, _LARGEST_WEIGHT = 2000, 2.0**48


class PerfectMatchings(CubeSection):
    """Each edge is a pair (left node, right node). The two sides are numbered separately."""

    family = "perfect-matchings"

    def __init__(self, edges: Iterable[Sequence[int]]) -> None:
        self.edges = checked_edges(edges)
        self.ambient_dim = len(self.edges)
        self._rows, self._columns = (_renumbered(side) for side in zip(*self.edges, strict=True))
        self.size = max(*self._rows, *self._columns) + 1
        self._graph: _Graph = [{} for _ in range(self.size)]
        for edge, (row, column) in enumerate(zip(self._rows, self._columns, strict=True)):
            if self._graph[row].setdefault(column, edge) != edge:
                raise InputError(f"edges[{edge}] repeats an earlier edge")
        self._some_matching, _ = _hungarian(self._graph, [0] * self.ambient_dim)

    def cheapest(self, costs: Vector, ties: TieBreak) -> Sequence[int]:
        if ties is first and not is_exact(costs):
            return self._cheapest_in_floats(costs)
        matching, tight = _hungarian(self._graph, exact(costs).tolist())
        # The cheapest matchings are exactly the perfect matchings of the tight edges.
        for row in range(0 if ties is first else self.size):
            matching = pick(_alternatives(tight, matching, row), ties)
        return self._edges_of(matching)

    def supports(self) -> Iterator[Sequence[int]]:
        pending = [(self._some_matching, 0)]
        while pending:
            matching, row = pending.pop()
            if row == self.size:
                yield self._edges_of(matching)
            else:
                pending.extend((other, row + 1) for other in _alternatives(self._graph, matching, row)[::-1])

    @cached_property
    def terms(self) -> Terms:
        nodes = np.append(self._rows, np.add(self._columns, self.size))
        return Terms(nodes, np.tile(np.arange(self.ambient_dim), 2), np.ones_like(nodes))

    def fixing(self, least: Vector, most: Vector) -> CubeSection:
        kept = np.flatnonzero(most)
        return SectionFace(self, PerfectMatchings(self.edges[edge] for edge in kept), kept, (least, most))

    def describe(self) -> dict[str, Any]:
        return {"family": self.family, "edges": [list(edge) for edge in self.edges]}

    def _edges_of(self, matching: Sequence[int]) -> list[int]:
        return [edges[column] for edges, column in zip(self._graph, matching, strict=True)]

    @cached_property
    def _places(self) -> Vector:
        return np.array(self._rows) * self.size + np.array(self._columns)

    def _cheapest_in_floats(self, costs: Vector) -> list[int]:
        # Imported late, because every command imports this file and SciPy's optimisers load slowly.
        from scipy.optimize import linear_sum_assignment

        if self.size > _MOST_FOR_TABLE:
            return self._cheapest_without_table(costs)
        table = np.full((self.size, self.size), np.inf)
        table.flat[self._places] = costs
        return self._edges_of(linear_sum_assignment(table)[1].tolist())

    def _cheapest_without_table(self, costs: Vector) -> list[int]:
        """A graph with this many nodes is sparse, and a table of all pairs could fill the memory."""
        from scipy.sparse import csr_array
        from scipy.sparse.csgraph import min_weight_full_bipartite_matching

        # A weight of 0 would be no edge. Whole weights, since the solver can cycle on differences that round.
        weights = np.rint((costs - costs.min()) / (np.ptp(costs) or 1) * _LARGEST_WEIGHT) + 1
        graph = csr_array((weights, np.array([self._rows, self._columns], dtype=np.int32)))
        return self._edges_of(min_weight_full_bipartite_matching(graph)[1].tolist())


class Birkhoff(PerfectMatchings):
    """The doubly stochastic matrices with `size` rows, flattened row by row."""

    family = "birkhoff"

    def __init__(self, size: int) -> None:
        if size > _LARGEST_BIRKHOFF:
            raise InputError(f"the size is {size}, and the limit is {_LARGEST_BIRKHOFF}")
        super().__init__(itertools.product(range(size), repeat=2))

    @cached_property
    def dim(self) -> int:
        return (self.size - 1) ** 2

    def known_vertex_count(self) -> int:
        return math.factorial(self.size)

    @property
    def facet_count(self) -> int:
        return self.size**2 if self.size > 2 else 2 * self.dim

    @cached_property
    def diameter_sq(self) -> fmpq:
        return fmpq(2 * self.size) if self.dim else ZERO

    def describe(self) -> dict[str, Any]:
        return {"family": self.family, "size": self.size}


def _renumbered(nodes: Sequence[int]) -> list[int]:
    numbers = {node: number for number, node in enumerate(sorted(set(nodes)))}
    return [numbers[node] for node in nodes]


def _hungarian(graph: _Graph, costs: Sequence[Any]) -> tuple[list[int], _Graph]:
    """Each row's column in a cheapest perfect matching, and the edges that are tight for its dual prices."""
    row_price: list[Any] = [0] * len(graph)
    column_price: list[Any] = [0] * len(graph)
    matching: list[int] = []
    owner: dict[int, int] = {}

    def slack(row: int, column: int) -> Any:
        return costs[graph[row][column]] - row_price[row] - column_price[column]

    for root in range(len(graph)):
        # Dijkstra's search from the new row to a free column. Both tables give (distance, row before).
        frontier: dict[int, tuple[Any, int]] = {}
        settled: dict[int, tuple[Any, int]] = {}
        row: int | None = root
        distance = 0
        while row is not None:
            for column in graph[row].keys() - settled.keys():
                offer = distance + slack(row, column), row
                frontier[column] = min(offer, frontier.get(column, offer))
            if not frontier:
                raise InputError("the set is empty: the graph has no perfect matching")
            end = min(frontier, key=lambda column: (frontier[column][0], column in owner, column))
            distance, _ = settled[end] = frontier.pop(end)
            row = owner.get(end)
        row_price[root] += distance
        for column in settled.keys() - {end}:
            row_price[owner[column]] += distance - settled[column][0]
            column_price[column] -= distance - settled[column][0]
        matching.append(-1)
        while end >= 0:
            owner[end] = before = settled[end][1]
            matching[before], end = end, matching[before]
    return matching, [
        {column: edge for column, edge in edges.items() if slack(row, column) == 0}
        for row, edges in enumerate(graph)
    ]


def _alternatives(graph: _Graph, matching: list[int], row: int) -> list[list[int]]:
    """One perfect matching for each column that `row` can have while the rows before it keep theirs."""
    # For each column that can be vacated, a matching in which `row` has it and all later rows have edges.
    freed = {matching[row]: matching}
    queue = [matching[row]]
    for column in queue:
        for later in range(row + 1, len(graph)):
            if column in graph[later] and matching[later] not in freed:
                freed[matching[later]] = swapped = freed[column].copy()
                swapped[row], swapped[later] = matching[later], column
                queue.append(matching[later])
    return [freed[column] for column in sorted(freed) if column in graph[row]]


def draw_matchings(choices: Choices) -> PerfectMatchings:
    """The diagonal, a second matching and up to 4 further edges."""
    nodes = range(choices.integer(2, 4))
    second = choices.pick(list(itertools.permutations(nodes))[1:])
    further = choices.some(list(itertools.product(nodes, nodes)), 4)
    return PerfectMatchings(sorted({*enumerate(nodes), *enumerate(second), *further}))


def draw_birkhoff(choices: Choices, max_size: int = 3) -> Birkhoff:
    return Birkhoff(choices.integer(2, max_size))


FAMILIES = {
    "perfect-matchings": Family(PerfectMatchings, {"edges": "indices"}, draw_matchings),
    "birkhoff": Family(Birkhoff, {"size": "count"}, draw_birkhoff),
}

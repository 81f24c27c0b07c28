"""The flow polytope: the source-target paths of a directed acyclic graph, with a coordinate for each edge."""

import graphlib
import itertools
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from fwtheory.exact.arrays import Vector
from fwtheory.runtime.errors import InputError
from fwtheory.sets.base import Family, TieBreak, pick
from fwtheory.sets.choices import Choices
from fwtheory.sets.cube_sections import CubeSection, Terms
from fwtheory.sets.section_faces import SectionFace
from fwtheory.sets.zero_one import checked_edges


class DagPaths(CubeSection):
    """The source is the node with the least number, and the target the one with the greatest."""

    family = "dag-paths"

    def __init__(self, edges: Iterable[Sequence[int]]) -> None:
        self.edges = checked_edges(edges)
        self.ambient_dim = len(self.edges)
        self.source, self.target = min(map(min, self.edges)), max(map(max, self.edges))
        self._exits = _exits_towards(self.target, self.edges)
        if self.source not in self._exits:
            raise InputError(f"the set is empty: no path leads from node {self.source} to node {self.target}")

    def cheapest(self, costs: Vector, ties: TieBreak) -> list[int]:
        cost, to_go = costs.tolist(), {self.target: 0}
        for node, exits in self._exits.items():
            to_go[node] = min([cost[edge] + to_go[head] for edge, head in exits])
        path, node = [], self.source
        while node != self.target:
            best = [
                (edge, head) for edge, head in self._exits[node] if cost[edge] + to_go[head] == to_go[node]
            ]
            edge, node = pick(best, ties)
            path.append(edge)
        return path

    def supports(self) -> Iterator[Sequence[int]]:
        pending: list[tuple[int, tuple[int, ...]]] = [(self.source, ())]
        while pending:
            node, path = pending.pop()
            if node == self.target:
                yield path
            else:
                pending.extend((head, (*path, edge)) for edge, head in reversed(self._exits[node]))

    @cached_property
    def terms(self) -> Terms:
        nodes = np.unique(np.ravel(self.edges), return_inverse=True)[1]
        return Terms(nodes, np.arange(len(nodes)) // 2, np.tile([1, -1], self.ambient_dim))

    def fixing(self, least: Vector, most: Vector) -> CubeSection:
        kept = np.flatnonzero(most)
        return SectionFace(self, DagPaths(self.edges[edge] for edge in kept), kept, (least, most))

    def known_vertex_count(self) -> int:
        paths = {self.target: 1}
        for node, exits in self._exits.items():
            paths[node] = sum(paths[head] for _, head in exits)
        return paths[self.source]

    def describe(self) -> dict[str, Any]:
        return {"family": self.family, "edges": [list(edge) for edge in self.edges]}


def _exits_towards(target: int, edges: list[tuple[int, int]]) -> dict[int, list[tuple[int, int]]]:
    """The pairs (edge, head) by which each node can reach `target`. A node comes after all its heads."""
    leaving = defaultdict(list)
    for edge, (tail, head) in enumerate(edges):
        leaving[tail].append((edge, head))
    sorter = graphlib.TopologicalSorter({tail: [head for _, head in out] for tail, out in leaving.items()})
    try:
        order = list(sorter.static_order())
    except graphlib.CycleError as error:
        raise InputError(f"edges has a cycle through node {error.args[1][0]}") from None
    exits: dict[int, list[tuple[int, int]]] = {}
    for node in order:
        if useful := [(edge, head) for edge, head in leaving[node] if head == target or head in exits]:
            exits[node] = useful
    return exits


def draw_paths(choices: Choices) -> DagPaths:
    """A path through every node, and up to 4 further edges: at most 16 paths."""
    nodes = range(choices.integer(2, 5))
    further = choices.some(list(itertools.combinations(nodes, 2)), 4)
    return DagPaths([*itertools.pairwise(nodes), *further])


FAMILIES = {"dag-paths": Family(DagPaths, {"edges": "indices"}, draw_paths)}

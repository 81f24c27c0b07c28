"""The base polytope of any matroid. Its oracle is the greedy algorithm."""

import itertools
from abc import abstractmethod
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property
from typing import TypeAlias

from flint import fmpq

from fwtheory.exact.arrays import ONE, Matrix, Vector, zeros
from fwtheory.sets.base import TieBreak, least_first
from fwtheory.sets.zero_one import ZeroOnePolytope

# Adds an element to an independent set where that keeps it independent, and says whether it did.
Grower: TypeAlias = Callable[[int], bool]


class MatroidBases(ZeroOnePolytope):
    @abstractmethod
    def _grower(self) -> Grower:
        """Starts from the empty set."""

    @cached_property
    def rank(self) -> int:
        return sum(map(self._grower(), range(self.ambient_dim)))

    def cheapest(self, costs: Vector, ties: TieBreak) -> list[int]:
        return self._greedy(least_first(costs, ties))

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

    def _exchanges(self, independent: set[int], element: int) -> list[int] | None:
        """The members that `element` can replace. None where it can be added to them all."""

        def accepts(members: set[int]) -> bool:
            return all(map(self._grower(), [*members, element]))

        return None if accepts(independent) else [old for old in independent if accepts(independent - {old})]

    @cached_property
    def _components(self) -> list[list[int]]:
        """The circuits that one base makes with each other element join the elements into these groups."""
        base = set(self._greedy(range(self.ambient_dim)))
        groups = [{element} for element in base]
        for element in set(range(self.ambient_dim)) - base:
            circuit = {element, *(self._exchanges(base, element) or ())}
            joined = circuit.union(*(group for group in groups if group & circuit))
            groups = [joined, *(group for group in groups if not group & circuit)]
        return sorted(map(sorted, groups))

    @cached_property
    def dim(self) -> int:
        return self.ambient_dim - len(self._components)

    @cached_property
    def directions(self) -> Matrix:
        directions = zeros((self.dim, self.ambient_dim))
        pairs = ((group[0], other) for group in self._components for other in group[1:])
        for direction, (tail, head) in zip(directions, pairs, strict=True):
            direction[tail], direction[head] = -ONE, ONE
        return directions

    @cached_property
    def diameter_sq(self) -> fmpq:
        """From the most elements that two bases can cover, by Edmonds' algorithm for matroid partition."""
        parts = [set(self._greedy(range(self.ambient_dim)))]
        others = [element for element in range(self.ambient_dim) if element not in parts[0]]
        parts.append(set(self._greedy(others)))
        stuck: set[int] = set()
        for element in others:
            if len(parts[1]) < self.rank and element not in parts[1]:
                self._place(element, parts, stuck)
        return fmpq(2 * (len(parts[0]) + len(parts[1]) - self.rank))

    def _place(self, element: int, parts: list[set[int]], stuck: set[int]) -> None:
        """Adds it to one of the independent `parts` by a shortest chain of exchanges, if there is one."""
        ousted_by: dict[int, int | None] = {element: None}
        queue = [element]
        for current in queue:
            for side, part in enumerate(parts):
                if current in part:
                    continue
                if (exchanges := self._exchanges(part, current)) is None:
                    moving: int | None = current
                    while moving is not None:
                        parts[side].add(moving)
                        side = 1 - side
                        parts[side].discard(moving)
                        moving = ousted_by[moving]
                    return
                fresh = [old for old in exchanges if old not in ousted_by and old not in stuck]
                ousted_by |= dict.fromkeys(fresh, current)
                queue += fresh
        stuck.update(queue)  # no later chain can pass through these

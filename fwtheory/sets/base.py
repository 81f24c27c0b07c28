"""What a Frank-Wolfe method needs from a feasible set."""

import itertools
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple, TypeAlias

from fwtheory.exact.arrays import Scalar, Vector

# Given a number of equally good answers, two or more, returns the index of one.
TieBreak: TypeAlias = Callable[[int], int]


def first(count: int) -> int:
    return 0


def cycling(choices: Sequence[int]) -> TieBreak:
    """Breaks successive ties by the successive `choices`, which a witness can record."""
    if not any(choices):
        return first
    upcoming = itertools.cycle(choices)
    return lambda count: next(upcoming) % count


def pick(candidates: Any, ties: TieBreak) -> Any:
    return candidates[ties(len(candidates)) if len(candidates) > 1 else 0]


class FeasibleSet(ABC):
    """A compact convex set. Oracles answer in the arithmetic of their argument."""

    family: str
    ambient_dim: int

    @abstractmethod
    def lmo(self, direction: Vector, ties: TieBreak = first) -> Vector:
        """An extreme point that minimises the inner product with `direction`."""

    @abstractmethod
    def nep(self, point: Vector, ties: TieBreak = first) -> Vector:
        """An extreme point nearest to `point`."""

    @abstractmethod
    def describe(self) -> dict[str, Any]:
        """The `set` entry of a problem file."""

    def regularised(self, gradient: Vector, weight: Scalar, x: Vector, ties: TieBreak = first) -> Vector:
        """An extreme point v that minimises ⟨v, gradient⟩ + weight · ‖v − x‖²."""
        if weight == 0:
            return self.lmo(gradient, ties)
        return self.nep(x - gradient / (2 * weight), ties)


class Family(NamedTuple):
    """How a problem file names a set. A module in this package declares these in `FAMILIES`.

    `parameters` maps each key to its kind: "count" (a positive integer), "number", "vector",
    "counts" (a list of positive integers) or "indices" (a list of lists of integers from 0).
    `build` takes them as keywords, and raises InputError where they do not fit together.
    """

    build: Callable[..., FeasibleSet]
    parameters: Mapping[str, str]

"""What a Frank-Wolfe method needs from a feasible set."""

import itertools
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from flint import fmpq

from fwtheory.exact.arrays import Scalar, Vector
from fwtheory.exact.hulls import clearance, nearest_offset
from fwtheory.runtime.errors import Cause, Undecided

_ORACLE_CALLS_A_COORDINATE = 5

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


def least_first(costs: Vector, ties: TieBreak) -> Iterator[int]:
    """The indices in the order of their costs."""
    order = np.argsort(costs, kind="stable").tolist()
    if ties is first:
        yield from order
        return
    for _, group in itertools.groupby(order, key=costs.__getitem__):
        tied = list(group)
        while tied:
            yield tied.pop(ties(len(tied)) if len(tied) > 1 else 0)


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

    @property
    def dim(self) -> int:
        raise Undecided(Cause.OUTSIDE_MODEL, "the dimension of this set is not known")

    @property
    def diameter_sq(self) -> fmpq:
        raise Undecided(Cause.OUTSIDE_MODEL, "the diameter of this set is not known")

    def excess(self, point: Vector) -> float:
        """How far a finite float point is outside: at most its distance from the set, and 0 only within it.

        Both hold up to rounding. This default looks for a separating direction with the oracle alone.
        """
        offsets, best = self.lmo(-point)[None, :] - point, 0.0
        for _ in range(_ORACLE_CALLS_A_COORDINATE * (len(point) + 4)):
            direction = nearest_offset(offsets)
            lowest = self.lmo(direction) - point
            best = max(best, clearance(direction, lowest[None, :]))
            if (offsets == lowest).all(axis=1).any():
                break
            offsets = np.vstack([offsets, lowest])
        return best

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

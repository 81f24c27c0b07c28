"""The source of choices from which a set or an objective draws a small member of its kind."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import TypeVar

import numpy as np

from fwtheory.exact.arrays import Matrix, Vector, exact

_Option = TypeVar("_Option")


class Choices(ABC):
    """A failing example shrinks toward integers near 0, and toward the first option."""

    @abstractmethod
    def integer(self, lowest: int, highest: int) -> int:
        """Both ends are included."""

    def pick(self, options: Sequence[_Option]) -> _Option:
        return options[self.integer(0, len(options) - 1)]

    def some(self, options: Sequence[_Option], most: int) -> list[_Option]:
        """At least one, perhaps with repeats."""
        return [self.pick(options) for _ in range(self.integer(1, most))]

    def dimension(self, least: int, most: int) -> int:
        """Often small, and now and then the largest."""
        way = self.pick(["small", "any", "large"])
        if way == "small":
            return self.integer(least, min(most, least + 5))
        if way == "any":
            return self.integer(least, most)
        return self.pick([least + (most - least) // 4, most])

    def vector(self, length: int, lowest: int, highest: int) -> Vector:
        """Integers, as rationals."""
        return exact([self.integer(lowest, highest) for _ in range(length)])

    def matrix(self, rows: int, columns: int, lowest: int, highest: int) -> Matrix:
        vectors = [self.vector(columns, lowest, highest) for _ in range(rows)]
        return np.array(vectors, dtype=object).reshape(rows, columns)


class SeededChoices(Choices):
    def __init__(self, random: np.random.Generator) -> None:
        self._random = random

    def integer(self, lowest: int, highest: int) -> int:
        return int(self._random.integers(lowest, highest + 1))

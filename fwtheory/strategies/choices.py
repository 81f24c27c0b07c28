"""Hypothesis as the source of choices for the sets and the objectives."""

from collections.abc import Callable
from functools import cache
from typing import TypeVar

import numpy as np
from hypothesis import strategies as st

from fwtheory.exact.arrays import Vector, exact
from fwtheory.sets.choices import Choices

_Made = TypeVar("_Made")
_LONGEST_PATTERN = 8


@cache
def _lists(lowest: int, highest: int, length: int) -> st.SearchStrategy[list[int]]:
    return st.lists(st.integers(lowest, highest), min_size=length, max_size=length)


class DrawnChoices(Choices):
    def __init__(self, draw: st.DrawFn) -> None:
        self._draw = draw

    def integer(self, lowest: int, highest: int) -> int:
        return self._draw(st.integers(lowest, highest))

    def vector(self, length: int, lowest: int, highest: int) -> Vector:
        """A long vector repeats a short pattern, which keeps it quick to draw and to shrink."""
        pattern = self._draw(_lists(lowest, highest, min(length, _LONGEST_PATTERN)))
        return exact(np.resize(pattern, length))


def made_by(make: Callable[[Choices], _Made]) -> st.SearchStrategy[_Made]:
    @st.composite
    def made(draw: st.DrawFn) -> _Made:
        return make(DrawnChoices(draw))

    return made()

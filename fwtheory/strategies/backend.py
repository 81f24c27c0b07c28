"""A backend for Hypothesis, through which fwtheory makes the choices that a strategy asks for.

Hypothesis's own choices dwell on simple values. These cover a strategy's branches evenly, and can be
repeated with small changes. Hypothesis still runs the test, counts its events and shrinks a failure.
"""

import contextlib
import math
import sys
from collections.abc import Iterator
from contextvars import ContextVar
from random import Random
from typing import Any

from hypothesis.internal.conjecture.providers import AVAILABLE_PROVIDERS, PrimitiveProvider

# This share of the values is drawn with a leaning to the ends, to which so many of its choices then go.
_EXTREME_VALUES, _EXTREME_CHOICES = 0.2, 0.3
_ALMOST_ONE = 1 - 2**-53
_LONGEST_EXTRA = 8


class Chooser:
    """A choice is a position in [0, 1), so it still means something where the range to choose from changes.

    `taken` holds those that made the latest value.
    """

    def __init__(self, random: Random) -> None:
        self.random = random
        self.taken: list[float] = []
        self.has_begun = False
        self._planned: list[float] = []
        self._is_extreme = False

    def plan(self) -> list[float]:
        """The first choices of the next value. The rest are random."""
        return []

    def begin(self) -> None:
        self._planned, self.taken, self.has_begun = self.plan(), [], True
        self._is_extreme = self.random.random() < _EXTREME_VALUES

    def choose(self) -> float:
        if len(self.taken) < len(self._planned):
            position = self._planned[len(self.taken)]
        elif self._is_extreme and self.random.random() < _EXTREME_CHOICES:
            position = self.random.choice((0.0, _ALMOST_ONE))
        else:
            position = self.random.random()
        self.taken.append(position)
        return position


_CHOOSER: ContextVar[Chooser] = ContextVar("chooser")


@contextlib.contextmanager
def choosing_with(chooser: Chooser | None) -> Iterator[str]:
    """Gives the `backend` for Hypothesis's settings."""
    if chooser is None:
        yield "hypothesis"
        return
    token = _CHOOSER.set(chooser)
    try:
        yield "fwtheory"
    finally:
        _CHOOSER.reset(token)


class _Provider(PrimitiveProvider):
    def __init__(self, conjecturedata: Any, /) -> None:
        super().__init__(conjecturedata)
        self._chooser = _CHOOSER.get()

    @contextlib.contextmanager
    def per_test_case_context_manager(self) -> Iterator[None]:
        self._chooser.begin()
        yield

    def draw_boolean(self, p: float = 0.5) -> bool:
        return self._chooser.choose() >= 1 - p

    def draw_integer(self, min_value: int | None = None, max_value: int | None = None, **_: Any) -> int:
        if min_value is not None and max_value is not None:
            in_53_bits = int(self._chooser.choose() * 2**53)
            return min_value + (in_53_bits * (max_value - min_value + 1) >> 53)
        size = int(self._size()) - 1
        if min_value is not None:
            return min_value + size
        if max_value is not None:
            return max_value - size
        return -size if self.draw_boolean() else size

    def draw_float(
        self,
        *,
        min_value: float = -math.inf,
        max_value: float = math.inf,
        allow_nan: bool = True,
        smallest_nonzero_magnitude: float,
    ) -> float:
        if max_value - min_value < sys.float_info.max:
            value = min_value + self._chooser.choose() * (max_value - min_value)
        else:
            value = (self._size() - 1) * (-1 if self.draw_boolean() else 1)
        if abs(value) < smallest_nonzero_magnitude:
            value = 0.0
        return min(max_value, max(min_value, value))

    def draw_string(self, intervals: Any, *, min_size: int = 0, max_size: int = sys.maxsize) -> str:
        if not len(intervals):
            return ""
        return "".join(chr(intervals[each]) for each in self._letters(len(intervals), min_size, max_size))

    def draw_bytes(self, min_size: int = 0, max_size: int = sys.maxsize) -> bytes:
        return bytes(self._letters(256, min_size, max_size))

    def _size(self) -> float:
        """For a range without an end: from 1 up, and mostly small."""
        return math.exp2(32 * self._chooser.choose() ** 3)

    def _letters(self, alphabet: int, shortest: int, longest: int) -> list[int]:
        length = self.draw_integer(shortest, min(longest, shortest + _LONGEST_EXTRA))
        return [self.draw_integer(0, alphabet - 1) for _ in range(length)]


AVAILABLE_PROVIDERS["fwtheory"] = f"{__name__}._Provider"

"""Makes a good sketch small and exact. Floats screen candidates, and exact decisions accept them."""

import math
import time
from collections.abc import Callable, Hashable
from functools import lru_cache

from numpy.random import Generator

from fwtheory.hunt.rounding import ladder, simplified, with_alpha
from fwtheory.hunt.sketch import Reading, Sketch

_MOVES_A_STAGE = 700
_MOST_REJECTIONS = 3
# In digits: what a point, a step, a tie-break and a fraction bar cost, and how much worse a move may be.
_POINT, _STEP, _TIE, _FRACTION, _TEMPERATURE = 1.5, 0.3, 0.1, 0.2, 0.25
# The longest numeral counts this many times more.
_LONGEST = 4


class Shrinker:
    """`loss` is None for a sketch that will not do, and otherwise a cost in digits to add to its size.

    `confirm` decides a sketch exactly, and says whether it is as good as floats took it to be.
    """

    def __init__(
        self,
        loss: Callable[[Sketch], float | None],
        confirm: Callable[[Sketch], bool],
        random: Generator,
        *,
        read: Reading,
        needs_alpha: bool,
        deadline: float,
    ) -> None:
        self._loss, self._confirm, self._random = loss, confirm, random
        self._read, self._needs_alpha, self._deadline = read, needs_alpha, deadline
        self._seen: set[Hashable] = set()

    def shrink(self, sketch: Sketch, patience: int) -> bool:
        """Goes on until `patience` stages in a row gain nothing. Says whether anything was confirmed."""
        rungs = (self._fitted(rung, 2.0**-number / 16) for number, rung in enumerate(ladder(sketch)))
        best = next((rung for rung in rungs if self._loss(rung) is not None), sketch)
        is_confirmed, idle, rejections = self._confirm(best), 0, 0
        while idle < patience and rejections < _MOST_REJECTIONS and time.monotonic() < self._deadline:
            smaller = self._annealed(best)
            if smaller is best:
                idle += 1
            elif self._confirm(smaller):
                best, is_confirmed, idle = smaller, True, 0
            else:
                best, rejections = best if is_confirmed else smaller, rejections + 1
        return is_confirmed

    def _fitted(self, sketch: Sketch, slack: float) -> Sketch:
        return with_alpha(sketch, slack) if self._needs_alpha else sketch

    def _annealed(self, start: Sketch) -> Sketch:
        best = current = start
        self._seen.clear()
        least = cost = self._size(start) + (self._loss(start) or 0)
        for _ in range(_MOVES_A_STAGE):
            if time.monotonic() > self._deadline:
                break
            candidate = simplified(current, self._random)
            while self._random.random() < 0.3:
                candidate = simplified(candidate, self._random)
            allowed = cost + _TEMPERATURE * self._random.exponential()
            if self._size(candidate._replace(alpha=None)) > allowed or not self._is_new(candidate):
                continue
            candidate = self._fitted(candidate, 10 ** self._random.uniform(-3, -0.5))
            size = self._size(candidate)
            loss = self._loss(candidate) if size <= allowed else None
            if loss is not None and size + loss <= allowed:
                current, cost = candidate, size + loss
                if cost < least - 0.01:
                    best, least = current, cost
        return best

    def _is_new(self, sketch: Sketch) -> bool:
        count = len(self._seen)
        self._seen.add((*sketch.numbers(), sketch.start, sketch.steps, sketch.ties))
        return len(self._seen) > count

    def _size(self, sketch: Sketch) -> float:
        lengths, longest = zip(*(_digits(number, self._read) for number in sketch.numbers()), strict=True)
        extras = _POINT * len(sketch.points) + _STEP * math.log2(sketch.steps) + _TIE * len(sketch.ties)
        return float(sum(lengths) + _LONGEST * max(longest) + extras)


@lru_cache(maxsize=1 << 14)
def _digits(number: float, read: Reading) -> tuple[float, float]:
    """As smooth counts: all that there is to write, and the longer of numerator and denominator."""
    value = read(number)
    top, bottom = math.log10(1 + abs(int(value.p))), math.log10(int(value.q))
    return top + bottom + _FRACTION * (value.q > 1), max(top, bottom)

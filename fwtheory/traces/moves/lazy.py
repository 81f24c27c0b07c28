"""The moves of the lazy method, and the threshold that lazy forms of other methods share with it."""

import math
from collections.abc import Iterator

from fwtheory.traces.moves.base import Move, Moves, Taken, headed_for, toward, toward_best
from fwtheory.traces.trace import Trace
from fwtheory.traces.transition import Transition

# Unless it declares its own K, a code may take any vertex that gains Φ/K, for K up to this.
_LAXEST = 4


class Threshold:
    """A code's estimate Φ of the gap is hidden, but lies between two bounds.

    It starts at half the first gap or more, and is halved only where it has reached the gap.
    It starts at the larger of that gap and βD², or less, and each step that keeps x halves it.
    """

    def __init__(self, trace: Trace) -> None:
        self._factor = trace.habits.lazy_factor or _LAXEST
        self._least, self.most = math.inf, trace.beta * trace.tolerance.diameter**2

    def follow(self, now: Transition) -> None:
        self._least = min(self._least, now.gap / 2)
        if now.t == 1:
            self.most = max(self.most, now.gap)

    def least_gain(self, now: Transition) -> float:
        """Of a move that the oracle did not choose: how steeply f must fall along it."""
        return self._least / self._factor - now.value


def rest(now: Transition) -> Move:
    """The step in which a code only lowers its threshold."""
    return Move(0 * now.x, None, least_cap=0.0, cap=0.0)


class LazyMoves(Moves):
    has_memory = True

    def __init__(self, trace: Trace) -> None:
        super().__init__(trace)
        self._threshold = Threshold(trace)

    def legal(self, now: Transition) -> Iterator[Move]:
        self._threshold.follow(now)
        yield from toward_best(now, now.gradient)
        if not now.is_still:
            vertices = headed_for(now)
            gains = (now.x - vertices) @ now.gradient
            yield from toward(now, vertices[gains >= self._threshold.least_gain(now)])
        elif now.gap <= self._threshold.most + now.value:
            yield rest(now)

    def remember(self, now: Transition, explanations: list[Taken]) -> None:
        if all(taken.move.toward is None for taken in explanations):
            self._threshold.most /= 2

    def void_steps(self, now: Transition) -> float:
        return math.inf

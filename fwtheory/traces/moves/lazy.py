"""The moves of the lazy method."""

import math
from collections.abc import Iterator

from fwtheory.traces.moves.base import Move, Moves, Taken, headed_for, toward, toward_best
from fwtheory.traces.trace import Trace
from fwtheory.traces.transition import Transition

# A code may take any vertex that gains Φ/K, for an accuracy K up to this. The reference has K = 1.
_LAXEST = 4


class LazyMoves(Moves):
    """A code's threshold Φ is hidden, but lies between two bounds.

    It starts at half the first gap or more, and is halved only where it has reached the gap.
    It starts at the larger of that gap and βD², or less, and each step that keeps x halves it.
    """

    has_memory = True

    def __init__(self, trace: Trace) -> None:
        super().__init__(trace)
        self._least, self._most = math.inf, trace.beta * trace.tolerance.diameter**2

    def legal(self, now: Transition) -> Iterator[Move]:
        self._least = min(self._least, now.gap / 2)
        self._most = max(self._most, now.gap) if now.t == 1 else self._most
        yield from toward_best(now, now.gradient)
        if not now.is_still:
            vertices = headed_for(now)
            yield from toward(
                now, vertices[(now.x - vertices) @ now.gradient >= self._least / _LAXEST - now.value]
            )
        elif now.gap <= self._most + now.value:
            yield Move(0 * now.x, None, least_cap=0.0, cap=0.0)

    def remember(self, now: Transition, explanations: list[Taken]) -> None:
        if all(taken.move.toward is None for taken in explanations):
            self._most /= 2

    def void_steps(self, now: Transition) -> float:
        return math.inf

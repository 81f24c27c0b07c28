"""The parameter-free lazy Frank-Wolfe method of Braun, Pokutta and Zink."""

import math
from collections.abc import Iterator

import numpy as np

from fwtheory.exact.arrays import Vector, ratio
from fwtheory.methods.active_set import greatest
from fwtheory.methods.base import Iterate, Method, Tuning
from fwtheory.methods.moves import Move, Moves, Taken, headed_for, toward, toward_best
from fwtheory.methods.rules import DESCENT_RULES, Segment
from fwtheory.objectives.base import Objective
from fwtheory.sets.base import FeasibleSet
from fwtheory.traces.trace import Trace
from fwtheory.traces.transition import Transition

# A code may take any vertex that gains Φ/K, for an accuracy K up to this. The reference has K = 1.
_LAXEST = 4


def lazy_frank_wolfe(f: Objective, feasible_set: FeasibleSet, x: Vector, tuning: Tuning) -> Iterator[Iterate]:
    one, gradient = ratio(1, 1, like=x), f.gradient(x)
    cache = feasible_set.lmo(gradient, tuning.ties)[None, :]
    threshold = gradient @ (x - cache[0]) / 2
    yield Iterate(x)
    while True:
        vertex = cache[greatest(-(cache @ gradient), tuning.ties)]
        if gradient @ (x - vertex) <= threshold:
            vertex = feasible_set.lmo(gradient, tuning.ties)
            if gradient @ (x - vertex) <= threshold:
                threshold = threshold / 2
                yield Iterate(x, vertex, step=0 * one, kind="gap")
                continue
            cache = np.vstack([cache, vertex])
        step = tuning.rule(Segment(f, x, gradient, vertex - x, one, None, tuning.beta))
        x = x + step * (vertex - x)
        gradient = f.gradient(x)
        yield Iterate(x, vertex, step=step, kind="frank-wolfe")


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


_RULES = tuple(dict.fromkeys(("short", *DESCENT_RULES)))
METHODS = (
    Method(
        "lazy-fw",
        "parameter-free lazy Frank-Wolfe",
        _RULES,
        lazy_frank_wolfe,
        LazyMoves,
        needs_vertex_start=False,
    ),
)

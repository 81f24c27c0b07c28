"""The terms in which a method says how other people's codes may move, under every tie-break."""

from collections.abc import Iterator
from typing import NamedTuple

from fwtheory.exact.arrays import Vector
from fwtheory.traces.checks import point_text
from fwtheory.traces.trace import Trace
from fwtheory.traces.transition import Transition

# Codes drop a vertex whose weight is about this small, or keep it. Both are legal.
NEGLIGIBLE_WEIGHT = 1e-9
# Rounding can leave a dropped vertex some weight, and shedding that takes a void step or two.
VOID_STEPS_A_VERTEX = 3


class Move(NamedTuple):
    """Toward one vertex, away from one, or both. The largest step lies between `least_cap` and `cap`.

    `source` numbers the decomposition of x that allows it, where there are several.
    """

    direction: Vector
    toward: Vector | None
    away: Vector | None = None
    least_cap: float = 1.0
    cap: float = 1.0
    source: int = 0

    @property
    def may_be_void(self) -> bool:
        """The away vertex may have no weight but what rounding left it."""
        return self.least_cap == 0

    def __str__(self) -> str:
        ends = (("away from", self.away), ("toward", self.toward))
        return " and ".join(f"{word} {point_text(end)}" for word, end in ends if end is not None) or "nowhere"


class Taken(NamedTuple):
    """A move that explains a transition, with its step and that step's uncertainty."""

    move: Move
    step: float
    error: float


class Moves:
    """The segments along which a method may move on one trace. These are those of plain Frank-Wolfe."""

    has_memory = False

    def __init__(self, trace: Trace) -> None:
        self.trace = trace

    def legal(self, now: Transition) -> Iterator[Move]:
        return (Move(vertex - now.x, vertex) for vertex in now.answers(now.gradient))

    def remember(self, now: Transition, explanations: list[Taken]) -> None:
        """Hears which of the legal moves fit the step."""

    def void_steps(self, now: Transition) -> float:
        """How many moves that may be void can come in a row."""
        return 0


class Correction(NamedTuple):
    """In place of segments: a method minimises f, or its quadratic upper bound, over the vertices found."""

    of_model: bool = False

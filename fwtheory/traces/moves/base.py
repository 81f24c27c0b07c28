"""The terms in which a method says how other people's codes may move, under every tie-break."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from fwtheory.exact.arrays import Matrix, Vector
from fwtheory.traces.checks import FEASIBLE, point_text
from fwtheory.traces.tolerance import norm
from fwtheory.traces.trace import Shown, Trace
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


class Query(NamedTuple):
    """The oracle must minimise ⟨v, cost⟩ + weight · ‖v − x‖². `origin` says what the weight is made of."""

    cost: Vector
    weight: float = 0.0
    origin: str = ""


class Taken(NamedTuple):
    """A move that explains a transition, with its step and that step's uncertainty."""

    move: Move
    step: float
    error: float


def toward(now: Transition, vertices: Matrix) -> Iterator[Move]:
    return (Move(vertex - now.x, vertex) for vertex in vertices)


def toward_best(now: Transition, gradient: Vector, weight: float = 0.0) -> Iterator[Move]:
    """Toward each answer of the oracle. To a zero gradient, a linear one may answer with any point."""
    trace = now.trace
    if weight or not now.eta or norm(gradient) * trace.tolerance.diameter > now.value:
        return toward(now, now.answers(gradient, weight))
    answer = now.x + now.moved / now.eta
    if trace.problem.feasible_set.excess(answer) > 2 * now.length / now.eta:
        found = f"the answer {point_text(answer)} to a zero gradient"
        raise now.fault(FEASIBLE, "an answer of the oracle that lies in the set", found)
    return toward(now, answer[None, :])


def headed_for(now: Transition) -> Matrix:
    """The extreme points toward which the move may go, whether or not they are any good."""
    if (vertices := now.trace.vertices) is None:
        return now.trace.problem.feasible_set.nep(now.heading())[None, :]
    offsets = vertices - now.x
    steps = offsets @ now.moved / np.maximum(np.einsum("ij,ij->i", offsets, offsets), now.length**2)
    misses = np.linalg.norm(now.moved - steps[:, None] * offsets, axis=1)
    return vertices[misses <= misses.min() + now.length * (1 + np.abs(steps))]


class Moves:
    """The segments along which a method may move on one trace. These are those of plain Frank-Wolfe."""

    has_memory = False

    def __init__(self, trace: Trace) -> None:
        self.trace = trace

    def legal(self, now: Transition) -> Iterator[Move]:
        return toward_best(now, now.gradient)

    def query(self, now: Transition) -> Query | None:
        """The one oracle call that decides the move, where it is more than the gradient at x."""
        return None

    def conceivable(self, now: Transition) -> Iterator[Move]:
        """The moves that keep the method's state known, whether or not it may choose them."""
        return toward(now, headed_for(now))

    def shown(self, now: Transition, explanations: list[Taken]) -> Shown:
        """What the moves that fit the step have in common."""
        steps = [max(taken.step + sign * taken.error, 0.0) for taken in explanations for sign in (-1, 1)]
        vertex = explanations[0].move.toward
        is_known = vertex is not None and all(np.all(vertex == each.move.toward) for each in explanations[1:])
        return Shown(step=(min(steps), max(steps)), vertex=vertex if is_known else None)

    def remember(self, now: Transition, explanations: list[Taken]) -> None:
        """Hears which of the legal moves fit the step."""

    def void_steps(self, now: Transition) -> float:
        """How many moves that may be void can come in a row. Infinite, where `legal` itself limits them."""
        return 0


class Correction(NamedTuple):
    """In place of segments: a method minimises f, or its quadratic upper bound, over the vertices found."""

    of_model: bool = False

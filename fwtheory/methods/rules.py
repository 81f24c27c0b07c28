"""Step rules. Each is a function from a segment to a step along it."""

from collections.abc import Callable
from typing import NamedTuple, TypeAlias

from fwtheory.exact.arrays import Scalar, Vector, norm_sq
from fwtheory.objectives.base import Objective, parabola, parabola_minimum

_MOST_HALVINGS = 200


class Segment(NamedTuple):
    """The points x + step · direction, for steps in [0, largest].

    `eta` is η_t where the segment ends at the oracle's vertex, and None for away and pairwise moves.
    """

    objective: Objective
    x: Vector
    gradient: Vector
    direction: Vector
    largest: Scalar
    eta: Scalar | None
    beta: Scalar

    def change(self) -> Callable[[Scalar], Scalar]:
        """The change in f, as a function of the step."""
        return self.objective.change_along(self.x, self.gradient, self.direction)

    def model(self) -> Callable[[Scalar], Scalar]:
        """The upper bound on that change that smoothness gives."""
        return parabola(self.gradient @ self.direction, self.beta * norm_sq(self.direction))


StepRule: TypeAlias = Callable[[Segment], Scalar]


def open_loop(segment: Segment) -> Scalar:
    return segment.eta


def safeguarded(segment: Segment) -> Scalar:
    """The least that line 5 of Algorithm 1 asks: η_t, unless staying put is better."""
    return segment.eta if segment.change()(segment.eta) <= 0 else 0 * segment.largest


def line_search(segment: Segment) -> Scalar:
    return segment.objective.line_minimum(segment.x, segment.gradient, segment.direction, segment.largest)


def short(segment: Segment) -> Scalar:
    slope = segment.gradient @ segment.direction
    return parabola_minimum(slope, segment.beta * norm_sq(segment.direction), segment.largest)


def descent(segment: Segment) -> Scalar:
    """Armijo's backtracking, as one step that does not raise f."""
    slope, change, step = segment.gradient @ segment.direction, segment.change(), segment.largest
    for _ in range(_MOST_HALVINGS if slope < 0 else 0):
        if change(step) <= step * slope / 4:
            return step
        step = step / 2
    return 0 * step


RULES: dict[str, StepRule] = {
    "open-loop": open_loop,
    "safeguarded": safeguarded,
    "line-search": line_search,
    "short": short,
    "descent": descent,
}

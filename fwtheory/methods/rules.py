"""Step rules. Each is a function from a segment to a step along it."""

from collections.abc import Callable
from typing import NamedTuple, TypeAlias

from fwtheory.exact.arrays import Scalar, Vector, norm_sq
from fwtheory.objectives.base import Objective, parabola, parabola_minimum

_MOST_HALVINGS = 200
# A sufficient step is at least the short step over this.
SUFFICIENT_DIVISOR = 10
# Backtracking multiplies its estimate of β by this, and so never ends above that multiple of β.
ESTIMATE_GROWTH = 2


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


def sufficient(segment: Segment) -> Scalar:
    """The least that the rule asks."""
    return short(segment) / SUFFICIENT_DIVISOR


def backtracking(segment: Segment) -> Scalar:
    """Pedregosa et al.: the short step for an estimate of β, which grows until its upper bound holds."""
    slope, length_sq = segment.gradient @ segment.direction, norm_sq(segment.direction)
    change, estimate = segment.change(), 3 * segment.beta / 64
    while True:
        step = parabola_minimum(slope, estimate * length_sq, segment.largest)
        if estimate >= segment.beta or change(step) <= parabola(slope, estimate * length_sq)(step):
            return step
        estimate = ESTIMATE_GROWTH * estimate


RULES: dict[str, StepRule] = {
    "open-loop": open_loop,
    "safeguarded": safeguarded,
    "line-search": line_search,
    "short": short,
    "descent": descent,
    "sufficient": sufficient,
    "backtracking": backtracking,
}
# Those that need no η_t, and so fit any segment.
DESCENT_RULES = ("line-search", "short", "descent", "sufficient", "backtracking")
RULES_WITH_BETA = ("short", "sufficient", "backtracking")

"""The threshold of lazy Frank-Wolfe, and the counts in its guarantee."""

import math
from collections.abc import Callable
from typing import Any

from fwtheory.claims.frames import Step
from fwtheory.claims.symbols import quantity
from fwtheory.exact.arrays import rational
from fwtheory.exact.real import enclose

threshold = quantity("threshold", "what a vertex must gain on the linear model to be taken", display="Phi_t")
moves = quantity("moves", "1 where a vertex reaches the threshold, and 0 where the threshold is halved")
accuracy = quantity("accuracy", "the factor by which a vertex may miss the threshold", display="K")
# The most that the guard allows in other codes.
_FOREIGN_ACCURACY = 4


def _threshold(before: Any, step: Step) -> Any:
    if before is None:
        return step["gap"] / 2
    return before if step.run.step(step.t - 1)["moves"] else before / 2


LAZINESS = {
    threshold: lambda step: step.accumulated("threshold", _threshold),
    moves: lambda step: step.run.number(int(step.move.kind != "gap")),
    accuracy: lambda step: step.run.number(_FOREIGN_ACCURACY if step.run.is_recorded else 1),
}


def halvings(expression: Any) -> Callable[[Step], Any]:
    """A definition for `where`: ⌈log₂⌉, and at least 0. Enclosures of a logarithm could not settle it."""

    def count(step: Step) -> Any:
        value = step.evaluate(expression)
        most = math.ceil(value) if isinstance(value, float) else int(rational(enclose(value)[1]).ceil())
        return step.run.number((max(most, 1) - 1).bit_length())

    return count

"""Follows a code's own estimate of β, which may begin far too high and must then come down."""

from fwtheory.methods.rules import SUFFICIENT_DIVISOR
from fwtheory.traces.checks import ORACLE, STALL, STEP
from fwtheory.traces.moves.base import Taken
from fwtheory.traces.tolerance import norm
from fwtheory.traces.transition import CLEAR, Transition

# The first estimate is at most this many times the larger of β and 1.
_FIRST = 1e6
# Each step multiplies an estimate that is too high by this or less. The slowest in use is 0.999.
_SLOWEST_FALL = 0.9995
_UNSEEN = "the code's first estimates of β allow a step that is lost in rounding"


class Estimate:
    """`ceiling` is the most that the estimate may be at the next step."""

    def __init__(self, beta: float) -> None:
        self._harmless = SUFFICIENT_DIVISOR * beta
        self._first = self.ceiling = _FIRST * max(beta, 1.0)

    def follow(self, now: Transition, explanations: list[Taken]) -> None:
        """A step shows how high the estimate was at most."""
        if self.ceiling <= self._harmless or all(not taken.move.direction.any() for taken in explanations):
            return
        if now.is_still and not any(taken.move.may_be_void for taken in explanations):
            now.excuses |= dict.fromkeys((ORACLE, STEP, STALL), _UNSEEN)
        shown = max(_implied(now, taken) for taken in explanations)
        gain = -float(now.gradient @ now.moved)
        if gain <= CLEAR * now.noise and shown > self._harmless:
            # A code that compares values of f may be misled by their rounding, and raise its estimate.
            self.ceiling = min(self._first, max(self.ceiling, shown))
        else:
            self.ceiling = max(_SLOWEST_FALL * min(self.ceiling, shown), self._harmless)


def _implied(now: Transition, taken: Taken) -> float:
    """The largest estimate whose short step is as long as this one."""
    direction, step = taken.move.direction, taken.step - 3 * taken.error
    if step <= 0:
        return float("inf")
    return (now.value - float(now.gradient @ direction)) / (step * norm(direction) ** 2)

"""Keeps the rationals of a long exact run small.

An exact line search triples the digits at every step. Once an iterate is long, the step is replaced
by a nearby short one, but only after verifying that it does what the proofs ask of the rule.
"""

from collections.abc import Callable

from flint import fmpq, fmpz

from fwtheory.exact.arrays import ZERO, Scalar, common_denominator
from fwtheory.methods.rules import Segment, StepRule, descent, open_loop, safeguarded, short

_LONG = fmpz(2) ** 64
_STEP_BITS = 32


def rounded(rule: StepRule, on_inexact: Callable[[], None] = lambda: None) -> StepRule:
    """`rule` until the iterates grow long, then within 2⁻³² of it and no worse than both 0 and η_t.

    `on_inexact` hears of each step that is not the rule's own, where the rule allows only one.
    """
    if rule is open_loop:
        return rule

    def step_of(segment: Segment) -> Scalar:
        step = rule(segment)
        if step == 0 or step == segment.largest or all(entry.q < _LONG for entry in segment.x):
            return step
        merit = segment.model() if rule is short else segment.change()
        # Armijo's step may be worse than η_t, and then its neighbour need only match it.
        required = max(min(ZERO, merit(segment.eta or ZERO)), merit(step))
        candidates = (near for near in _neighbours(step, segment) if near <= segment.largest)
        chosen = next((near for near in candidates if merit(near) <= required), step)
        if chosen != step and rule not in (safeguarded, descent):
            on_inexact()
        return chosen

    return step_of


def _neighbours(step: fmpq, segment: Segment) -> tuple[fmpq, ...]:
    if segment.eta is None:
        scale = _fine_enough(1, step)
        return fmpq((step * scale).floor(), scale), fmpq((step * scale).ceil(), scale)
    # With x = X/N, the step k/(N + k) leads to (X + kv)/(N + k), so the denominator barely grows.
    odds = step / (1 - step)
    scale = _fine_enough(common_denominator([*segment.x, *segment.direction]), odds)
    counts = (odds * scale).floor(), (odds * scale).ceil()
    return tuple(fmpq(count, scale + count) for count in counts)


def _fine_enough(scale: int, number: fmpq) -> int:
    magnitude = scale.bit_length() + int(number.p.bit_length()) - int(number.q.bit_length())
    return scale << max(0, _STEP_BITS + 2 - magnitude)

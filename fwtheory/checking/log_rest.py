"""Whether a log ends far above the optimum and no longer gets on.

A rate may be too loose to show that, and many methods have no rate that a log can be held to.
"""

from collections.abc import Sequence
from typing import NamedTuple

from fwtheory.runtime.errors import Cause, Reason

# An error above this share of the first is far from optimal.
_FAR = 1e-3
# A run gets on if doubling its steps takes this share off its error. At the rate 1/t it would be half.
_HEADWAY = 0.05
# A lazy method, or one that drops vertices, may leave f as it is for a few steps.
_PATIENCE = 10
# Rounding above this share of the first error could hide a run that never moves.
_COARSE = 0.1


class Level(NamedTuple):
    """The error at step t, or the gap, is at most `value` + `slack`. Digits make up `radius` of the slack."""

    t: int
    value: float
    slack: float
    radius: float


class Rest(NamedTuple):
    """How many of the last rows show no headway, and why they allow no pass."""

    rows: int
    reason: Reason


def is_legible(levels: Sequence[Level]) -> bool:
    return levels[-1].radius <= _COARSE * levels[0].value


def rest_in(levels: Sequence[Level]) -> Rest | None:
    last = levels[-1]
    count = _still_rows(levels) or _drifting_rows(levels)
    if not count:
        return None
    # Only a run that starts at the optimum may have nothing but rounding to show.
    if not is_legible(levels) and 2 * last.radius > last.slack:
        return Rest(
            count, Reason(Cause.FEW_DIGITS, "the log has too few digits to show that the run gets on")
        )
    least = min(level.value for level in levels[-count:])
    if least - last.slack <= _FAR * levels[0].value:
        return None
    told = f"from step {levels[-count].t} on, the run rests at an error or gap of {least:.3g}"
    return Rest(count, Reason(Cause.UNCONFIRMED, f"{told}; record every iterate to find out why"))


def _still_rows(levels: Sequence[Level]) -> int:
    """The last rows that repeat one value, if they span enough steps."""
    last, begin = levels[-1], len(levels) - 1
    while begin and abs(levels[begin - 1].value - last.value) <= last.radius:
        begin -= 1
    if last.t - levels[begin].t < min(_PATIENCE, last.t / 2):
        return 0
    return len(levels) - begin


def _drifting_rows(levels: Sequence[Level]) -> int:
    """The rows of the run's second half, if neither their best nor their worst beats the quarter before.

    Both count, since open-loop steps can come near the optimum by luck, long before they stay there.
    """
    end = levels[-1].t
    earlier = [level for level in levels if 2 * level.t <= end]
    if end < 2 * _PATIENCE or not earlier:
        return 0
    before = [level.value for level in earlier if 2 * level.t >= earlier[-1].t]
    after = [level.value for level in levels[len(earlier) :]]
    if min(after) < (1 - _HEADWAY) * min(before) or max(after) < (1 - _HEADWAY) * max(before):
        return 0
    return len(after)

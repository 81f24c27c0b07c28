"""The axes of a plot: their range, their scale and their ticks."""

import math
from collections.abc import Iterable
from typing import NamedTuple

_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_LARGEST = 1e300
_MARGIN = 0.04


class Axis(NamedTuple):
    """On a logarithmic axis, `low` and `high` are powers of ten. `is_whole` keeps the ticks on integers."""

    low: float
    high: float
    is_log: bool = False
    is_whole: bool = False

    def share(self, value: float | None) -> float | None:
        """0 at the low end and 1 at the high one. None for a value that has no place."""
        if value is None or not abs(value) < _LARGEST or (self.is_log and value <= 0):
            return None
        return ((math.log10(value) if self.is_log else value) - self.low) / (self.high - self.low)

    def ticks(self) -> list[tuple[float, str]]:
        """The share and the label of each."""
        span = self.high - self.low
        if not self.is_log:
            step = max(_round_step(span / 5), self.is_whole)
            digits = min(15, 2 + max(0, round(math.log10(max(-self.low, self.high, step) / step))))
            placed = [(value, _linear_label(value, digits)) for value in self._multiples(step)]
        elif span >= 2:
            powers = self._multiples(max(1, _round_step(span / 6)))
            placed = [(power, self._log_label(1, round(power))) for power in powers]
        else:
            placed = [
                (power + math.log10(digit), self._log_label(digit, power))
                for power in range(math.floor(self.low), math.ceil(self.high))
                for digit in ((1, 2, 5) if span > 1 else (1, 2, 3, 5, 7))
            ]
        return [((place - self.low) / span, text) for place, text in placed if self.low <= place <= self.high]

    def _multiples(self, step: float) -> list[float]:
        return [n * step for n in range(math.ceil(self.low / step), math.floor(self.high / step) + 1)]

    def _log_label(self, digit: int, power: int) -> str:
        if self.low > -4 and self.high < 5:
            return f"{digit * 10.0**power:g}"
        return f"{digit}·" * (digit > 1) + "10" + str(power).translate(_SUPERSCRIPTS)


def axis_for(values: Iterable[float | None], scale: str = "linear") -> Axis:
    """Not logarithmic over a narrow range, nor for a run that reaches zero at once and would hardly show."""
    known = [float(value) for value in values if value is not None and abs(value) < _LARGEST]
    positive = [value for value in known if value > 0]
    is_wide = scale == "log" and bool(positive) and max(positive) > 3 * min(positive)
    is_log = is_wide and (len(positive) == len(known) or len(positive) > 8)
    places = [math.log10(value) for value in positive] if is_log else known or [0.0]
    low, high = min(places), max(places)
    is_point = high - low <= max(1e-12 * abs(high), 1e-290)
    margin = max(abs(high) / 2, 1e-290 if high else 1) if is_point else _MARGIN * (high - low)
    return Axis(low - margin, high + margin, is_log, all(value % 1 == 0 for value in known))


def _round_step(least: float) -> float:
    power = 10.0 ** math.floor(math.log10(least))
    return next(digit * power for digit in (1, 2, 5, 10) if digit * power >= 0.9 * least)


def _linear_label(value: float, digits: int) -> str:
    text = f"{value:.0f}" if 10 <= abs(value) < 1e6 and value % 1 == 0 else f"{value:.{digits}g}"
    return text.replace("e+0", "e").replace("e-0", "e-").replace("-", "−")

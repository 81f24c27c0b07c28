"""Enclosures in floats, one for each step of a block. Each holds the one that rationals would give.

Both ends are NaN wherever a value is undefined, undecided or too large, and no comparison with it is true.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import reduce
from typing import Any, NoReturn

import numpy as np
from numpy.typing import NDArray

from fwtheory.formulas.compiling import Arithmetic, Comparison
from fwtheory.runtime.errors import NotApplicable

# A few units in the last place, which covers NumPy's powers, exp and log too.
_ROUNDING = 2.0**-49
_UNDERFLOW = 2.0**-1022


class Ranges:
    """The ends are arrays, or single floats for a value that is the same at every step."""

    def __init__(self, lo: Any, hi: Any) -> None:
        self.lo, self.hi = lo, hi

    @staticmethod
    def rounded(lo: Any, hi: Any) -> Ranges:
        """From ends that were rounded to the nearest float."""
        unknown = 0 * (hi - lo)  # NaN unless both are finite
        return Ranges(
            lo - (abs(lo) * _ROUNDING + _UNDERFLOW) + unknown,
            hi + (abs(hi) * _ROUNDING + _UNDERFLOW) + unknown,
        )

    def __getitem__(self, rows: slice) -> Ranges:
        return Ranges(self.lo[rows], self.hi[rows])

    def __neg__(self) -> Ranges:
        return Ranges(-self.hi, -self.lo)

    def __add__(self, other: Ranges) -> Ranges:
        return Ranges.rounded(self.lo + other.lo, self.hi + other.hi)

    def __mul__(self, other: Ranges) -> Ranges:
        corners = (self.lo * other.lo, self.lo * other.hi, self.hi * other.lo, self.hi * other.hi)
        return Ranges.rounded(reduce(np.minimum, corners), reduce(np.maximum, corners))

    @property
    def middle(self) -> Any:
        return self.lo / 2 + self.hi / 2

    def not_negative(self) -> Ranges:
        return Ranges(np.maximum(self.lo, 0), np.maximum(self.hi, 0))


def holds_clearly(relation: Comparison, smaller: Ranges, larger: Ranges) -> NDArray[np.bool_]:
    return np.asarray((smaller.hi < larger.lo) & (not relation.is_equation), dtype=np.bool_)


def _literal(numerator: int, denominator: int) -> Ranges:
    number = np.float64(numerator / denominator)
    return Ranges.rounded(number, number)


def _power(base: Ranges, exponent: int) -> Ranges:
    left, right = np.power(base.lo, float(exponent)), np.power(base.hi, float(exponent))
    lo, has_zero = np.minimum(left, right), (base.lo <= 0) & (base.hi >= 0)
    if exponent < 0:
        lo = np.where(has_zero, np.nan, lo)
    elif exponent % 2 == 0:
        lo = np.where(has_zero, 0, lo)
    return Ranges.rounded(lo + 0 * base.lo, np.maximum(left, right))


def _increasing(function: Callable[[Any], Any]) -> Callable[..., Ranges]:
    return lambda number, effort=0: Ranges.rounded(function(number.lo), function(number.hi))


def _extreme(better: Callable[[Any, Any], Any]) -> Callable[..., Ranges]:
    def extreme(*numbers: Ranges) -> Ranges:
        return Ranges(
            reduce(better, [each.lo for each in numbers]), reduce(better, [each.hi for each in numbers])
        )

    return extreme


def _selected(cases: Sequence[tuple[Comparison, Ranges, Ranges, Ranges]]) -> Ranges:
    """Each case has its condition, the two sides of that, and its value. The first true one counts."""
    lo: Any = np.nan
    hi: Any = np.nan
    for condition, smaller, larger, value in reversed(cases):
        outcomes = [holds_clearly(condition, smaller, larger), smaller.lo > larger.hi]
        lo = np.where(outcomes[0], value.lo, np.where(outcomes[1], lo, np.nan))
        hi = np.where(outcomes[0], value.hi, np.where(outcomes[1], hi, np.nan))
    return Ranges(lo, hi)


def _of_vectors(*_: Any) -> NoReturn:
    raise NotApplicable("a block has no vectors")


RANGES = Arithmetic(
    literal=_literal,
    power=_power,
    sqrt=_increasing(np.sqrt),
    log=_increasing(np.log),
    exp=_increasing(np.exp),
    minimum=_extreme(np.minimum),
    maximum=_extreme(np.maximum),
    ceiling=_increasing(np.ceil),
    combination=_of_vectors,
    inner_product=_of_vectors,
    select=_selected,
)

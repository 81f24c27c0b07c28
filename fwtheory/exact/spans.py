"""Runs plain Python on numbers that may be known only within intervals, and encloses its result.

Where a comparison could go either way, the code is run again for each way. So `max`, `sorted` and `if`
work at a near tie, and the true result lies in one of those found.
"""

from __future__ import annotations

import numbers
from collections.abc import Callable
from fractions import Fraction
from typing import Any, TypeVar

from flint import fmpq, fmpz

from fwtheory.exact import real
from fwtheory.exact.arrays import ZERO, rational
from fwtheory.exact.real import Interval, Number, between, ends
from fwtheory.runtime.errors import Cause, Undecided

_Result = TypeVar("_Result")
_MOST_WAYS = 64


class Way:
    """One run of the code: the effort of its roots and logarithms, and its answers to open comparisons."""

    def __init__(self, effort: int, answers: list[bool]) -> None:
        self.effort, self.answers = effort, answers
        self._asked = 0

    def answer(self) -> bool:
        if self._asked == len(self.answers):
            self.answers.append(False)
        self._asked += 1
        return self.answers[self._asked - 1]


def every_way(code: Callable[[Way], _Result], effort: int) -> list[_Result]:
    """The result for each combination of answers. `code` makes its Spans with the Way that it is given."""
    results = []
    answers: list[bool] = []
    for _ in range(_MOST_WAYS):
        results.append(code(Way(effort, answers)))
        # Count in binary: the last False becomes True, and what followed it is asked afresh.
        while answers and answers[-1]:
            answers.pop()
        if not answers:
            return results
        answers[-1] = True
    raise Undecided(Cause.TOO_CLOSE, "it compares too many numbers that cannot be told apart")


def number_of(given: Any) -> Number:
    """Raises TypeError for what is no number. A float is read as it is written, so 0.1 is 1/10."""
    if isinstance(given, Span):
        return given.number
    if isinstance(given, fmpq | Interval):
        return given
    if isinstance(given, numbers.Rational | fmpz):
        return rational(given)
    if isinstance(given, float):
        return rational(Fraction(str(given)))
    raise TypeError(f"expected a number, not {type(given).__name__}")


def _operator(function: Callable[[Span, Number], Any]) -> Callable[[Span, Any], Any]:
    def apply(span: Span, other: Any) -> Any:
        try:
            number = number_of(other)
        except TypeError:
            return NotImplemented  # an array then applies it to each entry
        return function(span, number)

    return apply


class Span:
    """A rational, or an unknown number in an Interval. NumPy calls `sqrt`, `log` and `exp` by these names."""

    __slots__ = ("_way", "number")

    def __init__(self, number: Number, way: Way) -> None:
        self.number, self._way = number, way

    def _new(self, number: Number) -> Span:
        return Span(number, self._way)

    def _is_below(self, other: Number) -> bool:
        return _is_negative(self.number - other, self._way)

    def _is_above(self, other: Number) -> bool:
        return _is_negative(other - self.number, self._way)

    def _equals(self, other: Number) -> bool:
        lo, hi = ends(self.number - other)
        if lo > 0 or hi < 0:
            return False
        return lo == hi or self._way.answer()

    def _power(self, exponent: Number) -> Span:
        if isinstance(exponent, fmpq) and exponent.q <= 2:
            base = self if exponent.q == 1 else self.sqrt()
            return self._new(real.power(base.number, int(exponent.p)))
        return self._new(self.log().number * exponent).exp()

    def _times(self, other: Number) -> Span:
        # A square is never negative, which a product of two enclosures would forget.
        return self._new(real.power(other, 2) if other is self.number else self.number * other)

    __add__ = __radd__ = _operator(lambda span, other: span._new(span.number + other))
    __sub__ = _operator(lambda span, other: span._new(span.number - other))
    __rsub__ = _operator(lambda span, other: span._new(other - span.number))
    __mul__ = __rmul__ = _operator(_times)
    __truediv__ = _operator(lambda span, other: span._new(span.number * real.power(other, -1)))
    __rtruediv__ = _operator(lambda span, other: span._new(other * real.power(span.number, -1)))
    __pow__ = _operator(_power)
    __rpow__ = _operator(lambda span, other: span._new(other)._power(span.number))
    __lt__, __gt__, __eq__ = _operator(_is_below), _operator(_is_above), _operator(_equals)
    __ge__ = _operator(lambda span, other: not span._is_below(other))
    __le__ = _operator(lambda span, other: not span._is_above(other))

    def __neg__(self) -> Span:
        return self._new(-self.number)

    def __abs__(self) -> Span:
        lo, hi = ends(self.number)
        return self._new(between(max(lo, -hi, ZERO), max(hi, -lo)))

    def __bool__(self) -> bool:
        return not self._equals(ZERO)

    def __float__(self) -> float:
        raise TypeError(
            "a float would lose the exact value; use numpy.sqrt, numpy.log or numpy.exp, not math's"
        )

    def sqrt(self) -> Span:
        return self._new(real.sqrt(self.number, self._way.effort))

    def log(self) -> Span:
        return self._new(real.log(self.number, self._way.effort))

    def exp(self) -> Span:
        return self._new(real.exp(self.number, self._way.effort))


def _is_negative(number: Number, way: Way) -> bool:
    lo, hi = ends(number)
    if hi < 0:
        return True
    if lo >= 0:
        return False
    return way.answer()

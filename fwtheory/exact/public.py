"""The exact numbers that users are given. They combine with Fractions, and with FLINT's inside a problem."""

from __future__ import annotations

import numbers
import operator
from collections.abc import Callable
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from flint import fmpq, fmpz

from fwtheory.exact.arrays import fraction, rational
from fwtheory.exact.real import Interval, Number, between, ends, power


def _taking_flint(name: str) -> Callable[..., Any]:
    inherited = getattr(Fraction, name)

    def operation(self: Rational, *others: Any) -> Any:
        found = inherited(self, *(_as_fraction(other) for other in others))
        return Rational(found) if isinstance(found, Fraction) else found

    return operation


def _as_fraction(number: Any) -> Any:
    return fraction(rational(number)) if isinstance(number, fmpq | fmpz) else number


class Rational(Fraction):
    """A Fraction that also takes FLINT's rationals, and whose results do so in turn."""

    __slots__ = ()

    __add__, __radd__ = _taking_flint("__add__"), _taking_flint("__radd__")
    __sub__, __rsub__ = _taking_flint("__sub__"), _taking_flint("__rsub__")
    __mul__, __rmul__ = _taking_flint("__mul__"), _taking_flint("__rmul__")
    __truediv__, __rtruediv__ = _taking_flint("__truediv__"), _taking_flint("__rtruediv__")
    __pow__, __abs__ = _taking_flint("__pow__"), _taking_flint("__abs__")
    __neg__, __pos__ = _taking_flint("__neg__"), _taking_flint("__pos__")
    __lt__, __le__ = _taking_flint("__lt__"), _taking_flint("__le__")
    __gt__, __ge__ = _taking_flint("__gt__"), _taking_flint("__ge__")
    __eq__ = _taking_flint("__eq__")
    __hash__ = Fraction.__hash__

    @property
    def lo(self) -> Rational:
        """With `hi`, so that it can stand wherever an Enclosure may."""
        return self

    hi = lo

    def __str__(self) -> str:
        return str(rational(self))  # Python refuses to print an integer of many digits

    def __repr__(self) -> str:
        top, _, bottom = str(self).partition("/")
        return f"Fraction({top}, {bottom or 1})"


def _range_of(number: Any) -> Interval | None:
    if isinstance(number, Enclosure):
        return Interval(rational(number.lo), rational(number.hi))
    if isinstance(number, numbers.Real | fmpq | fmpz):
        return Interval(rational(number), rational(number))
    return None


def _on_ranges(operation: Callable[[Interval, Interval], Any]) -> Callable[[Any, Any], Any]:
    def apply(self: Enclosure, other: Any) -> Any:
        if isinstance(other, np.ndarray):
            return array_of([apply(self, entry) for entry in other.flat]).reshape(other.shape)
        own, given = _range_of(self), _range_of(other)
        if own is None or given is None:
            return NotImplemented
        found = operation(own, given)
        return found if isinstance(found, bool) else enclosure_of(found)

    return apply


def _quotient(top: Interval, bottom: Interval) -> Number:
    if bottom.lo <= 0 <= bottom.hi:
        raise ZeroDivisionError("the enclosure of the divisor holds 0")
    return top / bottom


def _power(base: Interval, exponent: Interval) -> Number:
    if exponent.lo != exponent.hi or exponent.lo.q != 1:
        raise TypeError("an enclosure takes whole powers only; series('sqrt(…)') gives roots")
    raised = Interval(*ends(power(base, abs(int(exponent.lo.p)))))
    return raised if exponent.lo >= 0 else _quotient(Interval(fmpq(1), fmpq(1)), raised)


def _is_certain(relation: Callable[[fmpq, fmpq], bool], left: Interval, right: Interval) -> bool:
    """Whether the relation holds all over the two ranges, or nowhere. Anything else is an error."""
    answers = {bool(relation(left.lo, right.hi)), bool(relation(left.hi, right.lo))}
    if len(answers) > 1:
        raise ArithmeticError("the two enclosures overlap, so neither is known to be less; use .lo and .hi")
    return answers.pop()


def _comparing(relation: Callable[[fmpq, fmpq], bool]) -> Callable[[Any, Any], Any]:
    return _on_ranges(lambda own, other: _is_certain(relation, own, other))


class _Ends(NamedTuple):
    lo: Fraction
    hi: Fraction


class Enclosure(_Ends):
    """A proven range for a real number. The ends are equal where it is rational.

    Arithmetic gives a range for the result. A comparison is certain, or raises ArithmeticError.
    """

    __slots__ = ()
    __array_ufunc__ = None  # or NumPy would take it for a pair of numbers

    __add__ = __radd__ = _on_ranges(operator.add)
    __mul__ = __rmul__ = _on_ranges(operator.mul)
    __sub__ = _on_ranges(operator.sub)
    __rsub__ = _on_ranges(lambda own, other: other - own)
    __truediv__ = _on_ranges(_quotient)
    __rtruediv__ = _on_ranges(lambda own, other: _quotient(other, own))
    __pow__ = _on_ranges(_power)
    __lt__, __le__ = _comparing(operator.lt), _comparing(operator.le)
    __gt__, __ge__ = _comparing(operator.gt), _comparing(operator.ge)

    def __eq__(self, other: object) -> Any:
        if isinstance(other, np.ndarray):
            return np.array([self == entry for entry in other.flat]).reshape(other.shape)
        if isinstance(other, tuple):
            return tuple(self) == tuple(other)
        return self.lo == other and self.hi == other

    def __ne__(self, other: object) -> Any:
        return np.logical_not(self == other) if isinstance(other, np.ndarray) else not self == other

    def __hash__(self) -> int:
        return hash(self.lo) if self.lo == self.hi else hash(tuple(self))

    def __neg__(self) -> Enclosure:
        return Enclosure(-self.hi, -self.lo)

    def __float__(self) -> float:
        return float((self.lo + self.hi) / 2)


def rational_of(number: Any) -> Rational:
    return Rational(fraction(rational(number)))


def enclosure_of(number: Number) -> Enclosure:
    return Enclosure(*map(rational_of, ends(number)))


def public_number(number: Number) -> Rational | Enclosure:
    number = between(*ends(number))
    return enclosure_of(number) if isinstance(number, Interval) else rational_of(number)


def array_of(entries: list[Any]) -> Any:
    """A vector with these entries as they are, even where one is a tuple."""
    return np.fromiter(entries, dtype=object, count=len(entries))

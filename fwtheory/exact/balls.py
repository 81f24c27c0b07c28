"""Arb's balls as numbers that mix with rationals, and whose every comparison is certain."""

from __future__ import annotations

import operator
from collections.abc import Callable
from typing import Any

from flint import arb, fmpq

from fwtheory.exact.arrays import ZERO, Vector, exact, rational
from fwtheory.exact.real import ball_ends


class Uncertain(Exception):
    """A ball holds numbers on both sides of a comparison."""


def _operation(function: Callable[[arb, arb], arb]) -> Callable[[Ball, Any], Any]:
    def apply(ball: Ball, other: Any) -> Any:
        if not isinstance(other, Ball | fmpq | int):
            return NotImplemented
        return Ball(function(ball.ball, other.ball if isinstance(other, Ball) else arb(other)))

    return apply


def _comparison(relation: Callable[[int, int], bool]) -> Callable[[Ball, Any], Any]:
    return lambda ball, other: (
        relation(ball.sign_above(other), 0) if isinstance(other, Ball | fmpq | int) else NotImplemented
    )


class Ball:
    """One unknown real number, so x − x and 0 · x are 0, and x + (v − x) is v.

    Those keep a dropped vertex and a whole step exact.
    """

    __slots__ = ("_leads", "ball")

    def __init__(self, ball: arb, leads: tuple[Ball, fmpq] | None = None) -> None:
        if not ball.is_finite():
            raise Uncertain
        self.ball, self._leads = ball, leads

    @staticmethod
    def around(centre: fmpq, radius: fmpq) -> Ball:
        return Ball(arb(centre) + arb(radius) * arb(0, 1))

    def sign_above(self, other: Ball | fmpq | int) -> int:
        difference = self - other
        if not isinstance(difference, Ball) or difference.ball.is_zero():
            return 0
        if difference.ball.contains(0):
            raise Uncertain
        return 1 if difference.ball > 0 else -1

    def __add__(self, other: Any) -> Any:
        if isinstance(other, Ball) and other._leads is not None and other._leads[0] is self:
            return other._leads[1]
        return _operation(operator.add)(self, other)

    def __sub__(self, other: Any) -> Any:
        return ZERO if other is self else _operation(operator.sub)(self, other)

    def __rsub__(self, other: Any) -> Any:
        return (
            Ball(arb(other) - self.ball, (self, fmpq(other)))
            if isinstance(other, fmpq | int)
            else NotImplemented
        )

    def __mul__(self, other: Any) -> Any:
        if isinstance(other, fmpq | int) and other in (0, 1):
            return self if other else ZERO
        return _operation(operator.mul)(self, other)

    def __neg__(self) -> Ball:
        return Ball(-self.ball)

    def __abs__(self) -> Ball:
        return Ball(abs(self.ball))

    def __bool__(self) -> bool:
        return self.sign_above(0) != 0

    __radd__, __rmul__ = __add__, __mul__
    __truediv__ = _operation(operator.truediv)
    __rtruediv__ = _operation(lambda ball, other: other / ball)
    __lt__, __le__, __gt__, __ge__ = map(_comparison, (operator.lt, operator.le, operator.gt, operator.ge))
    __eq__, __ne__ = _comparison(operator.eq), _comparison(operator.ne)


def has_balls(vector: Vector) -> bool:
    return any(isinstance(entry, Ball) for entry in vector)


def ends_of(number: Ball | fmpq) -> tuple[fmpq, fmpq]:
    return ball_ends(number.ball) if isinstance(number, Ball) else (rational(number), rational(number))


def centre_of(vector: Vector) -> tuple[Vector, fmpq]:
    """A rational point, and a bound on the sum of the entries' distances from it."""
    lows, highs = exact([ends_of(entry) for entry in vector]).T
    return (lows + highs) / 2, (highs - lows).sum() / 2

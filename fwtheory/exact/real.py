"""Real numbers as rationals or proven enclosures that can be refined on demand."""

from __future__ import annotations

from collections.abc import Callable
from typing import TypeAlias

from flint import arb, ctx, fmpq

from fwtheory.exact.arrays import ONE, ZERO, to_float
from fwtheory.runtime.errors import Cause, NotApplicable, Undecided

EFFORTS = range(4)
# exp of anything larger has more digits than a check can afford.
_LARGEST_EXPONENT = fmpq(100_000)


def precision(effort: int) -> int:
    """Working precision in bits: 64, 256, 1024 and 4096."""
    return 64 << (2 * effort)


class Interval:
    """An unknown real number in [lo, hi]. Ends, not a ball, because some enclosures are wide."""

    __slots__ = ("hi", "lo")

    def __init__(self, lo: fmpq, hi: fmpq) -> None:
        if lo > hi:  # every comparison with it would come out both true and false
            raise AssertionError(f"the ends of an enclosure are crossed: {to_float(lo)} > {to_float(hi)}")
        self.lo = lo
        self.hi = hi

    def __repr__(self) -> str:
        return f"Interval({self.lo}, {self.hi})"

    def __neg__(self) -> Interval:
        return Interval(-self.hi, -self.lo)

    def __add__(self, other: Number) -> Interval:
        lo, hi = ends(other)
        return Interval(self.lo + lo, self.hi + hi)

    def __sub__(self, other: Number) -> Interval:
        return self + -other

    def __rsub__(self, other: Number) -> Interval:
        return -self + other

    def __mul__(self, other: Number) -> Number:
        if isinstance(other, Interval):
            corners = (self.lo * other.lo, self.lo * other.hi, self.hi * other.lo, self.hi * other.hi)
            return between(min(corners), max(corners))
        left, right = self.lo * other, self.hi * other
        return between(left, right) if left <= right else Interval(right, left)

    def __truediv__(self, other: Number | int) -> Number:
        return self * power(fmpq(other) if isinstance(other, int) else other, -1)

    __radd__ = __add__
    __rmul__ = __mul__


Number: TypeAlias = fmpq | Interval


class Real:
    """A real number known through enclosures, which `refine` narrows as the effort grows."""

    def __init__(self, refine: Callable[[int], Number]) -> None:
        self._refine = refine
        self._known: dict[int, Number] = {}

    def at(self, effort: int) -> Number:
        if effort not in self._known:
            self._known[effort] = self._refine(effort)
        return self._known[effort]

    def best_so_far(self) -> Number:
        return self.at(max(self._known, default=0))


Value: TypeAlias = fmpq | Interval | Real


def refinable(refine: Callable[[int], Number]) -> Value:
    """The number itself if the least effort gives it exactly, and else a Real."""
    try:
        first = refine(0)
    except Undecided:
        return Real(refine)
    if not isinstance(first, Interval):
        return first
    return Real(lambda effort: refine(effort) if effort else first)


def between(lo: fmpq, hi: fmpq) -> Number:
    return lo if lo == hi else Interval(lo, hi)


def ends(number: Number) -> tuple[fmpq, fmpq]:
    return (number.lo, number.hi) if isinstance(number, Interval) else (number, number)


def enclose(value: Value, effort: int = 0) -> tuple[fmpq, fmpq]:
    return ends(value.at(effort) if isinstance(value, Real) else value)


def midpoint(value: Value | float) -> float:
    if isinstance(value, float):
        return value
    lo, hi = enclose(value)
    return to_float((lo + hi) / 2)


def enclosure_json(value: Value, effort: int = 0) -> dict[str, str]:
    lo, hi = enclose(value, effort)
    return {"lo": str(lo), "hi": str(hi)}


def ball_ends(ball: arb) -> tuple[fmpq, fmpq]:
    centre, radius = _dyadic(ball.mid()), _dyadic(ball.rad())
    return centre - radius, centre + radius


def _dyadic(point: arb) -> fmpq:
    mantissa, exponent = point.man_exp()
    return fmpq(mantissa) * fmpq(2) ** int(exponent)


def _increasing(function: Callable[[fmpq], tuple[fmpq, fmpq]], number: Number, effort: int) -> Number:
    saved, ctx.prec = ctx.prec, precision(effort)
    try:
        if isinstance(number, Interval):
            return between(function(number.lo)[0], function(number.hi)[1])
        return between(*function(number))
    finally:
        ctx.prec = saved


def _sqrt_ends(number: fmpq) -> tuple[fmpq, fmpq]:
    root = fmpq(number.p.isqrt(), number.q.isqrt())
    return (root, root) if root * root == number else ball_ends(arb(number).sqrt())


def _exp_ends(number: fmpq) -> tuple[fmpq, fmpq]:
    if number > _LARGEST_EXPONENT:
        raise Undecided(Cause.TOO_COSTLY, "an exponential is too large to evaluate")
    if number < -_LARGEST_EXPONENT:
        return ZERO, ball_ends(arb(-_LARGEST_EXPONENT).exp())[1]
    return ball_ends(arb(number).exp())


def sqrt(number: Number, effort: int = 0) -> Number:
    lo, hi = ends(number)
    if hi < 0:
        raise NotApplicable("the square root of a negative number is undefined")
    if lo < 0:
        raise Undecided(Cause.TOO_CLOSE, "the sign under a square root is unknown")
    return _increasing(_sqrt_ends, number, effort)


def exp(number: Number, effort: int = 0) -> Number:
    return _increasing(_exp_ends, number, effort)


def log(number: Number, effort: int = 0) -> Number:
    lo, hi = ends(number)
    if hi <= 0:
        raise NotApplicable("the logarithm of a number that is not positive is undefined")
    if lo <= 0:
        raise Undecided(Cause.TOO_CLOSE, "the sign under a logarithm is unknown")
    return _increasing(lambda point: ball_ends(arb(point).log()), number, effort)


def power(number: Number, exponent: int) -> Number:
    lo, hi = ends(number)
    if exponent < 0 and lo <= 0 <= hi:
        if lo == hi:
            raise NotApplicable("a division by zero is undefined")
        raise Undecided(Cause.TOO_CLOSE, "a divisor may be zero")
    if not isinstance(number, Interval):
        return number**exponent
    if exponent == 0:
        return ONE
    left, right = sorted((lo**exponent, hi**exponent))
    return between(ZERO if exponent % 2 == 0 and lo < 0 < hi else left, right)


def minimum(*numbers: Number) -> Number:
    los, his = zip(*map(ends, numbers), strict=True)
    return between(min(los), min(his))


def maximum(*numbers: Number) -> Number:
    los, his = zip(*map(ends, numbers), strict=True)
    return between(max(los), max(his))


def ceiling(number: Number) -> Number:
    lo, hi = ends(number)
    return between(fmpq(lo.ceil()), fmpq(hi.ceil()))

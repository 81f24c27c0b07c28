"""Short rationals on a chosen side of a long one."""

from decimal import ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_EVEN, Context, Decimal
from fractions import Fraction

from flint import fmpq

from fwtheory.exact.real import ends, sqrt

_ROOT_BITS = 40
_DIGITS = 10
_BRIEF_BITS = 100


def round_down(number: fmpq, bits: int) -> fmpq:
    """Keeps about `bits` significant bits."""
    scale = fmpq(2) ** (bits - number.p.bit_length() + number.q.bit_length())
    return (number * scale).floor() / scale


def round_up(number: fmpq, bits: int) -> fmpq:
    return -round_down(-number, bits)


def sqrt_above(number: fmpq) -> fmpq:
    lo, hi = ends(sqrt(number))
    return hi if lo == hi else round_up(hi, _ROOT_BITS)


def simplest_between(lo: fmpq, hi: fmpq) -> fmpq:
    """The rational in [lo, hi] with the least denominator, for 0 ≤ lo ≤ hi."""
    terms = []
    while lo.ceil() > hi:
        whole = lo.floor()
        terms.append(whole)
        lo, hi = 1 / (hi - whole), 1 / (lo - whole)
    simplest = fmpq(lo.ceil())
    for whole in reversed(terms):
        simplest = whole + 1 / simplest
    return simplest


def decimal_text(number: fmpq | Fraction, digits: int = _DIGITS, rounding: str = ROUND_HALF_EVEN) -> str:
    context = Context(prec=digits, rounding=rounding, Emin=-(10**6), Emax=10**6)
    near = context.divide(Decimal(int(number.numerator)), Decimal(int(number.denominator))).normalize(context)
    return format(near, "f" if -5 < near.adjusted() < digits else "e")


def enclosure_text(lo: fmpq, hi: fmpq) -> str:
    """Rounded outward, so that the printed ends still enclose."""
    return f"[{decimal_text(lo, rounding=ROUND_FLOOR)}, {decimal_text(hi, rounding=ROUND_CEILING)}]"


def brief(number: fmpq) -> str:
    return str(number) if number.height_bits() <= _BRIEF_BITS else f"about {decimal_text(number)}"

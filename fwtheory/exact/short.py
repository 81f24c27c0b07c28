"""Short rationals on a chosen side of a long one."""

from flint import fmpq

from fwtheory.exact.real import ends, sqrt

_ROOT_BITS = 32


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

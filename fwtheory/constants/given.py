"""Verifies a β or an α that a problem gives. One that is off by rounding is mended on the safe side."""

from typing import NamedTuple

from flint import fmpq

from fwtheory.exact.arrays import rational
from fwtheory.exact.real import EFFORTS, Value, enclose
from fwtheory.exact.short import brief, enclosure_text, simplest_between
from fwtheory.formats.rounding import DOUBLE_ERROR, relative_rounding
from fwtheory.runtime.errors import Cause, InputError, Undecided

# A number this short was typed or proven, and is worth every effort to keep as it is.
_TYPED_BITS = 32
_SLACK = fmpq(1, 2**50)


class Verified(NamedTuple):
    value: fmpq
    notes: tuple[str, ...] = ()


def verified_beta(given: fmpq, least: Value) -> Verified:
    reach = given * (1 + rational(relative_rounding(given)))
    for effort in EFFORTS:
        lo, hi = enclose(least, effort)
        if given >= hi:
            return Verified(given)
        if hi <= reach and (given < lo or _is_enough(given, effort)):
            return _mended("beta", given, simplest_between(hi, hi * (1 + _SLACK)), "small", given < lo)
        if reach < lo:
            shown = _range(least, effort)
            raise InputError(f"beta: {brief(given)} is too small; the least valid value is {shown}")
    raise Undecided(
        Cause.TOO_CLOSE, f"beta: {brief(given)} is not verified; the least is {_range(least, effort)}"
    )


def verified_alpha(given: fmpq, largest: Value, beta: fmpq) -> Verified:
    """A computed eigenvalue errs in proportion to the greatest one, which `beta` bounds."""
    reach = given * (1 - rational(relative_rounding(given))) - rational(DOUBLE_ERROR) * beta
    for effort in EFFORTS:
        lo, hi = enclose(largest, effort)
        if given <= lo:
            return Verified(given)
        if lo > 0 and lo >= reach and (given > hi or _is_enough(given, effort)):
            return _mended("alpha", given, simplest_between(lo * (1 - _SLACK), lo), "large", given > hi)
        if reach > hi:
            shown = _range(largest, effort)
            raise InputError(f"alpha: {brief(given)} is too large; the largest valid value is {shown}")
    raise Undecided(
        Cause.TOO_CLOSE, f"alpha: {brief(given)} is not verified; the largest is {_range(largest, effort)}"
    )


def _is_enough(given: fmpq, effort: int) -> bool:
    return effort >= (EFFORTS[-1] if given.height_bits() <= _TYPED_BITS else 1)


def _mended(name: str, given: fmpq, valid: fmpq, fault: str, is_proven: bool) -> Verified:
    cause = f"is too {fault} by rounding" if is_proven else "is within rounding of the limit, and not proven"
    return Verified(valid, (f"{name}: {float(given)!r} {cause}; using the valid {float(valid)!r}",))


def _range(value: Value, effort: int) -> str:
    lo, hi = enclose(value, max(effort, 1))
    return brief(lo) if lo == hi else f"in {enclosure_text(lo, hi)}"

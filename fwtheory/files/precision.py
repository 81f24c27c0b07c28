"""Bounds the rounding of recorded numbers, from their digits or their type."""

import numpy as np
from flint import fmpq

from fwtheory.exact.arrays import ZERO, Matrix, exact, rational, to_float
from fwtheory.files.numbers import Numeral

_DOUBLE_DIGITS, _SINGLE_DIGITS = 15, 9
_DOUBLE_EPSILON = fmpq(1, 2**52)
_SINGLE_EPSILON = fmpq(1, 2**23)


def radii_of_text(rows: list[list[Numeral]]) -> Matrix:
    """Zero for p/q and in a file of whole numbers. Otherwise half a unit of the last place that was rounded.

    Writers drop trailing zeros, so 0.5 is as precise as its neighbours. They round either to a number of
    significant digits or to a number of decimals, and the worse of the two is taken.
    """
    numerals = [numeral for row in rows for numeral in row]
    places = [numeral.last_place for numeral in numerals if numeral.last_place is not None]
    if not any(places):
        return np.full((len(rows), len(rows[0])), ZERO, dtype=object)
    finest, digits = min(places), max(numeral.significant_digits for numeral in numerals)
    has_fractions = len(places) < len(numerals)

    def radius(numeral: Numeral, fixed_width: bool) -> fmpq:
        value, place, shown = numeral
        if place is None or (has_fractions and place == 0):
            return ZERO
        # Spreadsheets fit a number to a width, so a long one vouches for its own digits alone.
        if not fixed_width and not 5 <= shown <= digits < _DOUBLE_DIGITS:
            place = max(finest, place + shown - digits) if value else finest
        return fmpq(10) ** place / 2 + abs(value) * _DOUBLE_EPSILON

    fixed = [_has_fixed_decimals(column) for column in zip(*rows, strict=True)]
    radii = exact([[radius(*pair) for pair in zip(row, fixed, strict=True)] for row in rows])
    points = exact([[numeral.value for numeral in row] for row in rows])
    return _widened_if_single(points, radii, shortest=digits <= _SINGLE_DIGITS)


def radii_of_array(points: Matrix, dtype: np.dtype[np.generic]) -> Matrix:
    if dtype.kind != "f":
        return points * 0
    epsilon = max(rational(np.finfo(dtype.name).eps), _DOUBLE_EPSILON)
    radii = np.abs(points) * np.array(epsilon)
    return _widened_if_single(points, radii) if epsilon == _DOUBLE_EPSILON else radii


def _has_fixed_decimals(column: tuple[Numeral, ...]) -> bool:
    place = column[0].last_place
    same_place = all(numeral.last_place == place for numeral in column)
    return same_place and (place or 0) < -1 and len({numeral.value for numeral in column}) > 1


def _widened_if_single(points: Matrix, radii: Matrix, *, shortest: bool = False) -> Matrix:
    """Single-precision numbers are often saved with more digits than they hold.

    With `shortest`, each may be the shortest decimal that reads back as it, and not the nearest.
    """
    values, slack = (np.array([to_float(entry) for entry in table.flat]) for table in (points, radii))
    if not (abs(values) < np.finfo(np.float32).max).all():
        return radii
    singles = values.astype(np.float32)
    uses_last_bits = (singles.view(np.uint32) & 0xFF != 0) & (slack > 0)
    fits = abs(singles - values) <= slack
    if shortest:
        fits |= singles.astype(str).astype(float) == values
    if fits.all() and uses_last_bits.any():
        return np.where(radii == 0, radii, np.maximum(radii, np.abs(points) * np.array(_SINGLE_EPSILON)))
    return radii

"""Recorded numbers with a bound on their rounding, from their digits or their type."""

from collections.abc import Sequence

import numpy as np

from fwtheory.exact.arrays import Matrix, exact
from fwtheory.formats.numbers import parse_numeral, shortest_decimals
from fwtheory.formats.recording import Recorded
from fwtheory.formats.rounding import decimal_radii
from fwtheory.formats.tables.numerals import Numerals, Place, read_numerals
from fwtheory.runtime.errors import InputError

_DOUBLE_DIGITS, _SINGLE_DIGITS = 15, 9
_DOUBLE_EPSILON, _SINGLE_EPSILON = 2.0**-52, 2.0**-23
# An array with fewer digits is taken as exact.
_FEWEST_ROUNDED_DIGITS = 3
_CHUNK = 50_000


def recorded_text(rows: Sequence[Sequence[str]], place: Place) -> Recorded:
    numerals = read_numerals(rows, place)
    values = numerals.values
    _require_finite(values, place, "is beyond the range of floats")
    if numerals.last_place.any():
        shortest = numerals.significant_digits.max() <= _SINGLE_DIGITS
        return Recorded(values, _widened_if_single(values, _radii_of_text(numerals), shortest=shortest))
    known = {cell: parse_numeral(cell).value for cell in {cell for row in rows for cell in row}}
    return Recorded(values, np.zeros(values.shape), np.array([list(map(known.get, row)) for row in rows]))


def recorded_array(array: Matrix, place: Place) -> Recorded:
    with np.errstate(all="ignore"):
        values = np.ascontiguousarray(array, dtype=float)
    _require_finite(values, place, "{} is not a finite number")
    if array.dtype.kind != "f":
        distinct, index = np.unique(array, return_inverse=True)
        return Recorded(values, np.zeros(values.shape), exact(distinct)[index].reshape(array.shape))
    epsilon = max(float(np.finfo(array.dtype.name).eps), _DOUBLE_EPSILON)
    rounded = decimal_radii(values, _FEWEST_ROUNDED_DIGITS, epsilon)
    if rounded is None and epsilon == _DOUBLE_EPSILON and _is_long_in_doubles(values):
        # Only the length of a row's radii counts here, so a second table as large as the trace is spared.
        means = np.sqrt(np.einsum("ij,ij->i", values, values) / values.shape[1])
        return Recorded(values, np.broadcast_to(epsilon * means[:, None], values.shape))
    radii = np.abs(values)
    radii *= epsilon
    if rounded is not None:
        radii += rounded
    return Recorded(values, _widened_if_single(values, radii) if epsilon == _DOUBLE_EPSILON else radii)


def _is_long_in_doubles(values: Matrix) -> bool:
    if values.size <= _CHUNK or values.shape[1] == 1:
        return False
    row = values[-1]
    with np.errstate(over="ignore"):
        return bool((abs(row.astype(np.float32) - row) > abs(row) * _DOUBLE_EPSILON).any())


def _require_finite(values: Matrix, place: Place, cause: str) -> None:
    if values.size and not (np.isfinite(values.min()) and np.isfinite(values.max())):
        row, column = np.argwhere(~np.isfinite(values))[0]
        raise InputError(f"{place(row, column)}: {cause.format(values[row, column])}")


def _radii_of_text(numerals: Numerals) -> Matrix:
    """Zero for p/q. Otherwise half a unit of the last place that was rounded.

    Writers drop trailing zeros, so 0.5 is as precise as its neighbours. They round either to a number of
    significant digits or to a number of decimals, and the worse of the two is taken.
    """
    values, places, shown, is_fraction = numerals
    finest, digits = places[~is_fraction].min(), shown.max()
    fixed_decimals = (places == places[0]).all(axis=0) & (places[0] < -1) & (values != values[0]).any(axis=0)
    # Spreadsheets fit a number to a width, so a long one vouches for its own digits alone.
    as_shown = fixed_decimals | ((shown >= 5) & (digits < _DOUBLE_DIGITS))
    padded = np.where(shown > 0, np.maximum(finest, places.astype(int) + shown - digits), finest)
    radii = 10.0 ** np.minimum(np.where(as_shown, places, padded), 300) / 2 + abs(values) * _DOUBLE_EPSILON
    if is_fraction.any():
        radii[places == 0] = 0
    return radii


def _widened_if_single(values: Matrix, radii: Matrix, *, shortest: bool = False) -> Matrix:
    """Single-precision numbers are often saved with more digits than they hold.

    With `shortest`, each may be the shortest decimal that reads back as it, and not the nearest.
    """
    uses_last_bits = False
    for begin in range(0, values.size, _CHUNK):
        part, slack = (table.ravel()[begin : begin + _CHUNK] for table in (values, radii))
        if not (abs(part) < np.finfo(np.float32).max).all():
            return radii
        singles = part.astype(np.float32)
        misfit = abs(singles - part) > slack
        if misfit.any() and not (shortest and (shortest_decimals(singles[misfit]) == part[misfit]).all()):
            return radii
        uses_last_bits |= bool(((singles.view(np.uint32) & 0xFF != 0) & (slack > 0)).any())
    if uses_last_bits:
        np.maximum(radii, abs(values) * _SINGLE_EPSILON, out=radii, where=radii > 0)
    return radii

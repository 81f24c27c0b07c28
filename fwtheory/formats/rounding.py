"""How far a number in a problem may be from the one that was meant."""

from decimal import Decimal

import numpy as np
from flint import fmpq

from fwtheory.exact.arrays import Matrix, Scalar, Vector, rational, to_float
from fwtheory.exact.short import simplest_between

# What a computation in doubles, such as a long sum or an eigenvalue, may lose, relatively.
DOUBLE_ERROR = 2.0**-42
SINGLE_ERROR = 2.0**-21
_LAST_BITS = 2.0**-50
# A number with fewer digits was typed, and is meant as it stands. With more, it was no float.
_FEWEST_DIGITS, _MOST_DIGITS = 6, 21
_SAMPLE = 2000
# Beyond so many digits, any double looks rounded. Numbers of so few bits, such as 0.03125, are exact.
_MOST_ROUNDED_DIGITS, _DYADIC_BITS = 12, 12
# By chance, a range of width w holds a fraction with a denominator near 1/√w, and seldom a far smaller one.
_NO_CHANCE = 1e-3


def relative_rounding(number: Scalar) -> float:
    """Half a unit of its last digit where it has six or more, or the error of single or double precision."""
    return DOUBLE_ERROR + _coarseness(abs(to_float(number)))


def radii_of(values: Matrix) -> Matrix:
    """The rounding of each float. A large table is judged from a sample."""
    sizes = abs(values)
    distinct = np.unique(sizes[sizes > 0])
    if len(distinct) > _SAMPLE:
        return sizes * 2 * np.mean([relative_rounding(size) for size in sample_of(distinct)])
    relative = np.array([0, *map(relative_rounding, distinct.tolist())])
    return sizes * relative[np.searchsorted(distinct, sizes, side="right")]


def decimal_radii(values: Matrix, fewest: int, epsilon: float = 2.0**-52) -> Matrix | None:
    """Half a unit of the last place, if all of these floats were rounded to `fewest` or more digits.

    Writers keep a number of significant digits or of decimals, and the worse of the two is taken.
    `epsilon` is that of the type which held the rounded numbers.
    """
    is_large_in_doubles = values.ndim == 2 and values.size > 10 * _SAMPLE and epsilon < SINGLE_ERROR**2
    if is_large_in_doubles and _has_long_numbers(values[-1]):
        return None
    sizes = abs(values[values != 0])
    if not sizes.size or not 1e-280 < sizes.min() <= sizes.max() < 1e280:
        return None
    if not (np.frexp(sizes)[0] * 2**_DYADIC_BITS % 1).any() or not (sizes % 1).any():
        return None
    most, error = (_MOST_ROUNDED_DIGITS, 4 * epsilon) if epsilon < SINGLE_ERROR**2 else (6, epsilon)

    def fits(part: Vector, decimals: Vector | float) -> bool:
        scaled = part * 10.0**decimals
        return bool((abs(scaled - np.rint(scaled)) <= error * scaled).all())

    def has_digits(part: Vector, count: int) -> bool:
        return fits(part, count - 1 - np.floor(np.log10(part)))

    counts = (count for count in range(1, most + 1) if has_digits(sample_of(sizes), count))
    digits = next((count for count in counts if has_digits(sizes, count)), 0)
    if digits < fewest:
        return None
    least = -int(np.floor(np.log10(sizes.min())))
    with np.errstate(all="ignore"):
        decimals = next((k for k in range(least, least + digits) if fits(sizes, k)), least + digits - 1)
        return np.maximum(10.0 ** (np.floor(np.log10(abs(values))) + 1 - digits), 10.0**-decimals) / 2


def _has_long_numbers(row: Vector) -> bool:
    """Whether some have clearly more digits than any rounded number. One row then settles a large table."""
    sizes = abs(row[(abs(row) > 1e-280) & (abs(row) < 1e280)]).astype(float)
    scaled = sizes * 10.0 ** (_MOST_ROUNDED_DIGITS - 1 - np.floor(np.log10(sizes)))
    return bool((abs(scaled - np.rint(scaled)) > 0.01).any())


def sample_of(values: Vector) -> Vector:
    return values[:: len(values) // _SAMPLE + 1]


def is_rounded(number: fmpq) -> bool:
    """Whether it looks like a float that was printed, and not like a number that was typed or derived."""
    value = to_float(number)
    if not 1e-300 < abs(value) < 1e300 or number.q == 1 or _digits(value) < _FEWEST_DIGITS:
        return False
    spellings = [repr(value), *(f"{value:.{count - 1}e}" for count in range(17, _MOST_DIGITS))]
    return number == rational(value) or any(number == rational(Decimal(text)) for text in spellings)


def meant(number: fmpq) -> fmpq:
    """The simple fraction of which it is a rounding, such as 1/3 for 0.333333, or else the number itself."""
    if not is_rounded(number):
        return number
    size = abs(float(number))
    radius = size * (_LAST_BITS + _coarseness(size))
    simplest = simplest_between(abs(number) - rational(radius), abs(number) + rational(radius))
    return (
        number
        if simplest.q**2 * rational(radius) > rational(_NO_CHANCE)
        else simplest * (1 if number > 0 else -1)
    )


def _digits(value: float) -> int:
    return len(np.format_float_scientific(abs(value)).partition("e")[0].replace(".", ""))


def _coarseness(size: float) -> float:
    """The relative rounding of a number that holds less than a double."""
    if not 1e-30 < size < 1e30 or float(size).is_integer() or (digits := _digits(size)) < _FEWEST_DIGITS:
        return 0
    single = np.float32(size)
    is_single = float(single) == size or (digits > _FEWEST_DIGITS and float(str(single)) == size)
    return float(max(10.0 ** (np.floor(np.log10(size)) + 1 - digits) / 2 / size, SINGLE_ERROR * is_single))

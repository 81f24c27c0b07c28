"""Numbers, vectors and matrices as users write them, read exactly."""

import math
import re
from decimal import Decimal
from numbers import Rational, Real
from typing import Any, NamedTuple

import numpy as np
from flint import fmpq, fmpz

from fwtheory.exact.arrays import Matrix, Vector, exact, to_float
from fwtheory.formats.limits import MOST_DIGITS, MOST_EXPONENT
from fwtheory.formats.text import quoted
from fwtheory.runtime.errors import InputError

_TYPOGRAPHY = str.maketrans("\u2212\u2010\u2011\u2012\u2013\u2044\u2215", "-----//")
# Julia writes fractions as 1//3 and single precision as 1f-3, and Fortran writes 1D-3.
_FRACTION = re.compile(r"([-+]?)(\d+)\s*//?\s*([-+]?)(\d+)", re.ASCII)
_DECIMAL = re.compile(r"([-+]?)(?=\.?\d)(\d*+)(?:\.(\d*+))?(?:[eEdDf]([-+]?\d+))?", re.ASCII)
_NOT_FINITE = re.compile(r"[-+]?(s?nan(\(ind\))?|inf(inity)?|∞)", re.IGNORECASE)
_MISSING = re.compile(r"|[-–—]+|n/?a|null|none|missing|nothing|#.*", re.IGNORECASE)
_MOST_BITS = MOST_DIGITS * 10 // 3 + 4 * MOST_EXPONENT


class Numeral(NamedTuple):
    """A number as it was written. Its last digit counts 10^`last_place`, which is None for p/q."""

    value: fmpq
    last_place: int | None
    significant_digits: int


class PossiblyHeaded(list[Any]):
    """A column of a text file whose first entry, 0, may be the header that pandas writes."""


def is_missing(entry: Any) -> bool:
    """Whether it stands for no value, as None, NaN, an infinity and N/A do."""
    if isinstance(entry, str):
        return bool(_MISSING.fullmatch(entry) or _NOT_FINITE.fullmatch(entry))
    return entry is None or (isinstance(entry, float | np.floating) and not np.isfinite(entry))


def is_blank(entry: Any) -> bool:
    """Whether it `is_missing` because nothing was written, and not as the outcome of arithmetic."""
    return entry is None or (isinstance(entry, str) and bool(_MISSING.fullmatch(entry)))


def not_finite(entry: Any) -> float:
    """The float for an entry that `is_missing`."""
    text = str(entry).lower()
    if is_blank(entry) or "nan" in text:
        return math.nan
    return -math.inf if text.startswith("-") else math.inf


def looks_like_number(text: str) -> bool:
    plain = _plain(text)
    return any(pattern.fullmatch(plain) for pattern in (_DECIMAL, _FRACTION, _NOT_FINITE))


def parse_numeral(text: str) -> Numeral:
    """Raises an InputError that gives the cause, to which the caller adds the place."""
    plain = _plain(text)
    if match := _DECIMAL.fullmatch(plain):
        sign, whole, decimals, exponent = match.groups("")
        if len(exponent) > 9 or abs(int(exponent or 0)) > MOST_EXPONENT:
            raise InputError(f"the exponent of {quoted(text)} is beyond the limit of ±{MOST_EXPONENT}")
        digits, place = whole + decimals, int(exponent or 0) - len(decimals)
        return Numeral(_integer(sign, digits) * fmpq(10) ** place, place, len(digits.lstrip("0")))
    if match := _FRACTION.fullmatch(plain):
        denominator = _integer(match[3], match[4])
        if denominator == 0:
            raise InputError(f"{quoted(text)} divides by zero")
        return Numeral(fmpq(_integer(match[1], match[2]), denominator), None, 0)
    if _NOT_FINITE.fullmatch(plain):
        raise InputError(f"{plain} is not a finite number")
    raise InputError(f"{quoted(text)} is not a number such as 3, 0.25, 1e-3 or 1/3")


def parse_number(value: Any, where: str) -> fmpq:
    """A float is read as its shortest decimal, so 0.1 is 1/10."""
    try:
        return _number(value)
    except InputError as error:
        raise InputError(f"{where}: {error}") from None


def shortest_decimals(array: Matrix) -> Matrix:
    """For narrow floats, the doubles nearest to their shortest decimals."""
    with np.printoptions(legacy=False):
        return array.astype(str).astype(float)


def parse_integer(value: Any, where: str, least: int, most: int) -> int:
    number = parse_number(value, where)
    if number.q != 1 or not least <= number <= most:
        raise InputError(f"{where}: {quoted(number)} is not a whole number from {least} to {most}")
    return int(number.p)


def parse_float(value: Any, where: str) -> float:
    if not np.isfinite(number := to_float(parse_number(value, where))):
        raise InputError(f"{where}: is too large for a float")
    return number


def parse_floats(value: Any, where: str, count: int, *, may_lack: bool = False) -> Vector:
    """With `may_lack`, null is NaN, and "inf" and "-inf" are read."""
    if len(entries := parse_list(value, where)) != count:
        raise InputError(f"{where}: expected {count} numbers, and found {len(entries)}")
    return np.array(
        [not_finite(each) if may_lack and is_missing(each) else parse_float(each, where) for each in entries]
    )


def is_list(value: Any) -> bool:
    return isinstance(value, list | tuple | range) or (hasattr(value, "__array__") and np.ndim(value) > 0)


def has_decimals(value: Any) -> bool:
    """Without any, nothing in it was rounded. Saved problems have none, so they are read as they stand."""
    if is_list(value):
        return any(map(has_decimals, parse_list(value, "")))
    return not isinstance(value, Rational | None) and bool(re.search(r"[.eE]", str(value)))


def parse_list(value: Any, where: str) -> list[Any]:
    if not is_list(value):
        raise InputError(f"{where}: expected a list, and found {kind_of(value)}")
    return list(np.asarray(value) if hasattr(value, "__array__") else value)


def parse_vector(value: Any, where: str, length: int | None = None) -> Vector:
    """`length` only settles whether a first 0 is a header."""
    entries = parse_list(value, where)
    if isinstance(value, PossiblyHeaded) and len(entries) - 1 == length:
        entries = entries[1:]
    return exact([parse_number(entry, f"{where}[{index}]") for index, entry in enumerate(entries)])


def parse_matrix(value: Any, where: str) -> Matrix:
    rows = [parse_vector(row, f"{where}[{index}]") for index, row in enumerate(parse_list(value, where))]
    for index, row in enumerate(rows):
        if len(row) != len(rows[0]):
            raise InputError(
                f"{where}[{index}]: has {len(row)} entries, and the first row has {len(rows[0])}"
            )
    if not rows or not len(rows[0]):
        raise InputError(f"{where}: is empty")
    return np.array(rows)


def kind_of(value: Any) -> str:
    if value is None or isinstance(value, bool | np.bool_):
        return "null" if value is None else str(value).lower()
    if isinstance(value, str):
        return f"the text {quoted(value)}"
    if isinstance(value, Real | Decimal | fmpq | fmpz):
        return "a number"
    if isinstance(value, list | tuple | np.ndarray):
        return "a list"
    return "an object" if isinstance(value, dict) else f"a value of type {type(value).__name__}"


def _number(value: Any) -> fmpq:
    if isinstance(value, Rational | fmpq | fmpz) and not isinstance(value, bool):
        number = fmpq(int(value.numerator), int(value.denominator))
        if number.height_bits() > _MOST_BITS:
            raise InputError(f"a number has more than the limit of {MOST_DIGITS} digits")
        return number
    if isinstance(value, np.floating):  # its str() follows NumPy's print options
        return parse_numeral(np.format_float_scientific(value, unique=True)).value
    if isinstance(value, str | Decimal | float):
        return parse_numeral(str(value)).value
    raise InputError(f"expected a number, and found {kind_of(value)}")


def _plain(text: str) -> str:
    return (text if text.isascii() else text.translate(_TYPOGRAPHY)).strip()


def _integer(sign: str, digits: str) -> fmpz:
    if len(digits) > MOST_DIGITS:
        raise InputError(f"a number has more than the limit of {MOST_DIGITS} digits")
    return -fmpz(digits) if sign == "-" else fmpz(digits)

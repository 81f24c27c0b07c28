"""Values as a reader sees them. What is cut short here is whole in the files beside the page."""

import re
from decimal import ROUND_CEILING, ROUND_FLOOR
from fractions import Fraction
from typing import Any, Literal

from flint import fmpq

from fwtheory.exact.arrays import fraction
from fwtheory.exact.short import decimal_text
from fwtheory.formats.atomic import format_json
from fwtheory.formats.numbers import parse_number
from fwtheory.runtime.errors import InputError

_LONGEST_EXACT = 40
_LISTING_LINES, _LISTING_WIDTH = 60, 300
# An enclosure this narrow holds the root of no short fraction by chance.
_NARROW, _SHORT_DENOMINATOR = Fraction(1, 10**15), 1000


def shown(value: Any, digits: int = 10) -> str:
    if value is None:
        return "–"
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return f"{value:.4g}" if abs(value) < 1e4 or abs(value) >= 1e9 else f"{value:.0f}"
    if ends := ends_of(value):
        return _enclosure(*ends, digits)
    if isinstance(value, dict):
        return clipped("; ".join(f"{key}: {_nested(entry)}" for key, entry in value.items()), 1000)
    if isinstance(value, list):
        entries = ", ".join(map(_nested, value[:200]))
        return clipped(entries if value and isinstance(value[0], list) else f"({entries})", 600)
    return clipped(str(value), 4000)


def equated(value: Any, digits: int = 7) -> str:
    """What follows a name: "= 1/2 = 0.5", "≈ 1.41" or "from 1 to 2"."""
    text = shown(value, digits)
    return text if text.startswith(("≈", "from ")) else f"= {text}"


def telling_digits(left: Any, right: Any) -> int:
    """Enough to show two sides apart."""
    first, second = ends_of(left), ends_of(right)
    if not (first and second):
        return 7
    return next(
        (n for n in (7, 10, 15, 20, 40) if decimal_text(first[0], n) != decimal_text(second[0], n)), 7
    )


def tightness(value: float | None) -> str:
    """Never rounded to 1, since the side of 1 is the verdict."""
    if value is None:
        return "–"
    if 0 < abs(value - 1) < 1e-5:
        return f"1 {'+' if value > 1 else '−'} {abs(value - 1):.0e}"
    roundings = (f"{value:.{digits}g}" for digits in range(3, 8))
    return next(text for text in roundings if (text == "1") == (value == 1))


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def listing(data: Any) -> str:
    """JSON, with each short matrix on one line."""
    text = re.sub(
        r"\[\n((?: *\[[^\[\]\n]*\],?\n)+) *\]",
        lambda match: f"[{' '.join(match[1].split())}]" if len(match[1]) < 200 else match[0],
        format_json(abridged(data)),
    )
    lines = [clipped(line, _LISTING_WIDTH) for line in text.split("\n")]
    return "\n".join(lines if len(lines) <= _LISTING_LINES else [*lines[:_LISTING_LINES], "…"])


def abridged(data: Any) -> Any:
    """With the ends of long lists left out, so that a large problem costs no time to show."""
    if isinstance(data, dict):
        return {key: abridged(entry) for key, entry in data.items()}
    if isinstance(data, list):
        return [*map(abridged, data[:_LISTING_LINES]), *["…"] * (len(data) > _LISTING_LINES)]
    return data


def rounded(value: Any, direction: Literal["down", "up"]) -> str:
    """An end of a proven range, rounded outward."""
    number = None if value is None else rational(value)
    return (
        "–"
        if number is None
        else decimal_text(number, 6, ROUND_FLOOR if direction == "down" else ROUND_CEILING)
    )


def clipped(text: str, length: int) -> str:
    return text if len(text) <= length else text[: length - 1] + "…"


def rational(value: Any) -> Fraction | None:
    # What is computed from a user's numbers may have more digits than a user may write.
    if isinstance(value, str) and re.fullmatch(r"-?[0-9]+(/[1-9][0-9]*)?", value):
        return fraction(fmpq(value))
    try:
        return fraction(parse_number(value, ""))
    except InputError:
        return None


def ends_of(value: Any) -> tuple[Fraction, Fraction] | None:
    if not (isinstance(value, dict) and set(value) == {"lo", "hi"}):
        return None
    low, high = rational(value["lo"]), rational(value["hi"])
    return None if low is None or high is None else (low, high)


def is_short(number: Fraction) -> bool:
    return abs(number.numerator) * number.denominator < 10**24


def square_of(low: Fraction, high: Fraction) -> Fraction | None:
    """The short fraction whose root these ends enclose. Lengths are such roots."""
    if not 0 < high - low < _NARROW * min(low, 1 / high):
        return None
    square = (low * high).limit_denominator(_SHORT_DENOMINATOR)
    return square if low**2 <= square <= high**2 else None


def _nested(value: Any) -> str:
    if isinstance(value, float):
        return repr(value)
    number = rational(value) if isinstance(value, str) and len(value) > _LONGEST_EXACT else None
    return shown(value) if number is None else f"≈ {decimal_text(number, 10)}"


def _enclosure(low: Fraction, high: Fraction, digits: int) -> str:
    near = decimal_text(low, digits)
    if low == high and is_short(low):
        return str(low) if low.denominator == 1 else f"{low} {'=' if Fraction(near) == low else '≈'} {near}"
    if near != decimal_text(high, digits):
        return f"from {near} to {decimal_text(high, digits)}"
    square = square_of(low, high) if low > 0 else None
    return (
        f"≈ {near}" if square is None else f"√{square if square.denominator == 1 else f'({square})'} ≈ {near}"
    )

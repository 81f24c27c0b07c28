"""Values as a page shows them. What is cut short here is whole in the files beside the page."""

import re
from typing import Any

from flint import arb, fmpq
from markupsafe import Markup, escape

from fwtheory.files.atomic import format_json
from fwtheory.files.numbers import parse_number
from fwtheory.support.errors import InputError

_LONGEST_EXACT = 120
_LISTING_LINES, _LISTING_WIDTH = 60, 300


def shown(value: Any) -> str:
    if value is None:
        return "–"
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return f"{value:.4g}" if abs(value) < 1e4 or abs(value) >= 1e9 else f"{value:.0f}"
    if isinstance(value, dict) and set(value) == {"lo", "hi"}:
        return _enclosure(value["lo"], value["hi"])
    if isinstance(value, dict):
        return clipped("; ".join(f"{key}: {_nested(entry)}" for key, entry in value.items()), 1000)
    if isinstance(value, list):
        entries = ", ".join(map(_nested, value[:200]))
        return clipped(entries if value and isinstance(value[0], list) else f"({entries})", 600)
    return clipped(str(value), 4000)


def tightness(value: float | None) -> str:
    """Never rounded to 1, since the side of 1 is the verdict."""
    if value is None:
        return "–"
    if 0 < abs(value - 1) < 1e-5:
        return f"1 {'+' if value > 1 else '−'} {abs(value - 1):.0e}"
    roundings = (f"{value:.{digits}g}" for digits in range(3, 8))
    return next(text for text in roundings if (text == "1") == (value == 1))


def exact_or_near(value: Any) -> str:
    """A rational as it is, unless it is too long to read."""
    number = _rational(value)
    return _decimal(number) if number is not None and len(str(value)) > 40 else _nested(value)


def listing(data: Any) -> str:
    """JSON, with each short matrix on one line."""
    text = re.sub(
        r"\[\n((?: *\[[^\[\]\n]*\],?\n)+) *\]",
        lambda match: f"[{' '.join(match[1].split())}]" if len(match[1]) < 200 else match[0],
        format_json(data),
    )
    lines = [clipped(line, _LISTING_WIDTH) for line in text.split("\n")]
    return "\n".join(lines if len(lines) <= _LISTING_LINES else [*lines[:_LISTING_LINES], "…"])


def subscripted(text: str) -> Markup:
    """Sets the t of x_t as a subscript."""
    return Markup(
        re.sub(r"\b([^\W\d_])_([A-Za-z0-9])(?![A-Za-z0-9_])", r"\1<sub>\2</sub>", str(escape(text)))
    )


def clipped(text: str, length: int) -> str:
    return text if len(text) <= length else text[: length - 1] + "…"


def _nested(value: Any) -> str:
    return repr(value) if isinstance(value, float) else shown(value)


def _enclosure(lo: Any, hi: Any) -> str:
    low, high = _rational(lo), _rational(hi)
    if low is None or high is None:
        return shown([lo, hi])
    if low == high:
        return _with_decimal(low)
    if _decimal(low)[2:] == _decimal(high)[2:]:
        return f"≈ {_decimal(low)[2:]} (enclosed)"
    return f"from {_with_decimal(low)} to {_with_decimal(high)}"


def _with_decimal(number: fmpq) -> str:
    if len(str(number)) > _LONGEST_EXACT:
        return _decimal(number)
    return str(number) if number.q == 1 else f"{number} {_decimal(number)}"


def _rational(value: Any) -> fmpq | None:
    try:
        return parse_number(value, "")
    except InputError:
        return None


def _decimal(number: fmpq) -> str:
    if number and not fmpq(1, 10**300) < abs(number) < 10**300:
        return f"≈ {arb(number).str(10, radius=False)}"
    text = f"{float(number):.10g}"
    return f"{'=' if _rational(text) == number else '≈'} {text}"

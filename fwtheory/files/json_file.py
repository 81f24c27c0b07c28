"""JSON files: exact decimals, no repeated or unknown keys, and a format that this version knows."""

import difflib
import json
import re
from collections.abc import Collection, Mapping
from decimal import Decimal
from pathlib import Path
from typing import Any

import numpy as np
from flint import fmpz

from fwtheory.files.limits import MOST_DIGITS, MOST_NESTING
from fwtheory.files.numbers import kind_of, parse_integer
from fwtheory.files.text import quoted, read_text
from fwtheory.problem import FORMAT
from fwtheory.support.errors import InputError

_STRING = r'"(?:[^"\\]++|\\.)*+"?'
_STRING_OR_MINUS = re.compile(f"({_STRING})|[\u2212\u2013]")
_HINTS = {
    "/": 'a fraction needs quotes, as in "1/3", and JSON has no comments',
    "#": "JSON has no comments",
    "'": "JSON needs double quotes",
    "“": "JSON needs straight double quotes",
    "]": "look for a comma too many",
    "}": "look for a comma too many",
    ".": "a number needs a digit on both sides of its point",
}


def read_json(path: Path | str, *, exact: bool = True) -> Any:
    """A number with a point or an exponent becomes a Decimal, or without `exact` a float."""
    return parse_json(read_text(Path(path)), str(path), exact=exact)


def parse_json(text: str, where: str, *, exact: bool = True) -> Any:
    if not text.isascii():
        text = _STRING_OR_MINUS.sub(lambda match: match[1] or "-", text)
        text = re.sub(f"({_STRING})|[\u00a0\u202f\u2009]", lambda match: match[1] or " ", text)
    _check_nesting(text, where)
    real, whole = (_decimal, _integer) if exact else (float, _printable_integer)
    try:
        return json.loads(
            text, parse_float=real, parse_constant=real, parse_int=whole, object_pairs_hook=_object
        )
    except json.JSONDecodeError as error:
        hint = _HINTS.get(text[error.pos : error.pos + 1])
        cause = error.msg.removesuffix(" at").lower() + (f" ({hint})" if hint else "")
        raise InputError(f"{where}: line {error.lineno}, column {error.colno}: not JSON: {cause}") from None
    except InputError as error:
        raise InputError(f"{where}: {error}") from None


def check_format(data: Any, where: str) -> None:
    """Refuses what is not an object, or is of a later format."""
    if not isinstance(data, Mapping):
        raise InputError(f"{where}: expected an object in braces, and found {kind_of(data)}")
    version = parse_integer(data.get("format", FORMAT), f"{where}: format", 1, 10**9)
    if version > FORMAT:
        raise InputError(
            f"{where}: format: {version} is newer than format {FORMAT}, which this version reads;"
            " upgrade fwtheory"
        )


def check_keys(data: Any, where: str, required: Collection[str], optional: Collection[str] = ()) -> None:
    if not isinstance(data, Mapping):
        raise InputError(f"{where}: expected an object in braces, and found {kind_of(data)}")
    for key in data:
        if key not in required and key not in optional:
            raise InputError(f"{where}: unknown key {quoted(key)}; {choices(key, [*required, *optional])}")
    for key in required:
        if key not in data:
            raise InputError(f"{where}: the key {key!r} is missing")


def choices(wrong: object, right: Collection[str]) -> str:
    by_lowercase = {name.lower(): name for name in right}
    close = difflib.get_close_matches(str(wrong)[:40].lower(), by_lowercase, n=1, cutoff=0.7)
    return f"did you mean {by_lowercase[close[0]]!r}?" if close else f"expected {', '.join(right)}"


def _check_nesting(text: str, where: str) -> None:
    bare = np.frombuffer(re.sub(_STRING, "", text).encode(errors="replace"), dtype=np.uint8)
    changes = np.zeros(256, dtype=np.int8)
    changes[list(b"[{")], changes[list(b"]}")] = 1, -1
    steps = changes[bare]
    if steps[steps != 0].cumsum(dtype=np.int32).max(initial=0) > MOST_NESTING:
        raise InputError(f"{where}: brackets are nested deeper than the limit of {MOST_NESTING}")


def _integer(text: str) -> int | str:
    if len(text) < 100:
        return int(text)
    # Python's int() stops at 4300 digits. Beyond our own limit, parse_number refuses the text at its place.
    return int(fmpz(text)) if len(text) <= MOST_DIGITS else text


def _printable_integer(text: str) -> int | str:
    return int(text) if len(text) < 600 else text  # Python's limit on digits can be set as low as 640


def _decimal(text: str) -> Decimal | str:
    try:
        return Decimal(text)
    except ArithmeticError:
        return text


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for key, value in pairs:
        if key in found:
            raise InputError(f"the key {quoted(key)} appears twice in one object")
        found[key] = value
    return found

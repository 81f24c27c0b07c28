"""JSON files: exact decimals, no repeated or unknown keys, and a format that this version knows."""

import contextlib
import difflib
import json
import re
from collections.abc import Callable, Collection, Mapping
from decimal import Decimal
from pathlib import Path
from typing import Any, Literal

import numpy as np
from flint import fmpz

from fwtheory.formats.limits import MOST_DIGITS, MOST_NESTING
from fwtheory.formats.numbers import kind_of, parse_integer
from fwtheory.formats.text import as_text, located, quoted, read_text
from fwtheory.problem import FORMAT
from fwtheory.runtime.errors import InputError

_STRING = r'"(?:[^"\\]++|\\.)*+"?'
_STRING_OR_MINUS = re.compile(f"({_STRING})|[\u2212\u2013]")
_FENCE = re.compile(r"^[ \t]*(```|~~~)[`~\w \t]*$", re.MULTILINE)
# Julia's 1//3 is no comment.
_COMMENT = r"#[^\n]*|/\*(?s:.*?)(?:\*/|\Z)|(?<![\d/])(?<!\d )//[^\n]*|//(?! ?\d+\s*(?:[],}]|\Z))[^\n]*"
_TRAILING_COMMA = r"(?<![\[{,]),(?=\s*+[]}])"
_HINTS = {
    "/": 'a fraction needs quotes, as in "1/3"; for a comment that begins with a digit, use #',
    "`": "a Markdown fence needs a line of its own above the text and one below, and only one block",
    "%": "a comment begins with # or //",
    ",": "look for a comma too many",
    "'": "JSON needs double quotes",
    "“": "JSON needs straight double quotes",
    "]": "look for a comma too many",
    "}": "look for a comma too many",
    ".": "a number needs a digit on both sides of its point",
}


def read_json(path: Path | str, *, exact: bool = True) -> Any:
    """A number with a point or an exponent becomes a Decimal, or without `exact` a float."""
    return parse_json(read_text(Path(path)), str(path), numbers="exact" if exact else "float")


def parse_json(
    text: str, where: str, *, numbers: Literal["exact", "float", "text"] = "exact", first_line: int = 1
) -> Any:
    """Also reads what people type: comments, trailing commas and a Markdown fence."""
    if not text.isascii():
        text = _STRING_OR_MINUS.sub(lambda match: match[1] or "-", text)
        text = re.sub(f"({_STRING})|[\u00a0\u202f\u2009]", lambda match: match[1] or " ", text)
    readers: dict[str, tuple[Callable[[str], Any], Callable[[str], Any]]]
    readers = {"exact": (_decimal, _integer), "float": (float, _printable_integer), "text": (str, str)}
    real, whole = readers[numbers]

    def parse(text: str) -> Any:
        _check_nesting(text)
        return json.loads(
            text, parse_float=real, parse_constant=real, parse_int=whole, object_pairs_hook=_object
        )

    with located(where):
        with contextlib.suppress(json.JSONDecodeError):
            return parse(text)
        try:
            return parse(text := _tidied(text))
        except json.JSONDecodeError as error:
            hint = _hint(text[error.pos :])
            cause = error.msg.removesuffix(" at").lower() + (f" ({hint})" if hint else "")
            line = error.lineno + first_line - 1
            raise InputError(f"line {line}, column {error.colno}: not JSON: {cause}") from None


def _tidied(text: str) -> str:
    """What is taken out becomes spaces, so that every line and column stays where it was."""

    def blank(part: str) -> str:
        return re.sub(r"[^\n]", " ", part)

    fences = list(_FENCE.finditer(text))
    if len(fences) == 2:
        begin, end = fences[0].end(), fences[1].start()
        text = blank(text[:begin]) + text[begin:end] + blank(text[end:])
    for pattern in (_COMMENT, _TRAILING_COMMA):
        text = re.sub(f"({_STRING})|{pattern}", lambda match: match[1] or blank(match[0]), text)
    return text


def _hint(rest: str) -> str | None:
    if rest.strip() in ("", ".", "-", "e", "e-"):
        return "the file ends too soon"
    if re.match(r"None|True|False|(np\.)?(array|float\d+)\(|\(", rest):
        return "this is Python's notation; write the file with json.dump"
    return "a key, a name or a file needs double quotes" if rest[0].isalpha() else _HINTS.get(rest[0])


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
    close = difflib.get_close_matches(as_text(wrong)[:40].lower(), by_lowercase, n=1, cutoff=0.7)
    return f"did you mean {by_lowercase[close[0]]!r}?" if close else f"expected {', '.join(right)}"


def _check_nesting(text: str) -> None:
    if text.count("[") + text.count("{") <= MOST_NESTING:
        return
    bare = np.frombuffer(re.sub(_STRING, "", text).encode(errors="replace"), dtype=np.uint8)
    changes = np.zeros(256, dtype=np.int8)
    changes[list(b"[{")], changes[list(b"]}")] = 1, -1
    steps = changes[bare]
    if steps[steps != 0].cumsum(dtype=np.int32).max(initial=0) > MOST_NESTING:
        raise InputError(f"brackets are nested deeper than the limit of {MOST_NESTING}")


def _integer(text: str) -> int | str:
    if len(text) < 100:
        return int(text)
    # Python's int() stops at 4300 digits. Beyond our own limit, parse_number refuses the text at its place.
    return int(fmpz(text)) if len(text) <= MOST_DIGITS else text


def _printable_integer(text: str) -> int | str:
    return int(text) if len(text) < 600 else text  # Python's limit on digits can be set as low as 640


def _decimal(text: str) -> Decimal | str:
    try:
        return Decimal(text) if len(text) <= MOST_DIGITS else text
    except ArithmeticError:
        return text


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for key, value in pairs:
        if key in found:
            raise InputError(f"the key {quoted(key)} appears twice in one object")
        found[key] = value
    return found

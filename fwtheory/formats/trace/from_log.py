"""A solver's log: values such as f and the gap, among rules, repeated headers and other messages."""

import re

from fwtheory.formats.numbers import is_missing, looks_like_number
from fwtheory.formats.tables.cells import Line, split_lines
from fwtheory.formats.tables.layout import begins_with_index
from fwtheory.formats.tables.names import VALUES, coordinates_among, is_qualified, meaning_of, step_names
from fwtheory.runtime.errors import InputError

_SEPARATORS = (r"\s*[,;|\t]\s*", r"\s{2,}", r"\s+")
_PAIR = re.compile(
    r"([^\W\d][\w ().*-]{0,30}?)\s*[=:\s]\s*([-+]?(?:\.?\d[\d.]*(?:e[-+]?\d+)?|nan|inf(?:inity)?)\b)", re.I
)
_LABEL = re.compile(r"\s*(\w+ =|.*\b(x|solution|result|optimum|minimi[sz]er)\b\W*:)\s*", re.I)
_MOST_TITLE_LINES = 200


def headers_in(line: str) -> list[list[str]]:
    """The ways to split a line into names, without a comment's mark before them."""
    bare = re.sub(r"^\s*(#+|%+|//)?\s*(columns?:)?", "", line, flags=re.IGNORECASE).strip(" |")
    marks = _SEPARATORS[:1] if re.search("[,;]", bare) else _SEPARATORS
    return [[name.strip("\"' ") for name in re.split(mark, bare.rstrip(",;\t "))] for mark in marks]


def log_columns(text: str, where: str, dim: int) -> dict[str, list[str]] | None:
    """None where the text names no values, or may have `dim` columns of coordinates."""
    top = text.split("\n", _MOST_TITLE_LINES)[:_MOST_TITLE_LINES]
    for number, line in enumerate(top):
        if re.match(r"\W*\d", line) and not re.search(r"[a-df-z]", line, re.IGNORECASE):
            break
        is_comment = line.lstrip().startswith(("#", "%", "//"))
        splits = headers_in(line)
        if any(len(coordinates_among(names, dim) or ()) == dim > 0 for names in splits) and not _pairs(line):
            return None
        headers = [names for names in splits if _names_values(names, dim, is_comment)]
        if headers and (columns := _below(headers, _without_result(text, dim), number + 1, where)):
            return columns
    return _labelled(text) if any(map(_pairs, top)) else None


def _names_values(names: list[str], dim: int, is_comment: bool) -> bool:
    values = [name for name in names if meaning_of(name) in VALUES]
    if not values or coordinates_among(names, dim) or any(map(looks_like_number, names)):
        return False
    meanings = [meaning_of(name) for name in names]
    known = sum(meaning not in (None, "x") for meaning in meanings)
    if "t" not in meanings and 2 * known < len(names) + (len(names) in (dim, dim + 1)):
        return False  # a title
    if len(names) - (meanings[0] == "t") != dim:
        return True
    # As many columns as coordinates, which may be called e, f, g or "value", or stand below a remark.
    if all(name.lower().startswith("value") for name in values):
        return False
    return known == len(names) or (max(map(len, values)) > 1 and (not is_comment or "t" in meanings))


def _without_result(text: str, dim: int) -> str:
    """Without the vector that a script prints after its log: in brackets, as a column, or below a label."""
    lines = text.split("\n")
    rows = [at for at, line in enumerate(lines) if _is_row(_unwrapped(line))]
    count = 0
    for place in range(len(rows) - 1, 0, -1):
        first, above = lines[rows[place]], lines[rows[place - 1]]
        count += len(_cells_in(_unwrapped(first)))
        if count >= dim:
            is_bracketed = "[" in first and "[" not in above
            is_narrower = len(_cells_in(first)) == 1 < len(_cells_in(above))
            is_labelled = any(_LABEL.fullmatch(line) for line in lines[rows[place - 1] + 1 : rows[place]])
            if count == dim and (is_bracketed or is_narrower or is_labelled):
                return "\n".join(lines[: rows[place]])
            break
    return text


def _unwrapped(line: str) -> str:
    return re.sub(r"array\(|[][()]", " ", line)


def _cells_in(line: str) -> list[str]:
    return re.findall(r"[^\s,;|\"]+", line)


def _below(headers: list[list[str]], text: str, skipped: int, where: str) -> dict[str, list[str]] | None:
    """A line with few numbers is a message. Any other must fit the header."""
    kept = [line if _is_row(line) else "" for line in text.split("\n")[skipped:]]
    lines = split_lines("\n" * skipped + "\n".join(kept), where, keep_margin=True)
    widths = [len(line.cells) for line in lines]
    width = max(set(widths), key=lambda size: (widths.count(size), size), default=0)
    fitting = [names for names in headers if len(names) == width]
    fitting = fitting or [names for names in headers if len(names) == max(widths, default=0)]
    if not fitting and lines and "," in "".join(kept):  # the last columns may be empty
        fitting = [names for names in headers if len(names) > width and all(map(meaning_of, names))]
    if not fitting and begins_with_index(lines):
        fitting = [["", *names] for names in headers if len(names) == width - 1]
    if not fitting:
        return None
    names = fitting[0]
    for line in text.split("\n")[skipped : lines[0].number - 1]:
        is_header = re.search(r"[^\W\d]", line) and len(names) in map(len, headers_in(line))
        if re.search(r"(?i)\bx[_\[(]?[01]\b", line) or (
            is_header and not any(map(str.strip, step_names(names)))
        ):
            return None  # that was a title, and this is the header
    _refuse_misfits(lines, len(names), "," in "".join(kept) or ";" in "".join(kept), where)
    return {
        name: [cells[at] if at < len(cells) else "" for _, cells in lines] for at, name in enumerate(names)
    }


def _is_row(line: str) -> bool:
    cells = _cells_in(line)
    numbers = sum(map(looks_like_number, cells))
    return (
        numbers > 0
        and numbers + sum(map(is_missing, cells)) >= len(cells) / 2
        and not re.search(": |=", line)
    )


def _refuse_misfits(lines: list[Line], width: int, may_end_early: bool, where: str) -> None:
    for number, cells in lines:
        if len(cells) > width or (len(cells) < width and not may_end_early):
            raise InputError(f"{where}: line {number}: has {len(cells)} columns, and the header has {width}")


def _pairs(line: str) -> dict[str, str]:
    """Those of a line such as `iter 10: f = 0.5, gap = 1e-3`, which must give a step and a value."""
    if len(line) > 1000 or line.lstrip().startswith(("#", "%", "//")):
        return {}
    pairs = {}
    line = re.sub(r"^\W*(\d+)(/\d+\]?|[:\]])\s", r"t=\1 ", line.replace("'", "").replace("\u00a0", " "))
    for label, number in _PAIR.findall(line):
        words = [label] if is_qualified(label) else label.split()
        pairs[next((name for name in (label.strip(), words[-1]) if meaning_of(name)), label)] = number
    return pairs if step_names(list(pairs)) and any(meaning_of(name) in VALUES for name in pairs) else {}


def _labelled(text: str) -> dict[str, list[str]] | None:
    lines = text.split("\n")
    records = [pairs for line in lines if (pairs := _pairs(line))]
    if len(records) < 2 or any(_is_row(line) and not _pairs(line) for line in lines):
        return None
    names = dict.fromkeys(name for record in records for name in record if meaning_of(name))
    return {name: [record.get(name, "") for record in records] for name in names}

"""Iterates that a program printed in brackets, among step numbers, values and words."""

import re

from fwtheory.formats.numbers import looks_like_number
from fwtheory.formats.recording import RecordedTrace
from fwtheory.formats.tables.names import meaning_of
from fwtheory.formats.trace.columns import assemble
from fwtheory.formats.trace.from_log import log_columns
from fwtheory.formats.trace.precision import recorded_text

_WRAPPER = re.compile(r"(?:np\.)?float\d\d\(([^()]*)\)")
_BRACKETS = re.compile(r"\[([^\[\]]*)\]")
_MARK = "\0"  # in no text


def trace_of_printout(text: str, where: str, dim: int) -> RecordedTrace | None:
    """None unless each row has one vector, which is alone, follows a step's number, or is called x."""
    if "[" not in text or dim == 1:
        return None
    rows: list[list[str]] = []

    def take(match: re.Match[str]) -> str:
        # MATLAB ends a matrix's rows with semicolons.
        found = [row.replace(",", " ").split() for row in match[1].split(";")]
        if any(len(row) != dim or not all(map(looks_like_number, row[:2])) for row in found):
            return match[0]
        rows.extend(found)
        return _MARK * len(found)

    rest = _BRACKETS.sub(take, _WRAPPER.sub(r"\1", re.sub(r"(?m)^(#|%|//).*\[.*", "", text)))
    if len(rows) < 2 or (columns := _beside(rest, len(rows), where)) is None:
        return None
    points = recorded_text(rows, lambda row, column: f"{where}: iterate {row + 1}, entry {column + 1}")
    return assemble(points, columns, where)


def _beside(rest: str, count: int, where: str) -> dict[str, list[str]] | None:
    """The other columns, given the text with a mark in place of each of its `count` vectors."""
    if not re.search(r"[^][(),\s\0]", re.sub(r"array|dtype=\w+", "", rest)):
        return {}
    steps = re.findall(r"(?m)^[^\d\n\0]*(\d+)[^\w\n\0]*(?:[xX][^\w\n\0]*)?\0\W*?$", rest)
    if len(steps) == count:
        return {"t": steps}
    numbers = iter(range(count))
    columns = log_columns(re.sub(_MARK, lambda _: str(next(numbers)), rest), where, 0) or {}
    marks = [str(number) for number in range(count)]
    return columns if any(meaning_of(name) == "x" and columns[name] == marks for name in columns) else None

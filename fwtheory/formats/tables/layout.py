"""Finds the header and the numbers of a table in text, below its titles."""

import itertools
import re

from fwtheory.formats.numbers import is_missing, looks_like_number
from fwtheory.formats.tables.cells import Line
from fwtheory.formats.tables.names import meaning_of, numbered
from fwtheory.formats.tables.numerals import Place, numeral_at
from fwtheory.runtime.errors import InputError


def header_and_body(lines: list[Line], where: str) -> tuple[list[str] | None, list[Line]]:
    """The header is None where nothing stands above the numbers, and empty where only titles do."""
    width = len(lines[-1].cells) if lines else 0
    headings = list(itertools.takewhile(lambda line: _is_heading(line.cells, width), lines))
    body = lines[len(headings) :]
    if not body:
        raise InputError(f"{where}: holds no row of numbers")
    if headings and "x" in numbered(headings[-1].cells[width:]):
        raise InputError(f"{where}: line {body[-1].number}: has fewer columns than the header names")
    # The header may have a title above it, and units or a rule below.
    fitting = [line.cells for line in reversed(headings) if len(line.cells) == width]
    if headings and not fitting and _is_without_index(headings[-1].cells, width) and begins_with_index(body):
        fitting = [["", *headings[-1].cells]]
    return max(fitting, key=lambda cells: "x" in numbered(cells), default=[] if headings else None), body


def begins_with_index(body: list[Line]) -> bool:
    numbers = [int(cells[0]) for _, cells in body if cells[0].isdecimal() and len(cells[0]) < 20]
    return len(numbers) == len(body) > 1 and numbers == sorted(set(numbers))


def require_one_width(body: list[Line], where: str) -> None:
    width = len(body[0].cells)
    for row, (number, cells) in enumerate(body):
        if len(cells) != width:
            for column, cell in enumerate(cells):
                numeral_at(cell, places_in(body, where), row, column)
            raise InputError(
                f"{where}: line {number}: has {len(cells)} columns, and line {body[0].number} has {width}"
            )


def places_in(body: list[Line], where: str, columns: list[int] | None = None) -> Place:
    return lambda row, at: f"{where}: line {body[row].number}, column {(columns[at] if columns else at) + 1}"


def may_number_columns(body: list[Line]) -> bool:
    """Whether the first row may be pandas' header 0, 1, …, below which whole floats are written as 1.0."""
    first, *rest = body
    if first.cells != _column_numbers(len(first.cells)) or not rest:
        return False
    return not any(any(map(str.isdigit, line.cells)) for line in rest)


def refuse_if_ambiguous(body: list[Line], where: str) -> None:
    """For a first row that `may_number_columns`."""
    if any(cell.endswith(".0") for line in body for cell in line.cells):
        raise InputError(
            f"{where}: line {body[0].number}: is ambiguous, as it may be the first row or number the"
            " columns; begin the file with a header such as x1,x2"
        )


def _is_heading(cells: list[str], width: int) -> bool:
    # pandas numbers the columns of an array, and may add an index and named columns.
    unnamed = [cell for cell in cells if meaning_of(cell) is None]
    is_padded = len(unnamed) < len(cells) or len(cells) == width - 1
    is_named = len(unnamed) > 1 or (unnamed and meaning_of(cells[0]) == "t")
    if is_named and is_padded and unnamed == _column_numbers(len(unnamed)):
        return True
    words = [cell for cell in cells if re.search(r"[^\W\d]|^[-=:]+$", cell) and not looks_like_number(cell)]
    # A first row with a slip in it must be refused, and not skipped as a title.
    if not words or all(is_missing(word) and word.strip("-") for word in words):
        return False
    return len(cells) != width or not any(map(looks_like_number, cells))


def _is_without_index(cells: list[str], width: int) -> bool:
    """pandas and R print no name above the row numbers."""
    return len(cells) == width - 1 and len(cells) > 1 and any(len(at) > 1 for at in numbered(cells).values())


def _column_numbers(count: int) -> list[str]:
    return [str(column) for column in range(count)]

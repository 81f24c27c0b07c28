"""Finds the iterates in a table, among titles, a header, an index and other columns."""

import itertools
import re

from fwtheory.exact.arrays import Vector
from fwtheory.files.cells import Line, split_lines
from fwtheory.files.numbers import Numeral, looks_like_number, parse_numeral
from fwtheory.support.errors import InputError

_INDEX_NAME = re.compile(r"|[tkin#]|it|iter\w*|step|index|idx|row|unnamed: 0", re.IGNORECASE)
_COORDINATE_NAME = re.compile(r"x[\s_.\[(]*(\d{1,6})[\])]?", re.IGNORECASE)
_MISSING = re.compile(r"n/?a|null|none|missing|#.*", re.IGNORECASE)


def table_of_iterates(text: str, where: str, dim: int, start: Vector | None) -> list[list[Numeral]]:
    header, body = _header_and_body(_lines(text, where, dim), where, start)
    width = len(body[0].cells)
    for number, cells in body:
        if len(cells) != width:
            for column, cell in enumerate(cells):
                _numeral(cell, where, number, column)
            raise InputError(
                f"{where}: line {number}: has {len(cells)} columns, and line {body[0].number} has {width}"
            )
    columns = _coordinate_columns(header, body, where, dim)
    return [[_numeral(cells[column], where, number, column) for column in columns] for number, cells in body]


def wrong_width(where: str, height: int, width: int, dim: int) -> InputError:
    hint = ""
    if height == dim:
        hint = "; if each iterate is a column, transpose the table"
    elif width == 2 * dim:
        hint = "; if the commas also mark decimals, separate the columns with semicolons"
    elif width > dim:
        hint = f"; remove the other columns, or in a text file name the coordinates x1 to x{dim}"
    return InputError(f"{where}: has {width} columns, and the problem has {dim} coordinates{hint}")


def _lines(text: str, where: str, dim: int) -> list[Line]:
    lines = split_lines(text, where)
    if dim > 1 or not lines or not re.fullmatch(r"[^\s;]*", text.strip().rsplit("\n", 1)[-1]):
        return lines
    # With one coordinate, "1,5" is either one and a half or an index and five.
    body = [line for line in lines if all(map(looks_like_number, line.cells))]
    if any(len(line.cells) > 2 or "." in "".join(line.cells) for line in body):
        return lines
    if not _counts_steps(body) or any(len(line.cells) == 1 for line in body):
        return split_lines(text, where, one_column=True)
    if len(body) == len(lines):
        raise InputError(
            f"{where}: the commas are ambiguous, as they may mark decimals or follow an index; add a header"
        )
    return lines


def _header_and_body(lines: list[Line], where: str, start: Vector | None) -> tuple[list[str], list[Line]]:
    width = len(lines[-1].cells) if lines else 0
    headings = list(itertools.takewhile(lambda line: _is_heading(line.cells, width), lines))
    body = lines[len(headings) :]
    if not body:
        raise InputError(f"{where}: holds no row of numbers")
    if headings and any(map(_COORDINATE_NAME.fullmatch, headings[-1].cells[width:])):
        raise InputError(f"{where}: line {body[-1].number}: has fewer columns than the header names")
    if not headings and _has_numbered_header(body, where, start):
        return [], body[1:]
    # The header may have a title above it, and units or a rule below.
    fitting = [line.cells for line in reversed(headings) if len(line.cells) == width]
    return max(fitting, key=lambda cells: any(map(_COORDINATE_NAME.fullmatch, cells)), default=[]), body


def _is_heading(cells: list[str], width: int) -> bool:
    numbers = [cell for cell in cells if looks_like_number(cell)]
    if len(cells) > 1 and cells[1:] == _column_numbers(len(cells) - 1) and _INDEX_NAME.fullmatch(cells[0]):
        return True
    words = [cell for cell in cells if re.search(r"[^\W\d]|^[-=:]+$", cell) and cell not in numbers]
    # A first iterate with a slip in it must be refused, and not skipped as a title.
    if not words or all(map(_MISSING.fullmatch, words)):
        return False
    return not numbers or len(cells) != width


def _column_numbers(count: int) -> list[str]:
    return [str(column) for column in range(count)]


def _has_numbered_header(body: list[Line], where: str, start: Vector | None) -> bool:
    """pandas heads unnamed columns 0, 1, …, and writes whole floats as 1.0."""
    first, *rest = body
    cells = [cell for line in rest for cell in line.cells]
    if first.cells != _column_numbers(len(first.cells)) or not cells or any(map(str.isdigit, cells)):
        return False
    if start is not None and len(start) == len(first.cells) == len(rest[0].cells):
        first_fits, second_fits = (
            [_numeral(cell, where, line.number, column).value for column, cell in enumerate(line.cells)]
            == start.tolist()
            for line in body[:2]
        )
        if first_fits != second_fits:
            return bool(second_fits)
    if any(cell.endswith(".0") for cell in cells):
        raise InputError(
            f"{where}: line {first.number}: is ambiguous, as it may be the first iterate or number the"
            " columns; begin the file with a header such as x1,x2"
        )
    return False


def _coordinate_columns(header: list[str], body: list[Line], where: str, dim: int) -> list[int]:
    width = len(body[0].cells)
    named_index = bool(header and _INDEX_NAME.fullmatch(header[0]))
    named = sorted(
        (int(match[1]), column)
        for column, name in enumerate(header)
        if (match := _COORDINATE_NAME.fullmatch(name))
    )
    if width > dim and (named_index or _is_increasing(body)) and not _counts_steps(body):
        raise InputError(
            f"{where}: the index column must count 0, 1, 2, … or 1, 2, 3, …, since the checks need every"
            " iterate, in order"
        )
    if len(named) == dim == len(dict(named)):
        return [column for _, column in named]
    if len(named) > dim:
        raise InputError(f"{where}: names {len(named)} coordinates, and the problem has {dim}")
    if width == dim + 1 and _counts_steps(body) and (named_index or len(body) > 1):
        return list(range(1, width))
    if width != dim:
        raise wrong_width(where, len(body), width, dim)
    if _counts_steps(body) and (named_index or (not header and len(body) > 3)):
        raise InputError(
            f"{where}: the first column looks like an index, which leaves {dim - 1} of the problem's {dim}"
            f" coordinates; if it is a coordinate, name the columns x1 to x{dim}"
        )
    return list(range(width))


def _first_column(body: list[Line]) -> list[float]:
    try:
        return [float(line.cells[0]) for line in body]
    except ValueError:
        return []


def _counts_steps(body: list[Line]) -> bool:
    return bool(body) and _first_column(body) in (list(range(len(body))), list(range(1, len(body) + 1)))


def _is_increasing(body: list[Line]) -> bool:
    values = _first_column(body)
    return len(values) > 2 and all(a.is_integer() and a < b for a, b in itertools.pairwise(values))


def _numeral(cell: str, where: str, line: int, column: int) -> Numeral:
    try:
        return parse_numeral(cell)
    except InputError as error:
        cause = error if cell else "is empty"
        raise InputError(f"{where}: line {line}, column {column + 1}: {cause}") from None

"""Finds the iterates in a table, among an index and other columns."""

import re

import numpy as np

from fwtheory.exact.arrays import Vector, floats
from fwtheory.formats.numbers import is_missing, looks_like_number
from fwtheory.formats.recording import RecordedTrace
from fwtheory.formats.tables.cells import Line, split_lines
from fwtheory.formats.tables.layout import (
    header_and_body,
    may_number_columns,
    places_in,
    refuse_if_ambiguous,
    require_one_width,
)
from fwtheory.formats.tables.names import coordinates_among, meaning_of, numbered
from fwtheory.formats.tables.numerals import numeral_at, read_numerals
from fwtheory.formats.text import listed
from fwtheory.formats.trace.columns import assemble, not_rising, step_numbers
from fwtheory.formats.trace.from_log import headers_in, log_columns
from fwtheory.formats.trace.from_printout import trace_of_printout
from fwtheory.formats.trace.pasted import trace_of_pasted
from fwtheory.formats.trace.precision import recorded_text
from fwtheory.formats.trace.unnamed_log import unnamed_log
from fwtheory.runtime.errors import InputError


def trace_of_text(text: str, where: str, dim: int, start: Vector | None) -> RecordedTrace:
    return trace_of_pasted(text, where, lambda output: _trace_of_output(output, where, dim, start))


def _trace_of_output(text: str, where: str, dim: int, start: Vector | None) -> RecordedTrace:
    if printed := trace_of_printout(text, where, dim):
        return printed
    if logged := log_columns(text, where, dim):
        unknown = [name for name in logged if not meaning_of(name)]
        note = f"{listed(unknown)} are not read; if they are coordinates, name them x1 to x{dim}"
        return assemble(None, logged, where, [note] if len(unknown) >= dim else [])
    header, body = header_and_body(_lines(text, where, dim), where)
    if header is None and may_number_columns(body) and _is_numbered_header(body, where, start):
        body = body[1:]
    require_one_width(body, where)
    if not header and (unnamed := unnamed_log([line.cells for line in body], where)):
        return unnamed
    header = header or _header_in_comment(text, body, dim)
    chosen = _coordinate_columns(header, body, where, dim)
    width = len(body[0].cells)
    is_whole = chosen == list(range(width))
    rows = [cells if is_whole else [cells[column] for column in chosen] for _, cells in body]
    others = sorted(set(range(width)) - set(chosen))
    # Without a name of its own, the one other column is the index.
    names = header if header and (len(others) > 1 or any(meaning_of(header[at]) for at in others)) else None
    columns = {
        names[at] if names else "": [line.cells[at] for line in body] for at in others if names or not at
    }
    return assemble(recorded_text(rows, places_in(body, where, chosen)), columns, where)


def wrong_width(where: str, height: int, width: int, dim: int) -> InputError:
    hint = "; to give only values, name the columns, as in t,f,gap"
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


def _is_numbered_header(body: list[Line], where: str, start: Vector | None) -> bool:
    if start is not None and len(start) == len(body[0].cells) == len(body[1].cells):
        rows = read_numerals([line.cells for line in body[:2]], places_in(body, where)).values
        first_fits, second_fits = (rows == floats(start)).all(axis=1)
        if first_fits != second_fits:
            return bool(second_fits)
    refuse_if_ambiguous(body, where)
    return False


def _header_in_comment(text: str, body: list[Line], dim: int) -> list[str]:
    """NumPy's savetxt writes its header there. A table with no column to spare needs none."""
    width, above = len(body[0].cells), body[0].number - 1
    for line in reversed(text.split("\n", above)[:above] if width > dim else []):
        for names in headers_in(line):
            if len(names) == width and (coordinates_among(names, dim) or meaning_of(names[0]) == "t"):
                return names
    return []


def _coordinate_columns(header: list[str], body: list[Line], where: str, dim: int) -> list[int]:
    width = len(body[0].cells)
    named_index = bool(header) and meaning_of(header[0]) == "t"
    steps = step_numbers([line.cells[0] for line in body])
    rises = steps is not None and bool((np.diff(steps) > 0).all())
    if width > dim and named_index and steps is not None and not rises:
        raise InputError(f"{where}: {not_rising(header[0], steps)}")
    named = numbered(header).get("x", [])
    if len(named) > dim:
        raise InputError(f"{where}: names {len(named)} coordinates, and the problem has {dim}")
    if len(named) == dim:
        return named
    # A first coordinate can rise for a row or two by chance.
    if width == dim + 1 and rises and (named_index or len(body) > (1 if _counts_steps(body) else 2)):
        return list(range(1, width))
    if width > dim and len(series := coordinates_among(header, dim) or []) == dim:
        return series
    if width != dim:
        if not header:
            _refuse_stray_text(body, where)
        raise wrong_width(where, len(body), width, dim)
    if _counts_steps(body) and (named_index or (not header and len(body) > 3)):
        raise InputError(
            f"{where}: the first column looks like an index, which leaves {dim - 1} of the problem's {dim}"
            f" coordinates; if it is a coordinate, name the columns x1 to x{dim}"
        )
    return list(range(width))


def _refuse_stray_text(body: list[Line], where: str) -> None:
    """One bad cell keeps a log without a header from being known, and is then the cause to name."""
    for row, line in enumerate(body):
        for column, cell in enumerate(line.cells):
            if not (looks_like_number(cell) or is_missing(cell)) and looks_like_number(
                body[row - 1].cells[column]
            ):
                numeral_at(cell, places_in(body, where), row, column)


def _counts_steps(body: list[Line]) -> bool:
    steps = step_numbers([line.cells[0] for line in body])
    if steps is not None and len(steps) > 3 and steps[-1] == steps[-2]:  # solvers log their end twice
        steps = steps[:-1]
    return steps is not None and steps[0] <= 1 and bool((np.diff(steps) == 1).all())

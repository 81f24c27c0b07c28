"""Polytopes in the .ine and .ext formats of cdd and lrs."""

import re
from pathlib import Path
from typing import NamedTuple

import numpy as np

from fwtheory.exact.arrays import Matrix, exact
from fwtheory.exact.polyhedra import Rows
from fwtheory.formats.limits import MOST_DENSE_COORDINATES, MOST_ROWS
from fwtheory.formats.lrs import after_last_restart, refuse_if_cut_short
from fwtheory.formats.numbers import has_decimals, looks_like_number, parse_integer, parse_number
from fwtheory.formats.polytopes import polytope_of_points, polytope_of_rows
from fwtheory.formats.sizes import count_numbers
from fwtheory.formats.text import quoted, read_text
from fwtheory.runtime.errors import InputError
from fwtheory.sets.polytope import Polytope

_NUMBER_TYPES = ("integer", "rational", "real")
# The last two are the names in old versions of cdd.
_LINEARITY = ("linearity", "equality", "partial_enum")
# lrs writes stars for the number of rows, which it does not know when it starts.
_UNKNOWN_COUNT = re.compile(r"\s*\*+\s+\d+\s+(integer|rational|real)\b", re.IGNORECASE)
# With the option incidence or printcobasis, lrs writes such a line above each row.
_COBASIS = re.compile(r"\s*([VF]#\d|slack ineq)")
_MARK = re.compile(r"^[ \t]*(begin\b|[HV]-representation\b)", re.IGNORECASE | re.MULTILINE)
# cdd may list these after the polytope, each between its own begin and end.
_CDD_TABLES = re.compile(r"(ecd|ead|icd|iad)_file|(vertex|facet|input)?_?(incidence|adjacency)")


class _Word(NamedTuple):
    text: str
    where: str


_Line = list[_Word]


def is_cdd(text: str) -> bool:
    return not text.lstrip().startswith("{") and bool(_MARK.search(text))


def read_polytope(path: Path | str) -> Polytope:
    return parse_polytope(read_text(Path(path)), Path(path), [])


def parse_polytope(text: str, path: Path, notes: list[str]) -> Polytope:
    header, body, footer = _parts(after_last_restart(text), path)
    words = [word for line in body for word in line]
    table, places = _table(words, path)
    refuse_if_cut_short(text, len(table), path)
    linear = np.zeros(len(table), dtype=bool)
    linear[_linearity(header, len(table)) + _linearity(footer, len(table))] = True
    if _lists_points(header, footer, path):
        return polytope_of_points(_points(table, linear, places), str(path), notes)
    rows = Rows(-table[:, 1:], table[:, 0])
    inequalities = rows.take(~linear)
    if _has_option(header, "nonnegative"):
        signs = -np.eye(table.shape[1], dtype=int)[1:]
        inequalities = Rows(
            np.vstack([inequalities.normals, exact(signs[:, 1:])]),
            np.concatenate([inequalities.offsets, exact(signs[:, 0])]),
        )
    may_be_rounded = has_decimals([word.text for word in words[3:]])
    return polytope_of_rows(inequalities, rows.take(linear), str(path), notes, has_decimals=may_be_rounded)


def _parts(whole: str, path: Path) -> tuple[list[_Line], list[_Line], list[_Line]]:
    """The lines before `begin`, those up to `end` and those after it, without comments."""
    parts: list[list[_Line]] = [[]]
    first_words: list[_Word] = []
    for number, match in enumerate(re.finditer(r"(?m)^.*$", whole), start=1):
        text, where = match[0], f"{path}: line {number}"
        if _COBASIS.match(text):
            continue
        content = text if _UNKNOWN_COUNT.match(text) else re.split(r"[*#%]", text, maxsplit=1)[0]
        line = [_Word(word, where) for word in content.lower().split()]
        if line and (len(parts), line[0].text) in ((1, "begin"), (2, "end")):
            parts.append([])
            line = line[1:]
        elif len(line) == 1 and len(parts) == 3 and line[0].text == "begin":
            if any(_CDD_TABLES.match(word.text) for above in parts[2][-1:] for word in above):
                break
            raise InputError(f"{where}: a second 'begin'; a file holds one polytope")
        if line:
            parts[-1].append(line)
        if len(parts) == 2 and len(first_words) < 3 and len(first_words := first_words + line[:3]) >= 3:
            _check_size_unread(whole[match.end() :], _declared_shape(first_words, path)[1], path)
    if len(parts) < 3:
        missing = "begin" if len(parts) == 1 else "end"
        raise InputError(f"{path}: has no line '{missing}', which a cdd or lrs file needs")
    return parts[0], parts[1], parts[2]


def _check_size_unread(rest: str, width: int, path: Path) -> None:
    """`rest` is the text after the line with the table's shape."""
    body = re.split(r"(?mi)^[ \t]*end\b", rest, maxsplit=1)[0]
    if count_numbers(re.sub(r"(?:[*#%]|slack ineq).*", "", body)) > MOST_ROWS * width:
        raise InputError(f"{path}: has more than the limit of {MOST_ROWS} rows")


def _declared_shape(words: list[_Word], path: Path) -> tuple[int | None, int]:
    """From the first three words after `begin`."""
    if len(words) < 3 or words[2].text not in _NUMBER_TYPES:
        where = words[0].where if words else path
        raise InputError(f"{where}: expected the rows, columns and type after 'begin', as in '6 4 integer'")
    rows, columns = words[:2]
    width = parse_integer(columns.text, f"{columns.where}: columns", 2, MOST_DENSE_COORDINATES + 1)
    if not rows.text.strip("*"):
        return None, width
    return parse_integer(rows.text, f"{rows.where}: rows", 1, MOST_ROWS), width


def _table(words: list[_Word], path: Path) -> tuple[Matrix, list[str]]:
    """The matrix, and the place where each of its rows begins."""
    (declared, width), entries = _declared_shape(words, path), words[3:]
    height = declared or parse_integer(max(1, -(-len(entries) // width)), f"{path}: rows", 1, MOST_ROWS)
    numbers = [parse_number(*entry) for entry in entries]
    if len(numbers) != height * width:
        raise InputError(
            f"{words[0].where}: {height} rows of {width} make {height * width} numbers,"
            f" and {len(numbers)} come before 'end'"
        )
    return exact(numbers).reshape(height, width), [entry.where for entry in entries[::width]]


def _has_option(lines: list[_Line], option: str) -> bool:
    return any(len(line) == 1 and line[0].text == option for line in lines)


def _linearity(lines: list[_Line], height: int) -> list[int]:
    indices = []
    for position, (keyword, *words) in enumerate(lines):
        if keyword.text not in _LINEARITY or (words and not looks_like_number(words[0].text)):
            continue
        for following in lines[position + 1 :]:
            if not all(word.text.isdigit() for word in following):
                break
            words += following
        numbers = [parse_integer(word.text, f"{word.where}: linearity", 0, height) for word in words]
        if not numbers or numbers[0] != len(numbers) - 1 or 0 in numbers[1:]:
            raise InputError(f"{keyword.where}: linearity needs a count, then that many row numbers from 1")
        indices += [number - 1 for number in numbers[1:]]
    return indices


def _lists_points(header: list[_Line], footer: list[_Line], path: Path) -> bool:
    stated = {line[0].text for line in header} & {"h-representation", "v-representation"}
    if len(stated) == 2:
        raise InputError(f"{path}: says both H-representation and V-representation")
    if stated:
        return "v-representation" in stated
    return path.suffix.lower() == ".ext" or _has_option(footer, "hull")


def _points(table: Matrix, linear: Matrix, places: list[str]) -> Matrix:
    for row, is_line, where in zip(table, linear, places, strict=True):
        if row[0] < 0:
            raise InputError(f"{where}: a point's row begins with 1, and this one with {quoted(row[0])}")
        if (is_line or row[0] == 0) and row.any():
            raise InputError(f"{where}: the set is unbounded: this row is a {'line' if is_line else 'ray'}")
    points = table[table[:, 0] != 0]
    if not len(points):
        raise InputError(f"{places[0]}: the set is empty: no row begins with 1")
    return points[:, 1:] / points[:, :1]

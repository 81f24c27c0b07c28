"""Splits delimited text into cells, whichever delimiter and decimal mark it has."""

import csv
import re
from typing import NamedTuple

from fwtheory.formats.text import quoted
from fwtheory.runtime.errors import InputError

# A spreadsheet's errors, such as #DIV/0!, are cells and not comments.
_COMMENT = re.compile(r'"?(#(?![A-Z/0]+[!?]|N/A|##+,)|%|//|```|sep=.?"?$)')
_DECIMAL_COMMA = re.compile(r"[-+−]?\d*,\d+([eE][-+−]?\d+)?")
_THOUSANDS = re.compile(r"[-+−]?[1-9]\d{0,2},\d{3}")
_SAMPLE_CHARACTERS = 500_000


class Line(NamedTuple):
    number: int
    cells: list[str]


def split_lines(text: str, where: str, *, one_column: bool = False, keep_margin: bool = False) -> list[Line]:
    """Leaves out comments, blank lines, empty columns and the brackets of a printed array."""
    stripped = [
        (number, _unbracketed(line.strip(" "))) for number, line in enumerate(text.split("\n"), start=1)
    ]
    kept = [
        (number, line)
        for number, line in stripped
        if line.strip(' \t,;|"\u00a0') and not _COMMENT.match(line)
    ]
    sample = kept[len(kept) // 2 :: 1 + len(text) // _SAMPLE_CHARACTERS]
    delimiter = "\n" if one_column else _delimiter([line for _, line in sample])
    lines = [Line(number, _cells(line, delimiter, f"{where}: line {number}")) for number, line in kept]
    margin = 0 if keep_margin else min((_leading_blanks(line.cells) for line in lines), default=0)
    lines = [Line(number, cells[margin:]) for number, cells in lines if cells]
    has_commas = any("," in "".join(line.cells) for line in lines)
    return _with_decimal_points(lines, delimiter, where) if has_commas else lines


def _unbracketed(line: str) -> str:
    # An accountant's (0.25) is negative, so parentheses come off only around several numbers.
    bare = line.rstrip(",;")
    if bare.startswith("[") or (bare.endswith("]") and "[" not in bare):
        return bare.strip("[] ")
    return bare[1:-1] if bare.startswith("(") and bare.endswith(")") and ", " in bare else line


def _delimiter(lines: list[str]) -> str:
    """Judged from the second half of the file, which no title reaches."""
    bare = [re.sub(r'"[^"]*"', "0", line).strip().rstrip(";") for line in lines]
    padded_commas = any(re.search(r",\s", line) for line in bare)
    for delimiter in ";|" if padded_commas else ";\t|":
        if 2 * sum(delimiter in line for line in bare) > len(bare):
            return delimiter
    spaced = sum(bool(re.search(r"\s[^\s,]", line)) for line in bare)
    return " " if 2 * spaced > len(bare) and not padded_commas else ","


def _cells(line: str, delimiter: str, where: str) -> list[str]:
    if delimiter == "\n":
        return [line.strip().strip('"')]
    if delimiter == " ":
        line = " ".join(line.split())
    try:
        cells = next(csv.reader([line.removesuffix(";")], delimiter=delimiter, skipinitialspace=True))
    except csv.Error as error:
        raise InputError(f"{where}: {error}") from None
    cells = [cell.strip().strip("'") for cell in cells] if "'" in line else list(map(str.strip, cells))
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _leading_blanks(cells: list[str]) -> int:
    return next((index for index, cell in enumerate(cells) if cell), len(cells))


def _with_decimal_points(lines: list[Line], delimiter: str, where: str) -> list[Line]:
    commas = [(number, cell) for number, cells in lines for cell in cells if _DECIMAL_COMMA.fullmatch(cell)]
    if not commas:
        return lines
    has_points = any(re.fullmatch(r"[-+−]?\d*\.\d+", cell) for line in lines for cell in line.cells)
    if has_points or (delimiter != ";" and all(_THOUSANDS.fullmatch(cell) for _, cell in commas)):
        number, cell = commas[0]
        raise InputError(
            f"{where}: line {number}: the comma in {quoted(cell)} is ambiguous, as it may mark decimals or"
            " thousands; use one decimal mark throughout, and no thousands separator"
        )
    return [
        Line(number, [cell.replace(",", ".") if _DECIMAL_COMMA.fullmatch(cell) else cell for cell in cells])
        for number, cells in lines
    ]

"""Tables of written numbers, read in bulk into floats with the digits that each one shows."""

from collections.abc import Callable, Sequence
from typing import NamedTuple, TypeAlias

import numpy as np

from fwtheory.exact.arrays import Matrix, Vector, to_float
from fwtheory.formats.numbers import Numeral, parse_numeral
from fwtheory.runtime.errors import InputError

# Given a row and a column, names that place in the source.
Place: TypeAlias = Callable[[int, int], str]

_PLAIN_CHARACTERS = b"0123456789+-.eE"
_LONGEST_PLAIN = 40
_CHUNK = 50_000


class Numerals(NamedTuple):
    """The fields of `Numeral` as arrays. `last_place` is 0 where `is_fraction`."""

    values: Matrix
    last_place: Matrix
    significant_digits: Matrix
    is_fraction: Matrix


def read_numerals(rows: Sequence[Sequence[str]], place: Place) -> Numerals:
    width = len(rows[0])
    height = max(1, _CHUNK // width)
    chunks = []
    for top in range(0, len(rows), height):
        cells = [cell for row in rows[top : top + height] for cell in row]
        chunks.append(_in_bulk(cells) or _singly(cells, width, top, place))
    return Numerals(*(np.concatenate(parts).reshape(-1, width) for parts in zip(*chunks, strict=True)))


def numeral_at(cell: str, place: Place, row: int, column: int) -> Numeral:
    try:
        return parse_numeral(cell)
    except InputError as error:
        raise InputError(f"{place(row, column)}: {error if cell else 'is empty'}") from None


def _singly(cells: list[str], width: int, top: int, place: Place) -> Numerals:
    known: dict[str, tuple[float, int, int, bool]] = {}
    for index, cell in enumerate(cells):
        if cell not in known:
            value, last_place, digits = numeral_at(cell, place, top + index // width, index % width)
            known[cell] = to_float(value), last_place or 0, digits, last_place is None
    return Numerals(*map(np.array, zip(*map(known.get, cells), strict=True)))


def _in_bulk(cells: list[str]) -> Numerals | None:
    """None unless all are short decimals such as -1.5e-3, on which Python's float agrees with our parser."""
    if "".join(cells).encode(errors="replace").translate(None, _PLAIN_CHARACTERS):
        return None
    lengths = np.fromiter(map(len, cells), np.int32, len(cells))
    if not 0 < lengths.max() <= _LONGEST_PLAIN:
        return None
    try:
        values = np.fromiter(map(float, cells), float, len(cells))
    except ValueError:
        return None
    letters = np.array(cells, dtype=f"S{lengths.max() + 1}").view(np.uint8).reshape(len(cells), -1)
    end = _first(letters > ord("9"), lengths)
    exponent = _exponents(letters, end, lengths)
    if (lengths - end).max() > 5 or abs(exponent).max() > 300:
        return None
    point = _first(letters == ord("."), end)
    lead = np.minimum(_first(letters > ord("0"), end), end)
    digits = end - lead - ((lead < point) & (point < end))
    last_place = exponent - np.maximum(end - point - 1, 0)
    return Numerals(values, last_place.astype(np.int16), digits.astype(np.int16), np.zeros(len(cells), bool))


def _first(marks: Matrix, otherwise: Vector) -> Vector:
    position = marks.argmax(axis=1)
    return np.where(marks[np.arange(len(marks)), position], position, otherwise)


def _exponents(letters: Matrix, end: Vector, lengths: Vector) -> Vector:
    """Each begins after `end`, and has at most four characters."""
    rows, exponent = np.arange(len(letters)), np.zeros(len(letters), dtype=int)
    after = [letters[rows, np.minimum(end + offset, lengths)].astype(int) for offset in range(1, 5)]
    for letter in after:
        exponent = np.where(letter >= ord("0"), 10 * exponent + letter - ord("0"), exponent)
    return np.where(after[0] == ord("-"), -exponent, exponent)

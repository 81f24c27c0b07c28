"""Refuses what is too large before it is read, since reading takes far longer than counting."""

import math
import re
from typing import Any, NamedTuple

import numpy as np

from fwtheory.formats import limits
from fwtheory.runtime.errors import InputError

_CHUNK = 2**20
# Titles, headers and step numbers get this much room beside the numbers that a limit is about.
_ROOM = 1.05
_TITLE_LINES = 200
_DECIMAL_COMMA = re.compile(r'\d,\d+(?:[eE][-+]?\d+)?(?:"|[;\t |]+[-+]?\d)')
_ROW_OF_NUMBERS = re.compile(r'\n[ \t"\[(|,;]*+[-+−]?\.?\d')


class Shape(NamedTuple):
    """The most that a matrix may have."""

    rows: int = limits.MOST_ARRAY_ENTRIES
    columns: int = limits.MOST_ARRAY_ENTRIES
    entries: int = limits.MOST_ARRAY_ENTRIES


def check_shape(shape: tuple[int, ...], most: Shape, where: str) -> None:
    if math.prod(shape) > most.entries:
        raise InputError(f"{where}: holds more than the limit of {most.entries} numbers")
    _check_sides(shape, most, where)


def check_sparse_shape(shape: tuple[int, ...], stored: int, most: Shape, where: str) -> None:
    """Only the entries that are stored count."""
    check_shape((stored,), Shape(entries=most.entries), where)
    _check_sides(shape, most, where)


def _check_sides(shape: tuple[int, ...], most: Shape, where: str) -> None:
    for size, limit, unit in zip(shape, most, ("rows", "columns"), strict=False):
        if size > limit:
            raise InputError(f"{where}: has {size} {unit}, and the limit is {limit}")


def shape_of(value: Any) -> tuple[int, ...]:
    """Of an array, or of lists as far as the first row shows."""
    if hasattr(value, "shape"):
        return tuple(value.shape)
    if not isinstance(value, list | tuple):
        return ()
    if value and (isinstance(value[0], list | tuple) or getattr(value[0], "shape", ()) != ()):
        return len(value), len(value[0])
    return (len(value),)


def check_table_unread(text: str, most: Shape, where: str) -> None:
    """Only a table that is too large even without its titles and its index is refused here."""
    if len(text) < _CHUNK:
        return
    rows = sum(1 for _ in _ROW_OF_NUMBERS.finditer(text))
    numbers = count_numbers(text)
    if rows > most.rows + _TITLE_LINES:
        raise InputError(f"{where}: has more than the limit of {most.rows} rows")
    if numbers > (rows + 2) * (most.columns + 1) * _ROOM and rows:
        raise InputError(f"{where}: has more than the limit of {most.columns} columns")
    if numbers - rows > most.entries * _ROOM or rows > most.entries * _ROOM:
        raise InputError(f"{where}: holds more than the limit of {most.entries} numbers")


def check_trace_unread(text: str, where: str) -> None:
    if len(text) > limits.MOST_TRACE_ENTRIES:
        steps = min(text.count("\n"), int(limits.MOST_TRACE_ENTRIES * (_ROOM - 1)))
        check_trace_entries(count_numbers(text) - steps - _TITLE_LINES, where)


def check_trace_entries(entries: int, where: str) -> None:
    if entries > limits.MOST_TRACE_ENTRIES:
        raise InputError(
            f"{where}: holds more than the limit of {limits.MOST_TRACE_ENTRIES} numbers in text;"
            " save it as .npy or .npz, or keep fewer steps"
        )


def count_numbers(text: str) -> int:
    """The digits that begin a number, in any form of text. Those within a name, as in x1, do not."""
    middle = text[len(text) // 2 :][:1000]
    has_decimal_commas = "." not in middle and _DECIMAL_COMMA.search(middle)
    joins = np.array([chr(code).isalnum() or chr(code) in "_/" for code in range(128)] + [False] * 128)
    joins[ord(",")] = bool(has_decimal_commas)
    count = 0
    for begin in range(0, len(text), _CHUNK):
        part = text[max(0, begin - 2) : begin + _CHUNK].encode("ascii", "replace")
        codes = np.frombuffer(part if begin else b"  " + part, dtype=np.uint8)
        is_digit = (codes >= ord("0")) & (codes <= ord("9"))
        before, earlier = codes[1:-1], codes[:-2]
        in_exponent = ((before == ord("-")) | (before == ord("+"))) & ((earlier | 0x20) == ord("e"))
        in_decimals = (before == ord(".")) & is_digit[:-2]
        count += int((is_digit[2:] & ~(joins[before] | in_exponent | in_decimals)).sum())
    return count

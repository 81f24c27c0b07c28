"""Recorded iterates: delimited text, a NumPy .npy array or JSON."""

import io
import re
from decimal import Decimal
from pathlib import Path
from tokenize import TokenError
from typing import Any, NamedTuple

import numpy as np

from fwtheory.exact import arrays
from fwtheory.exact.arrays import Matrix, Vector
from fwtheory.files import recording
from fwtheory.files.json_file import check_format, parse_json
from fwtheory.files.limits import MOST_TRACE_ENTRIES
from fwtheory.files.numbers import Numeral, parse_list, parse_matrix, parse_numeral
from fwtheory.files.precision import radii_of_array, radii_of_text
from fwtheory.files.text import decode, read_bytes
from fwtheory.files.trace_table import table_of_iterates, wrong_width
from fwtheory.support.errors import InputError


class RecordedTrace(NamedTuple):
    """One iterate a row. Each entry of `points` was rounded by at most that entry of `radii`.

    The radii cover the recording alone, and not the error that the method gathered over its steps.
    """

    points: Matrix
    radii: Matrix

    @property
    def exact(self) -> bool:
        return not self.radii.any()


def read_trace(path: Path | str, dim: int, *, start: Vector | None = None) -> RecordedTrace:
    """`start` only settles whether a first row 0, 1, … is an iterate or a header."""
    path, where = Path(path), str(path)
    content = read_bytes(path)
    if content.startswith(np.lib.format.MAGIC_PREFIX):
        return _from_npy(content, where, dim)
    if content.startswith((b"PK\3\4", b"MATLAB", b"\x80\x04", b"\x80\x05", b"\x1f\x8b")):
        raise InputError(f"{where}: is an archive, a workbook or a pickle; save it as CSV, .npy or JSON")
    text = decode(content, path)
    if path.suffix.lower() == ".json" or re.match(r"\s*(\{|\[\s*\[[^\]]*\]\s*,)", text):
        rows = _from_json(parse_json(text, where), where, dim)
    else:
        _check_size(text.count("\n") * dim // 2, where)  # halved, since every other line may be blank
        rows = table_of_iterates(text, where, dim, start)
    _check_size(len(rows) * dim, where)
    return RecordedTrace(arrays.exact([[entry.value for entry in row] for row in rows]), radii_of_text(rows))


def load_trace(source: object, dim: int, *, start: Vector | None = None) -> recording.RecordedTrace:
    """From a path, or from an array, a list of rows or a mapping such as {"t": …, "x": …}."""
    if isinstance(source, str | Path):
        old, where = read_trace(source, dim, start=start), str(source)
    else:
        buffer, where = io.BytesIO(), "trace"
        np.save(buffer, np.asarray(source))
        old = _from_npy(buffer.getvalue(), where, dim)
    points = recording.Recorded(*map(arrays.floats, old), old.points if old.exact else None)
    return recording.RecordedTrace(points, where=where)


def _check_size(entries: int, where: str) -> None:
    if entries > MOST_TRACE_ENTRIES:
        raise InputError(f"{where}: holds more than the limit of {MOST_TRACE_ENTRIES} numbers")


def _from_json(data: Any, where: str, dim: int) -> list[list[Numeral]]:
    if not isinstance(data, list):
        check_format(data, where)
        if "x" not in data:
            raise InputError(f"{where}: the key 'x' is missing, which holds the iterates")
        data, where = data["x"], f"{where}: x"
    rows = parse_list(data, where)
    _check_size(len(rows) * dim, where)
    if dim == 1:
        rows = [row if isinstance(row, list) else [row] for row in rows]
    points = parse_matrix(rows, where)
    if points.shape[1] != dim:
        raise wrong_width(where, len(points), points.shape[1], dim)
    # Through Decimal, because str() refuses an integer of over 4300 digits.
    return [[parse_numeral(x if isinstance(x, str) else str(Decimal(x))) for x in row] for row in rows]


def _from_npy(content: bytes, where: str, dim: int) -> RecordedTrace:
    try:
        array = np.load(io.BytesIO(content), allow_pickle=False)
    except (ValueError, EOFError, MemoryError, OverflowError, SyntaxError, TokenError):
        raise InputError(f"{where}: is damaged, or holds pickled objects, which are never loaded") from None
    if array.dtype.kind not in "fiub":
        raise InputError(f"{where}: holds values of type {array.dtype}, and not real numbers")
    if array.ndim == 1 and dim == 1:
        array = array[:, None]
    if array.ndim == 3 and array.shape[2] == 1:
        array = array[:, :, 0]
    if array.ndim != 2 or not array.size:
        raise InputError(f"{where}: has shape {array.shape}, and a trace has one row for each iterate")
    _check_size(array.size, where)
    if array.shape[1] != dim:
        raise wrong_width(where, len(array), array.shape[1], dim)
    if not np.isfinite(array).all():
        row, column = np.argwhere(~np.isfinite(array))[0]
        raise InputError(f"{where}: entry [{row}, {column}]: {array[row, column]} is not a finite number")
    points = arrays.exact(array)
    return RecordedTrace(points, radii_of_array(points, array.dtype))

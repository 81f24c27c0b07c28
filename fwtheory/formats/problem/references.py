"""Puts the arrays that a problem names in place of their names, and in the shapes that its keys have."""

import os
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from fwtheory.formats.arrays.libsvm import Features, is_libsvm, libsvm_arrays
from fwtheory.formats.arrays.matrix_market import is_matrix_market, matrix_market
from fwtheory.formats.arrays.octave import octave_variables
from fwtheory.formats.arrays.stored import Arrays, dense, is_sparse, require_real, stored_arrays
from fwtheory.formats.arrays.triplets import is_triplets, parse_triplets
from fwtheory.formats.json_file import check_keys, choices
from fwtheory.formats.limits import MOST_COORDINATES, MOST_DENSE_COORDINATES, MOST_INTERPOLATED, MOST_ROWS
from fwtheory.formats.numbers import PossiblyHeaded, kind_of, looks_like_number
from fwtheory.formats.problem.matrices import is_plain_text
from fwtheory.formats.sizes import Shape, check_shape, check_sparse_shape, check_table_unread, shape_of
from fwtheory.formats.tables.cells import split_lines
from fwtheory.formats.tables.layout import (
    header_and_body,
    may_number_columns,
    places_in,
    refuse_if_ambiguous,
    require_one_width,
)
from fwtheory.formats.tables.names import meaning_of
from fwtheory.formats.tables.numerals import numeral_at
from fwtheory.formats.text import as_text, decode, located, quoted, read_bytes
from fwtheory.formats.trace.columns import step_numbers
from fwtheory.runtime.errors import InputError

_MATRICES = {"Q", "A", "logistic", "vertices", "A_ub", "A_eq", "bounds", "edges", "points", "gradients"}
_VECTORS = {"c", "b", "diagonal", "start", "b_ub", "b_eq", "lower", "upper", "sizes", "ranks", "values"}
_NUMBERS = {"beta", "alpha", "constant", "radius", "huber"}
# These stay sparse if they come so.
_OF_OBJECTIVES = ("Q", "A", "logistic")
# With bounds, A_eq may describe a product of simplices, which is a family.
_LARGEST = {
    "A_eq": Shape(MOST_ROWS, MOST_COORDINATES),
    **dict.fromkeys(("vertices", "A_ub"), Shape(MOST_ROWS, MOST_DENSE_COORDINATES)),
    **dict.fromkeys(_OF_OBJECTIVES, Shape(columns=MOST_DENSE_COORDINATES)),
    **dict.fromkeys(("points", "gradients"), Shape(MOST_INTERPOLATED, MOST_DENSE_COORDINATES)),
    **dict.fromkeys(("bounds", "edges"), Shape(rows=MOST_COORDINATES)),
    **dict.fromkeys(_VECTORS - {"b"} | _NUMBERS, Shape(entries=MOST_COORDINATES)),
    "b": Shape(),
}
_FILE_NAME = re.compile(r"(.+?\.[A-Za-z]\w*)(?::([\w.]+))?")


def file_beside(name: Any, where: str, folder: Path | None) -> Path:
    if not isinstance(name, str | os.PathLike):
        raise InputError(f"{where}: expected a file name, and found {kind_of(name)}")
    path = (folder or Path()) / str(name).replace("\\", "/")
    # A problem from someone else must not make us wait on a pipe or a terminal.
    if not os.path.isfile(path):  # noqa: PTH113 (Path.is_file raises on a name that is too long)
        raise InputError(f"{where}: there is no file {path}")
    return path


class References:
    """Reads each file once, relative to `folder`."""

    def __init__(self, folder: Path | None) -> None:
        self._folder = folder
        self._files: dict[Path, Arrays] = {}

    def resolved(self, data: Any, prefix: str) -> Any:
        """`data` is a problem, its set or its objective, and `prefix` begins the place of each key."""
        if not isinstance(data, Mapping):
            return data
        found = {}
        for key, value in data.items():
            if key in _MATRICES | _VECTORS | _NUMBERS:
                where = f"{prefix}{key}"
                value = self._loaded(value, key, where)
                if key == "Q" and "diagonal" not in data and _is_sparse_diagonal(value):
                    key, value = "diagonal", value.diagonal()
                value = _within_limits(value, key, where)
            found[key] = value
        return found

    def _is_file(self, value: Any) -> bool:
        """Data sets often have no ending to their name."""
        if not isinstance(value, str) or looks_like_number(value):
            return False
        return os.path.isfile((self._folder or Path()) / value)  # noqa: PTH113

    def _loaded(self, value: Any, key: str, where: str) -> Any:
        if isinstance(value, Mapping) and "file" in value:
            check_keys(value, where, ["file"], ["key"])
            name, wanted = value["file"], value.get("key")
        elif is_triplets(value):
            return parse_triplets(value, where)
        elif isinstance(value, os.PathLike) or self._is_file(value):
            name, wanted = value, None
        elif (
            isinstance(value, str) and not looks_like_number(value) and (match := _FILE_NAME.fullmatch(value))
        ):
            name, wanted = match.groups()
        else:
            return value
        path = file_beside(name, where, self._folder)
        with located(where):
            if path not in self._files:
                self._files[path] = _arrays_in(path, _LARGEST[key])
            array = _chosen(self._files[path], wanted, key, str(path))
        if isinstance(array, list | Features):
            return array
        require_real(array, f"{where}: {path}")
        if not is_sparse(array):
            check_shape(array.shape, _LARGEST[key], f"{where}: {path}")
        # The solver saw the stored value of a single-precision number, and not its shortest decimal.
        return array if array.dtype.kind in "iu" else array.astype(float, copy=False)


def _arrays_in(path: Path, largest: Shape) -> Arrays:
    content = read_bytes(path)
    if (arrays := stored_arrays(content, str(path))) is not None:
        return arrays
    text = decode(content, path)
    if variables := octave_variables(text):
        return variables
    if is_matrix_market(text):
        return {"": matrix_market(text, str(path))}
    if is_libsvm(text):
        return libsvm_arrays(text, str(path))
    check_table_unread(text, largest, str(path))
    return {"": _rows_of_text(text, str(path))}


def _chosen(arrays: Arrays, wanted: Any, key: str, where: str) -> Any:
    if wanted is not None and "" in arrays:
        raise InputError(f"{where}: holds one array without a name; leave out {quoted(wanted)}")
    if not arrays:
        raise InputError(f"{where}: holds no array")
    name = as_text(wanted) if wanted is not None else next(iter(arrays)) if len(arrays) == 1 else key
    if name not in arrays:
        hint = "" if wanted is not None else '; name it, as in {"file": …, "key": …}'
        raise InputError(f"{where}: has no array {quoted(name)}; {choices(name, list(arrays)[:20])}{hint}")
    if isinstance(arrays[name], InputError):
        raise InputError(f"{where}: {name}{' ' * bool(name)}{arrays[name]}")
    return arrays[name]


def _rows_of_text(text: str, where: str) -> list[list[str]]:
    header, body = header_and_body(split_lines(text, where), where)
    is_doubtful = header is None and may_number_columns(body)
    if is_doubtful and len(body[0].cells) > 2:
        body = body[1:]
    elif is_doubtful and len(body[0].cells) == 2:
        refuse_if_ambiguous(body, where)
    require_one_width(body, where)
    has_index = bool(header and len(header) > 1 and meaning_of(header[0]) == "t")
    if has_index:
        index = step_numbers([line.cells[0] for line in body])
        has_index = index is not None and index[0] <= 1 and bool((np.diff(index) == 1).all())
    for row, line in enumerate(body):
        for column, cell in enumerate([] if is_plain_text(line.cells) else line.cells):
            numeral_at(cell, places_in(body, where), row, column)
    rows = [line.cells[has_index:] for line in body]
    return PossiblyHeaded(rows) if is_doubtful and len(rows[0]) == 1 else rows


def _is_sparse_diagonal(value: Any) -> bool:
    if (
        not is_sparse(value)
        or len(value.shape) != 2
        or not value.shape[0] == value.shape[1] <= MOST_COORDINATES
    ):
        return False
    return bool(value.count_nonzero() == np.count_nonzero(value.diagonal()))


def _within_limits(value: Any, key: str, where: str) -> Any:
    matrix = value.matrix if isinstance(value, Features) else value
    if key in _OF_OBJECTIVES and is_sparse(matrix) and len(matrix.shape) == 2:
        check_sparse_shape(matrix.shape, matrix.nnz, Shape(columns=MOST_COORDINATES), where)
        return value
    check_shape(shape_of(matrix), _LARGEST[key], where)
    return _shaped(matrix, key, where)


def _shaped(value: Any, key: str, where: str) -> Any:
    """A vector may come as a row or a column, and a point of a set of matrices as a matrix."""
    if is_sparse(value):
        value = dense(value, where)
    if isinstance(value, np.ndarray) and value.dtype.kind == "b" and value.ndim:
        value = value.astype(int)
    if key in _MATRICES:
        return value
    if hasattr(value, "__array__") and np.ndim(value) > 0:
        rows: Any = np.asarray(value)
        if key in _NUMBERS or rows.ndim != 2:
            return rows.flat[0] if key in _NUMBERS and rows.size == 1 else value
    elif isinstance(value, list) and value and all(isinstance(row, list) for row in value):
        rows = value
    else:
        return value[()] if isinstance(value, np.ndarray) else value
    widths = {len(row) for row in rows}
    if len(widths) != 1 or not (len(rows) == 1 or widths == {1} or key in ("c", "start")):
        return value
    entries = [entry for row in rows for entry in row]
    if key in _NUMBERS:
        return entries[0] if len(entries) == 1 else value
    return PossiblyHeaded(entries) if isinstance(value, PossiblyHeaded) else entries

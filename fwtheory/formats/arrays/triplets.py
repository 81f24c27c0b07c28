"""A sparse matrix in JSON, as saved problems hold it: its shape, and each entry's row, column and value."""

from collections.abc import Mapping
from decimal import Decimal
from typing import Any

import numpy as np

from fwtheory.exact.arrays import Matrix, Vector
from fwtheory.formats.json_file import check_keys
from fwtheory.formats.limits import MOST_ARRAY_ENTRIES
from fwtheory.formats.numbers import parse_float, parse_integer, parse_list
from fwtheory.formats.sizes import Shape, check_sparse_shape
from fwtheory.runtime.errors import InputError

_KEYS = ("shape", "rows", "columns", "values")


def is_triplets(value: Any) -> bool:
    return isinstance(value, Mapping) and "shape" in value and "rows" in value


def parse_triplets(data: Mapping[str, Any], where: str) -> Matrix:
    from scipy.sparse import coo_array

    check_keys(data, where, _KEYS)
    sizes, rows, columns, values = (parse_list(data[key], f"{where}.{key}") for key in _KEYS)
    if len(sizes) != 2:
        raise InputError(f"{where}.shape: expected the numbers of rows and of columns")
    shape = tuple(parse_integer(size, f"{where}.shape", 1, MOST_ARRAY_ENTRIES) for size in sizes)
    if not len(rows) == len(columns) == len(values):
        raise InputError(f"{where}: has {len(rows)} rows, {len(columns)} columns and {len(values)} values")
    check_sparse_shape(shape, len(values), Shape(), where)
    places = _indices(rows, f"{where}.rows", shape[0]), _indices(columns, f"{where}.columns", shape[1])
    return coo_array((_values(values, f"{where}.values"), places), shape=shape)


def _indices(entries: list[Any], where: str, size: int) -> Vector:
    if set(map(type, entries)) != {int} or min(entries) < 0 or max(entries) >= size:
        entries = [parse_integer(entry, f"{where}[{at}]", 0, size - 1) for at, entry in enumerate(entries)]
    return np.array(entries, dtype=np.int32)


def _values(entries: list[Any], where: str) -> Vector:
    if set(map(type, entries)) <= {float, Decimal}:
        values = np.array(entries, dtype=float)
        if np.isfinite(values).all():
            return values
    return np.array([parse_float(entry, f"{where}[{at}]") for at, entry in enumerate(entries)])

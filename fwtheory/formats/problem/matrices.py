"""A problem's matrices. A large one is read into floats, and keeps what was written for exact work."""

import re
from decimal import Decimal
from typing import Any

import numpy as np

from fwtheory.exact.arrays import LinearMap, Matrix, to_float
from fwtheory.formats.arrays.stored import is_sparse, require_real
from fwtheory.formats.numbers import parse_list, parse_matrix, parse_vector, shortest_decimals
from fwtheory.objectives.maps import WrittenMap
from fwtheory.objectives.sparse import SMALL_SIDE, SparseMap
from fwtheory.runtime.errors import InputError

_MOST_EAGER_ENTRIES = 10_000
# Below this no product of a few entries overflows.
_LARGEST = 1e100
_PLAIN_DECIMAL = r"[-+]?(?=\.?\d)\d{0,40}+(?:\.\d{0,60}+)?+(?:[eE][-+]?\d\d?+)?+"
_PLAIN_ROW = re.compile(rf"(?:{_PLAIN_DECIMAL}\n)*+", re.ASCII)


def parse_map(value: Any, where: str) -> LinearMap:
    if is_sparse(value):
        require_real(value, where)
        height, width = value.shape
        if height and (width > SMALL_SIDE or height * width > SMALL_SIDE**2):
            return _of_sparse(value, where)
        value = value.toarray().astype(int) if value.dtype.kind == "b" else value.toarray()
    lazy = _of_array(np.array(value)) if hasattr(value, "__array__") else None
    lazy = lazy or _of_rows(parse_list(value, where), where)
    # What is small, wrong or beyond floats goes the exact way, which also names the place of a fault.
    return lazy or LinearMap(parse_matrix(value, where))


def is_plain_text(cells: list[str]) -> bool:
    """Whether all are short decimals such as -1.5e-3."""
    text = "\n".join(cells) + "\n"
    return text.count("\n") == len(cells) and bool(_PLAIN_ROW.fullmatch(text))


def _of_sparse(value: Any, where: str) -> SparseMap:
    from scipy.sparse import csr_array

    matrix = csr_array(value, copy=True)
    matrix.sum_duplicates()
    if matrix.dtype.kind == "f" and matrix.dtype.itemsize < 8:
        matrix.data = shortest_decimals(matrix.data)
    matrix = matrix.astype(float, copy=False)
    matrix.eliminate_zeros()
    if len(wrong := np.flatnonzero(~(abs(matrix.data) < _LARGEST))):
        row, column = matrix.tocoo().row[wrong[0]], matrix.indices[wrong[0]]
        raise InputError(
            f"{where}[{row}][{column}]: is {matrix.data[wrong[0]]}, and a sparse matrix holds finite numbers"
            f" below {_LARGEST}"
        )
    return SparseMap(matrix)


def _of_array(array: Matrix) -> WrittenMap | None:
    if array.ndim != 2 or array.size <= _MOST_EAGER_ENTRIES or array.dtype.kind not in "fiu":
        return None
    if array.dtype.kind == "f" and array.itemsize < 8:
        array = np.array([shortest_decimals(row) for row in array])
    nearest = array.astype(float, copy=False)
    return WrittenMap(array, nearest) if array.itemsize <= 8 and _is_moderate(nearest) else None


def _of_rows(rows: list[Any], where: str) -> WrittenMap | None:
    if not rows or len(rows) * (width := len(parse_list(rows[0], f"{where}[0]"))) <= _MOST_EAGER_ENTRIES:
        return None
    written, nearest = [], np.empty((len(rows), width))
    for index, row in enumerate(rows):
        entries = parse_list(row, f"{where}[{index}]")
        if len(entries) != width:
            return None
        if not _is_plain(entries):
            entries = parse_vector(entries, f"{where}[{index}]").tolist()
        elif np.float64 in map(type, entries):  # its str() follows NumPy's print options
            entries = [float(entry) if type(entry) is np.float64 else entry for entry in entries]
        nearest[index] = list(map(to_float, entries))
        if _has_underflow(entries, nearest[index]):
            return None
        written.append(entries)
    return WrittenMap(written, nearest) if _is_moderate(nearest) else None


def _is_plain(entries: list[Any]) -> bool:
    kinds = set(map(type, entries))
    if not kinds <= {int, float, np.float64, Decimal, str}:
        return False
    if Decimal in kinds and not all(entry.is_finite() for entry in entries if type(entry) is Decimal):
        return False
    return str not in kinds or is_plain_text([entry for entry in entries if type(entry) is str])


def _has_underflow(entries: list[Any], nearest: Matrix) -> bool:
    """A number may be too small for a float without being zero. Plain text never is."""
    return any(type(entries[at]) is not str and entries[at] for at in np.flatnonzero(nearest == 0).tolist())


def _is_moderate(numbers: Matrix) -> bool:
    return bool(abs(numbers).max() < _LARGEST)

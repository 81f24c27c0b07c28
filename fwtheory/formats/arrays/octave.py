"""The variables of a file in the text form that Octave saves by default."""

import math
import re
from collections.abc import Iterator
from typing import Any

import numpy as np

from fwtheory.formats.arrays.matlab import stacked
from fwtheory.formats.limits import MOST_ARRAY_ENTRIES, MOST_NESTING
from fwtheory.runtime.errors import InputError

_VARIABLE = re.compile(r"^# name: (.*)\n# type: (.*)\n", re.MULTILINE)
_SIZE = re.compile(r"^# (\w+): (\d{1,9})$", re.MULTILINE)
_UNREADABLE = (ValueError, KeyError, IndexError, ArithmeticError)


def octave_variables(text: str) -> dict[str, Any] | None:
    """None for other text. The fields of a structure are named as in `history.x`."""
    if not _VARIABLE.search(text[:1000]):
        return None
    parts = iter(_VARIABLE.split(text)[1:])
    blocks = zip(parts, parts, parts, strict=True)
    return {name: value for block in blocks for name, value in _variable(*block, blocks, 0)}


def _variable(
    name: str, kind: str, body: str, later: Iterator[tuple[str, str, str]], depth: int
) -> list[tuple[str, Any]]:
    """A cell array, a structure and a function handle each take their members from the `later` blocks."""
    sizes = {key: int(size) for key, size in _SIZE.findall(body)}
    words = re.sub(r"#.*", "", body).replace("NA", "nan").split()

    def members(count: int) -> list[tuple[str, Any]]:
        taken = zip(range(count if depth < MOST_NESTING else 0), later, strict=False)
        return [member for _, block in taken for member in _variable(*block, later, depth + 1)]

    try:
        if kind == "cell":
            shape = map(int, words) if "ndims" in sizes else (sizes["rows"], sizes["columns"])
            return [(name, stacked([cell for _, cell in members(math.prod(shape))]))]
        if kind.endswith(("struct", "handle", "class")):
            fields = members(sizes.get("length", 0))
            return [(f"{name}.{field}", value) for field, value in fields if kind.endswith("struct")]
        return [(name, _array(kind, sizes, np.array(words, dtype=float)))]
    except _UNREADABLE:
        return [(name, InputError(f"cannot be read as a {kind}; save the file with the option -v7"))]


def _array(kind: str, sizes: dict[str, int], numbers: Any) -> Any:
    if kind.endswith("range"):
        first, last, stride = numbers.tolist()
        count = int((last - first) / stride + 1 + 1e-10)
        return first + stride * np.arange(min(count, MOST_ARRAY_ENTRIES + 1))
    if "complex" in kind or not kind.endswith(("scalar", "matrix")):
        raise ValueError
    numbers = numbers.astype(np.float32) if kind.startswith("float") else numbers
    if kind.endswith("scalar"):
        return numbers.reshape(1, 1)
    if "ndims" in sizes:
        return numbers[sizes["ndims"] :].reshape(numbers[: sizes["ndims"]].astype(int), order="F")
    shape = sizes["rows"], sizes["columns"]
    if "sparse" not in kind and "diagonal" not in kind:
        return numbers.reshape(shape)
    import scipy.sparse

    if "diagonal" in kind:
        return scipy.sparse.diags_array(numbers, shape=shape)
    rows, columns, entries = numbers.reshape(sizes["nnz"], 3).T
    return scipy.sparse.coo_array((entries, (rows.astype(int) - 1, columns.astype(int) - 1)), shape=shape)

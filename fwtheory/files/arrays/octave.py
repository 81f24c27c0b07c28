"""The variables of a file in the text form that Octave saves by default."""

import re
from typing import Any

import numpy as np

from fwtheory.files.limits import MOST_ARRAY_ENTRIES
from fwtheory.support.errors import InputError

_OCTAVE_VARIABLE = re.compile(r"^# name: (.*)\n# type: (.*)\n((?:#.*\n)*)([^#]*)", re.MULTILINE)


def octave_variables(text: str) -> dict[str, Any] | None:
    """None for other text."""
    if not re.search(r"^# name: .*\n# type: ", text[:1000], re.MULTILINE):
        return None
    found: dict[str, Any] = {}
    for name, kind, remarks, body in _OCTAVE_VARIABLE.findall(text):
        sizes = {key: int(size) for key, size in re.findall(r"# (\w+): (\d{1,9})\n", remarks)}
        try:
            found[name] = _octave_array(kind, sizes, np.array(body.replace("NA", "nan").split(), dtype=float))
        except (ValueError, KeyError, IndexError, ArithmeticError):
            found[name] = InputError(f"cannot be read as a {kind}; save the file with the option -v7")
    return found


def _octave_array(kind: str, sizes: dict[str, int], numbers: Any) -> Any:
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

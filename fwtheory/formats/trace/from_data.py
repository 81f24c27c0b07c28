"""A trace from arrays, lists, records and mappings, whether they come from a file or from Python."""

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from fwtheory.exact.arrays import Matrix
from fwtheory.formats.arrays.stored import dense, is_sparse, require_real
from fwtheory.formats.arrays.triplets import is_triplets, parse_triplets
from fwtheory.formats.json_file import check_format
from fwtheory.formats.numbers import kind_of
from fwtheory.formats.recording import Recorded, RecordedTrace
from fwtheory.formats.sizes import Shape, check_shape, shape_of
from fwtheory.formats.tables.names import VALUES, coordinates_among, meaning_of, step_names
from fwtheory.formats.text import listed
from fwtheory.formats.trace.columns import assemble, recorded_rows
from fwtheory.formats.trace.frames import unframed
from fwtheory.formats.trace.from_table import wrong_width
from fwtheory.formats.trace.precision import recorded_array
from fwtheory.formats.trace.unnamed_log import unnamed_log
from fwtheory.runtime.errors import InputError

# A saved workspace has these beside its iterates, and they may have as many columns.
_PROBLEM_DATA = {"a", "q", "h", "m", "c", "b", "v", "vertices", "a_ub", "a_eq", "g", "grad", "gradients"}
_ONE_ROW_EACH = "a trace has one row for each iterate; values need a name, such as f or gap"


def trace_of_data(data: Any, where: str, dim: int) -> RecordedTrace:
    data = unframed(_with_sparse_arrays(data, where), dim)
    if isinstance(data, Mapping):
        return _of_mapping(data, where, dim)
    if isinstance(data, Iterable) and not (_is_array(data) or isinstance(data, str | bytes | set)):
        data = list(data)
        if data and all(isinstance(record, Mapping) for record in data):
            return _of_records(data, where, dim)
    return _unnamed_log(data, where) or RecordedTrace(_points(data, where, dim), where=where)


def _with_sparse_arrays(data: Any, where: str) -> Any:
    if is_triplets(data):
        return parse_triplets(data, where)
    if isinstance(data, Mapping) and is_triplets(data.get("x")):
        return {**data, "x": parse_triplets(data["x"], f"{where}: x")}
    return data


def _unnamed_log(data: Any, where: str) -> RecordedTrace | None:
    if isinstance(data, np.ndarray):
        check_shape(data.shape, Shape(), where)
        return unnamed_log(data, where) if data.ndim == 2 and data.dtype.kind == "f" else None
    is_table = isinstance(data, list) and all(isinstance(row, list | tuple | np.ndarray) for row in data)
    return unnamed_log(data, where) if is_table else None


def trace_of_arrays(arrays: Mapping[str, Any], where: str, dim: int) -> RecordedTrace:
    """The variables of a file may have any names, and hold the iterates as columns, as MATLAB users do."""
    if "" in arrays:
        return trace_of_data(dense(arrays[""], where), where, dim)
    if len(arrays) == 1 and (log := _unnamed_log(next(iter(arrays.values())), where)):
        return log
    fitting = [name for name, value in arrays.items() if _time_axis(np.shape(value), dim) is not None]
    named = [name for name in fitting if meaning_of(name) == "x"]
    has_values = any(meaning_of(name) in VALUES and _column(arrays[name]) for name in arrays)
    if not named and len(arrays) > 1:
        fitting = [name for name in fitting if name.lower() not in _PROBLEM_DATA and not meaning_of(name)]
    # Beside a history, a vector is the start or the last iterate.
    chosen = [name for name in named or fitting if math.prod(arrays[name].shape) > dim]
    chosen = chosen or ([] if has_values else named or fitting)
    chosen = [name for name in chosen if name in ("x", "X")][:1] or chosen
    if len(chosen) > 1:
        raise InputError(f"{where}: {listed(chosen)} may each be the iterates; name the right one x")
    if not chosen:
        if len(arrays) == 1 and not has_values:
            arrays = {"x": next(iter(arrays.values()))}
        return _of_mapping(
            {name: v for name, v in arrays.items() if name != "x" or not has_values}, where, dim
        )
    name = chosen[0]
    array = dense(arrays[name], f"{where}: {name}")
    notes = [] if named or len(arrays) == 1 else [f"the iterates are read from {name}"]
    if _time_axis(array.shape, dim):
        array = np.moveaxis(array, -1, 0)
        notes.append(f"each {'column' if array.ndim == 2 else 'page'} of {name} is read as an iterate")
    return assemble(_points(array, f"{where}: {name}", dim), _columns(arrays, {name}), where, notes)


def _time_axis(shape: tuple[int, ...], dim: int) -> int | None:
    if len(shape) > 1 and math.prod(shape[1:]) == dim:
        return 0
    return -1 if len(shape) > 1 and math.prod(shape[:-1]) == dim else None


def _of_mapping(data: Mapping[Any, Any], where: str, dim: int) -> RecordedTrace:
    check_format({"format": data.get("format", 1)}, where)
    data = {str(name): value for name, value in data.items()}
    names, columns = list(data), _columns(data, set())
    has_values = any(meaning_of(name) in VALUES for name in columns)
    keys = [name for name in names if meaning_of(name) == "x" and _has_rows(data[name], dim)]
    key = "x" if "x" in keys else next(iter(keys), None)
    # Beside values or y, a flat x is the last iterate or a coordinate.
    if key is None and "x" in data and not ("x" in columns and (has_values or "y" in columns)):
        key = "x"
    if key is not None and key != "x" and (log := _unnamed_log(data[key], where)):
        return log
    if key is not None:
        return assemble(_points(data[key], f"{where}: {key}", dim), _columns(data, {key}), where)
    chosen = [list(columns)[at] for at in coordinates_among(list(columns), dim) or []]
    unknown = [name for name in columns if not meaning_of(name)]
    if not chosen and not has_values and len(unknown) == dim:
        chosen = unknown
    if len({len(columns[name]) for name in chosen}) == 1 and (
        len(chosen) == dim or len(columns[chosen[0]]) != dim
    ):
        rows = list(zip(*(columns[name] for name in chosen), strict=True))
        return assemble(_points(rows, where, dim), _columns(data, set(chosen)), where)
    if has_values:
        return assemble(None, columns, where)
    if log := next(filter(None, (_unnamed_log(value, where) for value in data.values())), None):
        return log
    causes = [f"; {name} {value}" for name, value in data.items() if isinstance(value, InputError)]
    raise InputError(
        f"{where}: the key 'x' is missing, which holds the iterates, and so are values such as 'f' and 'gap';"
        f" it has {listed(names) or 'no keys'}{''.join(causes[:1])}"
    )


def _of_records(records: Sequence[Mapping[Any, Any]], where: str, dim: int) -> RecordedTrace:
    """A record without an iterate, or in a log without a value, says something else and is left out."""
    names = list(dict.fromkeys(str(name) for record in records for name in record))

    def having(*meanings: str) -> list[Mapping[Any, Any]]:
        keys = [name for name in names if meaning_of(name) in meanings]
        return [record for record in records if any(record.get(key) is not None for key in keys)]

    if not step_names(names) and 1 < len(having("x")) < len(having("x", *VALUES)):
        records = [{**record, "t": t} for t, record in enumerate(having("x", *VALUES))]
    kept = having("x") if len(having("x")) > 1 else having("x", *VALUES)
    if len(having("x")) == 1 < len(kept):  # the start or the result, beside a log
        kept = [
            {name: record[name] for name in record if meaning_of(name) != "x"} for record in having(*VALUES)
        ]
    if not having("x"):  # JSON writers turn NaN into null, and such a row must be counted
        keys = [name for name in names if meaning_of(name) in VALUES]
        kept = [record for record in records if any(key in record for key in keys)]
    kept = kept or list(records)
    names = list(dict.fromkeys(name for record in kept for name in record if name != "format"))
    return _of_mapping({name: [record.get(name) for record in kept] for name in names}, where, dim)


def _is_array(value: Any) -> bool:
    return is_sparse(value) or isinstance(value, InputError) or hasattr(value, "__array__")


def _is_nested(value: Any) -> bool:
    return isinstance(value, list | tuple | range) or (_is_array(value) and np.shape(value) != ())


def _has_rows(value: Any, dim: int) -> bool:
    if _is_array(value):
        return len(np.shape(value)) > (dim > 1)
    return _is_nested(value) and len(value) > 0 and (dim == 1 or _is_nested(value[0]))


def _column(value: Any) -> list[Any]:
    """Empty for anything but a list of single entries."""
    if _is_array(value):
        shape = np.shape(value)
        is_vector = bool(shape) and max(shape) == math.prod(shape) and shape != (1, 1)
        return list(dense(value, "a column").ravel()) if is_vector else []
    return list(value) if _is_nested(value) and not any(map(_is_nested, value)) else []


def _columns(data: Mapping[str, Any], used: set[str]) -> dict[str, list[Any]]:
    return {name: column for name, value in data.items() if name not in used and (column := _column(value))}


def _points(value: Any, where: str, dim: int) -> Recorded:
    if _is_array(value):
        value = dense(value, where)
        if not value.dtype.hasobject:
            return _points_of_array(value, where, dim)
        value = value.tolist()
    if not _is_nested(value):
        raise InputError(f"{where}: expected a list of iterates, and found {kind_of(value)}")
    if not len(value):
        raise InputError(f"{where}: is empty")
    shape = (len(value), *value[0].shape) if is_sparse(value[0]) else shape_of(value)
    check_shape(shape, Shape(), where)
    if dim > 1 and not _is_nested(value[0]):
        raise InputError(f"{where}[0]: expected a list, and found {kind_of(value[0])}; {_ONE_ROW_EACH}")
    rows = [_flat(row, f"{where}[{index}]") for index, row in enumerate(value)]
    for index, row in enumerate(rows):
        if len(row) != len(rows[0]):
            raise InputError(
                f"{where}[{index}]: has {len(row)} entries, and the first row has {len(rows[0])}"
            )
    if len(rows[0]) != dim:
        raise wrong_width(where, len(rows), len(rows[0]), dim)
    kinds = {row.dtype if isinstance(row, np.ndarray) else np.dtype(object) for row in rows}
    if all(kind.kind in "fiub" for kind in kinds):
        # A start in doubles or integers does not make a run in single precision any finer.
        coarsest = min((kind for kind in kinds if kind.kind == "f"), key=lambda k: k.itemsize, default=None)
        return _points_of_array(np.array(rows, dtype=coarsest), where, dim)
    return recorded_rows(rows, lambda row, column: f"{where}[{row}][{column}]")


def _flat(row: Any, where: str) -> Any:
    """A matrix is flattened row by row."""
    if _is_array(row):
        return dense(row, where).ravel()
    if not _is_nested(row):
        return [row]
    return [entry for part in row for entry in _flat(part, where)] if row and _is_nested(row[0]) else row


def _points_of_array(array: Matrix, where: str, dim: int) -> Recorded:
    require_real(array, where)
    if (array.ndim == 1 and dim == 1) or (array.ndim == 3 and math.prod(array.shape[1:]) == dim):
        array = array.reshape(len(array), dim)
    if array.ndim != 2 or not array.size:
        raise InputError(f"{where}: has shape {array.shape}, and {_ONE_ROW_EACH}")
    if array.shape[1] != dim:
        raise wrong_width(where, len(array), array.shape[1], dim)
    return recorded_array(array, lambda row, column: f"{where}: entry [{row}, {column}]")

"""Turns data frames, the JSON that pandas writes, and nested objects into plain columns or records."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from fwtheory.formats.tables.names import VALUES, meaning_of


def unframed(data: Any, dim: int) -> Any:
    if hasattr(data, "columns") and hasattr(data, "items"):
        index = {"index": np.asarray(data.index)} if hasattr(data, "index") else {}
        return index | {str(name): _column(np.asarray(part)) for name, part in data.items()}
    if isinstance(data, np.ndarray) and data.dtype.names:
        return {name: data[name] for name in data.dtype.names}
    if not isinstance(data, Mapping) or not data:
        return data
    if all(map(_is_by_number, data.values())) and (len(data) == dim or not _is_by_number(data)):
        steps = list(dict.fromkeys(step for column in data.values() for step in column))
        return {"index": steps} | {name: list(map(column.get, steps)) for name, column in data.items()}
    if _is_by_number(data):
        rows = [(step, data[step]) for step in sorted(data, key=int)]
        return [{"index": step, **(row if isinstance(row, Mapping) else {"x": row})} for step, row in rows]
    if any(meaning_of(name) in ("x", *VALUES) and _is_series(data[name]) for name in data):
        return data
    if isinstance(names := data.get("columns"), list) and isinstance(table := data.get("data"), list):
        if all(isinstance(row, list) and len(row) == len(names) for row in table):
            columns = {str(name): [row[at] for row in table] for at, name in enumerate(names)}
            return ({"index": data["index"]} if "index" in data else {}) | columns
        return data
    inner = [part for name, part in data.items() if _holds_a_run(part) and name != "schema"]
    return unframed(inner[0], dim) if len(inner) == 1 else data


def _column(array: Any) -> Any:
    return list(array) if array.dtype.hasobject else array


def _is_by_number(data: Any) -> bool:
    return (
        isinstance(data, Mapping)
        and bool(data)
        and all(str(key).isdecimal() and len(str(key)) < 20 for key in data)
    )


def _is_series(value: Any) -> bool:
    is_list = isinstance(value, list | tuple) and not any(isinstance(entry, Mapping) for entry in value)
    return is_list or hasattr(value, "__array__")


def _holds_a_run(part: Any) -> bool:
    if isinstance(part, Mapping):
        return any(meaning_of(name) in ("x", *VALUES) and _is_series(part[name]) for name in part)
    return isinstance(part, list) and bool(part) and all(isinstance(record, Mapping) for record in part)

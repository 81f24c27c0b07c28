"""The `set` entry of a problem."""

import math
import os
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from fwtheory.exact.polyhedra import Rows
from fwtheory.files.cdd import read_polytope
from fwtheory.files.json_file import check_keys, choices
from fwtheory.files.limits import MOST_COORDINATES
from fwtheory.files.numbers import (
    kind_of,
    parse_integer,
    parse_list,
    parse_matrix,
    parse_number,
    parse_vector,
)
from fwtheory.files.polytopes import polytope_of_points, polytope_of_rows
from fwtheory.files.text import located, quoted
from fwtheory.sets.base import FeasibleSet
from fwtheory.support.discovery import declared
from fwtheory.support.errors import InputError


def parse_set(data: Any, where: str, folder: Path | None) -> FeasibleSet:
    if isinstance(data, Mapping) and "family" in data:
        return _family(data, where)
    check_keys(data, where, [], ["vertices", "A_ub", "b_ub", "A_eq", "b_eq", "family", "file"])
    if not data or (len(data) > 1 and {"vertices", "file"} & set(data)):
        raise InputError(f"{where}: give exactly one of: vertices; A_ub and b_ub; family; file")
    if "vertices" in data:
        return polytope_of_points(parse_matrix(data["vertices"], f"{where}.vertices"), f"{where}.vertices")
    if "file" in data:
        return _file(data["file"], f"{where}.file", folder)
    return _system(data, where)


def _file(name: Any, where: str, folder: Path | None) -> FeasibleSet:
    if not isinstance(name, str | Path):
        raise InputError(f"{where}: expected a file name, and found {kind_of(name)}")
    path = (folder or Path()) / str(name).replace("\\", "/")
    # A problem from someone else must not make us wait on a pipe or a terminal.
    if not os.path.isfile(path):  # noqa: PTH113 (Path.is_file raises on a name that is too long)
        raise InputError(f"{where}: there is no file {path}")
    with located(where):
        return read_polytope(path)


def _system(data: Mapping[str, Any], where: str) -> FeasibleSet:
    upper, equal = _rows(data, "A_ub", "b_ub", where), _rows(data, "A_eq", "b_eq", where)
    widths = [rows.normals.shape[1] for rows in (upper, equal) if rows is not None]
    if not widths:
        raise InputError(f"{where}: the set is unbounded: it has no constraints")
    if widths[0] != widths[-1]:
        raise InputError(f"{where}.A_eq: has {widths[-1]} columns, and A_ub has {widths[0]}")
    return polytope_of_rows(upper or Rows.none(widths[0]), equal or Rows.none(widths[0]), where)


def _rows(data: Mapping[str, Any], left: str, right: str, where: str) -> Rows | None:
    given = [key for key in (left, right) if data.get(key) is not None]
    if not any(parse_list(data[key], f"{where}.{key}") for key in given):
        return None
    if len(given) == 1:
        raise InputError(f"{where}: {left} and {right} go together, and only {given[0]} is given")
    normals = parse_matrix(data[left], f"{where}.{left}")
    offsets = parse_vector(data[right], f"{where}.{right}")
    if len(normals) != len(offsets):
        raise InputError(f"{where}.{right}: has {len(offsets)} entries, and {left} has {len(normals)} rows")
    return Rows(normals, offsets)


def _family(data: Mapping[str, Any], where: str) -> FeasibleSet:
    families = {
        name: family for group in declared("fwtheory.sets", "FAMILIES") for name, family in group.items()
    }
    name = data["family"]
    if not isinstance(name, str) or name not in families:
        raise InputError(f"{where}.family: unknown family {quoted(name)}; {choices(name, sorted(families))}")
    build, parameters = families[name]
    check_keys(data, where, ["family", *parameters])
    arguments = {key: _KINDS[kind](data[key], f"{where}.{key}") for key, kind in parameters.items()}
    if "size" in arguments:  # the side of a square matrix, checked before a family lists its entries
        parse_integer(data["size"], f"{where}.size", 1, math.isqrt(MOST_COORDINATES))
    with located(where):
        feasible_set: FeasibleSet = build(**arguments)
    if not 1 <= feasible_set.ambient_dim <= MOST_COORDINATES:
        raise InputError(
            f"{where}: has {feasible_set.ambient_dim} coordinates, and the limit is 1 to {MOST_COORDINATES}"
        )
    return feasible_set


def _integers(value: Any, where: str, least: int) -> list[int]:
    entries = enumerate(parse_list(value, where))
    return [parse_integer(entry, f"{where}[{index}]", least, MOST_COORDINATES) for index, entry in entries]


def _counts(value: Any, where: str) -> list[int]:
    counts = _integers(value, where, 1)
    if not 1 <= sum(counts) <= MOST_COORDINATES:
        raise InputError(f"{where}: adds up to {sum(counts)}, and the limit is 1 to {MOST_COORDINATES}")
    return counts


def _indices(value: Any, where: str) -> list[list[int]]:
    return [_integers(row, f"{where}[{index}]", 0) for index, row in enumerate(parse_list(value, where))]


_KINDS: dict[str, Callable[[Any, str], Any]] = {
    "count": lambda value, where: parse_integer(value, where, 1, MOST_COORDINATES),
    "number": parse_number,
    "vector": parse_vector,
    "counts": _counts,
    "indices": _indices,
}

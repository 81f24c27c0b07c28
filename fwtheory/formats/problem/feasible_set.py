"""The `set` entry of a problem."""

import math
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from fwtheory.formats.cdd import is_cdd, parse_polytope
from fwtheory.formats.json_file import check_keys, choices
from fwtheory.formats.limits import MOST_COORDINATES
from fwtheory.formats.mending.flatness import warn_if_flat_box
from fwtheory.formats.model_file import model_suffix, model_system
from fwtheory.formats.numbers import (
    parse_integer,
    parse_list,
    parse_matrix,
    parse_number,
    parse_vector,
)
from fwtheory.formats.polytopes import polytope_of_points
from fwtheory.formats.problem.linprog import parse_system
from fwtheory.formats.problem.references import file_beside
from fwtheory.formats.text import located, quoted, read_text
from fwtheory.runtime.errors import InputError
from fwtheory.sets.base import FeasibleSet
from fwtheory.sets.polytope import Polytope
from fwtheory.sets.registry import families


def parse_set(
    data: Any, where: str, folder: Path | None, likely_dim: int | None, notes: list[str]
) -> FeasibleSet:
    if isinstance(data, Mapping) and "family" in data:
        feasible_set = _family(data, where)
    else:
        feasible_set = _polytope(data, where, folder, likely_dim, notes)
    warn_if_flat_box(feasible_set, notes)
    return feasible_set


def _polytope(
    data: Any, where: str, folder: Path | None, likely_dim: int | None, notes: list[str]
) -> Polytope:
    check_keys(data, where, [], ["vertices", "A_ub", "b_ub", "A_eq", "b_eq", "bounds", "family", "file"])
    if not data or (len(data) > 1 and {"vertices", "file"} & set(data)):
        raise InputError(f"{where}: give exactly one of: vertices; A_ub and b_ub; family; file")
    if "vertices" in data:
        return polytope_of_points(
            parse_matrix(data["vertices"], f"{where}.vertices"), f"{where}.vertices", notes
        )
    if "file" not in data:
        return parse_system(data, where, likely_dim, notes)
    path = file_beside(data["file"], f"{where}.file", folder)
    with located(f"{where}.file"):
        return parse_set_file(read_text(path), path, notes)


def parse_set_file(text: str, path: Path, notes: list[str]) -> Polytope:
    """A cdd, lrs, MPS or LP file."""
    if is_cdd(text) or not model_suffix(text, path):
        return parse_polytope(text, path, notes)
    return parse_system(model_system(text, path, notes), str(path), None, notes)


def _family(data: Mapping[str, Any], where: str) -> FeasibleSet:
    name = data["family"]
    if not isinstance(name, str) or name not in families():
        hint = choices(name, sorted(families()))
        raise InputError(f"{where}.family: unknown family {quoted(name)}; {hint}")
    build, parameters, _ = families()[name]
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

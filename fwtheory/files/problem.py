"""Problem files, and the same content as a Python dict."""

from pathlib import Path
from typing import Any

from flint import fmpq

from fwtheory.errors import InputError
from fwtheory.exact.arrays import Vector, exact
from fwtheory.files.feasible_set import parse_set
from fwtheory.files.json_file import check_format, check_keys, read_json
from fwtheory.files.numbers import parse_number
from fwtheory.files.objective import parse_objective, parse_point
from fwtheory.objectives.base import Objective
from fwtheory.problem import Problem
from fwtheory.sets.base import FeasibleSet
from fwtheory.sets.polytope import Polytope


def read_problem(path: Path | str) -> Problem:
    return parse_problem(read_json(path), str(path), Path(path).parent)


def parse_problem(data: Any, where: str, folder: Path | None = None) -> Problem:
    """`where` begins every message, and a set's `file` is relative to `folder`."""
    check_format(data, where)
    check_keys(data, where, ["set", "objective"], ["format", "start", "beta", "alpha"])
    beta, alpha = (_constant(data.get(key), f"{where}: {key}") for key in ("beta", "alpha"))
    feasible_set = parse_set(data["set"], f"{where}: set", folder)
    objective = parse_objective(data["objective"], f"{where}: objective", feasible_set.ambient_dim)
    if data.get("start") is None:
        return Problem(feasible_set, objective, _default_start(feasible_set, objective), beta, alpha)
    start = parse_point(data["start"], f"{where}: start", feasible_set.ambient_dim)
    if isinstance(feasible_set, Polytope) and not feasible_set.contains(start):
        raise InputError(f"{where}: start: lies outside the set")
    return Problem(feasible_set, objective, start, beta, alpha)


def _constant(value: Any, where: str) -> fmpq | None:
    if value is None:
        return None
    constant = parse_number(value, where)
    if constant < 0:
        raise InputError(f"{where}: must not be negative")
    return constant


def _default_start(feasible_set: FeasibleSet, objective: Objective) -> Vector:
    """A vertex that is seldom optimal: the worse of those found by going uphill from two opposite ones."""
    ramp = exact(range(1, feasible_set.ambient_dim + 1))
    corners = feasible_set.lmo(ramp), feasible_set.lmo(-ramp)
    uphill = [feasible_set.lmo(-objective.gradient(corner)) for corner in corners]
    return max([*uphill, *corners], key=objective.value)

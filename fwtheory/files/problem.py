"""Problem files, and the same content as a Python dict."""

from pathlib import Path
from typing import Any

import numpy as np
from flint import fmpq

from fwtheory.exact.arrays import Vector, exact, floats
from fwtheory.files.cdd import read_polytope
from fwtheory.files.feasible_set import parse_set
from fwtheory.files.json_file import check_format, check_keys, read_json
from fwtheory.files.numbers import parse_number
from fwtheory.files.objective import parse_objective, parse_point
from fwtheory.files.text import read_text
from fwtheory.objectives.base import Objective
from fwtheory.objectives.logistic import Logistic
from fwtheory.problem import Problem
from fwtheory.sets.base import FeasibleSet
from fwtheory.sets.polytope import Polytope
from fwtheory.support.errors import InputError


def read_problem(path: Path | str) -> Problem:
    return parse_problem(read_json(path), str(path), Path(path).parent)


def read_problem_or_polytope(path: Path | str) -> Problem | Polytope:
    """A problem file, or the polytope of a cdd or lrs file, whatever its name."""
    if Path(path).suffix.lower() in (".ine", ".ext") or "\nbegin" in read_text(Path(path)):
        return read_polytope(path)
    return read_problem(path)


def parse_problem(data: Any, where: str, folder: Path | None = None) -> Problem:
    """`where` begins every message, and a set's `file` is relative to `folder`."""
    check_format(data, where)
    check_keys(data, where, ["set", "objective"], ["format", "start", "beta", "alpha"])
    beta, alpha = (_constant(data.get(key), f"{where}: {key}") for key in ("beta", "alpha"))
    feasible_set = parse_set(data["set"], f"{where}: set", folder)
    objective = parse_objective(data["objective"], f"{where}: objective", feasible_set.ambient_dim)
    try:
        start = _start(data.get("start"), f"{where}: start", feasible_set, objective)
    except OverflowError:
        raise InputError(f"{where}: is computed in floats, and a number in it is too large") from None
    if alpha == 0:
        raise InputError(f"{where}: alpha: must be positive; leave it out to have it computed")
    return Problem(feasible_set, objective, start, beta, alpha, start_given=data.get("start") is not None)


def _constant(value: Any, where: str) -> fmpq | None:
    if value is None:
        return None
    constant = parse_number(value, where)
    if constant < 0:
        raise InputError(f"{where}: must not be negative")
    return constant


def _start(value: Any, where: str, feasible_set: FeasibleSet, objective: Objective) -> Vector:
    """Exact on a polytope, and in floats on a curved set."""
    if value is None:
        return _default_start(feasible_set, objective)
    start = parse_point(value, where, feasible_set.ambient_dim)
    if isinstance(feasible_set, Polytope):
        outside = not feasible_set.contains(start)
    else:
        # This separates most points outside, and a test for an extreme point sees the rest.
        start = floats(start)
        outside = bool(start @ start > start @ feasible_set.lmo(-start) * (1 + 1e-9))
    if outside:
        raise InputError(f"{where}: lies outside the set")
    return start


def _default_start(feasible_set: FeasibleSet, objective: Objective) -> Vector:
    """A vertex that is seldom optimal: the worst of four scattered ones and those farthest uphill of them."""
    for_set = exact if isinstance(feasible_set, Polytope) else floats
    for_objective = floats if isinstance(objective, Logistic) else np.asarray
    ramp = np.arange(1, feasible_set.ambient_dim + 1)
    zigzag = np.where(ramp % 2, ramp, -ramp)
    corners = [feasible_set.lmo(for_set(direction)) for direction in (ramp, -ramp, zigzag, -zigzag)]
    uphill = [feasible_set.lmo(for_set(-objective.gradient(for_objective(corner)))) for corner in corners]
    return max([*uphill, *corners], key=lambda vertex: objective.value(for_objective(vertex)))

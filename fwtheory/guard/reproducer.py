"""A test to paste, which puts one problem to the implementation, and the reading of that problem."""

import sys
from collections.abc import Mapping
from typing import Any

from fwtheory.claims.validation import validated_constants
from fwtheory.exact.arrays import floats
from fwtheory.files.json_file import check_keys
from fwtheory.files.numbers import parse_integer, parse_matrix, parse_number, parse_vector
from fwtheory.files.problem import parse_problem
from fwtheory.guard.oracles import ORACLES
from fwtheory.guard.solvers import SOLVER
from fwtheory.guard.subjects import Target
from fwtheory.guard.task import Task, request_of
from fwtheory.methods.registry import all_methods, traits_of
from fwtheory.support.errors import InputError

_REQUIRED, _OPTIONAL = ("vertices", "Q", "c", "start", "beta", "steps"), ("rho", "family", "integers")
_MOST_STEPS = 100_000


def reproducer(target: Target, task: Task) -> str:
    request = request_of(task, whole=True)
    options: dict[str, Any] = {"method": task.method, "rule": task.rule}
    entry = "guard"
    if task.method in (*ORACLES, SOLVER):
        entry, options = (
            ("check_solver", {}) if task.method == SOLVER else ("check_oracle", {"kind": task.method})
        )
    options["dtype"] = None if task.dtype == "float64" else task.dtype
    imports, name = _reference(target)
    arguments = [name, *(f"{key}={value!r}" for key, value in options.items() if value), "problems=[problem]"]
    fields = [f"        {key!r}: {request[key]!r}," for key in (*_REQUIRED, *_OPTIONAL) if request.get(key)]
    body = ["    problem = {", *fields, "    }", f"    {entry}({', '.join(arguments)})"]
    return "\n".join([f"from fwtheory.guard import {entry}", *imports, "", "def test_regression():", *body])


def _reference(target: Target) -> tuple[list[str], str]:
    if not callable(target):
        return [], repr(target if isinstance(target, str) else [str(word) for word in target])
    module, name = getattr(target, "__module__", ""), getattr(target, "__qualname__", "")
    if getattr(sys.modules.get(module), name, None) is not target or not name.isidentifier():
        return ["# `implementation` stands for the function under test."], "implementation"
    is_test = module == "__main__" or module.rpartition(".")[2].startswith("test_")
    return [] if is_test else [f"from {module} import {name}"], name


def given_task(data: Mapping[str, Any], where: str, method: str, rule: str | None, dtype: str) -> Task:
    """A problem in the form that a reproducer has."""
    check_keys(data, where, _REQUIRED, _OPTIONAL)
    vertices, hessian = (parse_matrix(data[key], f"{where}: {key}") for key in ("vertices", "Q"))
    linear, start = (parse_vector(data[key], f"{where}: {key}") for key in ("c", "start"))
    beta = parse_number(data["beta"], f"{where}: beta")
    described = {"set": {"vertices": data["vertices"]}, "objective": {"Q": data["Q"], "c": data["c"]}}
    problem = parse_problem(described | {"start": data["start"], "beta": data["beta"]}, where)
    validated_constants(problem, where)
    polytope = problem.polytope
    if (
        polytope.vertex_count != len(vertices)
        or len(vertices) < 2
        or not polytope.is_vertex(start)
        or beta == 0
    ):
        raise InputError(f"{where}: needs two or more vertices, all extreme, a start at one, and β > 0")
    if method in all_methods() and not all_methods()[method].suits(polytope):
        raise InputError(f"{where}: {method} is not defined on this set")
    steps = parse_integer(data["steps"], f"{where}: steps", 1, _MOST_STEPS)
    return Task(
        method=method,
        rule=rule,
        steps=steps,
        vertices=floats(vertices),
        Q=floats(hessian),
        c=floats(linear),
        start=floats(start),
        beta=float(beta),
        rho=schedule_in(data, where, steps) if traits_of(method).takes_rho else None,
        family=str(data.get("family", "hull")),
        dtype=dtype,
        integers=bool(data.get("integers")),
    )


def schedule_in(data: Mapping[str, Any], where: str, steps: int) -> Any:
    rho = parse_vector(data.get("rho"), f"{where}: rho")
    if len(rho) < steps or (rho < 0).any() or (rho > 1).any():
        raise InputError(f"{where}: rho: expected a number in [0, 1] for each of {steps} steps")
    return floats(rho)

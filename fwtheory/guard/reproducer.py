"""A test to paste, which puts one problem to the implementation."""

import sys
from collections.abc import Mapping
from typing import Any

from fwtheory.guard.oracles import ORACLES
from fwtheory.guard.solvers import SOLVER
from fwtheory.guard.subjects import Target
from fwtheory.guard.task import Task, request_of
from fwtheory.traces.checks import Habits

_KEYS = (
    "set",
    "vertices",
    "form",
    "Q",
    "A",
    "b",
    "huber",
    "c",
    "start",
    "beta",
    "steps",
    "rho",
    "family",
    "integers",
)


def reproducer(target: Target, task: Task, habits: Habits, known_failures: Mapping[str, str]) -> str:
    options: dict[str, Any] = {"method": task.method, "rule": task.rule}
    entry = "guard"
    if task.method == SOLVER:
        entry, options = "check_solver", {}
    elif task.method in ORACLES:
        entry, options = "check_oracle", {"kind": task.method}
    options |= {**habits.declared, "dtype": None if task.dtype == "float64" else task.dtype}
    options["known_failures"] = dict(known_failures)
    imports, name = _reference(target)
    arguments = [name, *(f"{key}={value!r}" for key, value in options.items() if value), "problems=[problem]"]
    fields = [f"        {key!r}: {value!r}," for key, value in _problem(task).items()]
    body = ["    problem = {", *fields, "    }", f"    {entry}({', '.join(arguments)})"]
    return "\n".join([f"from fwtheory.guard import {entry}", *imports, "", "def test_regression():", *body])


def _problem(task: Task) -> dict[str, Any]:
    """The request, without what follows from the rest."""
    request, implied = request_of(task, whole=True), ["vertices", "family"] if task.set else []
    implied += ["Q", "c"] if task.form in ("least-squares", "distance") else []
    return {key: request[key] for key in _KEYS if request.get(key) and key not in implied}


def _reference(target: Target) -> tuple[list[str], str]:
    if not callable(target):
        return [], repr(target if isinstance(target, str) else [str(word) for word in target])
    module, name = getattr(target, "__module__", ""), getattr(target, "__qualname__", "")
    if getattr(sys.modules.get(module), name, None) is not target or not name.isidentifier():
        return ["# `implementation` stands for the function under test."], "implementation"
    is_test = module == "__main__" or module.rpartition(".")[2].startswith("test_")
    return [] if is_test else [f"from {module} import {name}"], name

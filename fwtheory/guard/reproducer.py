"""A test to paste, which puts one problem to the implementation."""

import sys
from collections.abc import Mapping, Sequence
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
    "diagonal",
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


def reproducer(
    target: Target,
    task: Task,
    habits: Habits,
    known_failures: Mapping[str, str],
    method: Any = None,
    sets: Sequence[str] = (),
) -> str:
    """`method` is as the user gave it, where that is not its name. `sets` tells a program the family."""
    imports, name = _reference(target, "implementation", "the function under test")
    arguments = [name]
    if task.method == SOLVER:
        entry = "check_solver"
    elif task.method in ORACLES:
        entry = "check_oracle"
        arguments.append(f"kind={task.method!r}")
    else:
        entry = "guard"
        further_imports, name = _reference(method or task.method, "method", "the method that it must follow")
        imports += further_imports
        arguments.append(f"method={name}")
        if task.rule:
            arguments.append(f"rule={task.rule!r}")
    arguments += [f"{key}={value!r}" for key, value in habits.declared.items()]
    if task.dtype != "float64":
        arguments.append(f"dtype={task.dtype!r}")
    if sets:
        arguments.append(f"sets={list(sets)!r}")
    if known_failures:
        arguments.append(f"known_failures={dict(known_failures)!r}")
    lines = [
        f"from fwtheory.guard import {entry}",
        *imports,
        "",
        "def test_regression():",
        "    problem = {",
        *(f"        {key!r}: {value!r}," for key, value in _problem(task, habits).items()),
        "    }",
        f"    {entry}({', '.join(arguments)}, problems=[problem])",
    ]
    return "\n".join(lines)


def _problem(task: Task, habits: Habits) -> dict[str, Any]:
    """The request, without what follows from the rest."""
    request, implied = request_of(task, whole=True), []
    if task.Q is not None:
        implied.append("diagonal")
    if habits.rho:
        implied.append("rho")
    if task.set:
        implied += ["vertices", "family"]
    if task.form in ("least-squares", "distance"):
        implied += ["Q", "c"]
    return {key: request[key] for key in _KEYS if request.get(key) and key not in implied}


def _reference(target: Target, stand_in: str, meaning: str) -> tuple[list[str], str]:
    """The lines that import it, and the expression that then names it."""
    if isinstance(target, str):
        return [], repr(target)
    if not callable(target):
        return [], repr([str(word) for word in target])
    module, name = getattr(target, "__module__", ""), getattr(target, "__qualname__", "")
    if getattr(sys.modules.get(module), name, None) is not target or not name.isidentifier():
        return [f"# `{stand_in}` stands for {meaning}."], stand_in
    if module == "__main__" or module.rpartition(".")[2].startswith("test_"):
        return [], name
    return [f"from {module} import {name}"], name

"""A user's own method: a generator function, which is trusted with nothing."""

import functools
import inspect
import itertools
import json
from collections import Counter
from collections.abc import Iterator, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np
from flint import fmpq

from fwtheory.exact.arrays import Vector, exact
from fwtheory.methods.adapter import Adapter, Function, place_of_definition, unwrapped
from fwtheory.methods.base import Iterate, Method, Oracles, Tuning
from fwtheory.methods.own_runs import OFFERED, MethodError, OwnRun
from fwtheory.methods.rules import RULES
from fwtheory.objectives.base import Objective
from fwtheory.objectives.quadratic import Quadratic
from fwtheory.problem import Problem
from fwtheory.runtime.errors import Undecided
from fwtheory.sets.base import FeasibleSet
from fwtheory.sets.simplices import simplex

_STEPS_OF_A_TRIAL = 4
_SHOWN_DIMENSION, _SHOWN_CHARACTERS = 10, 600


class OwnMethod(Method):
    is_own = True

    @property
    def takes_schedules(self) -> bool:
        """One that sets its own steps would ignore a schedule in silence."""
        return "eta" in self.parameters or self.adapter.takes_any_keyword

    def iterates(self, offered: Mapping[str, Any]) -> Iterator[Iterate]:
        return OwnRun(self, offered).iterates()

    def run(self, f: Objective, feasible_set: FeasibleSet, x: Vector, tuning: Tuning) -> Iterator[Iterate]:
        offered, calls = Oracles(f, feasible_set, x, tuning).by_name(), Counter[str]()
        offered |= {name: _counted(offered[name], name, calls) for name in ("f", "grad", "lmo", "nep")}
        try:
            for iterate in OwnRun(self, offered, feasible_set).iterates():
                yield iterate._replace(calls=dict(calls))
        except MethodError as error:
            if not error.depends_on_problem or len(x) > _SHOWN_DIMENSION:
                raise
            raise MethodError(
                f"{error}{_on_problem(Problem(feasible_set, f, exact(x)))}"
            ) from error.__cause__


def _counted(oracle: Function, name: str, calls: Counter[str]) -> Function:
    def counted(point: Vector) -> Any:
        calls[name] += 1
        return oracle(point)

    return counted


def _on_problem(problem: Problem) -> str:
    """A generated problem is one that the user has never seen."""
    text = json.dumps(problem.describe(), default=str)
    return f", on the problem {text}" if len(text) <= _SHOWN_CHARACTERS else ""


def name_of_function(function: Function) -> str:
    while isinstance(function, functools.partial) and not hasattr(function, "__name__"):
        function = function.func
    name: str = getattr(function, "__name__", type(function).__name__)
    return name.strip("<>")


def own_method(name: str, function: Function) -> OwnMethod:
    told = f"{place_of_definition(function)}: the method {name}"
    if not inspect.isfunction(unwrapped(function)) and not inspect.ismethod(unwrapped(function)):
        raise MethodError(f"the method {name} is not a Python function")
    adapter = Adapter(function)
    if unknown := adapter.unknown(OFFERED):
        raise MethodError(
            f"{told} takes {unknown[0].name}, which fwtheory does not supply;"
            f" give it a default, or take any of {', '.join(OFFERED)}"
        )
    takes_a_rule = any(each.key == "step_size" for each in adapter.parameters)
    rules = tuple(RULES) if takes_a_rule else ("open-loop",)
    return OwnMethod(name, name, rules, function, needs_vertex_start=False)


@functools.cache
def variables_of(method: Method) -> dict[str, str]:
    """Whether each is a "vector" or a "number". Only a run can tell, so it makes a short one."""
    f = Quadratic(exact([1, 2, 3]), exact([0, -1, -1]))
    iterates = method.run(f, simplex(3), exact([1, 0, 0]), Tuning(beta=fmpq(3)))
    kinds = {}
    with suppress(Undecided):
        for iterate in itertools.islice(iterates, 1, _STEPS_OF_A_TRIAL + 1):
            for name, value in iterate.own.items():
                kinds[name] = "vector" if isinstance(value, np.ndarray) else "number"
    return kinds


def origin_of(method: Method) -> tuple[Path, str] | None:
    """Its file and its name there, unless another process could not load it so."""
    scope = getattr(unwrapped(method.function), "__globals__", {})
    file = str(scope.get("__file__"))
    if not method.is_own or scope.get("__name__") == "__main__" or not file.endswith(".py"):
        return None
    for name, value in scope.items():
        if value is method.function:
            return Path(file), name
    return None

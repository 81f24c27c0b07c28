"""Gives a function what its parameters name. Methods, and the codes under guard, are all called so."""

import functools
import inspect
import traceback
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, NamedTuple, TypeAlias

Function: TypeAlias = Callable[..., Any]

SYNONYMS = {
    **dict.fromkeys(("n_steps", "num_steps", "max_iter", "maxiter", "n_iter", "iterations", "T"), "steps"),
    **dict.fromkeys(("gradient", "grad_f", "df", "jac"), "grad"),
    **dict.fromkeys(("fun", "objective"), "f"),
    **dict.fromkeys(("L", "lipschitz"), "beta"),
    **dict.fromkeys(("x0", "x1", "x_0", "x_1", "x_init"), "start"),
    "V": "vertices",
    "rhos": "rho",
    "target": "b",
    "K": "k",
}


class Parameter(NamedTuple):
    """`key` is what `name` asks for."""

    name: str
    key: str
    is_required: bool
    is_positional: bool


class Adapter:
    """A function, with its signature read once. `leading` counts the arguments that are passed in order."""

    def __init__(self, function: Function, leading: int = 0) -> None:
        self.function = function
        self.parameters: list[Parameter] = []
        self.takes_any_keyword = False
        self._fixed = set(getattr(function, "keywords", ()))  # by a functools.partial
        declared = list(inspect.signature(function).parameters.values())[leading:]
        self.count = len(declared)
        for each in declared:
            if each.kind is each.VAR_KEYWORD:
                self.takes_any_keyword = True
            elif each.kind is not each.VAR_POSITIONAL and each.name not in self._fixed:
                key = SYNONYMS.get(each.name, each.name)
                is_positional = each.kind is each.POSITIONAL_ONLY
                self.parameters.append(Parameter(each.name, key, each.default is each.empty, is_positional))

    def unknown(self, offered: Any) -> list[Parameter]:
        """The required parameters that name nothing in `offered`."""
        return [each for each in self.parameters if each.is_required and each.key not in offered]

    def arguments(self, offered: Mapping[str, Any], whole: Any = None) -> tuple[list[Any], dict[str, Any]]:
        """A parameter keeps its default where nothing is offered. A required one then gets `whole`."""
        in_order, named = [], {}
        for each in self.parameters:
            if not each.is_required and offered.get(each.key) is None:
                continue
            if each.is_positional:
                in_order.append(offered.get(each.key, whole))
            else:
                named[each.name] = offered.get(each.key, whole)
        return in_order, named

    def remaining(self, offered: Mapping[str, Any]) -> dict[str, Any]:
        """What a `**keywords` parameter gets."""
        if not self.takes_any_keyword or self.unknown(offered):
            return {}
        taken = self._fixed | {each.name for each in self.parameters}
        return {name: offered[name] for name in offered if name not in taken}

    def call(self, offered: Mapping[str, Any]) -> Any:
        in_order, named = self.arguments(offered)
        return self.function(*in_order, **named, **self.remaining(offered))


def unwrapped(function: Function) -> Any:
    """The plain function behind partial applications, decorators and callable objects."""
    while isinstance(function, functools.partial):
        function = function.func
    if not inspect.isroutine(function):
        return type(function).__call__
    return inspect.unwrap(function)


def place(file: str, line: int) -> str:
    return f"{Path(file).name}, line {line}"


def place_of_definition(function: Function) -> str:
    code = getattr(unwrapped(function), "__code__", None)
    return place(code.co_filename, code.co_firstlineno) if code else repr(function)


def place_of_error(error: BaseException, function: Function) -> str:
    """The last line of the function's own file through which the error came."""
    code = getattr(unwrapped(function), "__code__", None)
    for frame in reversed(traceback.extract_tb(error.__traceback__)):
        if code and frame.filename == code.co_filename and frame.lineno:
            return place(frame.filename, frame.lineno)
    return place_of_definition(function)

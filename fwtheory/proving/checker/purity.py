"""Whether a method's steps depend on its arguments alone.

One run on symbols stands for every run only if they do. No number of trial runs could show it, so the code is
read: it may reach only what is known to keep no state, draw nothing at random, and treat symbols as it treats
arrays. This guards against mistakes. Code that is written to deceive can do anything, as it runs in Python.
"""

import builtins
import collections
import dis
import functools
import itertools
import math
import operator
from collections.abc import Iterator
from fractions import Fraction
from types import CodeType, FunctionType, ModuleType, NoneType
from typing import Any

import numpy as np
from flint import fmpq, fmpz

from fwtheory.methods.adapter import place as place_in_file
from fwtheory.methods.adapter import place_of_definition
from fwtheory.proving.checker.symbolic import NUMPY_FUNCTIONS

_CONSTANTS = (NoneType, bool, int, float, str, range, Fraction, fmpq, fmpz)
_BUILTINS = (
    *(abs, all, any, bool, dict, divmod, enumerate, filter, float, int, iter, len, list, map, max, min),
    *(next, pow, print, range, reversed, round, slice, sorted, str, sum, tuple, zip),
    *(ArithmeticError, AssertionError, RuntimeError, ValueError),
)
_OPERATORS = (operator.add, operator.sub, operator.mul, operator.truediv, operator.neg, operator.matmul)
_STATELESS = (
    *_BUILTINS,
    *_OPERATORS,
    *NUMPY_FUNCTIONS,
    *(getattr(module, name) for module in (itertools, math) for name in dir(module) if name[0] != "_"),
    *(Fraction, fmpq, fmpz, collections.deque, functools.partial, functools.reduce),
)
_STATELESS_MODULES = ("fractions", "itertools", "math")
_FORBIDDEN = {
    "STORE_GLOBAL": "sets a global variable, and so keeps state between runs",
    "DELETE_GLOBAL": "deletes a global variable, and so keeps state between runs",
    "STORE_ATTR": "sets an attribute, which could keep state between runs",
    "PUSH_EXC_INFO": "handles exceptions, and so could branch on its data",
    "MATCH_CLASS": "tests a value's type",
    "LOAD_BUILD_CLASS": "defines a class",
}
_READS_ATTRIBUTE = ("LOAD_ATTR", "LOAD_METHOD")
# Through these a function reaches its own frame, or the insides of a partial or a symbol.
_HIDDEN = ("_", "gi_", "keywords", "terms", "degree", "refuse", "like", "number", "known", "is_known")


def impurity(function: Any) -> str | None:
    """What in the function, or in one that it calls, could make two runs differ. It begins with the place."""
    return next(_Reader().value(function, "an object", f"{place_of_definition(function)}: the method"), None)


class _Reader:
    def __init__(self) -> None:
        self._seen: set[FunctionType] = set()

    def function(self, function: FunctionType) -> Iterator[str]:
        if function in self._seen:
            return
        self._seen.add(function)
        code = function.__code__
        place = _place(code, code.co_firstlineno)
        for default in (*(function.__defaults__ or ()), *(function.__kwdefaults__ or {}).values()):
            yield from self.value(default, "a default argument", place)
        for name, value in vars(function).items():
            yield from self.value(value, f"{function.__name__}.{name}", place)
        cells = zip(code.co_freevars, function.__closure__ or (), strict=True)
        yield from self._code(code, function, {name: cell.cell_contents for name, cell in cells})

    def _code(self, code: CodeType, function: FunctionType, outer: dict[str, Any]) -> Iterator[str]:
        """`outer` holds the variables of enclosing functions, which outlive a run."""
        outer = {name: value for name, value in outer.items() if name in code.co_freevars}
        instructions = [each for each in dis.get_instructions(code) if each.opname != "EXTENDED_ARG"]
        for index, instruction in enumerate(instructions):
            action, name = instruction.opname, instruction.argval
            place = _place(code, instruction.positions and instruction.positions.lineno)
            if action in _FORBIDDEN:
                yield f"{place} {_FORBIDDEN[action]}"
            elif action == "IMPORT_NAME" and name not in _STATELESS_MODULES:
                yield f"{place} imports {name} as it runs; move the import to the top of the file"
            elif action == "IS_OP" and not _loads_none(instructions[index - 1]):
                yield f"{place} compares with `is`, and so could branch on its data"
            elif action in _READS_ATTRIBUTE and name.startswith(_HIDDEN):
                yield f"{place} uses .{name}"
            elif action in ("STORE_DEREF", "DELETE_DEREF") and name in outer:
                yield f"{place} sets {name}, and so keeps state between runs"
            elif action == "LOAD_DEREF" and name in outer:
                yield from self._named(outer[name], name, instructions[index + 1 :], place)
            elif action == "LOAD_GLOBAL":
                value = function.__globals__.get(name, getattr(builtins, name, None))
                yield from self._named(value, name, instructions[index + 1 :], place)
        for constant in code.co_consts:
            if isinstance(constant, CodeType):
                yield from self._code(constant, function, outer)

    def _named(self, value: Any, name: str, following: list[dis.Instruction], place: str) -> Iterator[str]:
        """Of a module, only the member that is read counts."""
        for instruction in following:
            if not (isinstance(value, ModuleType) and instruction.opname in _READS_ATTRIBUTE):
                break
            value, name = getattr(value, instruction.argval, None), f"{name}.{instruction.argval}"
        yield from self.value(value, name, place)

    def value(self, value: Any, name: str, place: str) -> Iterator[str]:
        if type(value) in _CONSTANTS or isinstance(value, np.integer):
            return
        if any(value is known for known in _STATELESS):
            return
        if type(value) is tuple:
            for entry in value:
                yield from self.value(entry, name, place)
        elif type(value) is functools.partial:
            yield from self.value((value.func, *value.args, *value.keywords.values()), name, place)
        elif isinstance(value, FunctionType):
            yield from self.function(value)
        elif isinstance(value, list | dict | set):
            kind = type(value).__name__
            yield f"{place} uses {name}, a {kind} that could keep state between runs; a tuple could not"
        else:
            yield f"{place} uses {name}, which is not known to act alike on symbols and in every run"


def _loads_none(instruction: dis.Instruction) -> bool:
    return instruction.opname == "LOAD_CONST" and instruction.argval is None


def _place(code: CodeType, line: int | None) -> str:
    return f"{place_in_file(code.co_filename, line or code.co_firstlineno)}: the method"

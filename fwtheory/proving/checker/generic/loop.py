"""Cuts one round out of a generator's loop: from its yield, round the loop, to the same yield again.

No number of trial steps shows what a method does later. Its code does: from now on the generator only repeats
this round, and all that it remembers is in the variables that the round reads before it sets them.
"""

import ast
import copy
import inspect
import itertools
import linecache
from collections.abc import Iterator, Mapping, Sequence
from types import CodeType, FrameType, FunctionType, ModuleType
from typing import Any

from fwtheory.methods.adapter import place
from fwtheory.proving.checker.terms import OutsideModel

_LEAVES_THE_ROUND = (ast.Return, ast.YieldFrom, ast.Global, ast.Nonlocal, ast.Delete)


class Round:
    """Of a generator that is paused in `frame`. `memory` names what one round hands the next."""

    def __init__(self, frame: FrameType) -> None:
        self._code, self.scope, self.line = frame.f_code, frame.f_globals, frame.f_lineno
        variables = dict(frame.f_locals)
        loop = self._loop(self._definition())
        yields = [node for node in ast.walk(loop) if isinstance(node, ast.Yield)]
        pauses = [
            i for i, node in enumerate(loop.body) if isinstance(node, ast.Expr) and node.value in yields
        ]
        if len(yields) != 1 or not pauses or loop.body[pauses[0]].lineno > self.line:
            raise self.refusal("does not yield exactly once in each round of its loop, outside any `if`")
        if any(isinstance(node, _LEAVES_THE_ROUND) for node in ast.walk(loop)):
            raise self.refusal("may leave its loop, or has del, global or nonlocal in it")
        before, after = loop.body[: pauses[0]], loop.body[pauses[0] + 1 :]
        self._body = [*after, *self._advance(loop, variables), *before]
        self._yielded = yields[0].value or ast.Constant(None)
        read = _read_first([*self._body, ast.Expr(self._yielded)], set())
        self.memory = sorted(read & variables.keys())

    def refusal(self, what: str) -> OutsideModel:
        return OutsideModel(f"{place(self._code.co_filename, self.line)}: the method {what}")

    def function(self, scope: dict[str, Any]) -> FunctionType:
        """It takes the memory by name, and returns what is yielded and the new memory."""
        kept = ", ".join(f"{name!r}: {name}" for name in self.memory)
        module = ast.parse(f"def one_round({', '.join(self.memory)}): return None, {{{kept}}}")
        definition: Any = ast.increment_lineno(module, self.line - 1).body[0]
        definition.body[0].value.elts[0] = self._yielded
        definition.body[:0] = self._body
        try:
            compiled = compile(ast.fix_missing_locations(module), self._code.co_filename, "exec")
        except SyntaxError:
            raise self.refusal("has break or continue in its loop") from None
        return FunctionType(next(_codes_in(compiled)), scope)

    def _definition(self) -> ast.FunctionDef:
        """The file may have changed since it was imported, so its text must give the code that runs."""
        file = self._code.co_filename
        linecache.checkcache(file)
        try:
            module = ast.parse("".join(linecache.getlines(file, self.scope)))
        except SyntaxError:
            module = ast.Module([], [])
        for node in ast.walk(module):
            if not (isinstance(node, ast.FunctionDef) and node.name == self._code.co_name):
                continue
            if not node.lineno <= self.line <= (node.end_lineno or 0):
                continue
            for unit in (module, ast.Module([node], [])):  # a notebook compiles each statement alone
                if any(self._is_own_code(code) for code in _codes_in(compile(unit, file, "exec"))):
                    return node
        raise self.refusal(
            "has no source file that matches its code, and a proof for every t must read its loop"
        )

    def _is_own_code(self, code: CodeType) -> bool:
        return code.replace(co_flags=self._code.co_flags) == self._code

    def _loop(self, definition: ast.FunctionDef) -> ast.For | ast.While:
        for node in definition.body:
            if isinstance(node, ast.For | ast.While) and node.lineno <= self.line <= (node.end_lineno or 0):
                return node
        raise self.refusal("does not yield its iterates from one loop, at the top level of its body")

    def _advance(self, loop: ast.For | ast.While, variables: Mapping[str, Any]) -> list[ast.stmt]:
        """What the loop's header does between two rounds."""
        if isinstance(loop, ast.While):
            if not (isinstance(loop.test, ast.Constant) and loop.test.value):
                raise self.refusal("has a loop that may end; write `while True`")
            return []
        call, counter = loop.iter, loop.target
        changed = _set_in(loop.body)
        if not (
            isinstance(call, ast.Call)
            and isinstance(counter, ast.Name)
            and counter.id not in changed
            and _named(call.func, {**self.scope, **variables}, changed) is itertools.count
            and len(call.args) + len(call.keywords) <= 1
            and all(keyword.arg == "start" for keyword in call.keywords)
            and not any(isinstance(argument, ast.Starred) for argument in call.args)
        ):
            raise self.refusal(
                "loops neither by `for t in itertools.count(1)`, with t left alone, nor by `while True`"
            )
        return [ast.copy_location(ast.AugAssign(copy.copy(counter), ast.Add(), ast.Constant(1)), counter)]


def _codes_in(code: CodeType) -> Iterator[CodeType]:
    for constant in code.co_consts:
        if inspect.iscode(constant):
            yield constant
            yield from _codes_in(constant)


def _named(node: ast.expr, scope: Mapping[str, Any], changed: set[str]) -> Any:
    if isinstance(node, ast.Name) and node.id not in changed:
        return scope.get(node.id)
    if isinstance(node, ast.Attribute) and isinstance(
        module := _named(node.value, scope, changed), ModuleType
    ):
        return getattr(module, node.attr, None)
    return None


def _names(nodes: Sequence[ast.AST], context: type) -> set[str]:
    inner = (each for node in nodes for each in ast.walk(node))
    return {each.id for each in inner if isinstance(each, ast.Name) and isinstance(each.ctx, context)}


def _set_in(nodes: Sequence[ast.AST]) -> set[str]:
    return _names(nodes, ast.Store)


def _read_first(statements: Sequence[ast.stmt], known: set[str]) -> set[str]:
    """The names that may be read before they are set. `known` gains those that are surely set."""
    read: set[str] = set()
    for statement in statements:
        if isinstance(statement, ast.If):
            read |= _names([statement.test], ast.Load) - known
            one, other = set(known), set(known)
            read |= _read_first(statement.body, one) | _read_first(statement.orelse, other)
            known |= one & other
            continue
        updated = [node.target for node in ast.walk(statement) if isinstance(node, ast.AugAssign)]
        read |= (_names([statement], ast.Load) | _set_in(updated)) - known
        if isinstance(statement, ast.Assign):
            known |= _set_in(statement.targets)
    return read

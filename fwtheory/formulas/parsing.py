"""Reads a typed formula into SymPy. The text is never run, and never simplified."""

import ast
import math
import operator
import warnings
from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import Any

import sympy

from fwtheory.formats.numbers import parse_numeral
from fwtheory.formats.text import quoted
from fwtheory.formulas.compiling import APPROXIMATE, compiled
from fwtheory.formulas.other_steps import after, at, before, max_so_far, min_so_far, sum_before
from fwtheory.formulas.vectors import dot, is_vector, linear_terms, norm
from fwtheory.runtime.errors import InputError, NotApplicable, Undecided

MOST_CHARACTERS = 500
MOST_DEPTH = 30
MOST_EXPONENT = 64
# The product of nested exponents. One that is not a constant counts as MOST_EXPONENT.
MOST_DEGREE = 1024

# Each with the number of its arguments, where None is two or more.
FUNCTIONS: dict[str, tuple[Any, int | None]] = {
    **{"sqrt": (sympy.sqrt, 1), "log": (sympy.log, 1), "exp": (sympy.exp, 1)},
    **{"min": (sympy.Min, None), "max": (sympy.Max, None), "abs": (sympy.Abs, 1)},
    **{"floor": (sympy.floor, 1), "ceil": (sympy.ceiling, 1), "dot": (dot, 2), "norm": (norm, 1)},
    **{"after": (after, 1), "before": (before, 1), "at": (at, 2)},
    **{"min_so_far": (min_so_far, 1), "max_so_far": (max_so_far, 1), "sum_before": (sum_before, 1)},
}
_ARGUMENTS = {1: "one argument", 2: "two arguments", None: "two or more arguments"}
_RELATIONS = {ast.LtE: sympy.Le, ast.Lt: sympy.Lt, ast.GtE: sympy.Ge, ast.Gt: sympy.Gt, ast.Eq: sympy.Eq}
_ON_RATIONALS = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
}
_SPELLINGS = {"^": "** for a power", "≤": "<=", "≥": ">=", "−": "-", "·": "*", "×": "*", "²": "**2"}
# Rates on curved sets nest powers of these, which stay near such values.
_USUAL_POWERS = {"uc_power": 3.0, "heb_theta": 0.5}


def parse_relations(text: str, where: str, names: Mapping[str, Any]) -> tuple[Any, ...]:
    """A chain such as `2 <= t <= 5`, or comparisons joined by `and`, gives several relations."""
    reader = _Reader(text, where, names, "an inequality such as h <= 2*beta*D_K**2/(t+1)")
    return tuple(reader.relations(reader.tree()))


def parse_expression(text: str, where: str, names: Mapping[str, Any], example: str) -> Any:
    reader = _Reader(text, where, names, f"a formula such as {example}")
    return reader.number(reader.tree())


def parse_term(text: str, where: str, names: Mapping[str, Any], example: str) -> Any:
    """A number or a vector."""
    reader = _Reader(text, where, names, f"a formula such as {example}")
    return reader.number_or_vector(reader.tree())


class _Reader:
    def __init__(self, text: str, where: str, names: Mapping[str, Any], wanted: str) -> None:
        if not isinstance(text, str):
            raise InputError(f"{where}: expected text, with {wanted}")
        if len(text) > MOST_CHARACTERS:
            raise InputError(f"{where}: has {len(text)} characters, and the limit is {MOST_CHARACTERS}")
        self._text = "".join(" " if char.isspace() else char for char in text).strip()
        self._where, self._names, self._wanted = where, names, wanted
        self._vocabulary = f"the names are {', '.join(names)}, and the functions {', '.join(FUNCTIONS)}"

    def _error(self, column: int, cause: str) -> InputError:
        return InputError(f"{self._where}: column {column + 1}: {cause}")

    def _refusal(self, node: ast.expr, cause: str) -> InputError:
        return self._error(node.col_offset, f"{quoted(self._source(node))} {cause}")

    def _source(self, node: ast.expr) -> str:
        return self._text[node.col_offset : node.end_col_offset]

    def tree(self) -> ast.expr:
        for column, char in enumerate(self._text):
            if char in _SPELLINGS:
                raise self._error(column, f"write {_SPELLINGS[char]}, not {char}")
            # Python would take all that follows a # for a comment.
            if char == "#" or not (char.isascii() and char.isprintable()):
                raise self._error(column, f"{char!r} is not allowed; {self._vocabulary}")
        try:
            with warnings.catch_warnings(action="ignore"):
                return ast.parse(self._text, mode="eval").body
        except SyntaxError as error:
            cause = f"{error.msg}; write {self._wanted}"
            raise self._error((error.offset or len(self._text) + 1) - 1, cause) from None
        except (RecursionError, MemoryError):
            raise self._error(0, f"it nests more than {MOST_DEPTH} deep") from None

    def relations(self, node: ast.expr) -> list[Any]:
        if isinstance(node, ast.BoolOp) and isinstance(node.op, ast.And):
            return [relation for part in node.values for relation in self.relations(part)]
        if not isinstance(node, ast.Compare) or not all(type(op) in _RELATIONS for op in node.ops):
            raise self._refusal(node, "is not a comparison by <=, <, >=, > or ==")
        sides = [self.number(side) for side in (node.left, *node.comparators)]
        return [
            _RELATIONS[type(op)](left, right, evaluate=False)
            for op, left, right in zip(node.ops, sides, sides[1:], strict=False)
        ]

    def number(self, node: ast.expr, depth: int = 1, degree: Any = 1) -> Any:
        if is_vector(term := self._term(node, depth, degree)):
            raise self._refusal(node, "has a vector, which becomes a number only through dot or norm")
        return term

    def number_or_vector(self, node: ast.expr, depth: int = 1, degree: Any = 1) -> Any:
        term = self._term(node, depth, degree)
        return self._vector(node, depth, degree) if is_vector(term) else term

    def _vector(self, node: ast.expr, depth: int, degree: Any) -> Any:
        term = self._term(node, depth, degree)
        try:
            linear_terms(term)
        except InputError:
            raise self._refusal(node, "is not a sum of multiples of vectors") from None
        return term

    def _term(self, node: ast.expr, depth: int, degree: Any) -> Any:
        """`degree` is the power to which the enclosing terms raise this one."""
        if depth > MOST_DEPTH:
            raise self._error(node.col_offset, f"it nests more than {MOST_DEPTH} deep")
        term = self._built(node, depth + 1, degree)
        if not term.free_symbols:
            self._require_finite(node, term)
        return term

    def _built(self, node: ast.expr, depth: int, degree: Any) -> Any:
        match node:
            case ast.Constant(value=value) if type(value) in (int, float):
                return self._literal(node)
            case ast.Name(id=name) if name in self._names:
                return self._names[name]
            case ast.Name():
                raise self._refusal(node, f"is not a quantity; {self._vocabulary}")
            case ast.UnaryOp(op=ast.UAdd() | ast.USub() as sign, operand=operand):
                term = self._term(operand, depth, degree)
                return _negated(term) if isinstance(sign, ast.USub) else term
            case ast.BinOp(op=ast.Pow()):
                return self._power(node, depth, degree)
            case ast.BinOp(op=op) if type(op) in _ON_RATIONALS:
                return self._arithmetic(node, depth, degree)
            case ast.Call(func=ast.Name(id=name), args=arguments, keywords=[]):
                return self._call(node, name, arguments, depth, degree)
        raise self._refusal(node, "is not allowed; use numbers, names, functions, +, -, *, / and **")

    def _literal(self, node: ast.expr) -> Any:
        try:
            value = parse_numeral(self._source(node).replace("_", "")).value
        except InputError as error:
            raise self._error(node.col_offset, str(error)) from None
        return sympy.Rational(int(value.p), int(value.q))

    def _arithmetic(self, node: ast.BinOp, depth: int, degree: Any) -> Any:
        """Python's tree nests a + b + c to the left, but a long sum or product is not a deep one."""
        chain = [node]
        while isinstance(inner := chain[-1].left, ast.BinOp) and _is_sum(inner) == _is_sum(node):
            if type(inner.op) not in _ON_RATIONALS:
                break
            chain.append(inner)
        term = self._term(chain[-1].left, depth, degree)
        for link in reversed(chain):
            term = self._operation(link, term, self._term(link.right, depth, degree))
            if not term.free_symbols:
                self._require_finite(link, term)
        return term

    def _operation(self, node: ast.BinOp, left: Any, right: Any) -> Any:
        if isinstance(node.op, ast.Div) and right == 0:
            raise self._refusal(node, "divides by zero")
        if left.is_Rational and right.is_Rational:
            return _ON_RATIONALS[type(node.op)](left, right)
        if _is_sum(node):
            return _joined(sympy.Add, left, _negated(right) if isinstance(node.op, ast.Sub) else right)
        if isinstance(node.op, ast.Div):
            right = sympy.Pow(right, -1, evaluate=False)
        for unit, other in ((left, right), (right, left)):
            if unit in (1, -1):
                return other if unit == 1 else _negated(other)
        return _joined(sympy.Mul, left, right)

    def _power(self, node: ast.BinOp, depth: int, degree: Any) -> Any:
        exponent = self._term(node.right, depth, 1)
        size = _size_of(exponent)
        if size > MOST_EXPONENT:
            raise self._refusal(node.right, f"is beyond the limit of ±{MOST_EXPONENT} for an exponent")
        degree *= max(size, 1)
        if degree > MOST_DEGREE:
            raise self._refusal(node, f"lies in powers whose exponents multiply to more than {MOST_DEGREE}")
        base = self._term(node.left, depth, degree)
        if base.is_Rational and exponent.is_Integer and base != 0:
            return base**exponent
        return sympy.Pow(base, exponent, evaluate=False)

    def _call(self, node: ast.expr, name: str, arguments: list[ast.expr], depth: int, degree: Any) -> Any:
        if name not in FUNCTIONS:
            raise self._error(node.col_offset, f"{quoted(name)} is not a function; {self._vocabulary}")
        function, count = FUNCTIONS[name]
        if len(arguments) != (count or max(len(arguments), 2)):
            raise self._refusal(node, f"needs {_ARGUMENTS[count]}")
        read: Callable[[ast.expr, int, Any], Any] = self.number
        if function in (dot, norm):
            read = self._vector
        elif function in (after, before, at, sum_before):
            read = self._term
        parts = [read(argument, depth, degree) for argument in arguments]
        try:
            if function in (min_so_far, max_so_far, sum_before):
                return function(*parts)
            return function(*parts, evaluate=False)
        except InputError as error:
            raise self._error(node.col_offset, str(error)) from None

    def _require_finite(self, node: ast.expr, constant: Any) -> None:
        try:
            if math.isfinite(_float_value(constant)):
                return
        except NotApplicable:
            raise self._refusal(node, "is undefined") from None
        except (Undecided, OverflowError):
            pass
        raise self._refusal(node, "is too large: a constant must lie within ±1e308")


def _size_of(exponent: Any) -> float:
    """An exponent that varies counts as the largest, unless it holds only the problem's own powers."""
    names = {symbol.name for symbol in exponent.free_symbols}
    if not names:
        return abs(_float_value(exponent))
    if names <= _USUAL_POWERS.keys():
        with suppress(NotApplicable, Undecided, KeyError):
            return min(abs(float(compiled(exponent, APPROXIMATE)(_USUAL_POWERS, 0))), MOST_EXPONENT)
    return MOST_EXPONENT


def _is_sum(node: ast.BinOp) -> bool:
    return isinstance(node.op, ast.Add | ast.Sub)


def _float_value(constant: Any) -> float:
    return float(compiled(constant, APPROXIMATE)({}, 0))


def _joined(kind: Any, left: Any, right: Any) -> Any:
    return kind(*kind.make_args(left), *kind.make_args(right), evaluate=False)


def _negated(term: Any) -> Any:
    if term.is_Add:  # SymPy's MathML would print −(a + b) without its brackets
        return sympy.Add(*map(_negated, term.args), evaluate=False)
    first, *rest = sympy.Mul.make_args(term)
    factors = (-first, *rest) if first.is_Rational else (sympy.S.NegativeOne, first, *rest)
    return sympy.Mul(*(factors[1:] if rest and factors[0] == 1 else factors), evaluate=False)

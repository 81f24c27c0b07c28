"""Reads a claim's `where`, and refuses what could only fail in the middle of a run."""

from collections.abc import Iterable, Mapping
from typing import Any

import sympy

from fwtheory.claims.history import Given
from fwtheory.claims.parts import Free
from fwtheory.claims.quantities import AHEAD, FORMULAS, OF_STEP, OwnVariable
from fwtheory.claims.symbols import eta, norm, t
from fwtheory.claims.tightness import written_out
from fwtheory.formats.numbers import parse_number
from fwtheory.formulas.compiling import compiled
from fwtheory.formulas.notation import LENGTHS, VECTORS, key_of
from fwtheory.formulas.schedules import Schedule
from fwtheory.formulas.shifting import Folded, Shifted, inner_formulas
from fwtheory.formulas.vectors import linear_terms
from fwtheory.runtime.errors import InputError


def read_definitions(where: Mapping[Any, Any]) -> dict[str, Any]:
    """By key: a SymPy expression, a Free of rationals, or a function of the step."""
    if not isinstance(where, Mapping) or not all(isinstance(symbol, sympy.Symbol) for symbol in where):
        raise InputError("where: expected a dict whose keys are symbols, as `quantity` makes them")
    definitions = {key_of(symbol): _definition(symbol, value) for symbol, value in where.items()}
    for symbol in where:
        if sum(key_of(other) == key_of(symbol) for other in where) > 1:
            raise InputError(f"where: two quantities are called {symbol}")
        if key_of(symbol) in map(key_of, used([definitions[key_of(symbol)]], definitions)):
            raise InputError(f"where: {symbol} is defined by itself; see min_so_far and sum_before")
    return definitions


def _definition(symbol: Any, value: Any) -> Any:
    where = f"where: {symbol}"
    if symbol in LENGTHS:
        raise InputError(f"{symbol} cannot be redefined; use a new quantity")
    if isinstance(value, Free):
        free = Free(*(parse_number(number, where) for number in value))
        if not free.least <= free.default <= free.most:
            raise InputError(f"{where}: Free takes a default, a least and a greatest value, in that order")
        return free
    if isinstance(value, sympy.Basic):
        (linear_terms if symbol in VECTORS else compiled)(value)
        return value
    if callable(value) or isinstance(value, Given):
        return value
    number = parse_number(value, where)
    return sympy.Rational(int(number.p), int(number.q))


def formula_definitions(symbols: Iterable[Any], given: Mapping[str, Any]) -> dict[str, Any]:
    """By key, the formulas that `define` gave to these symbols, and to those in the formulas."""
    formulas = {
        key_of(symbol): formula for symbol, formula in FORMULAS.items() if key_of(symbol) not in given
    }
    keys = {key_of(symbol) for symbol in used(symbols, formulas)}
    return {key: formula for key, formula in formulas.items() if key in keys}


def used(expressions: Iterable[Any], definitions: Mapping[str, Any]) -> set[Any]:
    """The symbols in these, and in the definitions of those, at whatever step."""
    found: set[Any] = set()
    pending = list(expressions)
    while pending:
        if isinstance(expression := pending.pop(), sympy.Basic):
            new = expression.free_symbols - found
            found |= new
            pending += [definitions.get(key_of(symbol)) for symbol in new]
            pending += [formula for symbol in new for formula in inner_formulas(symbol)]
    return found


def varies(expression: Any, definitions: Mapping[str, Any]) -> bool:
    """Whether it changes from step to step."""

    def is_of_step(symbol: Any) -> bool:
        if isinstance(symbol, Folded):
            return True
        if isinstance(symbol, Shifted):
            moves = varies(symbol.step, definitions) and varies(symbol.symbol, definitions)
            return moves or symbol.first > 1
        definition = definitions.get(key_of(symbol))
        if definition is None:
            return key_of(symbol) in OF_STEP
        if isinstance(definition, sympy.Basic):
            return varies(definition, definitions)
        return callable(definition)

    return isinstance(expression, sympy.Basic) and any(map(is_of_step, expression.free_symbols))


def looks_ahead(expressions: Iterable[Any], definitions: Mapping[str, Any]) -> set[Any]:
    """The symbols in these that are known only after the step."""
    late = 10**9  # so that a fixed step lies behind
    symbols = {each for part in expressions if isinstance(part, sympy.Basic) for each in part.free_symbols}
    return {symbol for symbol in symbols if last_iterate([symbol], definitions, late) > late}


def last_iterate(expressions: Iterable[Any], definitions: Mapping[str, Any], now: int) -> int:
    """The last iterate that these read at step `now`, and 0 if they read none."""

    def last(symbol: Any) -> int:
        definition = definitions.get(key_of(symbol))
        if isinstance(definition, sympy.Basic):
            return last_iterate([definition], definitions, now)
        if isinstance(symbol, Folded):
            until = now - 1 if symbol.kind_of_fold == "sum_before" else now
            return last_iterate([symbol.term], definitions, until)
        if isinstance(symbol, Shifted):
            step = symbol.step.xreplace({t: sympy.Integer(now)})
            return last_iterate([symbol.symbol], definitions, int(step) if step.is_Integer else now)
        if definition is not None:
            return now + isinstance(definition, OwnVariable) if callable(definition) else 0
        if symbol in (t, eta) or key_of(symbol) not in OF_STEP:
            return 0
        return now + (symbol in AHEAD)

    formulas = (part for part in expressions if isinstance(part, sympy.Basic))
    return max((last(symbol) for formula in formulas for symbol in formula.free_symbols), default=0)


def first_step_of(expression: Any, definitions: Mapping[str, Any]) -> int:
    """The least t at which it has a value, as far as `before` decides that."""

    def first(symbol: Any) -> int:
        definition = definitions.get(key_of(symbol))
        if isinstance(symbol, Folded):
            return 1 if symbol.kind_of_fold == "sum_before" else first_step_of(symbol.term, definitions)
        if isinstance(symbol, Shifted):
            offset = symbol.step - t
            inner = first(symbol.symbol) - int(offset) if offset.is_Integer else 1
            return max(symbol.first, inner)
        return first_step_of(definition, definitions) if isinstance(definition, sympy.Basic) else 1

    return max(map(first, expression.free_symbols), default=1)


def require_step_sizes(definitions: Mapping[str, Any]) -> None:
    """Of a claim whose method runs with its `eta`."""
    given = definitions.get("eta")
    if isinstance(given, Free) and not 0 <= given.least <= given.most <= 1:
        raise InputError("where: eta: a step must lie in [0, 1]")
    if not isinstance(given, sympy.Basic):
        return
    formula = written_out(given, definitions)
    if not _is_rational(formula):
        raise InputError(f"where: eta: {given} is irrational, and an exact run needs rational steps")
    if formula.free_symbols <= {t}:
        Schedule(formula, str(given), "where: eta")


def _is_rational(expression: Any) -> bool:
    if isinstance(expression, sympy.floor | sympy.ceiling):
        return True
    base, exponent = expression.args if expression.is_Pow else (expression, sympy.S.One)
    if base in LENGTHS or isinstance(base, norm):
        return bool((exponent / 2).is_Integer)
    if isinstance(expression, sympy.log | sympy.exp) or (exponent.is_number and not exponent.is_Integer):
        return False
    return expression is not sympy.E and all(map(_is_rational, expression.args))

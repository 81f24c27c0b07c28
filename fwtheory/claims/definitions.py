"""Reads a claim's `where`, and refuses what could only fail in the middle of a run."""

from collections.abc import Iterable, Mapping
from typing import Any

import sympy

from fwtheory.claims.parts import Free
from fwtheory.claims.quantities import AHEAD, FORMULAS, OF_STEP, OwnVariable
from fwtheory.claims.symbols import norm, t
from fwtheory.claims.tightness import written_out
from fwtheory.formats.numbers import parse_number
from fwtheory.formulas.compiling import compiled
from fwtheory.formulas.notation import LENGTHS, VECTORS, key_of
from fwtheory.formulas.schedules import Schedule
from fwtheory.formulas.shifting import Shifted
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
            raise InputError(f"where: {symbol} is defined by itself; for the least gap so far, use best_gap")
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
    if callable(value):
        return value
    number = parse_number(value, where)
    return sympy.Rational(int(number.p), int(number.q))


def formula_definitions(symbols: Iterable[Any], given: Mapping[str, Any]) -> dict[str, Any]:
    """By key, the formulas that `define` gave to these symbols, and to those in the formulas."""
    formulas = {
        key_of(symbol): formula for symbol, formula in FORMULAS.items() if key_of(symbol) not in given
    }
    unshifted = [symbol.symbol if isinstance(symbol, Shifted) else symbol for symbol in symbols]
    keys = {key_of(symbol) for symbol in used(unshifted, formulas)}
    return {key: formula for key, formula in formulas.items() if key in keys}


def used(expressions: Iterable[Any], definitions: Mapping[str, Any]) -> set[Any]:
    """The symbols in these, and in the definitions of those."""
    found: set[Any] = set()
    pending = list(expressions)
    while pending:
        if isinstance(expression := pending.pop(), sympy.Basic):
            new = expression.free_symbols - found
            found |= new
            pending += [definitions.get(key_of(symbol)) for symbol in new]
    return found


def varies(expression: Any, definitions: Mapping[str, Any]) -> bool:
    """Whether it changes from step to step."""

    def is_of_step(key: str) -> bool:
        if key not in definitions:
            return key in OF_STEP
        return callable(definitions[key]) and not isinstance(definitions[key], sympy.Basic)

    return any(is_of_step(key_of(symbol)) for symbol in used([expression], definitions))


def looks_ahead(expressions: Iterable[Any], definitions: Mapping[str, Any]) -> set[Any]:
    """The symbols in these that are known only after the step."""

    def is_ahead(symbol: Any) -> bool:
        if key_of(symbol) in definitions:
            return isinstance(definitions[key_of(symbol)], OwnVariable)
        return symbol in AHEAD

    return set(filter(is_ahead, used(expressions, definitions)))


def require_step_sizes(definitions: Mapping[str, Any]) -> None:
    """Of a claim whose method runs with its `eta`."""
    eta = definitions.get("eta")
    if isinstance(eta, Free) and not 0 <= eta.least <= eta.most <= 1:
        raise InputError("where: eta: a step must lie in [0, 1]")
    if not isinstance(eta, sympy.Basic):
        return
    formula = written_out(eta, definitions)
    if not _is_rational(formula):
        raise InputError(f"where: eta: {eta} is irrational, and an exact run needs rational steps")
    if formula.free_symbols <= {t}:
        Schedule(formula, str(eta), "where: eta")


def _is_rational(expression: Any) -> bool:
    if isinstance(expression, sympy.floor | sympy.ceiling):
        return True
    base, exponent = expression.args if expression.is_Pow else (expression, sympy.S.One)
    if base in LENGTHS or isinstance(base, norm):
        return bool((exponent / 2).is_Integer)
    if isinstance(expression, sympy.log | sympy.exp) or (exponent.is_number and not exponent.is_Integer):
        return False
    return expression is not sympy.E and all(map(_is_rational, expression.args))

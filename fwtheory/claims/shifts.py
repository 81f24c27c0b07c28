"""Defines the symbols that reach to other steps: by a formula where there is one, or else by the run."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import sympy

from fwtheory.claims.definitions import varies
from fwtheory.claims.history import OtherStep, SoFar
from fwtheory.claims.symbols import eta
from fwtheory.formulas.compiling import compiled
from fwtheory.formulas.notation import VECTORS, key_of
from fwtheory.formulas.schedules import Schedule
from fwtheory.formulas.shifting import Folded, Shifted, inner_formulas, moved, t
from fwtheory.runtime.errors import InputError


def shifted_definitions(
    symbols: Iterable[Any], definitions: Mapping[str, Any], schedule: Schedule | None
) -> dict[str, Any]:
    """By key, for those of `symbols` that need one. `schedule` is the claim's, if it has only one."""
    found: dict[str, Any] = {}

    def define(symbol: Any, within: Sequence[Any]) -> None:
        if isinstance(symbol, Folded):
            if symbol not in VECTORS:
                compiled(symbol.term)  # refuses now what could only fail in a run
            found[key_of(symbol)] = SoFar(symbol)
        elif isinstance(symbol, Shifted):
            if symbol.symbol in within:
                raise InputError(f"where: {symbol.symbol} is defined by itself at another step")
            value = found[key_of(symbol)] = _value(symbol, definitions, schedule)
            if isinstance(value, sympy.Basic):
                for inner in value.free_symbols - symbol.step.free_symbols:
                    define(inner, [*within, symbol.symbol])
        for formula in inner_formulas(symbol):
            for inner in formula.free_symbols:
                define(inner, [])

    for symbol in sorted(symbols, key=str):
        define(symbol, [])
    return found


def _value(shifted: Shifted, definitions: Mapping[str, Any], schedule: Schedule | None) -> Any:
    formula = _formula(shifted.symbol, definitions, schedule)
    if formula is None or (shifted.first > 1 and shifted in VECTORS):
        return OtherStep(shifted)
    if shifted.symbol == t:
        formula = shifted.step
    elif varies(formula, definitions):
        formula = moved(formula, shifted.step)
    if shifted.first == 1:
        return formula
    return sympy.Piecewise((formula, t >= shifted.first), evaluate=False)


def _formula(symbol: Any, definitions: Mapping[str, Any], schedule: Schedule | None) -> Any:
    """What the symbol is at step t, where that needs no run."""
    formula = definitions.get(key_of(symbol))
    if isinstance(formula, sympy.Basic):
        return formula
    if symbol == eta and formula is None:
        return schedule and schedule.expression
    if symbol == t or not varies(symbol, definitions):
        return symbol
    return None

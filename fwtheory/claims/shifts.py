"""Defines the symbols that a substitution for t has moved to another step, where that can be done exactly."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

import sympy
from flint import fmpq

from fwtheory.claims.definitions import varies
from fwtheory.claims.symbols import eta
from fwtheory.formulas.notation import key_of
from fwtheory.formulas.schedules import Schedule
from fwtheory.formulas.shifting import Shifted, at, t
from fwtheory.runtime.errors import InputError, NotApplicable

if TYPE_CHECKING:
    from fwtheory.claims.frames import Step


def shifted_definitions(
    symbols: Iterable[Any], definitions: Mapping[str, Any], schedule: Schedule | None
) -> dict[str, Any]:
    """By key, for each of `symbols` that is shifted. `schedule` is the claim's, if it has only one."""
    found: dict[str, Any] = {}

    def define(shifted: Shifted, within: Sequence[Any]) -> None:
        if shifted.symbol in within:
            raise InputError(f"where: {shifted.symbol} is defined by itself at another step")
        value = found[key_of(shifted)] = _value(shifted, definitions, schedule)
        if isinstance(value, sympy.Basic):
            for inner in value.atoms(Shifted) - shifted.step.atoms(Shifted):
                define(inner, [*within, shifted.symbol])
        for inner in shifted.step.atoms(Shifted):
            define(inner, [])

    for symbol in sorted(symbols, key=str):
        if isinstance(symbol, Shifted):
            define(symbol, [])
    return found


def _value(shifted: Shifted, definitions: Mapping[str, Any], schedule: Schedule | None) -> Any:
    symbol, step = shifted.symbol, shifted.step
    formula = definitions.get(key_of(symbol))
    if symbol == eta and formula is None:
        return _step_size_at(step) if schedule is None else schedule.expression.xreplace({t: step})
    if isinstance(formula, sympy.Basic):
        return formula.xreplace({each: _moved(each, step, definitions) for each in formula.free_symbols})
    if varies(symbol, definitions):
        raise InputError(
            f"{symbol} cannot be moved to step {step} by a substitution for t. Only eta and formulas in t,"
            " eta and constants can; for the next step there are h_next, gap_next and x_next"
        )
    return symbol


def _moved(symbol: Any, step: Any, definitions: Mapping[str, Any]) -> Any:
    """It serves for a plain SymPy symbol too, which does not follow t by itself."""
    if symbol == t or isinstance(symbol, Shifted):
        return symbol.xreplace({t: step})
    if key_of(symbol) in definitions or varies(symbol, definitions):
        return at(symbol, step)
    return symbol


def _step_size_at(step: Any) -> Callable[[Step], Any]:
    """For a claim about several schedules, where only the run knows which is meant."""

    def step_size(now: Step) -> Any:
        number = now.evaluate(step)
        if not (isinstance(number, fmpq | float) and number >= 1 and number == int(number)):
            raise NotApplicable(f"there is no step {step}")
        return now.run.eta(int(number))

    return step_size

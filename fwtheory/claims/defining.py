"""A new quantity, made of those that exist. It then works on every kind of run, as they do."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, Any

import numpy as np
import sympy

from fwtheory.claims.definitions import used
from fwtheory.claims.quantities import AHEAD, FORMULAS, NAMES, OF_RUN, OF_STEP, outside_symbol
from fwtheory.exact.arrays import ZERO, exact
from fwtheory.exact.real import Number, between, ends, refinable
from fwtheory.exact.spans import Span, Way, every_way, number_of
from fwtheory.formats.text import located
from fwtheory.formulas.compiling import APPROXIMATE, EXACT, compiled
from fwtheory.formulas.notation import VECTORS, key_of
from fwtheory.formulas.shifting import inner_formulas
from fwtheory.formulas.vectors import Blurred, is_vector, linear_terms
from fwtheory.methods.adapter import Adapter, place_of_error
from fwtheory.runtime.errors import Cause, InputError, NotApplicable, Undecided

if TYPE_CHECKING:
    from fwtheory.claims.frames import Frame


def define(name: str, meaning: str, value: Any, *, kind: str = "number") -> sympy.Symbol:
    """A new quantity, which any claim or conjecture may then name.

    value: a formula in other symbols, or a function whose parameters name other quantities.
    kind: "vector" for a function that returns one.
    """
    if kind not in ("number", "vector"):
        raise InputError(f"{name}: kind: write 'number' or 'vector', not {kind!r}")
    rule: Callable[[Frame], Any]
    with located(str(name)):
        if isinstance(value, sympy.Expr):
            kind = "vector" if is_vector(value) else "number"
            rule, inputs = _formula_rule(value), used([value], {})
        elif callable(value):
            function = _Function(name, value, is_vector=kind == "vector")
            rule, inputs = function.value_at, set(function.inputs.values())
        else:
            raise InputError("expected a formula in fwtheory.symbols, or a function such as lambda x: x[0]")
        _require_known([each for each in inputs if not inner_formulas(each)], name)

    is_of_step = kind == "vector" or any(key_of(each) in OF_STEP or inner_formulas(each) for each in inputs)
    symbol = outside_symbol(name, meaning, kind=kind, follows_t=is_of_step)
    (OF_STEP if is_of_step else OF_RUN)[key_of(symbol)] = rule
    if not AHEAD.isdisjoint(inputs):
        AHEAD.add(symbol)
    if isinstance(value, sympy.Expr):
        FORMULAS[symbol] = value
    return symbol


def _require_known(inputs: Iterable[Any], name: str) -> None:
    for symbol in inputs:
        if symbol.name == name:
            raise InputError("it is defined by itself, or its name is taken")
        if key_of(symbol) not in OF_STEP and key_of(symbol) not in OF_RUN:
            raise InputError(f"it uses {symbol}, which is not among the names of `fwtheory names`")


def _formula_rule(formula: Any) -> Callable[[Frame], Any]:
    if is_vector(formula):
        linear_terms(formula)  # refuses now what could only fail in a run
        return lambda frame: frame.evaluate_vector(formula)
    compiled(formula)
    return lambda frame: frame.evaluate(formula)


class _Function:
    """The user's code gets floats in the search, and everywhere else Spans, which enclose its result."""

    def __init__(self, name: str, function: Callable[..., Any], *, is_vector: bool) -> None:
        self._name, self._adapter, self._is_vector = name, Adapter(function), is_vector
        if unknown := self._adapter.unknown(NAMES):
            raise InputError(f"its parameter {unknown[0].name} is none of {', '.join(NAMES)}")
        self.inputs = {each.key: NAMES[each.key] for each in self._adapter.parameters if each.is_required}

    def value_at(self, frame: Frame) -> Any:
        if frame.arithmetic is not EXACT:
            return self._in_floats(frame)
        if self._is_vector:
            return _vector_about(self._results(frame, 1))
        return refinable(lambda effort: _number_about([row[0] for row in self._results(frame, effort)]))

    def _in_floats(self, frame: Frame) -> Any:
        arguments = {}
        for name, symbol in self.inputs.items():
            if symbol in VECTORS:
                arguments[name] = frame[key_of(symbol)].copy()  # the function may change it
            else:
                arguments[name] = compiled(symbol, APPROXIMATE)(frame, 0)
        with np.errstate(all="ignore"):
            entries = self._call(arguments, float, frame)
        if not all(map(math.isfinite, entries)):
            raise Undecided(Cause.NOT_FINITE, f"{self._name} is not finite in floats")
        return np.array(entries) if self._is_vector else entries[0]

    def _results(self, frame: Frame, effort: int) -> list[list[Number]]:
        """One for each way in which the function's comparisons may go."""

        def result(way: Way) -> list[Number]:
            arguments = {name: _spans(symbol, frame, way) for name, symbol in self.inputs.items()}
            return self._call(arguments, number_of, frame)

        return every_way(result, effort)

    def _call(self, arguments: dict[str, Any], read: Callable[[Any], Any], frame: Any) -> list[Any]:
        """The entries of the result. A number has one."""
        try:
            found = np.asarray(self._adapter.call(arguments), dtype=object)
            shape = getattr(frame, "run", frame).problem.start.shape if self._is_vector else ()
            if found.shape != shape:
                wanted = f"a vector of {shape[0]} entries" if shape else "one number, or else kind='vector'"
                raise TypeError(f"it returned an array of shape {found.shape}; expected {wanted}")
            return [read(entry) for entry in found.flat]
        except (NotApplicable, Undecided):
            raise
        except ArithmeticError as error:
            raise NotApplicable(f"{self._name} is undefined") from error
        except Exception as error:
            place = place_of_error(error, self._adapter.function)
            raise InputError(f"{place}: {self._name}: {type(error).__name__}: {error}") from error


def _spans(symbol: Any, frame: Frame, way: Way) -> Any:
    if symbol not in VECTORS:
        return Span(compiled(symbol)(frame, way.effort), way)
    value = frame[key_of(symbol)]
    centre, radius = value if isinstance(value, Blurred) else (value, ZERO)
    return np.array([Span(between(entry - radius, entry + radius), way) for entry in centre], dtype=object)


def _number_about(candidates: list[Number]) -> Number:
    lows, highs = zip(*map(ends, candidates), strict=True)
    return between(min(lows), max(highs))


def _vector_about(candidates: list[list[Number]]) -> Any:
    lows, highs = exact([ends(_number_about(list(entries))) for entries in zip(*candidates, strict=True)]).T
    centre, radius = (lows + highs) / 2, (highs - lows).sum() / 2
    return Blurred(centre, radius) if radius else centre

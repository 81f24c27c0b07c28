"""Writes out what a formula says of other steps, once t is a number.

Afterwards each quantity of another step is `at` a fixed one, and each value "so far" lists its terms.
"""

from collections.abc import Callable, Mapping
from typing import Any

import sympy
from flint import fmpq

from fwtheory.claims import symbols
from fwtheory.claims.definitions import first_step_of, used, varies
from fwtheory.formulas.compiling import Greatest, Least, choice, comparison
from fwtheory.formulas.notation import VECTORS, key_of
from fwtheory.formulas.shifting import Folded, Shifted, inner_formulas, place_of
from fwtheory.proving.checker.terms import OutsideModel
from fwtheory.runtime.errors import NotApplicable


class Unfolding:
    """For the goal at step `now`. Nothing beyond step `last` is in the model."""

    def __init__(
        self, definitions: Mapping[str, Any], eta: Callable[[int], fmpq], now: int, last: int
    ) -> None:
        self._definitions, self._eta, self._now, self._last = definitions, eta, now, last

    def __call__(self, relation: Any) -> Any:
        """Raises NotApplicable where it speaks of a step before the first."""
        if not any(map(inner_formulas, used([relation], self._definitions))):
            return relation
        return self._at(relation, self._now)

    def _at(self, expression: Any, step: int) -> Any:
        if expression.is_Symbol:
            return self._symbol_at(expression, step)
        if not expression.free_symbols:
            return expression
        if isinstance(expression, sympy.Piecewise):
            return self._case_at(expression, step)
        if isinstance(expression, choice):
            raise OutsideModel(f"the cases of {expression} depend on the problem")
        return expression.func(*(self._at(part, step) for part in expression.args), evaluate=False)

    def _case_at(self, cases: Any, step: int) -> Any:
        """A case that does not apply may well speak of a step that does not exist."""
        for value, test in cases.args:
            if test.free_symbols - {symbols.t} or isinstance(test, sympy.And | sympy.Or | sympy.ITE):
                raise OutsideModel(f"the case {test} is no single condition on t")
            if comparison(test).truth({"t": fmpq(step)}):
                return self._at(value, step)
        raise NotApplicable("no case of the formula applies")

    def _symbol_at(self, symbol: Any, step: int) -> Any:
        if isinstance(symbol, Folded):
            return self._fold_at(symbol, step)
        plain, other, first = place_of(symbol)
        if plain != symbol:
            number = other.xreplace({symbols.t: sympy.Integer(step)})
            if not number.is_Integer:
                raise OutsideModel(f"the step of {symbol} is no whole number")
            if step < first or number < 1:
                raise NotApplicable("there is no step before the first")
            return self._symbol_at(plain, int(number))
        if symbol == symbols.t:
            return sympy.Integer(step)
        if isinstance(formula := self._definitions.get(key_of(symbol)), sympy.Basic):
            return self._at(formula, step)
        if step == self._now or not varies(symbol, self._definitions):
            return symbol
        return self._elsewhere(symbol, step)

    def _elsewhere(self, symbol: Any, step: int) -> Any:
        if step > self._last:
            raise OutsideModel(f"it speaks of step {step}, and the model ends at {self._last}")
        if symbol == symbols.eta:
            eta = self._eta(step)
            return sympy.Rational(int(eta.p), int(eta.q))
        if symbol == symbols.best_gap:
            return self._fold_at(symbols.min_so_far(symbols.gap), step)
        if symbol in (symbols.dist, symbols.x_star):
            raise OutsideModel(f"it has one optimum, that nearest to x_t, and so no {symbol} at another step")
        return Shifted(symbol, sympy.Integer(step))

    def _fold_at(self, folded: Folded, step: int) -> Any:
        first = first_step_of(folded.term, self._definitions)
        if folded.kind_of_fold == "sum_before":
            terms = [self._at(folded.term, each) for each in range(first, step)]
            if folded in VECTORS and not terms:
                return sympy.Mul(0, self._at(folded.term, first), evaluate=False)
            return sympy.Add(*terms, evaluate=False)
        if step < first:
            raise NotApplicable("there is no step before the first")
        if folded == symbols.min_so_far(symbols.gap) and step == self._now:
            return symbols.best_gap  # which needs one proof, and not one for each step
        terms = [self._at(folded.term, each) for each in range(first, step + 1)]
        if len(terms) == 1:
            return terms[0]
        return (Least if folded.kind_of_fold == "min_so_far" else Greatest)(*terms)

"""A claim's formulas at chosen steps, with one symbol for each quantity at each step.

A step is a whole number, or t + k where t stands for any step. Nothing is known of the quantities beyond
their signs, their definitions, and what their names mean: that h_1 is h at t = 1, or that a sum grows by
its term. In particular nothing is known of f, of the set or of the method.
"""

from collections.abc import Iterable, Mapping
from typing import Any

import sympy

from fwtheory.claims.claim import Claim, Free, Line
from fwtheory.claims.definitions import varies
from fwtheory.claims.symbols import (
    delta_inv,
    dist,
    eta,
    gap,
    h,
    h_1,
    min_so_far,
    n_good,
    norm,
    shift,
    t,
    x,
    x_star,
)
from fwtheory.formulas.compiling import conjuncts
from fwtheory.formulas.notation import STANDARD, VECTORS, key_of
from fwtheory.formulas.shifting import Folded, Shifted, place_of
from fwtheory.methods.registry import find_method, schedule_of_rule
from fwtheory.runtime.errors import Cause, Undecided
from fwtheory.smt.queries import Query

_COUNTS = ("d", "dim_F", "n_active", "n_good", "n_vertices", "nonzeros")
_LATEST_FIXED_STEP = 50
# A relation, and the conditions under which it is asserted.
Placed = tuple[Any, tuple[Any, ...]]


def schedules_of(claim: Claim) -> list[dict[Any, Any]]:
    """For each η that the claim's runs may have, its definition. It is empty where η may be anything."""
    if "eta" in claim.definitions or claim.any_schedule:
        return [{}]
    rules = [rule for rules in claim.methods.values() for rule in rules or ["open-loop"]]
    schedules = [schedule_of_rule(rule) for rule in rules or ["open-loop"]]
    formulas = [2 / (t + 1) if schedule is None else schedule.expression for schedule in schedules]
    return [{eta: formula} for formula in dict.fromkeys(formulas)]


class Timeline:
    """`own` are definitions in place of the claim's."""

    def __init__(self, claim: Claim, own: Mapping[Any, Any]) -> None:
        self.claim, self.own = claim, own
        self.meanings = {**claim.definitions, **{key_of(symbol): value for symbol, value in own.items()}}
        if "best_gap" not in self.meanings:
            self.meanings["best_gap"] = min_so_far(gap)
        self.definitions: dict[Any, Any] = {}
        self.facts: list[Any] = []
        self.whole: list[Any] = [t]
        # Each symbol that has no formula, with its quantity and its step. A constant's step is None.
        self.unknowns: dict[Any, tuple[Any, Any]] = {}
        self._symbols: dict[tuple[str, Any], Any] = {}

    def at(self, formula: Any, step: Any) -> Any:
        """Nothing is simplified, so what is undefined stays so."""
        formula, step = sympy.sympify(formula, strict=True), sympy.S.Zero + step
        if formula.is_Symbol:
            return self._value(formula, step)
        if not formula.free_symbols:
            return formula
        parts = [self.at(part, step) for part in formula.args]
        if isinstance(formula, sympy.functions.elementary.piecewise.ExprCondPair):
            return sympy.Basic.__new__(type(formula), *parts)
        return formula.func(*parts, evaluate=False)

    def placed(self, line: Line, step: Any) -> Placed:
        return self.at(line.relation, step), tuple(self.at(each, step) for each in conjuncts(line.when))

    def asserted(self, lines: Iterable[Line], steps: Iterable[Any], first: int = 1) -> list[Any]:
        """Each line at each step, as an implication from its `when`. Here t is at least `first`."""
        found = []
        for step in steps:
            for line in lines:
                if not is_ruled_out(line, step, first):
                    found.append(implication(self.placed(line, step)))
        return found

    def query(self, goal: Placed, premises: Iterable[Any], given: Iterable[Any]) -> Query:
        """With the claim's hypotheses, and the facts about all that was placed so far."""
        hypotheses = [self.at(each, 1) for each in self.claim.hypotheses]
        distances = [
            self.at(sympy.Eq(dist**2, norm(x - x_star) ** 2), step)
            for symbol, step in list(self.unknowns.values())
            if symbol == x_star
        ]
        return Query(
            goal=goal[0],
            given=[*given, *hypotheses, *goal[1]],
            premises=[*self.facts, *distances, *premises],
            definitions=self.definitions,
            whole=self.whole,
        )

    def _value(self, symbol: Any, now: Any) -> Any:
        if symbol == t:
            return now
        if isinstance(symbol, Shifted) or key_of(symbol) not in self.meanings:
            plain, step, first = place_of(symbol)
            if (plain, step, first) != (symbol, t, 1):
                return self._elsewhere(plain, step, now, first)
        if key_of(symbol) not in self.meanings and STANDARD.get(symbol.name, symbol) != symbol:
            return self._value(STANDARD[symbol.name], now)
        step = now if varies(symbol, self.meanings) else None
        if (key_of(symbol), step) not in self._symbols:
            placed = self._symbols[key_of(symbol), step] = symbol if step is None else Shifted(symbol, step)
            self._explain(placed, symbol, step)
        return self._symbols[key_of(symbol), step]

    def _elsewhere(self, symbol: Any, step: Any, now: Any, first: int) -> Any:
        if not ((step - t).is_Integer or (step.is_Integer and step <= _LATEST_FIXED_STEP)):
            raise Undecided(Cause.OUTSIDE_MODEL, f"it speaks of {symbol} at the distant step {step}")
        value = self._value(symbol, step.xreplace({t: now}))
        if now.xreplace({t: sympy.S.One}) >= first:
            return value
        exists = sympy.Piecewise((1, sympy.Ge(now, first, evaluate=False)), evaluate=False)
        return sympy.Mul(exists, value, evaluate=False)

    def _explain(self, placed: Any, symbol: Any, step: Any) -> None:
        meaning = self.meanings.get(key_of(symbol))
        if isinstance(meaning, sympy.Basic):
            self.definitions[placed] = self.at(meaning, 1 if step is None else step)
        elif isinstance(symbol, Folded):
            self._fold(placed, symbol, step)
        elif meaning is None and symbol == h and step == 1:
            self.definitions[placed] = self.at(h_1, 1)
        else:
            self.unknowns[placed] = symbol, step
            if isinstance(meaning, Free):
                least, most = (sympy.Rational(int(end.p), int(end.q)) for end in meaning[1:])
                self.facts += [_at_most(least, placed), _at_most(placed, most)]
            elif meaning is None or symbol == eta:
                self._standard(placed, symbol, step)

    def _standard(self, placed: Any, symbol: Any, step: Any) -> None:
        if symbol.name in _COUNTS:
            self.whole.append(placed)
        if symbol == shift or (symbol == eta and ("eta" not in self.meanings or self._runs_with_eta)):
            self.facts.append(_at_most(placed, 1))
        if symbol == delta_inv:
            self.facts.append(sympy.Implies(placed > 0, sympy.Eq(placed * self.at(STANDARD["delta"], 1), 1)))
        if symbol == n_good:
            self.facts.append(_once(step, 1, _at_most(placed, step - 1)))
            for earlier, later in self._neighbours(placed, symbol, step):
                self.facts += [_at_most(earlier, later), _at_most(later, earlier + 1)]

    @property
    def _runs_with_eta(self) -> bool:
        """Only then must an η of the claim's own be a step size."""
        methods = map(find_method, self.claim.methods) if self.claim.is_plain_run else ()
        return any("open-loop" in method.rules for method in methods)

    def _neighbours(self, placed: Any, symbol: Any, step: Any) -> list[tuple[Any, Any]]:
        """Pairs of values at successive steps, which tie this step to step 1 or to step t."""
        if step.is_Integer:
            return [(self.at(symbol, step - 1), placed)] if step > 1 else []
        if step == t:
            return []
        return (
            [(self.at(symbol, step - 1), placed)] if step - t > 0 else [(placed, self.at(symbol, step + 1))]
        )

    def _fold(self, placed: Any, fold: Any, step: Any) -> None:
        first = self.claim.first_step_of(fold.term)
        if step.is_Integer or step - t > 0:
            self.definitions[placed] = self._fold_from_before(fold, step, first)
            return
        self.unknowns[placed] = fold, step
        if fold in VECTORS:
            return
        if fold.kind_of_fold != "sum_before":
            ordered = placed, self.at(fold.term, step)
            is_least = fold.kind_of_fold == "min_so_far"
            self.facts.append(_once(step, first, _at_most(*(ordered if is_least else ordered[::-1]))))
        if step != t:
            following = self.at(fold, step + 1), self._fold_from_before(fold, step + 1, first)
            self.facts.append(_once(step, 1, sympy.Eq(*following, evaluate=False)))

    def _fold_from_before(self, fold: Any, step: Any, first: int) -> Any:
        if fold.kind_of_fold == "sum_before":
            if step.is_Integer and step <= first:
                return sympy.S.Zero
            if fold in VECTORS and first > 1 and not step.is_Integer:
                raise Undecided(Cause.OUTSIDE_MODEL, f"{fold} is a sum of vectors that begins late")
            opening = sympy.S.Zero
            later = sympy.Add(self.at(fold, step - 1), self.at(fold.term, step - 1), evaluate=False)
        else:
            opening = self.at(fold.term, step)
            if step.is_Integer and step <= first:
                return opening
            better = sympy.Min if fold.kind_of_fold == "min_so_far" else sympy.Max
            later = better(self.at(fold, step - 1), opening, evaluate=False)
        if step.is_Integer or first == 1:
            return later
        return sympy.Piecewise((opening, _at_most(step, first)), (later, True), evaluate=False)


def implication(placed: Placed) -> Any:
    formula, conditions = placed
    for condition in conditions:
        formula = sympy.Implies(condition, formula, evaluate=False)
    return formula


def is_ruled_out(line: Line, step: Any, first: int = 1) -> bool:
    """Whether its `when` plainly fails at this step, for every t from `first` on."""
    later = first + sympy.Dummy(nonnegative=True)
    step = (sympy.S.Zero + step).xreplace({t: later})
    of_time = (each for each in conjuncts(line.when) if each.free_symbols == {t})
    return any(_is_linear(each) and each.xreplace({t: step}) is sympy.false for each in of_time)


def last_named_step(lines: Iterable[Line]) -> int:
    """The greatest number with which a `when` compares t, or else 1."""
    conditions = [each for line in lines for each in conjuncts(line.when) if each.free_symbols == {t}]
    roots = []
    for condition in filter(_is_linear, conditions):
        difference = condition.lhs - condition.rhs
        if slope := difference.coeff(t):
            roots.append(int(sympy.ceiling(-difference.coeff(t, 0) / slope)))
    return max([1, *roots])


def _is_linear(relation: Any) -> bool:
    return all(side.is_Rational or (side - t).is_Rational for side in relation.args)


def _at_most(smaller: Any, larger: Any) -> Any:
    return sympy.Le(smaller, larger, evaluate=False)


def _once(step: Any, first: int, fact: Any) -> Any:
    """A step before the first does not exist, and nothing is said of it."""
    return sympy.Implies(_at_most(first, step), fact, evaluate=False)

"""Looks for a gap that opens only after hundreds of steps, among sequences that have a formula.

The solver fits the formulas' coefficients to the lines at some steps. It must then prove that the lines hold
at every step, and each step at which one does not is added to the others.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

import sympy

from fwtheory.claims.claim import Line
from fwtheory.claims.reasoning.deriving import Reasoner
from fwtheory.claims.reasoning.gaps import Gap, constants_of, plain_choices, solution
from fwtheory.claims.reasoning.numbers import Numbers, as_sympy, variable_of
from fwtheory.claims.reasoning.timeline import Timeline, last_named_step
from fwtheory.claims.symbols import after, eta, grad, h, h_1, n_good, shift, t, vector
from fwtheory.formulas.notation import LENGTHS, VECTORS, key_of
from fwtheory.formulas.shifting import Folded

_SAMPLED_STEPS = (1, 2, 3, 5, 20)
_ROUNDS, _MOST_DOUBLINGS, _MOST_DOUBLINGS_OF_A_POWER = 6, 40, 16
_RATIONAL_SHAPES = ([1 / (t + 1)], [sympy.S.One, 1 / (t + 1), 1 / (t + 1) ** 2])


def late_gap(reasoner: Reasoner, goal: Line) -> Gap | None:
    timeline = reasoner.timeline()
    timeline.query(timeline.placed(goal, t), timeline.asserted(reasoner.premises, [t]), [])
    of_steps = [symbol for symbol, step in timeline.unknowns.values() if step is not None]
    quantities = list(dict.fromkeys(of_steps))
    if any(isinstance(each, Folded) and each.kind_of_fold == "sum_before" for each in quantities):
        return None
    for choice in plain_choices(constants_of(timeline))[:2]:
        for shape in _RATIONAL_SHAPES:
            if gap := _Family(reasoner, goal, quantities, shape, choice).earliest_gap():
                return gap
    for ratio, choice in _ratios(reasoner, goal):
        if gap := _Family(reasoner, goal, quantities, [ratio**t], choice).gap_at_any_step():
            return gap
    return None


def _ratios(reasoner: Reasoner, goal: Line) -> Iterator[tuple[Any, list[Any]]]:
    """For a linear rate: factors by which the lines let a step shrink h, too little for the induction."""
    timeline, step = reasoner.timeline(), last_named_step([goal, *reasoner.premises]) + 1
    lines = [*timeline.asserted(reasoner.premises, [t], step), *timeline.asserted([goal], [t], step)]
    now, following = timeline.at(h, t), timeline.at(h, t + 1)
    query = timeline.query(timeline.placed(goal, t + 1), lines, [sympy.Eq(t, step), now > 0])
    constants = [each for each in constants_of(timeline) if each != h_1]
    for choice in plain_choices(constants)[:2]:
        if numbers := solution(reasoner, timeline, replace(query, dimension=2).with_given(choice)):
            ratio = as_sympy(numbers[key_of(following)] / numbers[key_of(now)])
            if ratio > 0:
                yield ratio, _pins(numbers, constants)


def _pins(numbers: Numbers, symbols: Sequence[Any]) -> list[Any]:
    return [sympy.Eq(variable_of(each), as_sympy(numbers[key_of(each)]), evaluate=False) for each in symbols]


class _Family:
    """Each quantity is a sum of the terms of `shape`, with coefficients of its own."""

    def __init__(
        self,
        reasoner: Reasoner,
        goal: Line,
        quantities: Sequence[Any],
        shape: Sequence[Any],
        choice: list[Any],
    ) -> None:
        self._goal, self._choice = goal, [*choice, *reasoner.divisors(goal)]
        self._formulas = {each: _formula(each, shape) for each in quantities}
        own = {**reasoner.own, **self._formulas}
        if h in own:
            own[h_1] = own[h].xreplace({t: sympy.S.One})
        lines = [*reasoner.premises, *(line for each in quantities for line in _lines_about(each))]
        self._reasoner = Reasoner(reasoner.solver, reasoner.claim, own, lines, reasoner.resources)
        self._steps = list(_SAMPLED_STEPS)

    def earliest_gap(self) -> Gap | None:
        """Bisects on the number of doublings of the step at which the statement must fail."""
        low, high = 2, _MOST_DOUBLINGS
        if self._fitted(2**high) is None:
            return None
        while high - low > 1:
            middle = (low + high) // 2
            low, high = (middle, high) if self._fitted(2**middle) is None else (low, middle)
        for doublings in (high, high + 1, high + 4):
            if found := self._meeting_every_line(2**doublings):
                return self._first_failure(found, doublings)
        return None

    def gap_at_any_step(self) -> Gap | None:
        found = self._meeting_every_line(None)
        return None if found is None else self._first_failure(found, _MOST_DOUBLINGS_OF_A_POWER)

    def _fitted(self, failing: int | None) -> dict[Any, Any] | None:
        """The constants and the coefficients, by the keys of `Query.values`."""
        timeline = self._reasoner.timeline()
        if failing is None:
            target, steps = timeline.placed(Line(h <= 0), self._steps[-1]), self._steps
        else:
            target, steps = timeline.placed(self._goal, failing), [*self._steps, failing - 1, failing]
        timeline.placed(self._goal, 1)
        query = timeline.query(target, timeline.asserted(self._reasoner.premises, steps), self._choice)
        query = replace(query, dimension=1)
        answer = self._reasoner.solver.decide(query.script, self._reasoner.effort)
        return query.values(answer) if answer.status == "sat" else None

    def _meeting_every_line(self, failing: int | None) -> dict[Any, Any] | None:
        for _ in range(_ROUNDS):
            values = self._fitted(failing)
            if values is None:
                return None
            missed = self._missed_steps(values)
            if missed is None or (missed and set(missed) <= set(self._steps)):
                return None
            if not missed:
                return values
            self._steps += missed
        return None

    def _missed_steps(self, values: Mapping[Any, Any]) -> list[int] | None:
        """Empty, where every line is proved for every t. None, where the solver cannot tell."""
        for line in self._reasoner.premises:
            timeline = self._reasoner.timeline()
            query = replace(timeline.query(timeline.placed(line, t), [], [t >= 1]), dimension=1, fixed=values)
            answer = self._reasoner.solver.decide(query.script, self._reasoner.effort)
            if answer.status == "unknown":
                return None
            if answer.status == "sat":
                step = query.values(answer)[t]
                return [int(step.floor()), int(step.ceiling())]
        return []

    def _first_failure(self, values: Mapping[Any, Any], doublings: int) -> Gap | None:
        """A step at which the statement fails, where it holds at the step before."""
        failing = next((2**k for k in range(doublings + 1) if self._gap_at(2**k, values)), None)
        if failing is None:
            return None
        holding = failing // 2
        while failing - holding > 1:
            middle = (holding + failing) // 2
            holding, failing = (holding, middle) if self._gap_at(middle, values) else (middle, failing)
        return self._gap_at(failing, values)

    def _gap_at(self, step: int, values: Mapping[Any, Any]) -> Gap | None:
        timeline = self._reasoner.timeline()
        lines = timeline.asserted(self._reasoner.premises, range(max(step - 1, 1), step + 1))
        query = timeline.query(timeline.placed(self._goal, step), lines, self._reasoner.divisors(self._goal))
        numbers = Numbers(replace(query, dimension=1), values, timeline.unknowns)
        if not numbers.is_counterexample():
            return None
        return Gap(self._goal, step, None, timeline, numbers, self._written_out(timeline, values))

    def _written_out(self, timeline: Timeline, values: Mapping[Any, Any]) -> dict[Any, Any]:
        """Vectors have one coordinate, and so are written as numbers."""
        known = {each: values.get((each, 0), values.get(each, sympy.S.Zero)) for each in timeline.unknowns}
        plain = (each for each in self._formulas if not isinstance(each, Folded))
        return {each: self._formulas[each].xreplace(known) for each in plain}


def _formula(quantity: Any, shape: Sequence[Any]) -> Any:
    """A least value so far is the latest, and every step is good. `_lines_about` makes the first true."""
    if isinstance(quantity, Folded):
        return quantity.term
    if quantity == n_good:
        return t - 1
    if quantity in VECTORS:
        terms = shape if quantity == grad else [1]
        return sum(vector(f"{quantity} {index}", "a coefficient") * term for index, term in enumerate(terms))
    if quantity.name == "n_active":
        return t
    total = sum(sympy.Symbol(f"{quantity} {index}", real=True) * term for index, term in enumerate(shape))
    return sympy.sqrt(total) if quantity in LENGTHS else total


def _lines_about(quantity: Any) -> Iterator[Line]:
    """What a timeline knows of a quantity that has no formula."""
    if isinstance(quantity, Folded):
        ordered = after(quantity.term), quantity.term
        is_least = quantity.kind_of_fold == "min_so_far"
        yield Line(sympy.Le(*(ordered if is_least else ordered[::-1]), evaluate=False))
    elif quantity.is_nonnegative:
        yield Line(sympy.Le(0, variable_of(quantity), evaluate=False))
    if quantity in (eta, shift):
        yield Line(quantity <= 1)

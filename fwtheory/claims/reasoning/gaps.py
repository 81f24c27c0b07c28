"""Looks for numbers that meet every line of a proof at its first steps, and break the statement."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import sympy

from fwtheory.claims.claim import Line
from fwtheory.claims.reasoning.deriving import Reasoner
from fwtheory.claims.reasoning.numbers import Numbers, as_sympy, variable_of
from fwtheory.claims.reasoning.timeline import Timeline, is_ruled_out, last_named_step
from fwtheory.claims.symbols import D_K, beta, h_1
from fwtheory.formulas.notation import VECTORS, key_of
from fwtheory.smt.queries import Query

_LATEST_NAMED_STEP = 30
_FURTHER_STEPS = (0, 1, 2, 6)


@dataclass(frozen=True)
class Gap:
    """At `step` the numbers break `goal`. They meet the lines up to step `until`. None is for ever.

    formulas: in that case, each quantity as a function of t.
    """

    goal: Line
    step: int
    until: int | None
    timeline: Timeline
    numbers: Numbers
    formulas: Mapping[Any, Any] = field(default_factory=dict)


def early_gap(reasoner: Reasoner, goal: Line) -> Gap | None:
    named = last_named_step([goal, *reasoner.premises])
    if named > _LATEST_NAMED_STEP:
        return None
    for step in [*range(1, named), *(named + further for further in _FURTHER_STEPS)]:
        if is_ruled_out(goal, step):
            continue
        # A line at the next step may yet bound a quantity of this one.
        until, timeline = max(step, named) + 1, reasoner.timeline()
        target, lines = timeline.placed(goal, step), timeline.asserted(reasoner.premises, range(1, until + 1))
        query = timeline.query(target, lines, reasoner.divisors(goal))
        if (
            reasoner.solver.decide(replace(query, expands_norms=False).script, reasoner.effort).status
            == "unsat"
        ):
            continue
        if numbers := counterexample(reasoner, timeline, query):
            return Gap(goal, step, until, timeline, numbers)
    return None


def counterexample(reasoner: Reasoner, timeline: Timeline, query: Query) -> Numbers | None:
    """Numbers that have been checked with the real functions."""
    for attempt in _attempts(timeline, query):
        numbers = solution(reasoner, timeline, attempt)
        if numbers is None:
            continue
        if numbers.is_counterexample():
            return numbers
        narrowed = _narrowed(timeline, numbers)
        for again in (narrowed, replace(narrowed, premises=_with_room(narrowed.premises, timeline))):
            closer = solution(reasoner, timeline, again)
            if closer is None:
                break
            closer.query = attempt
            if closer.is_counterexample():
                return closer
    return None


def solution(reasoner: Reasoner, timeline: Timeline, query: Query) -> Numbers | None:
    answer = reasoner.solver.decide(query.script, reasoner.effort)
    return Numbers(query, query.values(answer), timeline.unknowns) if answer.status == "sat" else None


def constants_of(timeline: Timeline) -> list[Any]:
    return [
        symbol for symbol, (_, step) in timeline.unknowns.items() if step is None and symbol not in VECTORS
    ]


def plain_choices(constants: Sequence[Any]) -> list[list[Any]]:
    """Conditions on the constants, from those that read best and are easiest to solve, to none."""
    constants = [each for each in constants if each != h_1]
    ones = [sympy.Eq(variable_of(each), 1) for each in constants]
    scaled = [one for each, one in zip(constants, ones, strict=True) if each in (beta, D_K)]
    positive = [sympy.Gt(variable_of(each), 0, evaluate=False) for each in constants]
    return [ones, [*scaled, *positive], []] if constants else [[]]


def _attempts(timeline: Timeline, query: Query) -> Iterator[Query]:
    dimensions = (1, 2) if VECTORS & timeline.unknowns.keys() else (1,)
    for choice in plain_choices(constants_of(timeline)):
        for dimension in dimensions:
            yield replace(query, dimension=dimension).with_given(choice)


def _narrowed(timeline: Timeline, numbers: Numbers) -> Query:
    """With the constants and the counts fixed, the solver can be told what exp and the like are there."""
    query = numbers.query
    counts = [symbol for symbol in query.whole if symbol in timeline.unknowns]
    values = {symbol: as_sympy(numbers[key_of(symbol)]) for symbol in constants_of(timeline)}
    values |= {symbol: as_sympy(numbers[key_of(symbol)]).floor() for symbol in counts}
    pinned = {variable_of(symbol): value for symbol, value in values.items()}
    facts = Numbers(query, pinned, values).enclosures(values)
    return query.with_given([*(sympy.Eq(*pair, evaluate=False) for pair in pinned.items()), *facts])


def _with_room(premises: Sequence[Any], timeline: Timeline) -> list[Any]:
    """Numbers that meet a line with equality may miss it once they are rounded."""

    def strictly(premise: Any) -> Any:
        if isinstance(premise, sympy.Implies):
            return sympy.Implies(premise.args[0], strictly(premise.args[1]), evaluate=False)
        if isinstance(premise, sympy.Le | sympy.Ge):
            return sympy.Lt(premise.lts, premise.gts, evaluate=False)
        return premise

    return [premise if premise in timeline.facts else strictly(premise) for premise in premises]

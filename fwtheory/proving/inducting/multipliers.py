"""Finds multipliers that are functions of t. A linear program at one t says which facts to use."""

import itertools
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Any

import numpy as np
from flint import fmpq

from fwtheory.exact.arrays import ZERO
from fwtheory.proving.checker.generic.facts import HERE, NEXT, GenericFacts
from fwtheory.proving.checker.generic.in_t import InT, Varies, value_at
from fwtheory.proving.checker.generic.step import NOW
from fwtheory.proving.checker.recording import ORIGIN
from fwtheory.proving.checker.stretch import NoFact
from fwtheory.proving.checker.sums import Sum, combined

# Not whole numbers, at which some factor might vanish by chance.
_TRIED_AT = (fmpq(97, 7), fmpq(1361, 13))
_NEGLIGIBLE = 1e-9
# Among equally good proofs, the one with the least sum of multipliers is the plainest.
_COST_OF_A_FACT = 1e-6
_LENGTHS = ("D_star", "D_F", "D_L", "D_K")


class Cone:
    """The sums of multiples of a generic step's facts."""

    def __init__(self, facts: GenericFacts) -> None:
        self.facts, self._forms = facts, dict[str, Sum]()
        for name in dict.fromkeys(_names(facts)):
            with suppress(NoFact):
                if (form := facts.fact(name)) and form not in self._forms.values():
                    self._forms[name] = form
        self._rows = {
            key: i for i, key in enumerate(dict.fromkeys(k for f in self._forms.values() for k in f))
        }
        self._matrices: dict[fmpq, Any] = {}

    def multipliers(
        self, slack: Sum, allowances: Sequence[Sum] = ()
    ) -> tuple[dict[str, Any], list[Any]] | None:
        """Those of the facts, and the least multiples of `allowances` that make the slack a sum of facts."""
        if not all(key in self._rows for form in (slack, *allowances) for key in form):
            return None
        columns: dict[Any, Sum] = {i: combined((-1, form)) for i, form in enumerate(allowances)}
        columns |= self._forms
        for step in _TRIED_AT:
            if (used := self._support(slack, allowances, step)) is None:
                continue
            with suppress(Varies):
                found = _solution({name: form for name, form in columns.items() if name in used}, slack)
                if found is not None and not any(each < 0 for each in found.values()):
                    allowed = [found.pop(i, ZERO) for i in range(len(allowances))]
                    return {name: each for name, each in found.items() if each != 0}, allowed
        return None

    def _support(self, slack: Sum, allowances: Sequence[Sum], step: fmpq) -> set[Any] | None:
        from scipy.optimize import linprog

        if step not in self._matrices:
            self._matrices[step] = np.column_stack(
                [self._column(form, step) for form in self._forms.values()]
            )
        matrix = np.column_stack([self._matrices[step], *(-self._column(form, step) for form in allowances)])
        costs = [_COST_OF_A_FACT] * len(self._forms) + [1] * len(allowances)
        right = self._column(slack, step)
        size = np.abs(right).max()
        if not 0 < size < np.inf:
            return set()
        found = linprog(np.array(costs) * 1e3, A_eq=matrix, b_eq=right / size, method="highs-ds")
        if not found.success:
            return None
        names = [*self._forms, *range(len(allowances))]
        return {name for name, value in zip(names, found.x, strict=True) if value > _NEGLIGIBLE}

    def _column(self, form: Sum, step: fmpq) -> Any:
        column = np.zeros(len(self._rows))
        for key, factor in form.items():
            with suppress(ZeroDivisionError, OverflowError):  # the exact solution will then fail
                column[self._rows[key]] = float(value_at(factor, step))
        return column


def _names(facts: GenericFacts) -> Iterator[str]:
    step = facts.step
    answers = [call.answer for call in step.move.calls]
    probed = [ORIGIN, HERE, NEXT, *step.move.probes]
    lowest = [f"w{NOW}", f"w{NOW + 1}"] if step.means else []
    points = list(dict.fromkeys([*probed, *step.places, *answers, *map(facts.gap_vertex, (HERE, NEXT))]))
    for one, other in itertools.permutations(probed, 2):
        yield from (f"upper {one} {other}", f"lower {one} {other}")
    for one, other in itertools.combinations(points, 2):
        yield from (f"{kind} {one} {other}" for kind in ("diameter", "square", "level"))
    for point in (*points, *lowest):
        yield from (f"{kind} {answer[1:]} {point}" for answer in answers for kind in ("lmo", "nearest"))
        yield from (
            f"linear {NOW} {point}",
            f"linear {NOW + 1} {point}",
            f"optimal {point}",
            f"reach {point}",
        )
        yield from (f"lowest {iterate} {point}" for iterate in (HERE, NEXT))
    for iterate in (HERE, NEXT):
        yield from (f"minorant {iterate} {point}" for point in probed)
        yield from (f"variance {iterate}", f"mixed {iterate}")
    yield from (f"cover {answer[1:]}" for answer in answers)
    yield from ("spread", "nonnegative spread", f"descent {NOW}", f"model {NOW}", f"segment {NOW}")
    yield from (f"stationary {NOW} {end}" for end in (HERE, f"v{NOW}"))
    yield from (f"order {one} {other}" for one, other in itertools.combinations(_LENGTHS, 2))
    yield from (f"nonnegative {name}" for name in _LENGTHS)


def _solution(columns: dict[Any, Sum], right: Sum) -> dict[Any, Any] | None:
    """By elimination. The key None holds an equation's right side."""
    keys = dict.fromkeys(key for form in (right, *columns.values()) for key in form)
    sides = {**columns, None: right}
    equations = [{name: form[key] for name, form in sides.items() if key in form} for key in keys]
    solved: dict[Any, Sum] = {}
    for name in columns:
        having = [each for each in equations if name in each]
        if not having:
            continue
        pivot = min(having, key=lambda each: (isinstance(each[name], InT), len(each)))
        row = combined((1 / pivot[name], pivot))
        equations = [_without(name, each, row) for each in equations]
        solved = {other: _without(name, each, row) for other, each in solved.items()} | {name: row}
    return None if any(equations) else {name: row.get(None, ZERO) for name, row in solved.items()}


def _without(name: Any, equation: Sum, row: Sum) -> Sum:
    return combined((1, equation), (-equation[name], row)) if name in equation else equation

"""The questions that an induction puts to the SMT solver. They are about a few real numbers and t."""

from collections.abc import Iterator, Sequence
from typing import Any

import sympy
from flint import fmpq

from fwtheory.claims.symbols import D_K, best_gap, beta, eta, gap, gap_next, h, min_so_far, t
from fwtheory.claims.tightness import substituted, written_out
from fwtheory.exact import real
from fwtheory.exact.short import round_down
from fwtheory.formulas.compiling import comparison
from fwtheory.formulas.notation import STANDARD, VECTORS, key_of
from fwtheory.formulas.shifting import Shifted, moved, place_of, placed
from fwtheory.proving.checker.generic.step import schedule_formula
from fwtheory.proving.checker.goals import Subject
from fwtheory.smt.queries import Query

# The logarithms of these are told to the solver, which otherwise knows only that of 1.
_LANDMARKS = (2, 3, 8)


class Statement:
    """A claim's relations and conditions, with its definitions and its schedule written out.

    offsets: the steps that it speaks of, counted from t.
    """

    def __init__(self, subject: Subject) -> None:
        self._claim, self._schedule = subject.claim, schedule_formula(subject)
        self.relations = [self._written_out(each) for each in self._claim.relations]
        self.conditions = [
            self._written_out(each) for each in (*self._claim.hypotheses, *self._claim.conditions)
        ]
        self.symbols = {
            symbol for each in (*self.relations, *self.conditions) for symbol in each.free_symbols
        }
        self.offsets = offsets_in(self.symbols)

    def _written_out(self, relation: Any) -> Any:
        standard = {eta: self._schedule, min_so_far(gap): best_gap}
        return substituted(written_out(relation, self._claim.definitions), standard)

    def for_solver(self, relation: Any) -> Any:
        """A user's quantity gets a new symbol. It may have a standard name, or break its declared sign."""
        renamed = {}
        for symbol in relation.free_symbols - VECTORS:
            plain = place_of(symbol).symbol
            if STANDARD.get(plain.name) != plain or key_of(plain) in self._claim.definitions:
                renamed[symbol] = sympy.Symbol(
                    f"own {symbol.name} {sorted(symbol.assumptions0.items())}", real=True
                )
        return substituted(relation, renamed)


def offsets_in(symbols: set[Any]) -> range:
    shifts = [place_of(symbol).step - t for symbol in symbols]
    whole = [0, *(int(shift) for shift in shifts if shift.is_Integer)]
    return range(min(whole), max(whole) + 1)


def weakly(relation: Any) -> Any:
    """`smaller <= larger`, which is all that a sum of facts or a base can show."""
    sides = comparison(relation)
    return sympy.Le(sides.smaller, sides.larger, evaluate=False)


def step_query(index: int, invariants: Sequence[Any], lemmas: Sequence[Any], first: int) -> Query:
    """That this invariant passes from t to t + 1, where those before it have done so."""
    goal, offsets = moved(invariants[index], t + 1), offsets_in(invariants[index].free_symbols)
    premises = [*invariants[: index + 1], *(moved(each, t + 1) for each in invariants[:index])]
    premises += _at(lemmas, offsets)
    return _query(goal, premises, [t >= first], offsets)


def conclusion_queries(
    statement: Statement, invariants: Sequence[Any], lemmas: Sequence[Any], links: Sequence[Any], first: int
) -> list[Query]:
    """That each relation holds from t = `first` on. `links` are those of them that are lemmas."""
    premises = [*_at([*invariants, *lemmas], statement.offsets), *map(statement.for_solver, links)]
    given = [t >= first, *map(statement.for_solver, statement.conditions)]
    goals = map(statement.for_solver, statement.relations)
    return [_query(goal, premises, given, statement.offsets) for goal in goals]


def _at(relations: Sequence[Any], offsets: range) -> list[Any]:
    return [moved(each, t + offset) if offset else each for offset in offsets for each in relations]


def _query(goal: Any, premises: list[Any], given: list[Any], offsets: range) -> Query:
    premises = [*premises, *_at(list(_of_gaps(goal)), offsets)]
    premises += _of_logarithms([goal, *premises])
    is_positive = sympy.Gt(beta, 0, evaluate=False)
    return Query(
        goal=by_place(goal),
        premises=list(dict.fromkeys(map(by_place, premises))),
        given=[is_positive, *map(by_place, given)],
        whole=[t],
    )


def by_place(formula: Any) -> Any:
    """before(h_next) is h, at the steps where it exists."""
    return substituted(formula, {each: placed(*place_of(each)[:2]) for each in formula.atoms(Shifted)})


def _of_gaps(goal: Any) -> Iterator[Any]:
    """What is true of the gaps and is not linear."""
    named = {place_of(symbol).symbol for symbol in goal.free_symbols}
    if best_gap in named:
        yield best_gap <= gap
        yield moved(best_gap, t + 1) <= best_gap
        yield moved(best_gap, t + 1) <= gap_next
    elif gap in named:
        # The short step toward the gap's vertex lowers f by one of these, and f cannot fall by more than h.
        yield sympy.Or(gap**2 <= 2 * beta * D_K**2 * h, gap <= 2 * h)


def _of_logarithms(formulas: Sequence[Any]) -> Iterator[Any]:
    logarithms = {each for formula in formulas for each in formula.atoms(sympy.log)}
    for logarithm in sorted(logarithms, key=str):
        if logarithm.free_symbols == {t}:
            for landmark in _LANDMARKS:
                below = round_down(real.ends(real.log(fmpq(landmark), 1))[0], 12)
                bound = sympy.Ge(logarithm, sympy.Rational(int(below.p), int(below.q)), evaluate=False)
                yield sympy.Or(sympy.Lt(logarithm.args[0], landmark, evaluate=False), bound, evaluate=False)

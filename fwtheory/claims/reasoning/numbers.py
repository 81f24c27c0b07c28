"""Checks a solver's numbers with the real functions, in the exact arithmetic that judges a run."""

from collections.abc import Iterable, Mapping
from typing import Any

import sympy
from flint import fmpq

from fwtheory.claims.frames import Frame
from fwtheory.exact.arrays import ZERO, exact
from fwtheory.exact.real import enclose
from fwtheory.formulas.compiling import comparison
from fwtheory.formulas.notation import LENGTHS, VECTORS, key_of
from fwtheory.runtime.errors import NotApplicable, Undecided
from fwtheory.smt.queries import Query

_INEXACT = (sympy.exp, sympy.log, sympy.floor, sympy.ceiling, sympy.factorial)


class Numbers(Frame):
    """The symbols of a query, at the values that `Query.values` gave. Any other is 0."""

    def __init__(self, query: Query, values: Mapping[Any, Any], unknowns: Iterable[Any]) -> None:
        super().__init__()
        self.query = query
        self._definitions = {key_of(symbol): (symbol, value) for symbol, value in query.definitions.items()}
        for symbol in unknowns:
            if symbol in VECTORS:
                entries = [values.get((symbol, axis), 0) for axis in range(query.dimension or 1)]
                self[key_of(symbol)] = exact([_rational(entry) for entry in entries])
            else:
                self[key_of(symbol)] = _rational(values.get(variable_of(symbol), 0))

    def __missing__(self, key: str) -> Any:
        symbol, formula = self._definitions[key]
        if symbol not in VECTORS:
            self[key] = self.evaluate(formula**2 if symbol in LENGTHS else formula)
        elif formula == 0:
            self[key] = exact([ZERO] * (self.query.dimension or 1))
        else:
            self[key] = self.evaluate_vector(formula)
        return self[key]

    def truth(self, formula: Any) -> bool | None:
        """None, where it is undefined or too close to call."""
        try:
            return comparison(formula).truth(self)
        except (NotApplicable, Undecided):
            return None

    def is_met(self, premise: Any) -> bool:
        """One that is undefined is met, since a run would excuse it."""
        try:
            while isinstance(premise, sympy.Implies):
                condition, premise = premise.args
                if not comparison(condition).truth(self):
                    return True
            return comparison(premise).truth(self)
        except NotApplicable:
            return True
        except Undecided:
            return False

    def is_counterexample(self) -> bool:
        query = self.query
        if any(self[key_of(symbol)].q != 1 for symbol in query.whole if key_of(symbol) in self):
            return False
        if not all(map(self.truth, query.given)) or self.truth(query.goal) is not False:
            return False
        return all(map(self.is_met, query.premises))

    def enclosures(self, fixed: Iterable[Any]) -> list[Any]:
        """Narrow bounds on each exp, log, power and floor that depends on the `fixed` symbols alone."""
        query, known, facts = self.query, set(fixed), []

        def is_known(part: Any) -> bool:
            return all(
                each in known or (each in query.definitions and is_known(query.definitions[each]))
                for each in part.free_symbols
            )

        formulas = [query.goal, *query.given, *query.premises, *query.definitions.values()]
        atoms = {atom for formula in formulas for atom in formula.atoms(sympy.Pow, *_INEXACT)}
        for atom in sorted(atoms, key=str):
            if (atom.is_Pow and atom.exp.is_Rational) or not is_known(atom):
                continue
            try:
                lo, hi = map(as_sympy, enclose(self.evaluate(atom)))
            except (NotApplicable, Undecided):
                continue
            facts += [sympy.Le(lo, atom, evaluate=False), sympy.Le(atom, hi, evaluate=False)]
        return facts


def variable_of(symbol: Any) -> Any:
    """What a solver and a frame hold of it: of a length, its square."""
    return symbol**2 if symbol in LENGTHS else symbol


def as_sympy(number: fmpq) -> Any:
    return sympy.Rational(int(number.p), int(number.q))


def _rational(number: Any) -> fmpq:
    return fmpq(int(number.numerator), int(number.denominator))

"""The query that asks whether a line follows from others at one step, whichever step that is."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import partial
from typing import Any

import sympy

from fwtheory.claims.claim import Claim, Free, Line
from fwtheory.claims.symbols import dot, h_next, norm, rho, t, v, x, x_next, x_star
from fwtheory.formulas.compiling import choice, conjuncts
from fwtheory.formulas.notation import VECTORS, key_of, vector
from fwtheory.formulas.vectors import linear_terms
from fwtheory.methods.registry import find_method
from fwtheory.proving.checker.step_facts import SCOPE, TRIED_ANSWER, Fact, StepModel
from fwtheory.smt.queries import Query


class OneStep:
    """Every value at another step is an unknown of its own here."""

    def __init__(self, claim: Claim, model: StepModel) -> None:
        self._claim, self._model = claim, model
        self._formulas: dict[Line, Any] = {}
        self._unknowns: dict[tuple[Any, bool], set[Any]] = {}

    def query(self, goal: Line, premises: Sequence[Line], *, hides_definitions: bool = False) -> Query:
        """Where it `hides_definitions`, the goal's defined numbers are any numbers, which is often easier."""
        stated, *known = map(self._formula, (goal, *premises))
        known += _cauchy_schwarz(stated)
        hidden = self._surely_defined(goal) if hides_definitions else set()
        definitions = self._definitions([stated, *known, *self._claim.hypotheses], hidden)
        known += _doubled_exponents([stated, *definitions.values()])
        given = [t >= 1, *SCOPE, *map(self._in_offsets, self._claim.hypotheses)]
        for symbol in _in_order([stated, *known, *definitions.values()]):
            if isinstance(free := self._claim.definitions.get(key_of(symbol)), Free):
                given.append(sympy.Le(sympy.Rational(str(free.least)), symbol, evaluate=False))
                given.append(sympy.Le(symbol, sympy.Rational(str(free.most)), evaluate=False))
        return Query(goal=stated, premises=known, given=given, definitions=definitions, whole=[t])

    def unknowns(self, line: Line, *, hides_definitions: bool = False) -> set[Any]:
        """The symbols of a line's relation, and those of their definitions."""
        key = line.relation, hides_definitions
        if key not in self._unknowns:
            formula = self._in_offsets(line.relation)
            formulas = [] if hides_definitions else self._definitions([formula], set()).values()
            self._unknowns[key] = set(_in_order([formula, *formulas]))
        return self._unknowns[key]

    def _formula(self, line: Line) -> Any:
        if line not in self._formulas:
            conditions = list(conjuncts(line.when))
            first = max(map(self._claim.first_step_of, (line.relation, *conditions)))
            if first > 1:
                conditions.append(t >= first)
            relation, *conditions = map(self._in_offsets, (line.relation, *conditions))
            self._formulas[line] = _guarded(relation, conditions)
        return self._formulas[line]

    def _definition(self, symbol: Any) -> Any:
        formula = self._model.definitions.get(symbol, self._claim.definitions.get(key_of(symbol)))
        return formula if isinstance(formula, sympy.Basic) else None

    def _definitions(self, formulas: Iterable[Any], hidden: set[Any]) -> dict[Any, Any]:
        found: dict[Any, Any] = {}
        pending = _in_order(formulas)
        while pending:
            symbol = pending.pop()
            if symbol in found or (formula := self._definition(symbol)) is None:
                continue
            if symbol in hidden:  # its formula may have either sign, whatever the symbol declares
                found[symbol] = sympy.Symbol(f"model any {symbol}", real=True)
            else:
                found[symbol] = self._in_offsets(formula)
                pending += _in_order([found[symbol]])
        return found

    def _surely_defined(self, goal: Line) -> set[Any]:
        """Those that have a value wherever the goal fails. A premise says nothing where another has none."""
        parts = [self._in_offsets(part) for part in (goal.relation, *conjuncts(goal.when))]
        defined = set(_in_order(part for part in parts if not part.has(sympy.Piecewise, choice)))
        methods = map(find_method, self._claim.methods)
        if (
            h_next in defined
            and all(each.traits.takes_rho for each in methods)
            and not self._claim.allows_search
        ):
            defined.add(rho)  # or the step would not have been taken
        return defined

    def _in_offsets(self, formula: Any) -> Any:
        """With each point as an offset from another, so that the origin drops out of the inner products."""
        products = formula.atoms(dot, norm)
        offsets = {
            each: each.func(*(_offsets(part, self._vector) for part in each.args)) for each in products
        }
        return _replaced(formula, offsets)

    def _vector(self, symbol: Any) -> Any:
        formula = self._definition(symbol)
        return _offset_of(symbol, self._model) if formula is None else formula


def fact_queries(fact: Fact, model: StepModel) -> Iterator[Query]:
    """Either shows that a fact follows from its grounds, whatever a claim's definitions are.

    In the first, each inner product is a number of its own. That is enough for some, and far easier.
    """
    lines = [fact.line, *(model.facts[name].line for name in fact.grounds)]
    products = sorted({each for line in lines for each in line.relation.atoms(dot, norm)}, key=str)
    numbers = {each: sympy.Symbol(str(each), real=True) for each in products if isinstance(each, dot)}
    lengths = (each for each in products if isinstance(each, norm))
    numbers |= {each: sympy.sqrt(sympy.Symbol(f"{each} squared", nonnegative=True)) for each in lengths}
    goal, *grounds = (_guarded(_replaced(line.relation, numbers), conjuncts(line.when)) for line in lines)
    yield Query(goal=goal, premises=grounds, given=SCOPE)
    offset_of = partial(_offset_of, model=model)
    offsets = {each: each.func(*(_offsets(part, offset_of) for part in each.args)) for each in products}
    goal, *grounds = (_guarded(_replaced(line.relation, offsets), conjuncts(line.when)) for line in lines)
    yield Query(goal=goal, premises=grounds, given=SCOPE)


def _cauchy_schwarz(formula: Any) -> list[Any]:
    """For the two vectors of each norm that has two, which bounds its mixed term."""
    combined = (_in_order([each]) for each in formula.atoms(norm))
    pairs = {tuple(symbol for symbol in symbols if symbol in VECTORS) for symbols in combined}
    pairs = {pair for pair in pairs if len(pair) == 2}
    return [dot(a, b) ** 2 <= norm(a) ** 2 * norm(b) ** 2 for a, b in sorted(pairs, key=str)]


def _doubled_exponents(formulas: Sequence[Any]) -> list[Any]:
    """exp(2a) is exp(a)², which is how a square root of a linear rate is often written."""
    powers = sorted({each for formula in formulas for each in formula.atoms(sympy.exp)}, key=str)
    pairs = [(a, b) for a in powers for b in powers if sympy.expand(a.exp - 2 * b.exp) == 0]
    return [sympy.Eq(a, sympy.Pow(b, 2, evaluate=False), evaluate=False) for a, b in pairs]


def _guarded(relation: Any, conditions: Sequence[Any]) -> Any:
    for condition in reversed(conditions):
        relation = sympy.Implies(condition, relation, evaluate=False)
    return relation


def _replaced(formula: Any, products: Mapping[Any, Any]) -> Any:
    """SymPy is kept from settling a relation by the signs that its symbols declare."""
    if formula.is_Relational:
        return formula.func(*(side.xreplace(products) for side in formula.args), evaluate=False)
    return formula.xreplace(products)


def _offsets(combination: Any, formula_of: Callable[[Any], Any]) -> Any:
    factors: dict[Any, Any] = {}
    pending = linear_terms(combination)
    while pending:
        factor, symbol = pending.pop()
        if (formula := formula_of(symbol)) is None:
            factors[symbol] = factors.get(symbol, 0) + factor
        else:
            pending += [(factor * inner, name) for inner, name in linear_terms(formula)]
    return sympy.Add(*(sympy.expand_mul(factor.doit()) * symbol for symbol, factor in factors.items()))


def _offset_of(symbol: Any, model: StepModel) -> Any:
    """Any vector is another plus their difference, so the choice only decides how hard a query is."""
    if symbol in model.face_points:
        return x_star + vector(f"model to {symbol}", "the way from x*")
    if symbol in (x_star, v, x_next, TRIED_ANSWER):
        return x + vector(f"model to {symbol}", "the way from x_t")
    return None


def _in_order(formulas: Iterable[Any]) -> list[Any]:
    """Their symbols, sorted, so that a query is the same text in every process."""
    symbols = set().union(*(formula.free_symbols for formula in formulas))
    return sorted(symbols, key=lambda symbol: symbol.name)

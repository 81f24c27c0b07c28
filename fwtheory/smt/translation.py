"""Turns SymPy formulas into SMT-LIB terms.

A formula may be undefined, as 1/0 and log(0) are, and a run then excuses the step. So each term comes with
the condition under which it is defined, and a relation may hold, fail, or do neither.
"""

from collections import Counter
from collections.abc import Collection, Iterable, Mapping
from functools import reduce
from operator import or_
from typing import Any, NamedTuple

import sympy

from fwtheory.formulas.compiling import choice
from fwtheory.formulas.notation import LENGTHS, VECTORS
from fwtheory.formulas.vectors import dot, linear_terms, norm
from fwtheory.runtime.errors import Cause, Undecided
from fwtheory.smt.functions import Functions
from fwtheory.smt.script import (
    FALSE,
    ONE,
    TRUE,
    ZERO,
    Script,
    all_of,
    any_of,
    call,
    number,
    product,
    total,
)

_LARGEST_POWER = 64
_MIRRORED = {"<": ">", "<=": ">=", ">": "<", ">=": "<=", "==": "==", "!=": "!="}
_OPPOSITE = {"<": ">=", "<=": ">", ">": "<=", ">=": "<", "==": "!=", "!=": "=="}
_SIGNS = {"<": "<", "<=": "<=", ">": ">", ">=": ">=", "==": "=", "!=": "distinct"}


class Detail(NamedTuple):
    """How much the solver is told. See `Query`."""

    dimension: int | None
    expands_norms: bool
    opaque: Collection[Any]


class Term(NamedTuple):
    value: str
    is_defined: str = TRUE


class Quotient(NamedTuple):
    """A term over the product of others, which are not 0 where it is defined."""

    above: Term
    below: Counter[str]

    def over(self, common: Counter[str]) -> str:
        return product(self.above.value, *(common - self.below).elements())


class Truth(NamedTuple):
    holds: str
    fails: str

    def negated(self) -> "Truth":
        return Truth(self.fails, self.holds)


def _both(parts: Iterable[Truth]) -> Truth:
    holds, fails = zip(*parts, strict=True)
    return Truth(all_of(*holds), any_of(*fails))


def _either(parts: Iterable[Truth]) -> Truth:
    return _both(part.negated() for part in parts).negated()


def _defined(parts: Iterable[Term]) -> str:
    return all_of(*(part.is_defined for part in parts))


def _opposite(relation: Any) -> Any:
    return sympy.Rel(*relation.args, _OPPOSITE[relation.rel_op], evaluate=False)


def _raised(base: Quotient, exponent: int) -> Quotient:
    above, below, is_defined = [base.above.value], list(base.below.elements()), base.above.is_defined
    if exponent < 0:
        above, below, is_defined = below, above, all_of(is_defined, call("distinct", above[0], ZERO))
    return Quotient(Term(product(*above * abs(exponent)), is_defined), Counter(below * abs(exponent)))


def _up_to_sign(vector: Any) -> Any:
    """The same for x − v as for v − x. Other factors stay as written, since one may be undefined."""
    if not vector.free_symbols <= VECTORS:
        return vector
    plain = vector.doit()
    return frozenset([plain, -plain])


class Translation:
    """`definitions` give some symbols a formula, and those in `whole` are whole numbers.

    Any other symbol is a real number with the sign that it was declared with, or a vector.
    """

    def __init__(self, definitions: Mapping[Any, Any], whole: Iterable[Any], detail: Detail) -> None:
        self.script = Script()
        self.functions = Functions(self.script)
        # By a symbol, the square of a length, the `dot` of two symbols, or a vector and a coordinate.
        self.variables: dict[Any, str] = {}
        self._definitions, self._whole = definitions, frozenset(whole)
        self._dimension, self._expands_norms, self._opaque = detail
        self._assumed: set[Any] = set()
        self._terms: dict[Any, Term] = {}
        self._squares: dict[Any, Term] = {}
        self._inner_products: list[tuple[Any, Any, Term]] = []

    def assume(self, condition: Any) -> None:
        self.script.state(self.truth(condition).holds)
        self._assumed.add(condition)
        if isinstance(condition, sympy.Rel):
            self._assumed.add(
                sympy.Rel(condition.rhs, condition.lhs, _MIRRORED[condition.rel_op], evaluate=False)
            )

    def rules_out(self, premise: Any) -> bool:
        """Whether it is an implication from the opposite of something that is assumed."""
        if not isinstance(premise, sympy.Implies):
            return False
        condition, rest = premise.args
        return (isinstance(condition, sympy.Rel) and _opposite(condition) in self._assumed) or self.rules_out(
            rest
        )

    def truth(self, formula: Any) -> Truth:
        if formula is sympy.true or formula is True:
            return Truth(TRUE, FALSE)
        if formula is sympy.false or formula is False:
            return Truth(FALSE, TRUE)
        if isinstance(formula, sympy.Rel):
            return self._comparison(formula.lhs, _SIGNS[formula.rel_op], formula.rhs)
        if not isinstance(formula, sympy.And | sympy.Or | sympy.Not | sympy.Implies | sympy.ITE):
            raise Undecided(Cause.OUTSIDE_MODEL, f"the solver cannot take {formula}")
        parts = [self.truth(part) for part in formula.args]
        if isinstance(formula, sympy.And):
            return _both(parts)
        if isinstance(formula, sympy.Or):
            return _either(parts)
        if isinstance(formula, sympy.Not):
            return parts[0].negated()
        if isinstance(formula, sympy.Implies):
            return _either([parts[0].negated(), parts[1]])
        test, then, otherwise = parts
        return Truth(
            *(
                any_of(all_of(test.holds, a), all_of(test.fails, b))
                for a, b in zip(then, otherwise, strict=True)
            )
        )

    def term(self, expression: Any) -> Term:
        if expression not in self._terms:
            self._terms[expression] = self._translate(expression)
        return self._terms[expression]

    def state_cauchy_schwarz(self) -> None:
        """For each inner product whose two vectors' norms occur as well."""
        for left, right, inner in self._inner_products:
            squares = [self._squares.get(_up_to_sign(side)) for side in (left, right)]
            if squares[0] and squares[1]:
                bound = product(squares[0].value, squares[1].value)
                self.script.state(call("<=", product(inner.value, inner.value), bound))

    def _comparison(self, left: Any, sign: str, right: Any) -> Truth:
        if all(self._is_length(side) or (side.is_Rational and side >= 0) for side in (left, right)):
            sides = self.term(left**2), self.term(right**2)
        else:
            sides = self._without_denominators(left, right)
        if self._is_whole(left) and self._is_whole(right):
            self.functions.keep_apart(sides[0].value, sides[1].value)
        test = call(sign, sides[0].value, sides[1].value)
        return Truth(all_of(_defined(sides), test), all_of(_defined(sides), call("not", test)))

    def _without_denominators(self, left: Any, right: Any) -> tuple[Term, Term]:
        """Both sides times a positive number. An inverse would be one more variable for the solver."""
        sides = self._quotient(left), self._quotient(right)
        common = sides[0].below | sides[1].below
        common.update([factor for factor, count in common.items() if count % 2])
        first, second = (Term(side.over(common), side.above.is_defined) for side in sides)
        return first, second

    def _quotient(self, expression: Any) -> Quotient:
        if expression in self._definitions and expression not in self._opaque:
            return self._quotient(sympy.S.Zero + self._definitions[expression])
        if expression.is_Add or expression.is_Mul:
            parts = [self._quotient(part) for part in expression.args]
            is_defined = _defined(part.above for part in parts)
            if expression.is_Mul:
                above = product(*(part.above.value for part in parts))
                return Quotient(Term(above, is_defined), sum((part.below for part in parts), Counter()))
            common = reduce(or_, (part.below for part in parts))
            return Quotient(Term(total(*(part.over(common) for part in parts)), is_defined), common)
        if expression.is_Pow and expression.exp.is_Integer and 0 < abs(expression.exp) <= _LARGEST_POWER:
            if expression.exp == 2 and (radicand := self._radicand(expression.base)) is not None:
                return Quotient(Term(self.term(radicand).value, self.term(expression).is_defined), Counter())
            if not self._is_length(expression.base):
                return _raised(self._quotient(expression.base), int(expression.exp))
            if expression.exp < 0:
                length = self._power(expression.base, -expression.exp)
                return _raised(Quotient(length, Counter()), -1)
        return Quotient(self.term(expression), Counter())

    def _radicand(self, symbol: Any) -> Any:
        """Where the symbol is defined as a square root. Its square then needs no variable for the root."""
        meaning = None if symbol in self._opaque else self._definitions.get(symbol)
        if isinstance(meaning, sympy.Piecewise):
            possible = self._possible(meaning.args)
            meaning = possible[0][0] if possible and possible[0][1] is sympy.true else None
        return meaning.base if isinstance(meaning, sympy.Pow) and meaning.exp == sympy.S.Half else None

    def _is_whole(self, expression: Any) -> bool:
        if expression in self._definitions:
            return self._is_whole(self._definitions[expression])
        if expression.is_Add or expression.is_Mul or isinstance(expression, sympy.Min | sympy.Max):
            return all(map(self._is_whole, expression.args))
        is_rounded = isinstance(expression, sympy.floor | sympy.ceiling)
        return bool(expression.is_Integer or is_rounded or expression in self._whole)

    def _translate(self, expression: Any) -> Term:
        if expression.is_Rational:
            return Term(number(expression))
        if expression in (sympy.zoo, sympy.nan):
            return Term(ZERO, FALSE)
        if expression is sympy.E:
            return Term(self.functions.exp(ONE))
        if self._is_length(expression):
            return self._power(expression, sympy.S.One)
        if expression.is_Symbol and expression not in VECTORS:
            return self._symbol(expression)
        if expression.is_Pow:
            return self._power(*expression.args)
        if isinstance(expression, dot):
            return self._inner(*expression.args)
        if isinstance(expression, sympy.Piecewise):
            pieces = self._possible(expression.args)
            return self._cases([(self.term(value), self.truth(test)) for value, test in pieces])
        if isinstance(expression, choice):
            left, right, then, otherwise = expression.args
            test = self._comparison(left, "<=", right)
            return self._cases([(self.term(then), test), (self.term(otherwise), Truth(TRUE, FALSE))])
        return self._function(expression)

    def _function(self, expression: Any) -> Term:
        parts = [self.term(part) for part in expression.args]
        values, is_defined = [part.value for part in parts], _defined(parts)
        match expression:
            case sympy.Add():
                value = total(*values)
            case sympy.Mul():
                value = product(*values)
            case sympy.Min():
                value = self._extreme("<=", values)
            case sympy.Max():
                value = self._extreme(">=", values)
            case sympy.Abs():
                value = self._extreme(">=", [values[0], call("-", values[0])])
            case sympy.floor():
                value = self.functions.floor(values[0])
            case sympy.ceiling():
                value = call("-", self.functions.floor(call("-", values[0])))
            case sympy.factorial():
                value = self.functions.factorial(values[0])
                is_defined = all_of(is_defined, call(">=", values[0], ZERO))
                if not self._is_whole(expression.args[0]):
                    raise Undecided(Cause.OUTSIDE_MODEL, f"{expression} may be of a fraction")
            case sympy.exp():
                value = self.functions.exp(values[0])
            case sympy.log() if len(values) == 1:
                value = self.functions.log(values[0])
                is_defined = all_of(is_defined, call(">", values[0], ZERO))
            case _:
                raise Undecided(Cause.OUTSIDE_MODEL, f"the solver cannot take {expression}")
        return Term(value, is_defined)

    def _extreme(self, sign: str, values: list[str]) -> str:
        return reduce(lambda a, b: self.script.define("extreme", call("ite", call(sign, a, b), a, b)), values)

    def _symbol(self, symbol: Any) -> Term:
        if symbol in self._opaque:
            return self._unexplained(symbol)
        if symbol in self._definitions:
            meaning = self.term(sympy.S.Zero + self._definitions[symbol])
            return Term(self.script.define(symbol.name, meaning.value), meaning.is_defined)
        name = self.variables[symbol] = self.script.declare(symbol.name)
        if symbol.is_nonnegative:
            self.script.state(call(">" if symbol.is_positive else ">=", name, ZERO))
        if symbol in self._whole:
            self.functions.note_whole(name)
        return Term(name)

    def _unexplained(self, symbol: Any) -> Term:
        name = self.script.declare(symbol.name)
        if self._is_not_negative(symbol):
            self.script.state(call(">=", name, ZERO))
        return Term(name, self.term(sympy.S.Zero + self._definitions[symbol]).is_defined)

    def _is_not_negative(self, expression: Any) -> bool:
        """By its form alone. The declared sign of a symbol that has a formula is not trusted."""
        if expression in self._definitions:
            return self._is_not_negative(self._definitions[expression])
        if expression.is_Add or expression.is_Mul or isinstance(expression, sympy.Min):
            return all(map(self._is_not_negative, expression.args))
        if isinstance(expression, sympy.Max):
            return any(map(self._is_not_negative, expression.args))
        if isinstance(expression, sympy.Piecewise):
            return all(self._is_not_negative(value) for value, _ in expression.args)
        if expression.is_Pow:
            return self._is_not_negative(expression.base)
        return bool(isinstance(expression, sympy.exp) or (expression.is_Atom and expression.is_nonnegative))

    def _power(self, base: Any, exponent: Any) -> Term:
        if self._is_length(base):
            below, exponent = self._squared_length(base), exponent / 2
        else:
            below = self.term(base)
        if not (exponent.is_Rational and max(abs(exponent.p), exponent.q) <= _LARGEST_POWER):
            return self._general_power(below, self.term(exponent))
        value, is_defined = below
        if exponent.q > 1:
            if not (self._is_length(base) or self._is_not_negative(base)):
                is_defined = all_of(is_defined, call(">=", value, ZERO))
            value = self.functions.root(value, exponent.q)
        if exponent.p < 0:
            is_defined = all_of(is_defined, call("distinct", below.value, ZERO))
            value = self.functions.inverse(value)
        return Term(product(*[value] * abs(exponent.p)), is_defined)

    def _is_length(self, expression: Any) -> bool:
        """As in a run, what is known of a length is its square. That keeps the degrees low."""
        return isinstance(expression, norm) or (expression in LENGTHS and expression not in self._definitions)

    def _squared_length(self, length: Any) -> Term:
        if isinstance(length, norm):
            return self._square(length.args[0])
        if length**2 not in self.variables:
            self.variables[length**2] = self.script.declare(f"{length.name} squared")
            self.script.state(call(">=", self.variables[length**2], ZERO))
        return Term(self.variables[length**2])

    def _general_power(self, base: Term, exponent: Term) -> Term:
        """A negative base needs a whole exponent. The solver may take that to be so, or not."""
        in_domain = any_of(
            call(">", base.value, ZERO),
            all_of(call("=", base.value, ZERO), call(">=", exponent.value, ZERO)),
            all_of(call("<", base.value, ZERO), self.script.declare("is_whole", "Bool")),
        )
        value = self.functions.power(base.value, exponent.value)
        return Term(value, all_of(_defined([base, exponent]), in_domain))

    def _possible(self, pieces: Iterable[Any]) -> list[tuple[Any, Any]]:
        """Without the cases that what is assumed rules out."""
        cases: list[tuple[Any, Any]] = []
        for value, test in pieces:
            if test is sympy.true or test in self._assumed:
                return [*cases, (value, sympy.true)]
            if not (isinstance(test, sympy.Rel) and _opposite(test) in self._assumed):
                cases.append((value, test))
        return cases

    def _cases(self, cases: list[tuple[Term, Truth]]) -> Term:
        result = cases.pop()[0] if cases and cases[-1][1].holds == TRUE else Term(ZERO, FALSE)
        for term, test in reversed(cases):
            value = call("ite", test.holds, term.value, result.value)
            is_defined = any_of(all_of(test.holds, term.is_defined), all_of(test.fails, result.is_defined))
            result = Term(value, is_defined)
        return result

    def _square(self, vector: Any) -> Term:
        key = _up_to_sign(vector)
        if key not in self._squares:
            if self._expands_norms:
                square = self._bilinear(vector, vector)
            else:
                factors = [factor for factor, _ in self._multiples(vector)]
                square = Term(self.script.declare("norm squared"), _defined(factors))
            self._squares[key] = square
            self.script.state(call(">=", square.value, ZERO))
        return self._squares[key]

    def _inner(self, left: Any, right: Any) -> Term:
        if left == right:
            return self._square(left)
        inner = self._bilinear(left, right)
        self._inner_products.append((left, right, inner))
        return inner

    def _bilinear(self, left: Any, right: Any) -> Term:
        summands, factors = [], []
        for a, first in self._multiples(left):
            for b, second in self._multiples(right):
                factors += [a, b]
                summands.append(product(a.value, b.value, self._gram_entry(first, second)))
        return Term(self.script.define("inner", total(*summands)), _defined(factors))

    def _multiples(self, vector: Any) -> list[tuple[Term, Any]]:
        found = []
        for factor, symbol in linear_terms(vector):
            outer = self.term(factor)
            if symbol not in self._definitions:
                found.append((outer, symbol))
                continue
            for inner, name in self._multiples(self._definitions[symbol]):
                found.append((Term(product(outer.value, inner.value), _defined([outer, inner])), name))
        return found

    def _gram_entry(self, first: Any, second: Any) -> str:
        if self._dimension is not None:
            axes = range(self._dimension)
            return total(*(product(self._coordinate(first, i), self._coordinate(second, i)) for i in axes))
        entry = dot(*sorted((first, second), key=sympy.default_sort_key))
        if entry not in self.variables:
            name = self.variables[entry] = self.script.declare(str(entry))
            if first == second:
                self.script.state(call(">=", name, ZERO))
        return self.variables[entry]

    def _coordinate(self, vector: Any, axis: int) -> str:
        if (vector, axis) not in self.variables:
            self.variables[vector, axis] = self.script.declare(f"{vector.name} {axis}")
        return self.variables[vector, axis]

"""Multiplies a formula out, at one step, into terms in quantities. Only a `SIGNED` one can be negative."""

import itertools
import math
from collections.abc import Callable, Mapping
from functools import reduce
from typing import Any, NamedTuple, TypeAlias

import sympy
from flint import fmpq

from fwtheory.exact import real
from fwtheory.exact.arrays import ONE, ZERO
from fwtheory.exact.real import Number, ends
from fwtheory.formulas.compiling import Greatest, Least, comparison, compiled
from fwtheory.formulas.notation import key_of
from fwtheory.runtime.errors import NotApplicable

# Quantities by name, each with its positive exponent.
Monomial: TypeAlias = tuple[tuple[str, fmpq], ...]
Terms: TypeAlias = dict[Monomial, Number]

_EFFORT = 1
_MOST_BRANCHES, _MOST_TERMS = 64, 200
UNIT: Terms = {(): ONE}
# How the names begin of quantities that are built from vectors or from a method's own variables.
SIGNED, SQUARED = "the value of ", "the square of "


class OutsideModel(Exception):
    """Says why the program cannot express a statement."""


class Branch(NamedTuple):
    """Where the formula is defined and no guard is negative, it is top/bottom, with bottom > 0."""

    top: Terms
    bottom: Terms = UNIT
    guards: tuple[Terms, ...] = ()


def is_signed(name: str) -> bool:
    return name.startswith(SIGNED)


def has_signed(terms: Terms) -> bool:
    return any(is_signed(name) for monomial in terms for name, _ in monomial)


def is_known(formula: Any, known: Mapping[str, fmpq]) -> bool:
    return all(key_of(symbol) in known for symbol in formula.free_symbols)


def branches(formula: Any, known: Mapping[str, fmpq], unknown: Mapping[Any, Terms]) -> list[Branch]:
    """One for each way that its min, max and abs can go. Raises NotApplicable if it is never defined."""
    if is_known(formula, known):
        return [Branch(_added({}, {(): compiled(formula)(known, _EFFORT)}))]
    if formula in unknown:
        return [Branch(unknown[formula])]
    if isinstance(formula, sympy.Piecewise):
        for value, test in formula.args:
            if not is_known(test, known):
                raise OutsideModel(f"the case {test} depends on the problem")
            if comparison(test).truth(known):
                return branches(value, known, unknown)
        raise NotApplicable("no case of the formula applies")
    parts = [branches(part, known, unknown) for part in formula.args]
    if formula.is_Pow and is_known(formula.exp, known):
        return _power(parts[0], compiled(formula.exp)(known, _EFFORT), formula)
    if isinstance(formula, Greatest):
        return _greatest(parts)
    if isinstance(formula, Least):
        return list(map(negated, _greatest([list(map(negated, part)) for part in parts])))
    if isinstance(formula, sympy.Abs):
        parts.append([negated(branch) for branch in parts[0]])
    if (join := _JOINS.get(type(formula))) is None:
        raise OutsideModel(f"{formula} is not linear in the errors, the gaps and the squared lengths")
    return reduce(lambda left, right: paired(join, left, right), parts)


def paired(
    join: Callable[[Branch, Branch], list[Branch]], left: list[Branch], right: list[Branch]
) -> list[Branch]:
    found = [
        branch._replace(guards=(*one.guards, *other.guards, *branch.guards))
        for one, other in itertools.product(left, right)
        for branch in join(one, other)
    ]
    if len(found) > _MOST_BRANCHES:
        raise OutsideModel(f"its min, max and abs make more than {_MOST_BRANCHES} cases")
    return found


def negated(branch: Branch) -> Branch:
    return branch._replace(top=_times(branch.top, {(): -ONE}))


def difference(left: Branch, right: Branch) -> list[Branch]:
    return _sum(left, negated(right))


def _sum(left: Branch, right: Branch) -> list[Branch]:
    if left.bottom == right.bottom:
        return [Branch(_added(left.top, right.top), left.bottom)]
    top = _added(_times(left.top, right.bottom), _times(right.top, left.bottom))
    return [Branch(top, _times(left.bottom, right.bottom))]


def _product(left: Branch, right: Branch) -> list[Branch]:
    return [Branch(_times(left.top, right.top), _times(left.bottom, right.bottom))]


def _greater(left: Branch, right: Branch) -> list[Branch]:
    return [
        one._replace(guards=(difference(one, other)[0].top,)) for one, other in ((left, right), (right, left))
    ]


def _greatest(parts: list[list[Branch]]) -> list[Branch]:
    if len(parts) * math.prod(map(len, parts)) > _MOST_BRANCHES:
        raise OutsideModel(f"its min, max and abs make more than {_MOST_BRANCHES} cases")
    found = []
    for values in itertools.product(*parts):
        guards = tuple(guard for value in values for guard in value.guards)
        for one in values:
            leads = (difference(one, other)[0].top for other in values if other is not one)
            found.append(one._replace(guards=(*guards, *leads)))
    return found


def _lesser(left: Branch, right: Branch) -> list[Branch]:
    return [negated(branch) for branch in _greater(negated(left), negated(right))]


_JOINS = {sympy.Add: _sum, sympy.Mul: _product, sympy.Max: _greater, sympy.Abs: _greater, sympy.Min: _lesser}


def _power(bases: list[Branch], exponent: Number, formula: Any) -> list[Branch]:
    if not isinstance(exponent, fmpq):
        raise OutsideModel(f"{formula} has an irrational exponent")
    if exponent < 0:
        if len(bases) == 1 and not bases[0].top:
            raise NotApplicable("a division by zero is undefined")
        if not all(base.top and _is_positive(base.top) for base in bases):
            raise OutsideModel(f"the sign of the divisor {formula.base} is not known")
        bases = [Branch(base.bottom, base.top, base.guards) for base in bases]

    def raised(terms: Terms) -> Terms:
        if exponent.q == 1:
            return reduce(_times, [terms] * abs(int(exponent.p)), UNIT)
        if len(terms) > 1 or not _is_positive(terms):
            raise OutsideModel(f"{formula} is the root of a sum")
        return {
            tuple((name, degree * abs(exponent)) for name, degree in monomial): root(factor, abs(exponent))
            for monomial, factor in terms.items()
        }

    return [Branch(raised(base.top), raised(base.bottom), base.guards) for base in bases]


def root(number: Number, exponent: fmpq) -> Number:
    """Of a positive number."""
    if exponent.q <= 2:
        return real.power(number if exponent.q == 1 else real.sqrt(number, _EFFORT), int(exponent.p))
    return real.exp(real.log(number, _EFFORT) * exponent, _EFFORT)


def _is_positive(terms: Terms) -> bool:
    return not has_signed(terms) and all(ends(factor)[0] > 0 for factor in terms.values())


def _added(left: Terms, right: Terms) -> Terms:
    total = left | {monomial: factor + left.get(monomial, ZERO) for monomial, factor in right.items()}
    if len(total) > _MOST_TERMS:
        raise OutsideModel(f"multiplied out, it has more than {_MOST_TERMS} terms")
    return {monomial: factor for monomial, factor in total.items() if factor != 0}


def _times(left: Terms, right: Terms) -> Terms:
    total: Terms = {}
    for (one, factor), (other, multiple) in itertools.product(left.items(), right.items()):
        degrees = dict(one) | {name: degree + dict(one).get(name, ZERO) for name, degree in other}
        total = _added(total, {tuple(sorted(degrees.items())): factor * multiple})
    return total

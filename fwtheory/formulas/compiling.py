"""Compiles SymPy expressions into closures, so that SymPy stays out of the inner loop."""

import math
import operator
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import cache
from typing import Any, TypeAlias

import sympy
from flint import fmpq

from fwtheory.exact import real
from fwtheory.exact.real import Real, ends
from fwtheory.formulas.comparing import Comparison as Comparison
from fwtheory.formulas.comparing import Compiled as Compiled
from fwtheory.formulas.notation import LENGTHS, VECTORS, key_of
from fwtheory.formulas.vectors import combination, dot, inner_product, linear_terms, norm
from fwtheory.runtime.errors import Cause, InputError, NotApplicable, Undecided


@dataclass(frozen=True, eq=False)
class Arithmetic:
    """The operations that differ between rationals and floats."""

    literal: Callable[[int, int], Any]
    power: Callable[[Any, int], Any]
    sqrt: Callable[[Any, int], Any]
    log: Callable[[Any, int], Any]
    exp: Callable[[Any, int], Any]
    minimum: Callable[..., Any]
    maximum: Callable[..., Any]
    ceiling: Callable[[Any], Any]
    combination: Callable[[list[tuple[Any, Any]]], Any]
    inner_product: Callable[[Any, Any], Any]
    # Only where a value stands for many steps, which may each take another case of a formula.
    select: Callable[[list[Any]], Any] | None = None


def _float_function(function: Callable[..., float]) -> Callable[[Any, int], float]:
    def guarded(number: float, extra: int) -> float:
        try:
            return function(number, extra)
        except (ValueError, ZeroDivisionError) as error:
            raise NotApplicable("the formula is undefined") from error
        except OverflowError as error:
            raise Undecided(Cause.NOT_FINITE, "a number is too large for a float") from error

    return guarded


EXACT = Arithmetic(
    literal=fmpq,
    power=real.power,
    sqrt=real.sqrt,
    log=real.log,
    exp=real.exp,
    minimum=real.minimum,
    maximum=real.maximum,
    ceiling=real.ceiling,
    combination=combination,
    inner_product=inner_product,
)
APPROXIMATE = Arithmetic(
    literal=operator.truediv,
    power=_float_function(operator.pow),
    sqrt=_float_function(lambda number, _: math.sqrt(number)),
    log=_float_function(lambda number, _: math.log(number)),
    exp=_float_function(lambda number, _: math.exp(number)),
    minimum=min,
    maximum=max,
    ceiling=lambda number: float(math.ceil(number)),
    combination=lambda terms: sum(factor * vector for factor, vector in terms),
    inner_product=lambda left, right: float(left @ right),
)


class choice(sympy.Function):  # type: ignore[misc]
    """Its third argument where the first is at most the second, and else its fourth.

    SymPy would rewrite the condition of a Piecewise, and may divide by zero in doing so.
    """

    nargs = 4


class Least(sympy.Function):  # type: ignore[misc]
    """As Min. A proof takes one case for each argument, where Min's pairs would double the cases."""


class Greatest(sympy.Function):  # type: ignore[misc]
    """The same for Max."""


@cache
def compiled(expression: Any, arithmetic: Arithmetic = EXACT) -> Compiled:
    if expression.is_Rational:
        literal = arithmetic.literal(int(expression.p), int(expression.q))
        return lambda frame, effort: literal
    if expression.is_Add:
        return _sum([compiled(term, arithmetic) for term in expression.args])
    if expression.is_Symbol or expression.is_Mul or expression.is_Pow or isinstance(expression, norm):
        return _product(sympy.Mul.make_args(expression), arithmetic)
    if isinstance(expression, dot):
        return _inner(expression.args[0], expression.args[1], arithmetic)
    if isinstance(expression, sympy.Piecewise):
        return _cases(expression.args, arithmetic)
    if isinstance(expression, choice):
        left, right, then, otherwise = expression.args
        return _cases([(then, sympy.Le(left, right, evaluate=False)), (otherwise, sympy.true)], arithmetic)
    if expression is sympy.E:
        return _apply(arithmetic.exp, compiled(sympy.Integer(1), arithmetic))
    parts = [compiled(argument, arithmetic) for argument in expression.args]
    if isinstance(expression, sympy.log | sympy.exp):
        return _apply(arithmetic.log if isinstance(expression, sympy.log) else arithmetic.exp, parts[0])
    plain: dict[Any, Callable[..., Any]] = {
        sympy.Min: arithmetic.minimum,
        sympy.Max: arithmetic.maximum,
        Least: arithmetic.minimum,
        Greatest: arithmetic.maximum,
        sympy.ceiling: arithmetic.ceiling,
        sympy.floor: lambda number: -arithmetic.ceiling(-number),
        sympy.factorial: _factorial,
        sympy.Abs: lambda number: arithmetic.maximum(number, -number),
    }
    if (function := plain.get(type(expression))) is None:
        hint = "; write sympy.Rational(1, 3), not a float" if expression.is_Float else ""
        raise InputError(f"a claim cannot use {expression}{hint}")
    return lambda frame, effort: function(*[part(frame, effort) for part in parts])


@cache
def compiled_vector(expression: Any, arithmetic: Arithmetic = EXACT) -> Compiled:
    terms = [(compiled(factor, arithmetic), key_of(symbol)) for factor, symbol in linear_terms(expression)]
    return lambda frame, effort: arithmetic.combination(
        [(part(frame, effort), frame[key]) for part, key in terms]
    )


def _inner(left: Any, right: Any, arithmetic: Arithmetic) -> Compiled:
    if 0 in (left, right):
        return compiled(sympy.S.Zero, arithmetic)
    sides = [compiled_vector(side, arithmetic) for side in dict.fromkeys((left, right))]

    def inner(frame: Mapping[str, Any], effort: int) -> Any:
        vectors = [side(frame, effort) for side in sides]
        return arithmetic.inner_product(vectors[0], vectors[-1])

    return inner


def _factorial(number: Any) -> Any:
    if not isinstance(number, fmpq | float | int) or not 0 <= number == math.floor(number):
        raise NotApplicable("a factorial needs a whole number")
    if number > (170 if isinstance(number, float) else _LARGEST_EXACT_POWER):
        raise Undecided(Cause.TOO_COSTLY, "a factorial is too large to evaluate")
    return type(number)(math.factorial(int(number)))


def _apply(function: Callable[[Any, int], Any], part: Compiled) -> Compiled:
    return lambda frame, effort: function(part(frame, effort), effort)


def _sum(terms: list[Compiled]) -> Compiled:
    first, *others = terms

    def total(frame: Mapping[str, Any], effort: int) -> Any:
        value = first(frame, effort)
        for term in others:
            value = value + term(frame, effort)
        return value

    return total


# A base and a whole exponent. The base is a formula, or the key of a value in the frame.
_Power: TypeAlias = tuple[Compiled | str, int]


def _product(factors: tuple[Any, ...], arithmetic: Arithmetic) -> Compiled:
    """Takes one square root for all the factors, so that √2 · √2 is exactly 2."""
    outside: list[_Power] = []
    under_root: list[_Power] = []
    for factor in factors:
        base, exponent = factor.args if factor.is_Pow else (factor, sympy.Integer(1))
        if base in VECTORS:
            raise InputError(f"{base} is a vector, and becomes a number only through dot or norm")
        part: Compiled | str
        if isinstance(base, norm):
            part = _inner(base.args[0], base.args[0], arithmetic)
        elif base.is_Symbol:
            part = key_of(base)
        else:
            part = compiled(base, arithmetic)
        if isinstance(base, norm) or base in LENGTHS:
            exponent = exponent / 2  # what is known of a length is its square

        is_half = exponent.is_Rational and exponent.q == 2
        if exponent.is_Integer:
            outside.append((part, int(exponent)))
        elif is_half and base.is_nonnegative:
            under_root.append((part, int(exponent.p)))
        elif is_half:
            outside.append((_apply(arithmetic.sqrt, _multiplied([(part, 1)], arithmetic)), int(exponent.p)))
        else:
            number = _multiplied([(part, 1)], arithmetic)
            outside.append((_general_power(number, compiled(exponent, arithmetic), arithmetic), 1))
    if under_root:
        outside.append((_apply(arithmetic.sqrt, _multiplied(under_root, arithmetic)), 1))
    return _multiplied(outside, arithmetic)


def _multiplied(powers: list[_Power], arithmetic: Arithmetic) -> Compiled:
    """One loop that reads the frame itself, since the search spends much of its time here."""
    power = arithmetic.power

    def product(frame: Mapping[str, Any], effort: int) -> Any:
        total = None
        for base, exponent in powers:
            if isinstance(base, str):
                value = frame[base]
                if isinstance(value, Real):
                    value = value.at(effort)
            else:
                value = base(frame, effort)
            if exponent != 1:
                value = power(value, exponent)
            total = value if total is None else total * value
        return total

    return product


def _general_power(base: Compiled, exponent: Compiled, arithmetic: Arithmetic) -> Compiled:
    def power(frame: Mapping[str, Any], effort: int) -> Any:
        number, times = base(frame, effort), exponent(frame, effort)
        if arithmetic.select:
            return arithmetic.exp(times * arithmetic.log(number, effort), effort)
        lo, hi = ends(times)
        if isinstance(lo, float) and not math.isfinite(lo):
            raise Undecided(Cause.NOT_FINITE, "a number is too large for a float")
        is_whole = lo == hi and lo == math.floor(lo)
        if is_whole and abs(lo) <= _LARGEST_EXACT_POWER:
            return arithmetic.power(number, int(lo))
        if number == 1 or (number == 0 and lo > 0):
            return number
        if isinstance(number, real.Interval) and number.lo == 0 and lo > 0:
            return real.between(number.lo, ends(real.exp(times * real.log(number.hi, effort), effort))[1])
        if is_whole and number == -1:
            return arithmetic.power(number, int(lo) % 2)
        if is_whole and ends(number)[1] < 0:
            size = arithmetic.exp(times * arithmetic.log(-number, effort), effort)
            return -size if int(lo) % 2 else size
        return arithmetic.exp(times * arithmetic.log(number, effort), effort)

    return power


_LARGEST_EXACT_POWER = 4096


def _all_cases(
    cases: Iterable[tuple[Any, Any]], arithmetic: Arithmetic, select: Callable[..., Any]
) -> Compiled:
    branches = []
    for value, test in cases:
        if isinstance(test, sympy.And | sympy.Or | sympy.ITE):
            raise NotApplicable("a block takes only simple conditions")
        condition = sympy.Lt(0, 1, evaluate=False) if test is sympy.true else test
        branches.append((comparison(condition, arithmetic), compiled(value, arithmetic)))
    return lambda frame, effort: select(
        [(test, *test.sides(frame, effort), value(frame, effort)) for test, value in branches]
    )


def _cases(cases: Iterable[tuple[Any, Any]], arithmetic: Arithmetic) -> Compiled:
    if arithmetic.select:
        return _all_cases(cases, arithmetic, arithmetic.select)
    branches = [(_test(test, arithmetic), compiled(value, arithmetic)) for value, test in cases]

    def choose(frame: Mapping[str, Any], effort: int) -> Any:
        for test, value in branches:
            if test(frame):
                return value(frame, effort)
        raise NotApplicable("no case of the formula applies")

    return choose


def _test(condition: Any, arithmetic: Arithmetic) -> Callable[[Mapping[str, Any]], bool]:
    """SymPy turns a condition that holds cases of its own into an ITE."""
    if not isinstance(condition, sympy.And | sympy.Or | sympy.ITE):
        return comparison(condition, arithmetic).truth
    parts = [_test(part, arithmetic) for part in condition.args]
    if isinstance(condition, sympy.ITE):
        return lambda frame: parts[1 if parts[0](frame) else 2](frame)
    joined = all if isinstance(condition, sympy.And) else any
    return lambda frame: joined(part(frame) for part in parts)


@cache
def comparison(relation: Any, arithmetic: Arithmetic = EXACT) -> Comparison:
    return Comparison(relation, lambda expression: compiled(expression, arithmetic))


def conjuncts(given: Any) -> tuple[Any, ...]:
    """The relations in None, a relation, SymPy's And, or a tuple or list of those."""
    if isinstance(given, tuple | list | sympy.And):
        parts = given.args if isinstance(given, sympy.And) else given
        return tuple(relation for part in parts for relation in conjuncts(part))
    return () if given is None else (given,)

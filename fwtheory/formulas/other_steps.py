"""The functions by which a formula reaches to other steps, typed or in Python."""

import numbers
from typing import Any

import sympy

from fwtheory.formulas.shifting import Folded, moved, t
from fwtheory.formulas.vectors import is_vector, linear_terms
from fwtheory.runtime.errors import InputError

LAST_FIXED_STEP = 1_000_000


def after(expression: Any, *, evaluate: bool = True) -> Any:
    """A number, a vector or a relation at step t + 1. Everything in it shifts, t and `eta` too."""
    return moved(_formula(expression, "after"), t + 1, evaluate=evaluate)


def before(expression: Any, *, evaluate: bool = True) -> Any:
    """The same at step t − 1. Nothing is asserted of it at t = 1."""
    return moved(_formula(expression, "before"), t - 1, evaluate=evaluate)


def at(expression: Any, step: Any, *, evaluate: bool = True) -> Any:
    """The same at one fixed step, counted from 1."""
    is_whole = isinstance(step, numbers.Integral) and not isinstance(step, bool)
    if not (is_whole and 1 <= step <= LAST_FIXED_STEP):
        raise InputError(
            f"at needs a whole number from 1 to {LAST_FIXED_STEP} as its step, not {step};"
            " for the steps beside t there are after and before"
        )
    return moved(_formula(expression, "at"), sympy.Integer(int(step)), evaluate=evaluate)


def min_so_far(expression: Any) -> Any:
    """Its least value over the steps 1 to t."""
    return Folded("min_so_far", _number(expression, "min_so_far"))


def max_so_far(expression: Any) -> Any:
    """Its greatest value over the steps 1 to t."""
    return Folded("max_so_far", _number(expression, "max_so_far"))


def sum_before(expression: Any) -> Any:
    """The sum of a number or a vector over the steps 1 to t − 1."""
    term = _formula(expression, "sum_before")
    if isinstance(term, sympy.Expr) and is_vector(term):
        linear_terms(term)
        return Folded("sum_before", term, True)
    return Folded("sum_before", _number(term, "sum_before"))


def _formula(given: Any, name: str) -> Any:
    if isinstance(given, sympy.Basic):
        return given
    if isinstance(given, numbers.Rational) and not isinstance(given, bool):
        return sympy.Rational(given.numerator, given.denominator)
    raise InputError(f"{name}: expected a formula in fwtheory.symbols, not {given!r}")


def _number(given: Any, name: str) -> Any:
    term = _formula(given, name)
    if not isinstance(term, sympy.Expr) or is_vector(term):
        raise InputError(f"{name}: {term} is not a number; a vector becomes one through dot or norm")
    return term

"""A user's own constant: one function, which becomes an entry of the table and a name for conjectures."""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, Any

from sympy import Symbol

from fwtheory.claims.quantities import OF_RUN, RESTS_ON, outside_symbol
from fwtheory.claims.symbols import value_of
from fwtheory.constants.agenda import OTHER_KEYS
from fwtheory.constants.entry import Constant
from fwtheory.constants.standard.optimum import only_optimum
from fwtheory.constants.table import STANDARD_KEYS, TABLE
from fwtheory.exact.arrays import rational
from fwtheory.exact.real import Number, between
from fwtheory.formulas.notation import key_of
from fwtheory.methods.adapter import Adapter, Function, place_of_definition, place_of_error
from fwtheory.methods.own_numbers import (
    FloatInExactRun,
    copy_in_floats,
    exact_value,
    from_exact_user,
    to_exact_user,
)
from fwtheory.problem import Problem
from fwtheory.runtime.errors import InputError, NotApplicable, Undecided

if TYPE_CHECKING:
    from fwtheory.constants.audit import Audit
    from fwtheory.constants.core import Constants
    from fwtheory.constants.enclosed import EnclosedConstants
    from fwtheory.constants.estimates import Estimates

_OF_THE_SET = ("vertices", "A_ub", "b_ub", "lmo")
_OFFERED = (*_OF_THE_SET, "f", "grad", "start", "x_star", "beta")
_TAKEN_KEYS = {*STANDARD_KEYS, *OTHER_KEYS, "format", "notes", "undefined", "undecided"}
# Where a problem has floats alone, the relative error that is granted to the user's arithmetic.
_FLOAT_ERROR = 1e-12

# For each name that a parameter may have, how to get its value.
_Sources = dict[str, Callable[[], Any]]


def constant(name: str, meaning: str, function: Function) -> Symbol:
    """Adds a constant of the problem, which claims and conjectures may then name, and returns its symbol.

    `function` gets what its parameters name: `vertices`, `A_ub`, `b_ub`, `lmo`, `f`, `grad`, `start`,
    `x_star` and `beta`. It returns the value, a pair that encloses it, or None where it is undefined.
    """
    own = _OwnConstant(name, function)
    symbol = outside_symbol(name, meaning, follows_t=False)
    entry = Constant(
        f"own_{name}" if name in _TAKEN_KEYS else name,
        name,
        meaning,
        name=name,
        is_of_set=own.asks.issubset(_OF_THE_SET),
        exact=own.exact,
        enclosed=own.enclosed,
        estimated=own.estimated,
        audit=own.audit,
        is_listed_roughly=True,
        undefined="its function returned None",
    )
    TABLE[entry.key] = entry
    OF_RUN[key_of(symbol)] = partial(value_of, entry)
    RESTS_ON[key_of(symbol)] = entry.key
    return symbol


class _OwnConstant:
    """The table's three ways to find it, all through the user's one function."""

    def __init__(self, name: str, function: Function) -> None:
        if not callable(function):
            raise InputError(f"the constant {name}: expected a function, not {type(function).__name__}")
        self._name, self._function, self._adapter = name, function, Adapter(function)
        for unknown in self._adapter.unknown(_OFFERED):
            raise InputError(
                f"the constant {name}: its parameter {unknown.name} is none of {', '.join(_OFFERED)}"
            )
        self.asks = {each.key for each in self._adapter.parameters}.intersection(_OFFERED)

    def exact(self, found: Constants) -> Number | None:
        sources = _sources(found.problem, lambda: found.beta, lambda: only_optimum(found))
        if reason := self._why_floats(found.problem):
            raise NotApplicable(reason)
        return self._in_rationals(sources)

    def enclosed(self, near: EnclosedConstants) -> Number | None:
        def x_star() -> Any:
            raise near.missing("x* itself")

        sources = _sources(near.problem, lambda: near.beta, x_star)
        if not self._why_floats(near.problem):
            return self._in_rationals(sources)
        found = self._in_floats(sources)
        if found is None:
            return None
        lo, hi = found
        return between(rational(lo - _FLOAT_ERROR * abs(lo)), rational(hi + _FLOAT_ERROR * abs(hi)))

    def estimated(self, rough: Estimates) -> float | None:
        sources: _Sources = {
            "vertices": lambda: rough.shape.vertices,
            "A_ub": lambda: rough.shape.facets[0],
            "b_ub": lambda: rough.shape.facets[1],
            "lmo": lambda: rough.shape.lmo,
            "f": lambda: lambda x: rough.values(x[None])[0],
            "grad": lambda: lambda x: rough.hessian @ x + rough.linear,
            "start": lambda: rough.start,
            "x_star": lambda: 0 * rough.start,
            "beta": lambda: rough.smoothness,
        }
        try:
            found = self._in_floats(sources)
        except InputError as error:  # it may need rationals, and the exact cases show any real fault
            raise NotApplicable(str(error)) from error
        return None if found is None else sum(found) / 2

    def audit(self, audit: Audit) -> None:
        """The function is the definition, so only what it was given can be wrong."""
        if "x_star" in self.asks:
            audit.optimal_face()
        if "beta" in self.asks:
            audit.found.audit(["beta"])

    def _why_floats(self, problem: Problem) -> str:
        """Empty where all that the function asks for is there in rationals."""
        if not problem.feasible_set.is_polytope:
            return "the set is not a polytope"
        if not problem.objective.is_rational and not self.asks.issubset(_OF_THE_SET):
            return "this kind of objective has no exact constants"
        return ""

    def _in_rationals(self, sources: _Sources) -> Number | None:
        found = self._call(sources, to_exact_user, from_exact_user, exact_value)
        return None if found is None else between(*found)

    def _in_floats(self, sources: _Sources) -> tuple[float, float] | None:
        found = self._call(sources, copy_in_floats, copy_in_floats, float)
        if found is not None and not all(map(math.isfinite, found)):
            raise NotApplicable(f"{self._name} is not finite")
        return found

    def _call(
        self, sources: _Sources, to_user: Function, from_user: Function, number: Function
    ) -> tuple[Any, Any] | None:
        """The two ends of what the function returns."""

        def given(value: Any) -> Any:
            if callable(value):
                return lambda x: to_user(value(from_user(x)))
            return to_user(value)

        offered = {key: given(sources[key]()) for key in self.asks}
        try:
            answer = self._adapter.call(offered)
        except (NotApplicable, Undecided, InputError):
            raise
        except ZeroDivisionError:
            raise NotApplicable(f"{self._name} is undefined, as it divides by zero") from None
        except FloatInExactRun as error:
            advice = "return a square, or a pair of rationals that encloses the value"
            raise self._fault(f"uses {error}, which is not exact; {advice}", error) from error
        except Exception as error:
            raise self._fault(f"raised {type(error).__name__}: {error}", error) from error
        if answer is None:
            return None
        pair = answer if isinstance(answer, tuple | list) else (answer, answer)
        try:
            lo, hi = map(number, pair)
        except FloatInExactRun as error:
            raise self._fault(f"returned {error}, which is not exact; use an int or a Fraction") from None
        except (TypeError, ValueError):
            raise self._fault("must return a number, a pair of numbers or None") from None
        if lo > hi:
            raise self._fault("returned a pair whose first number is the larger")
        return lo, hi

    def _fault(self, what: str, error: Exception | None = None) -> InputError:
        if error is None:
            place = place_of_definition(self._function)
        else:
            place = place_of_error(error, self._function)
        return InputError(f"{place}: the constant {self._name} {what}")


def _sources(problem: Problem, beta: Callable[[], Any], x_star: Callable[[], Any]) -> _Sources:
    return {
        "vertices": lambda: problem.polytope.vertices,
        "A_ub": lambda: problem.polytope.inequalities.normals,
        "b_ub": lambda: problem.polytope.inequalities.offsets,
        "lmo": lambda: problem.feasible_set.lmo,
        "f": lambda: problem.objective.value,
        "grad": lambda: problem.objective.gradient,
        "start": lambda: problem.start,
        "x_star": x_star,
        "beta": beta,
    }

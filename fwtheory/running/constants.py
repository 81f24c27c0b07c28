"""The constants that a run and its series read, found only when they are asked for."""

from functools import cached_property
from typing import Any

from flint import fmpq

from fwtheory.claims.validation import validated
from fwtheory.constants import Constants
from fwtheory.constants.enclosed import EnclosedConstants, has_exact_constants, suits_rationals
from fwtheory.constants.table import STANDARD_KEYS, TABLE
from fwtheory.exact.arrays import Matrix, Vector, exact, floats
from fwtheory.exact.real import EFFORTS, Interval, Real, enclose
from fwtheory.problem import Problem
from fwtheory.runtime.errors import Cause, NotApplicable, Undecided

# An enclosure stands for one float only if it is at most this wide, as a share of its size.
_NARROW = fmpq(1, 10**6)


def constants_of(problem: Problem) -> Constants | EnclosedConstants:
    """Those that are quick to find."""
    return Constants(problem) if suits_rationals(problem) else EnclosedConstants(problem)


class FloatConstants:
    """Each as one float. Rationals are the last resort on a large problem."""

    def __init__(self, problem: Problem, where: str) -> None:
        self._problem, self._where = problem, where

    @cached_property
    def _sources(self) -> list[Constants | EnclosedConstants]:
        quick = validated(constants_of(self._problem), self._where)
        if isinstance(quick, EnclosedConstants) and has_exact_constants(self._problem):
            return [quick, Constants(self._problem)]
        return [quick]

    def __getitem__(self, key: str) -> Any:
        return self._first(lambda source: self._as_float(source[key], key))

    def __getattr__(self, key: str) -> Any:
        if key not in STANDARD_KEYS:
            raise AttributeError(key)
        return self[key]

    def nearest_optimum(self, x: Vector) -> Vector:
        def nearest(source: Constants | EnclosedConstants) -> Vector:
            return floats(source.nearest_optimum(exact(x) if isinstance(source, Constants) else x))

        return self._first(nearest)

    def least_shift(self, atoms: Matrix, weights: Vector, optimum: Vector) -> Vector:
        raise NotApplicable("the least mass shift needs an exact run")

    def _first(self, find: Any) -> Any:
        *quicker, last = self._sources
        for source in quicker:
            try:
                return find(source)
            except Undecided:
                continue
        return find(last)

    def _as_float(self, value: Any, key: str) -> Any:
        if not isinstance(value, fmpq | Interval | Real):
            return value
        for effort in EFFORTS:
            lo, hi = enclose(value, effort)
            if key == "f_star" and self._is_close(lo, hi):
                return float(hi)  # f at a nearly optimal point is far closer than the bound from its gap
            if hi - lo <= _NARROW * max(abs(lo), abs(hi)):
                return float((lo + hi) / 2)
        told = f"{TABLE[key].meaning} is known only to lie between {float(lo):.6g} and {float(hi):.6g}"
        raise Undecided(Cause.TOO_COSTLY, told)

    def _is_close(self, lo: fmpq, hi: fmpq) -> bool:
        """f* may be 0, so the first error is its scale."""
        problem = self._problem
        first_error = float(problem.objective.value(floats(problem.start))) - float(lo)
        return float(hi - lo) <= float(_NARROW) * first_error

"""The one comparator: whether a relation holds, on rationals, on enclosures, and in the search's floats."""

import math
from collections.abc import Callable, Mapping
from functools import cached_property
from typing import Any, TypeAlias

import sympy
from flint import fmpq

from fwtheory.exact.real import EFFORTS, ends
from fwtheory.formulas.notation import LENGTHS, VECTORS, key_of
from fwtheory.formulas.vectors import dot, norm
from fwtheory.runtime.errors import Cause, InputError, Undecided

# Takes the values of the names and an effort. Gives an fmpq or an Interval, or a float if approximate.
Compiled: TypeAlias = Callable[[Mapping[str, Any], int], Any]

# In floats, sides that differ by less than this share of all their terms count as equal.
ROUNDING = 1e-12


class Comparison:
    """A relation, kept with its smaller side first. `compiling.comparison` makes one."""

    def __init__(self, relation: Any, compiled: Callable[[Any], Compiled]) -> None:
        if relation in (sympy.true, sympy.false):
            relation = sympy.Le(0 if relation else 1, 0, evaluate=False)
        if getattr(relation, "rel_op", None) not in ("<", "<=", ">", ">=", "=="):
            raise InputError(f"a claim cannot use {relation}, which is not an inequality or an equation")
        self.relation, self._compiled = relation, compiled
        self.is_equation = relation.rel_op == "=="
        self.is_strict = relation.rel_op in ("<", ">")
        self.is_reversed = relation.rel_op in (">", ">=")
        self.smaller, self.larger = relation.args[::-1] if self.is_reversed else relation.args
        self._smaller, self._larger = compiled(self.smaller), compiled(self.larger)

    def sides(self, frame: Mapping[str, Any], effort: int) -> tuple[Any, Any]:
        """The values of the smaller and of the larger side."""
        return self._smaller(frame, effort), self._larger(frame, effort)

    def truth_of(self, smaller: Any, larger: Any) -> bool | None:
        """For these values of the sides. None, where their enclosures allow either answer."""
        small_lo, small_hi = ends(smaller)
        large_lo, large_hi = ends(larger)
        if small_hi < large_lo:
            return not self.is_equation
        if small_lo > large_hi:
            return False
        # The enclosures touch or overlap.
        if self.is_strict:
            return False if small_lo == large_hi else None
        if self.is_equation:
            return True if small_lo == large_hi and small_hi == large_lo else None
        return True if small_hi == large_lo else None

    def decide(self, frame: Mapping[str, Any], efforts: range = EFFORTS) -> tuple[bool | None, Any, Any]:
        """The truth, or None where the sides still overlap, and then the smaller and the larger side."""
        for effort in efforts:
            try:
                smaller, larger = self.sides(frame, effort)
            except Undecided:
                if effort == efforts[-1]:
                    raise
                continue
            truth = self.truth_of(smaller, larger)
            if truth is not None:
                return truth, smaller, larger
        if self._sides_are_equal(frame):
            return not self.is_strict, smaller, larger
        return None, smaller, larger

    def truth(self, frame: Mapping[str, Any]) -> bool:
        truth, _, _ = self.decide(frame)
        if truth is None:
            raise Undecided(Cause.TOO_CLOSE, f"{self.relation} could not be decided")
        return truth

    def excess(self, smaller: Any, larger: Any) -> Any:
        """The most by which the relation may fail, with these enclosures of its sides."""
        lo, hi = ends(smaller - larger)
        return max(hi, -lo) if self.is_equation else hi

    def failure(
        self, frame: Mapping[str, Any], margin: float = ROUNDING, noise: float = 0.0
    ) -> tuple[float, float]:
        """In floats: by what share of all its terms it fails, or 0. Then how near it is to failing.

        A failure counts from the share `margin`, and from the amount `noise`. Nearness goes by the least
        term: for `a <= b` it is a/b, and for `h_next <= h - gain` the gain promised over the gain made.
        """
        excess, total, least = 0.0, 0.0, math.inf
        for sign, term in self._terms:
            if value := term(frame, 0):
                size = abs(value)
                excess += sign * value
                total += size
                if size < least:
                    least = size
        if self.is_equation:
            excess = abs(excess)
        share = excess / total if total else 0.0
        if (share > margin and excess > noise) or (self.is_strict and share > -ROUNDING):
            return max(share, ROUNDING), 1.0
        if math.isnan(share):
            raise Undecided(Cause.NOT_FINITE, "a number is too large for a float")
        if least >= total:  # a single term has nothing to be measured against
            return 0.0, 0.0
        return 0.0, 1 / (1 - min(excess, 0) / least)

    @cached_property
    def _terms(self) -> list[tuple[int, Compiled]]:
        """Those of smaller − larger, each with its sign."""
        signed_sides = ((1, self.smaller), (-1, self.larger))
        return [
            (sign, self._compiled(term)) for sign, side in signed_sides for term in sympy.Add.make_args(side)
        ]

    def _sides_are_equal(self, frame: Mapping[str, Any]) -> bool:
        """Enclosures never prove that √2 equals √2. With rational inputs, SymPy's normal form can."""
        values = {}
        difference = self.larger - self.smaller
        for atom in difference.atoms(sympy.Symbol, dot, norm) - VECTORS:
            is_squared = atom in LENGTHS or isinstance(atom, norm)
            if atom.is_Symbol:
                value = frame.get(key_of(atom))
            else:
                value = self._compiled(atom**2 if is_squared else atom)(frame, 0)
            if not isinstance(value, fmpq):
                return False
            number = sympy.Rational(int(value.p), int(value.q))
            values[atom] = sympy.sqrt(number) if is_squared else number
        if any(not power.exp.is_Rational for power in difference.atoms(sympy.Pow)):
            return False
        return bool(sympy.expand(difference.xreplace(values), multinomial=False) == 0)

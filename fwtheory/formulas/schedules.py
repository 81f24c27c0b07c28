"""Open-loop step sizes that are given as a formula in t."""

from functools import cached_property, lru_cache
from typing import Any

import sympy
from flint import fmpq

from fwtheory.exact.real import ends, midpoint
from fwtheory.formats.text import quoted
from fwtheory.formulas.compiling import APPROXIMATE, compiled
from fwtheory.formulas.notation import t
from fwtheory.formulas.parsing import parse_expression
from fwtheory.runtime.errors import InputError, NotApplicable, Undecided

# A formula is tried here before any work starts, and again at each step that is taken.
_TRIED = (*range(1, 101), *(2**power for power in range(7, 21)))


class Schedule:
    """η_t, which is refused wherever it is undefined or outside [0, 1]."""

    def __init__(self, expression: Any, text: str, where: str = "rule") -> None:
        self.expression, self.text = expression, text
        self._name = f"{where}: the step {quoted(text)}"
        self._exact, self._approximate = compiled(expression), compiled(expression, APPROXIMATE)
        for step in _TRIED:
            self.approximate(step)

    @cached_property
    def is_rational(self) -> bool:
        """Whether its first steps are. A run with any other schedule is in floats."""
        return all(isinstance(self.enclosure(step), fmpq) for step in range(1, 7))

    def exact(self, step: int) -> fmpq:
        value = self.enclosure(step)
        if not isinstance(value, fmpq):
            raise InputError(
                f"{self._name} is irrational at t = {step}, and an exact run needs rational steps"
            )
        return value

    def approximate(self, step: int) -> float:
        try:
            if 0 <= (value := self._approximate({"t": float(step)}, 0)) <= 1:
                return float(value)
        except (NotApplicable, Undecided):
            pass
        return min(max(midpoint(self.enclosure(step)), 0.0), 1.0)

    def enclosure(self, step: int) -> Any:
        try:
            value = self._exact({"t": fmpq(step)}, 1)
        except NotApplicable:
            raise InputError(f"{self._name} is undefined at t = {step}; steps count from t = 1") from None
        except Undecided as error:
            raise InputError(f"{self._name} cannot be computed at t = {step}: {error}") from None
        lo, hi = ends(value)
        if hi < 0 or lo > 1:
            raise InputError(f"{self._name} is {midpoint(value):.6g} at t = {step}, and must lie in [0, 1]")
        return value

    def same_as(self, other: "Schedule") -> bool:
        """Whether the two are the same function, however they are written."""
        return _is_zero(self.expression - other.expression)


@lru_cache(maxsize=256)
def _is_zero(difference: Any) -> bool:
    return bool(sympy.cancel(difference.doit()) == 0)


@lru_cache(maxsize=256)
def parse_schedule(text: str) -> Schedule:
    return Schedule(parse_expression(text, "rule", {"t": t}, "4/(t+3)"), "".join(text.split()))

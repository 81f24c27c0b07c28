"""The values of the symbols that reach to other steps. Each is a definition, as those in `where` are.

They read nothing but `run.step(k)`, so they work on every kind of run. A step beyond the run's end raises
EndOfRun, and the statement is then left out.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from flint import fmpq

from fwtheory.exact.real import Real, between, ends
from fwtheory.exact.short import round_down, round_up
from fwtheory.formulas.notation import VECTORS, key_of
from fwtheory.formulas.shifting import Folded, Shifted
from fwtheory.runtime.errors import Cause, NotApplicable, Undecided

if TYPE_CHECKING:
    from fwtheory.claims.frames import Frame, Run, Step

_LONGEST_SUM_BITS, _SUM_BITS = 2048, 256


class EndOfRun(Exception):
    """A statement needs a step that the run does not have."""


class MissingValue(NotApplicable):
    """The case or the run lacks a number that is the same at every t."""


@dataclass(frozen=True)
class Given:
    """A definition: any constant that is not negative. A case gives it under `inputs`."""

    name: str

    def of_run(self, run: Run) -> Any:
        if (value := run.case.inputs.get(self.name)) is None:
            raise MissingValue(f"it needs a value of {self.name}")
        if not (isinstance(value, fmpq) and value >= 0):
            raise NotApplicable(f"it needs {self.name} to be a number that is not negative")
        return value


def following(key: str) -> Callable[[Step], Any]:
    """The value with this key at step t + 1."""
    return lambda step: step.run.step(step.t + 1)[key]


@dataclass(frozen=True)
class OtherStep:
    """The definition of a shifted symbol that depends on the run."""

    shifted: Shifted

    @property
    def is_fixed(self) -> bool:
        """Whether it is the same at every t."""
        return bool(self.shifted.step.is_Integer and self.shifted.first == 1)

    def __call__(self, now: Step) -> Any:
        if now.t < self.shifted.first:
            raise NotApplicable("there is no step before the first")
        return now.run.step(self._number(now))[key_of(self.shifted.symbol)]

    def of_run(self, run: Run) -> Any:
        try:
            return run.step(self._number(run))[key_of(self.shifted.symbol)]
        except EndOfRun:
            raise MissingValue(f"it needs {self.shifted}, which the run does not have") from None

    def _number(self, frame: Frame) -> int:
        number = frame.evaluate(self.shifted.step)
        if not (isinstance(number, fmpq | float) and number >= 1 and number == int(number)):
            raise NotApplicable(f"there is no step {self.shifted.step}")
        return int(number)


@dataclass(frozen=True)
class SoFar:
    """The definition of a least value, a greatest value or a sum over the steps so far."""

    folded: Folded

    def __call__(self, now: Step) -> Any:
        kind, term = self.folded.kind_of_fold, self.folded.term
        if kind == "min_so_far":
            return now.run.least_so_far(now.t, term)
        if kind == "max_so_far":
            return extreme_so_far(now, term, now.arithmetic.maximum)
        if self.folded in VECTORS:
            return _vector_total_before(now, term)
        return total_before(now, term, lambda earlier: earlier.evaluate(term))


def extreme_so_far(step: Step, term: Any, better: Callable[..., Any]) -> Any:
    """`better` picks one of two numbers. The first steps, at which a `before` has no value, are left out."""
    first = step.run.claim.first_step_of(term)
    if step.t < first:
        raise NotApplicable("there is no step before the first")

    def improved(best: Any, now: Step) -> Any:
        if now.t < first:
            return None
        value = _enclosed(now.evaluate(term))
        return value if best is None else better(best, value)

    return _accumulated(step, (better, term), improved)


def total_before(step: Step, name: Any, term_at: Callable[[Step], Any]) -> Any:
    """The sum of the terms of the steps 1 to t − 1. The run keeps the partial sums under `name`."""
    first = 1 if isinstance(name, str) else step.run.claim.first_step_of(name)

    def added(total: Any, now: Step) -> Any:
        if now.t <= first:
            return now.run.number(0)
        return _short(total + _enclosed(term_at(now.run.step(now.t - 1))))

    return _accumulated(step, name, added)


def _vector_total_before(step: Step, term: Any) -> Any:
    first = step.run.claim.first_step_of(term)

    def added(total: Any, now: Step) -> Any:
        one = now.run.number(1)
        if now.t <= first:
            return now.run.problem.start * 0
        return now.arithmetic.combination(
            [(one, total), (one, now.run.step(now.t - 1).evaluate_vector(term))]
        )

    return _accumulated(step, term, added)


def _accumulated(step: Step, name: Any, fold: Callable[[Any, Step], Any]) -> Any:
    try:
        return step.accumulated(name, fold)
    except EndOfRun:
        if step.run.lacks_steps_before(step.t):
            raise Undecided(Cause.NOT_RECORDED, "it needs every step so far, and some are missing") from None
        raise


def _enclosed(value: Any) -> Any:
    return value.at(1) if isinstance(value, Real) else value


def _short(total: Any) -> Any:
    """Each term may bring a denominator of its own, so a long sum becomes an enclosure."""
    lo, hi = ends(total)
    if isinstance(lo, float) or max(lo.height_bits(), hi.height_bits()) <= _LONGEST_SUM_BITS:
        return total
    return between(round_down(lo, _SUM_BITS), round_up(hi, _SUM_BITS))

"""Quantities that reach to other steps. Each is a function of the step, as a definition in `where` is.

They read nothing but `run.step(k)`, so they work on every kind of run. A step beyond the run's end raises
EndOfRun, and the statement is then left out.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, Any

from fwtheory.exact.real import Real, between, ends
from fwtheory.exact.short import round_down, round_up

if TYPE_CHECKING:
    from fwtheory.claims.frames import Step

_LONGEST_SUM_BITS, _SUM_BITS = 2048, 256


def following(key: str) -> Callable[[Step], Any]:
    """The value with this key at step t + 1."""
    return lambda step: step.run.step(step.t + 1)[key]


def at_step(expression: Any, number: int) -> Callable[[Step], Any]:
    """A definition for `where`: the value of `expression` at one fixed step."""
    return lambda step: step.run.step(number).evaluate(expression)


def sum_before(expression: Any) -> Callable[[Step], Any]:
    """A definition for `where`: the sum of `expression` over the steps before t."""
    return partial(_sum_before, expression)  # a claim looks among the arguments for its symbols


def _sum_before(expression: Any, step: Step) -> Any:
    return total_before(step, expression, lambda earlier: earlier.evaluate(expression))


def total_before(step: Step, name: Any, term_at: Callable[[Step], Any]) -> Any:
    """The sum of the terms of the steps 1 to t − 1. The run keeps the partial sums under `name`."""

    def added(total: Any, now: Step) -> Any:
        if total is None:
            return now.run.number(0)
        term = term_at(now.run.step(now.t - 1))
        return _short(total + (term.at(1) if isinstance(term, Real) else term))

    return step.accumulated(name, added)


def _short(total: Any) -> Any:
    """Each term may bring a denominator of its own, so a long sum becomes an enclosure."""
    lo, hi = ends(total)
    if isinstance(lo, float) or max(lo.height_bits(), hi.height_bits()) <= _LONGEST_SUM_BITS:
        return total
    return between(round_down(lo, _SUM_BITS), round_up(hi, _SUM_BITS))

"""Common slips in a code's oracle call. A hint names the one under which its steps would be legal."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from fwtheory.exact.arrays import Matrix, Vector, rational
from fwtheory.guard.batches import batches_in
from fwtheory.guard.posing import under_habits
from fwtheory.guard.task import Task
from fwtheory.methods.registry import traits_of
from fwtheory.traces.checks import Habits
from fwtheory.traces.declared import rho_values
from fwtheory.traces.trace import Trace

# From a trace and its task, the trace as the code seems to have understood it.
Misreading = Callable[[Trace, Task], Trace]

USUAL_RHOS = ("2**(-(t+1)/2)", "2**(-t/2)", "2**(-t)", "1/(t+1)", "2/(t+1)", "1/t", "1/2", "1", "0")
_PENALISED = ("nep-fw", "nep-sfw", "nep-fc", "nep-fc-model")


def slips(method: str, habits: Habits) -> dict[str, Misreading]:
    """By what the steps would then fit."""
    found: dict[str, Misreading] = {}
    if method in _PENALISED:
        found["a penalty of half the size"] = partial(_with_penalty, 1 / 2)
        found["a penalty of twice the size"] = partial(_with_penalty, 2)
    if traits_of(method).takes_rho:
        found["a ρ that is read one step late"] = _with_late_rho
    if traits_of(method).is_stochastic:
        found["the exact gradient, without the noise"] = _without_noise
    if habits.batch:
        found["the first sample of each batch alone"] = partial(_with_estimate, lambda rows: rows[0])
        found["the last sample of each batch alone"] = partial(_with_estimate, lambda rows: rows[-1])
        found["the sum of each batch, and not its mean"] = partial(_with_estimate, lambda rows: rows.sum(0))
    return found


def with_rho(formula: str) -> Misreading:
    return lambda trace, task: replace(trace, rho=rho_values(formula, task.steps))


def _with_penalty(factor: float, trace: Trace, task: Task) -> Trace:
    if not trace.traits.takes_rho:
        return replace(trace, problem=replace(trace.problem, beta=rational(factor * trace.beta)))
    if trace.rho is None:
        return trace
    return replace(trace, rho=factor * trace.rho)


def _with_late_rho(trace: Trace, task: Task) -> Trace:
    if trace.rho is None:
        return trace
    return replace(trace, rho=np.append(trace.rho[:1], trace.rho[:-1]))


def _without_noise(trace: Trace, task: Task) -> Trace:
    return replace(trace, gradients=np.array([task.grad(x) for x in trace.points]))


def _with_estimate(estimate: Callable[[Matrix], Vector], trace: Trace, task: Task) -> Trace:
    batches = zip(trace.points, batches_in(under_habits(task, trace.habits)), strict=False)
    return replace(trace, gradients=np.array([estimate(task.grad(x) + rows) for x, rows in batches]))

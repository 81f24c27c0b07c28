"""What a user may choose of a run beside its method and rule: ρ, and the batches of a stochastic method."""

from collections.abc import Callable
from dataclasses import fields
from functools import partial
from typing import Any

import numpy as np
from flint import fmpq

from fwtheory.exact.arrays import Scalar, Vector, exact, floats, is_exact
from fwtheory.exact.real import enclose, midpoint, refinable
from fwtheory.formats.numbers import is_list, parse_number, parse_vector
from fwtheory.formats.text import quoted
from fwtheory.formulas.compiling import APPROXIMATE, compiled
from fwtheory.formulas.notation import t as t_symbol
from fwtheory.formulas.parsing import parse_expression
from fwtheory.methods.adapter import Adapter
from fwtheory.methods.base import Penalty, Tuning
from fwtheory.methods.penalties import scheduled
from fwtheory.methods.stochastic import StochasticTuning
from fwtheory.objectives.base import Objective
from fwtheory.runtime.errors import InputError, NotApplicable, Undecided

# The theorems on Algorithm 3 ask for batches of this order.
DEFAULT_BATCH = "(t+1)**2"
_MOST_COUNTED, _MOST_CALLED = 2**62, 10**7


def by_step(given: Any, name: str, steps: int, is_exact_run: bool) -> Callable[[int], Any]:
    """A value that is never negative, from a formula in t, a list with one for each step, or one number."""
    if isinstance(given, str):
        return _formula(given, name, is_exact_run)
    listed = parse_vector(given, name) if is_list(given) else np.full(steps, parse_number(given, name))
    if len(listed) < steps:
        raise InputError(f"{name}: has {len(listed)} values, and needs one for each of {steps} steps")
    if (listed < 0).any():
        raise InputError(f"{name}: must not be negative")
    values = (listed if is_exact_run else floats(listed)).tolist()
    return lambda t: values[t - 1]


def _formula(text: str, name: str, is_exact_run: bool) -> Callable[[int], Any]:
    expression = parse_expression(text, name, {"t": t_symbol}, "1/(t+1)")
    exactly, roughly = compiled(expression), compiled(expression, APPROXIMATE)

    def value_at(t: int) -> Any:
        value: Any
        try:
            if is_exact_run:
                value = refinable(partial(exactly, {"t": fmpq(t)}))
            else:
                value = float(roughly({"t": float(t)}, 0))
            is_negative = midpoint(value) < 0
        except (NotApplicable, Undecided) as error:
            raise InputError(f"{name}: {quoted(text)} has no value at t = {t}: {error}") from None
        if is_negative:
            raise InputError(f"{name}: {quoted(text)} is negative at t = {t}")
        return value

    return value_at


def penalty_of(rho: Any, steps: int, is_exact_run: bool) -> Penalty:
    rho_at = by_step(rho, "rho", steps, is_exact_run)
    return scheduled(lambda t, x: rho_at(t))


def with_batches(
    tuning: Tuning, f: Objective, batch: Any, sample_grad: Callable[..., Any] | None, steps: int, seed: int
) -> StochasticTuning:
    random = np.random.default_rng(seed)
    size_at = by_step(DEFAULT_BATCH if batch is None else batch, "batch", steps, is_exact_run=True)
    most = _MOST_COUNTED if sample_grad is None else _MOST_CALLED
    sample = None if sample_grad is None else _seeded(sample_grad, random)

    def batch_size(t: int) -> int:
        size = int(enclose(size_at(t))[1].ceil())
        if not 1 <= size <= most:
            raise InputError(f"batch: must lie between 1 and {most:.3g}, and does not at t = {t}")
        return size

    def average(t: int, x: Vector, size: int) -> Vector:
        if sample is None:
            return _mean_of_coordinates(f.gradient(x), size, random)
        return sum(_sample(sample, x) for _ in range(size)) / size

    plain = {each.name: getattr(tuning, each.name) for each in fields(Tuning)}
    return StochasticTuning(**plain, batch_size=batch_size, average=average)


def _mean_of_coordinates(gradient: Vector, size: int, random: np.random.Generator) -> Vector:
    """A sample is d times one coordinate of the gradient. A batch is known by how often it has each."""
    dim = len(gradient)
    counts = random.multinomial(size, np.full(dim, 1 / dim))
    if is_exact(gradient):
        return gradient * exact(counts) * fmpq(dim, size)
    return gradient * counts * (dim / size)


def _seeded(sample_grad: Callable[..., Any], random: np.random.Generator) -> Callable[[Vector], Any]:
    """A function with a second required parameter gets the generator there."""
    if any(each.is_required for each in Adapter(sample_grad, leading=1).parameters):
        return lambda x: sample_grad(x, random)
    return sample_grad


def _sample(sample_grad: Callable[[Vector], Any], x: Vector) -> Vector:
    """The user's function works in floats. An exact run goes on with the very numbers that it returns."""
    returned = sample_grad(floats(x))
    try:
        sample: Scalar = np.array(returned, dtype=float)
    except (TypeError, ValueError):
        sample = np.array(np.nan)
    if sample.shape != x.shape or not np.isfinite(sample).all():
        raise InputError(f"sample_grad: expected it to return {len(x)} finite numbers")
    return exact(sample) if is_exact(x) else sample

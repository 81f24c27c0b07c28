"""The formulas in t by which a code declares its ρ and its batch sizes."""

from collections.abc import Callable
from functools import lru_cache
from typing import Any

import numpy as np
from flint import fmpq

from fwtheory.exact.arrays import Vector
from fwtheory.exact.real import ends, midpoint
from fwtheory.formats.text import quoted
from fwtheory.formulas.compiling import compiled
from fwtheory.formulas.notation import t
from fwtheory.formulas.parsing import parse_expression
from fwtheory.runtime.errors import InputError, NotApplicable, Undecided

# In place of a formula: the code chooses ρ in [0, 1] as it likes, as by a search.
ANY_RHO = "any"
_EXAMPLES = {"rho": "2**(-(t+1)/2)", "batch": "t**2"}
_PAST_ALL_COUNTING = 2**40


@lru_cache(maxsize=64)
def _formula(name: str, text: str) -> Callable[..., Any]:
    return compiled(parse_expression(text, name, {"t": t}, _EXAMPLES[name]))


def _value(name: str, text: str, step: int) -> Any:
    try:
        return _formula(name, text)({"t": fmpq(step)}, 1)
    except NotApplicable:
        raise InputError(
            f"{name}: {quoted(text)} is undefined at t = {step}; steps count from t = 1"
        ) from None
    except Undecided as error:
        raise InputError(f"{name}: {quoted(text)} cannot be computed at t = {step}: {error}") from None


@lru_cache(maxsize=4096)
def _rho_at(text: str, step: int) -> float:
    value = _value("rho", text, step)
    lo, hi = ends(value)
    if hi < 0 or lo > 1:
        side = "negative" if hi < 0 else "above 1"
        raise InputError(f"rho: {quoted(text)} is {side} at t = {step}, and must lie in [0, 1]")
    return min(max(midpoint(value), 0.0), 1.0)


def rho_values(text: str, steps: int) -> Vector | None:
    """ρ₁, ρ₂, …, or None where any will do."""
    if text == ANY_RHO:
        return None
    return np.array([_rho_at(text, step) for step in range(1, steps + 1)])


@lru_cache(maxsize=4096)
def batch_size(text: str, step: int) -> int:
    """The formula's value, rounded up."""
    lo, hi = ends(_value("batch", text, step))
    if hi <= 0:
        raise InputError(f"batch: {quoted(text)} is not positive at t = {step}; steps count from t = 1")
    return max(int(min(lo, fmpq(_PAST_ALL_COUNTING)).ceil()), 1)

"""Step sizes that a case gives as inputs, and the problem on which one step is tight."""

from collections.abc import Callable
from typing import Any

from flint import fmpq

from fwtheory.claims.case import Case
from fwtheory.claims.frames import Step
from fwtheory.claims.picked import is_searching
from fwtheory.claims.symbols import eta, quantity, rho
from fwtheory.exact.arrays import ONE, exact, zeros
from fwtheory.objectives.quadratic import Quadratic
from fwtheory.problem import Problem
from fwtheory.runtime.errors import NotApplicable
from fwtheory.sets.box import hypercube

searched = quantity("searched", "1 where ρ is found by the search, and else 0")
SEARCHED = {searched: is_searching}


def ramp(s: int, method: str, rule: str | None = None) -> Case:
    """f = x/s on [0, 1] from x₁ = 1, with β = 1 and ties kept at x₁."""
    problem = Problem(
        hypercube(1), Quadratic(zeros(1), exact([fmpq(1, s)]), kind="linear"), exact([1]), beta=ONE
    )
    return Case(problem, method, rule, steps=s + 10, ties=(1,))


def _cycled(name: str, default: Callable[[Step], Any]) -> Callable[[Step], Any]:
    """A sequence in [0, 1] that a case gives under `name`, repeated as often as needed."""

    def value(step: Step) -> Any:
        given = step.run.case.inputs.get(name)
        if given is None:
            return default(step)
        if not (
            isinstance(given, list) and given and all(not isinstance(v, list) and 0 <= v <= 1 for v in given)
        ):
            raise NotApplicable(f"it needs {name} to be a list of numbers in [0, 1]")
        return step.run.number(given[(step.t - 1) % len(given)])

    return value


ANY_ETA = {eta: _cycled("etas", default=lambda step: step.run.eta(step.t))}
ANY_RHO = {rho: _cycled("rhos", default=lambda step: 1 / (step["t"] + 1))}

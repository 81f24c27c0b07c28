"""Step sizes that a case gives as inputs, and the problem on which one step is tight."""

from flint import fmpq

from fwtheory.claims.case import Case
from fwtheory.claims.picked import AnyShare, is_searching
from fwtheory.claims.symbols import eta, quantity, rho
from fwtheory.exact.arrays import ONE, exact, zeros
from fwtheory.objectives.quadratic import Quadratic
from fwtheory.problem import Problem
from fwtheory.sets.box import hypercube

searched = quantity("searched", "1 where ρ is found by the search, and else 0")
SEARCHED = {searched: is_searching}


def ramp(s: int, method: str, rule: str | None = None) -> Case:
    """f = x/s on [0, 1] from x₁ = 1, with β = 1 and ties kept at x₁."""
    problem = Problem(
        hypercube(1), Quadratic(zeros(1), exact([fmpq(1, s)]), kind="linear"), exact([1]), beta=ONE
    )
    return Case(problem, method, rule, steps=s + 10, ties=(1,))


ANY_ETA = {eta: AnyShare("etas", default=lambda step: step.run.eta(step.t))}
ANY_RHO = {rho: AnyShare("rhos", default=lambda step: 1 / (step["t"] + 1))}

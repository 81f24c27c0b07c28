"""What the stochastic results share: their symbols, the noise of a case, and strategies for both."""

from typing import Any

import numpy as np
from flint import fmpq

from fwtheory.claims.claim import Assumption
from fwtheory.claims.frames import Run, Step
from fwtheory.claims.symbols import quantity
from fwtheory.exact.arrays import HALF, is_exact
from fwtheory.exact.real import enclose
from fwtheory.runtime.errors import NotApplicable

from ...shared.few_vertices import few_vertices
from ..stochastic.noise import Noise, default_jumps

h_mean = quantity("h_mean", "the expected error E[f(x_t) − f*]", display="𝔼[f(x_t) − f^*]")
h_max = quantity("h_max", "the largest error on the set")
G = quantity("G", "a proven bound on the norm of every stochastic gradient")
batch = quantity("batch", "the number of stochastic gradients averaged at step t", display="m_t")
swayed = quantity("swayed", "the chance that x_t is not its likeliest value")

SWAYED = "the noise changed the oracle's answer"
_LEAST_CHANCE = fmpq(1, 1000)


def _runs_the_method(run: Run) -> bool:
    return not run.is_recorded and is_exact(run.problem.start)


OWN_RUNS = Assumption(
    "exact data and its own runs of the method, since one trace has no expectation", _runs_the_method
)


def noise_of(run: Run) -> Noise:
    """The inputs `jumps` and `chance` describe it, as in `Noise`. Both have defaults."""
    if "noise" not in run:
        problem, inputs = run.problem, run.case.inputs
        jumps = np.array(inputs["jumps"], dtype=object) if "jumps" in inputs else default_jumps(problem)
        if jumps.shape[1:] != problem.start.shape or not all(isinstance(n, fmpq) for n in jumps.flat):
            raise NotApplicable(f"it needs jumps to be vectors of {len(problem.start)} numbers")
        chance = inputs.get("chance", HALF)
        if not (isinstance(chance, fmpq) and _LEAST_CHANCE <= chance <= 1 - _LEAST_CHANCE):
            raise NotApplicable(f"it needs a chance between {_LEAST_CHANCE} and {1 - _LEAST_CHANCE}")
        run["noise"] = Noise(problem, jumps, chance)
    noise: Noise = run["noise"]
    return noise


def largest_error(run: Run) -> Any:
    if "largest_error" not in run:
        values = map(run.problem.objective.value, few_vertices(run.problem))
        run["largest_error"] = max(values) - run.exact_constants.f_star
    return run["largest_error"]


def batch_size(step: Step) -> int:
    """Where the formula is only enclosed, its upper end: the theorems allow any larger batch."""
    return max(int(enclose(step["batch"])[1].ceil()), 1)


NOISE = {G: lambda step: noise_of(step.run).bound, h_max: lambda step: largest_error(step.run)}

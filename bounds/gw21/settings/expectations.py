"""Exact expectations: the whole distribution of x_t is carried from step to step."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from flint import fmpq
from sympy import Rational

from fwtheory.claims.claim import Setting
from fwtheory.claims.frames import EndOfRun, Run, Step
from fwtheory.claims.symbols import quantity
from fwtheory.claims.views.base import error_of
from fwtheory.exact.arrays import ZERO, norm_sq
from fwtheory.exact.real import enclose
from fwtheory.exact.short import round_up
from fwtheory.runtime.errors import NotApplicable

from ..stochastic.law import Law, Transition
from .noise import NOISE, SWAYED, batch_size, h_mean, largest_error, noise_of, swayed

h_mean_next = quantity("h_mean_next", "the expected error after the step", display="𝔼[f(x_t+1) − f^*]")
dist_mean = quantity(
    "dist_mean", "the expected squared distance from x_t to the optimal set", display="𝔼[dist(x_t, 𝒳^*)^2]"
)

EXACT_NOTE = (
    "The expectation is a sum over every count of the noise's two outcomes in every batch, for as many "
    "steps as the number of possible iterates allows. For batches above 200, and outcomes with a chance "
    "below 2⁻⁸⁰, it is a proven enclosure."
)
_MOST_POINTS = 100
_MOST_LOST = fmpq(1, 2**70)


def _law(step: Step) -> Law:
    if "law" not in step:
        raise EndOfRun
    law: Law = step["law"]
    return law


def _mean_error(step: Step) -> Any:
    f = step.run.problem.objective
    return _law(step).mean(lambda x: error_of(step.run, f.value(x)), largest_error(step.run))


def _mean_distance_sq(step: Step) -> Any:
    constants = step.run.exact_constants
    return _law(step).mean(lambda x: norm_sq(x - constants.nearest_optimum(x)), constants.diameter_sq)


def distance_bound(step: Step) -> Any:
    """The true value rounded up, but not so near 0 that the batch would be endless."""
    return round_up(max(enclose(step["dist_mean"])[1], step["D_K_sq"] / 1000), 10)


_EXPECTATIONS = {
    **NOISE,
    h_mean: _mean_error,
    h_mean_next: lambda step: step.run.step(step.t + 1)["h_mean"],
    dist_mean: _mean_distance_sq,
    swayed: lambda step: 1 - max(_law(step).chances.values(), default=ZERO),
}
NOISE_MATTERED = {SWAYED: swayed >= Rational(1, 100)}


@dataclass(frozen=True)
class Expected(Setting):
    """A frame for x₁, and for each later iterate whose distribution is within reach."""

    most_steps: int | None = None
    where = _EXPECTATIONS

    def frames(self, run: Run) -> Iterator[Step]:
        steps = [run.step(1)]
        steps[0]["law"], points_left = Law.at(run.problem.start), max(run.step_count, _MOST_POINTS)
        for t in range(1, min(run.step_count, self.most_steps or run.step_count) + 1):
            step = run.step(t)
            if (points_left := points_left - len(step["law"].chances)) < 0:
                break
            size = batch_size(step)
            transition = Transition(
                run.method, noise_of(run), t, run["beta"], step["eta"], size, run.case.ties
            )
            if (law := transition.after(step["law"])).lost > _MOST_LOST:
                if t == 1:
                    raise NotApplicable("its first batch is too large for the outcomes to be summed")
                break
            steps.append(run.step(t + 1))
            steps[-1]["law"] = law
        yield from steps

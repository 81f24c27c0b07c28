"""Monte Carlo expectations: E[f(x_t) − f*] as a confidence interval, narrowed where it is a close call."""

import hashlib
import math
from collections.abc import Iterator
from functools import cache

import numpy as np
from flint import fmpq

from fwtheory.claims.claim import Setting
from fwtheory.claims.frames import Run, Step
from fwtheory.claims.symbols import quantity
from fwtheory.exact.real import Number, enclose, ends
from fwtheory.runtime.errors import NotApplicable

from ..stochastic.confidence import confidence_interval, runs_to_decide
from ..stochastic.copies import LARGEST_BATCH, Progress, simulate
from .noise import (
    NOISE,
    SWAYED,
    batch_size,
    h_mean,
    largest_error,
    noise_of,
)

runs_differ = quantity("runs_differ", "1 where the sampled runs are not all at one point, and else 0")
gradients = quantity("gradients", "the stochastic gradients used to reach x_T", display="n_grad")
last_batch = quantity("last_batch", "the batch of the step before T", display="m_T−1")

SAMPLED_NOTE = (
    "Independent runs in floats, on the counts of each batch. It holds only where a Chernoff-Hoeffding upper "
    "confidence bound is below the bound, and is violated only where the lower one is above it. Each "
    "confidence bound is wrong with chance below 2e-28, and a whole run at any profile, shrinking included, "
    "forms far fewer than 1e18 of them: the false-alarm rate is below 1e-9. The plot shows the middle of the "
    "confidence interval, and tightness its lower end."
)
# The budget is this many runs for 100 steps, or for as many as a case asks. Fewer steps may have more runs.
_USUAL_RUNS, _USUAL_STEPS, _MOST_RUNS = 10_000, 100, 200_000
_GROUPS = (1, 3, 9, 27)
_LATEST, _CHEAP_STEPS = 2000, 10**6
# A bound must stand this far above the terms whose rounding could blur it.
_RESOLUTION = fmpq(1, 2**30)
_FLOAT_RANGE = fmpq(2**300)
_COUNTS = {
    **NOISE,
    gradients: lambda step: fmpq(step["progress"].gradients),
    last_batch: lambda step: fmpq(batch_size(step.run.step(step.t - 1))),
}
_ESTIMATES = {
    **_COUNTS,
    h_mean: lambda step: step["interval"],
    runs_differ: lambda step: fmpq(int(step["progress"].runs_differ)),
}
RUNS_DIFFERED = {SWAYED: runs_differ > 0}


class Sampled(Setting):
    """A frame for each of x₂, x₃, …, for as long as the runs needed to decide it are affordable."""

    where = _ESTIMATES

    def frames(self, run: Run) -> Iterator[Step]:
        last, runs = 1, 0
        while last <= run.step_count and (needed := _runs_needed(run.step(last + 1))):
            last, runs = last + 1, max(runs, needed)
        yield from _frames(run, 2, last, runs)


class SampledAtTheEnd(Sampled):
    def frames(self, run: Run) -> Iterator[Step]:
        last = _last_step(run)
        needed = _runs_needed(run.step(last))
        # A short run can afford more than the verdict needs, which lifts the interval's lower end off 0.
        yield from _frames(run, last, last, needed and max(needed, _CHEAP_STEPS // last**2))


class CountedToTheEnd(Setting):
    """One run is enough to count gradients."""

    where = _COUNTS

    def frames(self, run: Run) -> Iterator[Step]:
        last = _last_step(run)
        run.step(last)["progress"] = _progress(run, last, runs=1)[-1]
        yield run.step(last)


def _last_step(run: Run) -> int:
    """The claim's T sets the length of the run. Where T is only enclosed, its upper end serves."""
    last = int(enclose(run.step(1)["T"])[1].ceil())
    if last > _LATEST:
        raise NotApplicable(f"it needs T to be at most {_LATEST}, to run that far")
    run.step(last)["T"] = fmpq(last)
    return last


def _progress(run: Run, last: int, runs: int, group: int = 0) -> list[Progress]:
    """Of x₁ to x_last."""
    noise, sizes = noise_of(run), [batch_size(run.step(t)) for t in range(1, last)]
    scales = (noise.bound, run["D_K_sq"], run["beta"])
    if not all(1 / _FLOAT_RANGE < scale < _FLOAT_RANGE for scale in scales) or max(sizes) > LARGEST_BATCH:
        raise NotApplicable("it needs a scale and batch sizes that floats can hold")
    # Of several optima, x* may be a planted one, which a replay would not know.
    optimum = run.exact_constants.nearest_optimum(run.problem.start)
    beta, random = float(run["beta"]), _random(run, runs, group)
    return simulate(run.method, noise, optimum, beta=beta, sizes=sizes, runs=runs, random=random)


def _random(run: Run, runs: int, group: int) -> np.random.Generator:
    """Seeded by the case's own numbers too, so that a search that keeps a seed still gets fresh draws."""
    problem, noise = run.problem, noise_of(run)
    numbers = [run.case.inputs.get("seed", 0), group, run["beta"], run["alpha"], run["h_1"], noise.chance]
    numbers += [*problem.start, *problem.objective.gradient(problem.start), *noise.jumps.flat]
    numbers += [largest_error(run), run["D_K_sq"], runs]
    digest = hashlib.blake2b(" ".join(map(str, numbers)).encode(), digest_size=16).digest()
    return np.random.default_rng(int.from_bytes(digest))


def _bound(step: Step) -> tuple[fmpq, fmpq]:
    return enclose(step.evaluate(step.run.claim.relations[0].rhs))


def _runs_needed(step: Step) -> int:
    """To decide the claim's first relation at this step. 0 where that is out of reach."""
    run, (bound, _) = step.run, _bound(step)
    blur_sq = (noise_of(run).bound ** 2 + run["beta"] ** 2 * run["D_K_sq"]) * run["D_K_sq"] * _RESOLUTION**2
    if bound <= 0 or bound**2 < blur_sq or batch_size(run.step(step.t - 1)) > LARGEST_BATCH:
        return 0
    runs = runs_to_decide(bound, largest_error(run))
    budget = _USUAL_RUNS * max(run.step_count, _USUAL_STEPS)
    return runs if runs <= _MOST_RUNS and runs * step.t <= budget else 0


def _frames(run: Run, first: int, last: int, runs: int) -> Iterator[Step]:
    if not runs:
        raise NotApplicable("deciding it would take too many samples, as its bound is so small")
    group = cache(lambda index, length: _progress(run, min(length, last), runs, index))

    def mean_error(t: int, lowest: fmpq, highest: fmpq) -> Number:
        for count in _GROUPS:
            # Further groups are for a close call, and run little further than it.
            groups = [group(0, last), *(group(index, 1 << t.bit_length()) for index in range(1, count))]
            mean = math.fsum(steps[t - 1].mean_error for steps in groups) / count
            lower, upper = ends(interval := confidence_interval(mean, runs * count, largest_error(run)))
            if upper < lowest or lower > highest:
                break
        return interval

    for t in range(first, last + 1):
        step = run.step(t)
        step["progress"], step["interval"] = group(0, last)[t - 1], mean_error(t, *_bound(step))
        yield step

"""The samples of a stochastic method: which a code is handed, and whether each step drew its batch."""

import itertools
from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from fwtheory.conformance.examination import examine, leave_the_rest_open
from fwtheory.exact.arrays import Matrix
from fwtheory.guard.task import Task, power_of_two
from fwtheory.runtime.errors import InputError
from fwtheory.strategies.dyadic_sets import symmetrised
from fwtheory.traces.checks import AFTER_A_FAULT, BATCH, STOP, Fault, Findings, Habits, point_text
from fwtheory.traces.trace import Trace, norm

# The noise comes in these shares of the first gradient, a step each in turn.
_NOISE_SHARES = (1, 1 / 4, 1 / 32)
# A run is cut once it has drawn so many samples for each step that was planned, but not below a few steps.
_SAMPLES_A_STEP, _LEAST_STEPS, _MOST_SAMPLES = 30, 3, 100_000

# Calls of the sampler in a row at one point: their `count`, and the point `at`.
Draws = Sequence[dict[str, Any]]


def noise_for(task: Task, sizes: Sequence[int]) -> Matrix:
    """A row for each sample of batches of these sizes. Fewer steps get the same first rows."""
    noise = np.random.default_rng(task.dim).integers(-64, 65, (sum(sizes), task.dim)) / 64
    shares = np.repeat(np.resize(_NOISE_SHARES, len(sizes)), sizes)
    loudness = power_of_two(np.abs(task.grad(task.start)).max()) * shares
    return symmetrised(task.set["family"] if task.set else task.family, noise) * loudness[:, None]


def affordable_steps(habits: Habits, planned: int) -> int:
    """For a generated problem."""
    return steps_within_limit(habits, planned, _SAMPLES_A_STEP * planned)


def steps_within_limit(habits: Habits, planned: int, samples: int = _MOST_SAMPLES) -> int:
    """As many of the planned steps as can have their batches."""
    total = 0
    for t in range(1, planned + 1):
        total += habits.batch_at(t)
        if t <= _LEAST_STEPS and total > _MOST_SAMPLES:
            raise InputError(
                f"batch: by step {t} it asks for over {_MOST_SAMPLES:,} samples; guard a smaller one"
            )
        if t > _LEAST_STEPS and total > samples:
            return t - 1
    return planned


def batches_in(task: Task) -> list[Matrix]:
    """The rows of noise that belong to each step."""
    assert task.batch is not None
    return np.split(task.noise, np.cumsum(task.batch)[:-1])


def examine_with_draws(trace: Trace, draws: Draws, known: Collection[str]) -> Findings:
    """After a batch of the wrong size it is not known which samples a step saw, so the rest stays open."""
    wrong = _first_wrong_batch(trace, draws)
    if wrong is None:
        findings = examine(trace, known)
        findings.hold([BATCH], len(trace.points) - 1)
        return findings
    first, fault = wrong
    findings = examine(replace(trace, points=trace.points[:first], steps=None), known)
    findings.hold([BATCH], first - 1)
    findings.add(fault)
    findings.leave_open([STOP], AFTER_A_FAULT)
    leave_the_rest_open(trace, findings)
    return findings


def _first_wrong_batch(trace: Trace, draws: Draws) -> tuple[int, Fault] | None:
    """With the first step that it concerns. Steps from one and the same point are counted together."""
    points, apart = trace.points, trace.tolerance.length(len(trace.points))
    with np.errstate(all="ignore"):
        has_moved = ~(np.linalg.norm(np.diff(points, axis=0), axis=1) <= 2 * apart)
    arrivals = [1, *(np.flatnonzero(has_moved) + 2).tolist(), len(points) + 1]
    position = 0
    for first, following in itertools.pairwise(arrivals):
        last, drawn = min(following, len(points)) - 1, 0
        stay = points[first - 1 : following - 1]
        while position < len(draws) and any(norm(x - draws[position]["at"]) <= apart for x in stay):
            drawn += draws[position]["count"]
            position += 1
        due = sum(trace.habits.batch_at(t) for t in range(first, last + 1))
        # At its last point a code may draw for a step that it then does not take.
        if drawn < due or (drawn > due and following <= len(points)):
            expected = f"{due} samples" if due > 1 else "1 sample"
            expected += f" at x_{first} = {point_text(points[first - 1])}"
            if last > first:
                expected += f", for steps {first} to {last}, which all leave from there"
            found = f"{drawn}"
            if not drawn and position < len(draws):
                found = f"a sample at {point_text(draws[position]['at'])}"
            return first, Fault(BATCH, last, expected, found)
    return None

"""One run of a stochastic method on sampled batches, in rationals, so that each step can be checked."""

import random
from collections.abc import Iterator
from typing import Any

from flint import fmpq

from fwtheory.claims.claim import Setting
from fwtheory.claims.frames import Run, Step
from fwtheory.exact.arrays import Vector, norm_sq
from fwtheory.methods.base import Iterate
from fwtheory.methods.stochastic import StochasticTuning

from ...shared.few_vertices import few_vertices
from .noise import batch_size, noise_of
from .pseudocode import regret, stray


def _average(run: Run, t: int, x: Vector, size: int) -> Vector:
    """The same draw whenever it is asked for again, so that the check can recompute it."""
    noise, draws = noise_of(run), random.Random(f"{run.case.inputs.get('seed', 0)} {t}")
    hits = sum(draws.randrange(int(noise.chance.q)) < noise.chance.p for _ in range(size))
    return run.problem.objective.gradient(x) + noise.jump(t) * noise.share(fmpq(hits), size)


def _regret(step: Step) -> Any:
    estimate, answer = _average(step.run, step.t, step.x, batch_size(step)), step.move.vertex

    def score(vertex: Vector) -> Any:
        return vertex @ estimate + step["beta"] * step["eta"] / 2 * norm_sq(vertex - step.x)

    vertices = few_vertices(step.run.problem)
    return abs(score(answer) - min(map(score, vertices))) + min(norm_sq(answer - v) for v in vertices)


def _stray(step: Step) -> Any:
    return norm_sq(step.move.x - (1 - step["eta"]) * step.x - step["eta"] * step.move.vertex)


_MEASURES = {regret: _regret, stray: _stray}


class OneNoisyRun(Setting):
    where = _MEASURES

    def iterates(self, run: Run) -> Iterator[Iterate]:
        problem, plain = run.problem, run.tuning()
        tuning = StochasticTuning(
            beta=plain.beta,
            ties=plain.ties,
            eta=plain.eta,
            batch_size=lambda t: batch_size(run.step(t)),
            average=lambda t, x, size: _average(run, t, x, size),
        )
        return run.method.run(problem.objective, problem.feasible_set, problem.start, tuning)

"""Each step of Algorithm 3 against the pseudocode, on sampled batches."""

import random
from collections.abc import Iterator
from typing import Any

from flint import fmpq
from hypothesis import strategies as st
from sympy import Eq

from fwtheory.claims.claim import Claim, Sample
from fwtheory.claims.frames import Run, Step
from fwtheory.exact.arrays import Vector, norm_sq
from fwtheory.methods.base import Iterate
from fwtheory.methods.stochastic import StochasticTuning
from fwtheory.stochastic.noise import few_vertices

from .algorithms import regret, stray
from .common import PAPER
from .lemma_1 import LEMMA_1
from .lemma_4 import STEP_SIZES
from .noisy import ALGORITHM_3, OWN_RUNS, SMALL_PROBLEMS, batch, batch_size, noise_of, noisy_cases
from .sampling import SEEDS


def _average(run: Run, t: int, x: Vector, size: int) -> Vector:
    """The same draw whenever it is asked for again, so that the check can recompute it."""
    noise, draws = noise_of(run), random.Random(f"{run.case.inputs.get('seed', 0)} {t}")
    hits = sum(draws.randrange(int(noise.chance.q)) < noise.chance.p for _ in range(size))
    return run.problem.objective.gradient(x) + noise.jump(t) * noise.share(fmpq(hits), size)


def _play(run: Run) -> Iterator[Iterate]:
    problem, plain = run.problem, run.tuning()
    tuning = StochasticTuning(
        beta=plain.beta,
        ties=plain.ties,
        eta=plain.eta,
        batch_size=lambda t: batch_size(run.step(t)),
        average=lambda t, x, size: _average(run, t, x, size),
    )
    return run.method.run(problem.objective, problem.feasible_set, problem.start, tuning)


def _regret(step: Step) -> Any:
    estimate, answer = _average(step.run, step.t, step.x, batch_size(step)), step.move.vertex

    def score(vertex: Vector) -> Any:
        return vertex @ estimate + step["beta"] * step["eta"] / 2 * norm_sq(vertex - step.x)

    vertices = few_vertices(step.run.problem)
    return abs(score(answer) - min(map(score, vertices))) + min(norm_sq(answer - v) for v in vertices)


def _stray(step: Step) -> Any:
    return norm_sq(step.move.x - (1 - step["eta"]) * step.x - step["eta"] * step.move.vertex)


ALGORITHM_3_STEPS = Claim(
    id="gw21/algorithm-3",
    title="Each step follows Algorithm 3",
    source=f"{PAPER}, Algorithm 3",
    note="On one sampled run, with small batches so that the noise matters.",
    statement=(Eq(regret, 0), Eq(stray, 0)),
    methods=ALGORITHM_3,
    assumes=[OWN_RUNS],
    where={**LEMMA_1.where, batch: 3, regret: _regret, stray: _stray},
    axes="linear",
    play=_play,
    samples=[
        Sample(noisy_cases(ALGORITHM_3, SMALL_PROBLEMS, st.integers(2, 12), seed=SEEDS, etas=STEP_SIZES), 0.4)
    ],
)
CLAIMS = (ALGORITHM_3_STEPS,)

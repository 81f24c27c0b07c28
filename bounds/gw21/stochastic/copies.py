"""Thousands of independent runs in floats, as one run on a product of copies of the set.

Each row of an iterate is one run's point, measured from x* so that errors are not lost to cancellation.
"""

import itertools
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from fwtheory.exact.arrays import Matrix, Vector, floats
from fwtheory.methods.base import Method
from fwtheory.methods.stochastic import StochasticTuning
from fwtheory.sets.base import FeasibleSet, TieBreak, first

from ...shared.few_vertices import few_vertices
from .noise import Noise

# Up to here a count of hits is exact as a float.
LARGEST_BATCH = 2**53
# So many runs at a time stay in the processor's cache.
_BLOCK = 2048


class Copies(FeasibleSet):
    """Oracles that answer for every row at once. A tie goes to the first vertex."""

    family = "copies"

    def __init__(self, vertices: Matrix) -> None:
        self.vertices, self.ambient_dim = vertices, vertices.shape[1]

    def lmo(self, direction: Matrix, ties: TieBreak = first) -> Matrix:
        return self.vertices.take((direction @ self.vertices.T).argmin(axis=1), axis=0)

    def nep(self, point: Matrix, ties: TieBreak = first) -> Matrix:
        scores = point @ self.vertices.T
        scores -= (self.vertices**2).sum(axis=1) / 2
        return self.vertices.take(scores.argmax(axis=1), axis=0)

    def describe(self) -> dict[str, Any]:
        return {"vertices": self.vertices.tolist()}


class Progress(NamedTuple):
    """At one step: the mean error of the runs, and how many stochastic gradients each has used."""

    mean_error: float
    gradients: int
    runs_differ: bool


def simulate(
    method: Method,
    noise: Noise,
    optimum: Vector,
    *,
    beta: float,
    sizes: Sequence[int],
    runs: int,
    random: np.random.Generator,
) -> list[Progress]:
    """x₁, and a step of 2/(t+1) for each batch size. It draws a batch's count of hits, not its members."""
    problem = noise.problem
    f, copies = problem.objective.around(optimum), Copies(floats(few_vertices(problem) - optimum))
    jumps, chance = [floats(noise.jump(t + 1)) for t in range(len(sizes))], float(noise.chance)

    def block(count: int) -> Iterator[Progress]:
        used = 0

        def average(t: int, rows: Matrix, size: int) -> Matrix:
            nonlocal used
            used += size
            return f.gradient(rows) + np.outer(
                noise.share(random.binomial(size, chance, count), size), jumps[t - 1]
            )

        tuning = StochasticTuning(beta=beta, batch_size=lambda t: sizes[t - 1], average=average)
        starts = np.tile(floats(problem.start - optimum), (count, 1))
        for x, *_ in itertools.islice(method.run(problem.objective, copies, starts, tuning), len(sizes) + 1):
            yield Progress(float(f.error(x).sum()) / runs, used, bool((x != x[0]).any()))

    # Step by step across the blocks, so that a shorter simulation is the start of a longer one.
    blocks = [block(min(_BLOCK, runs - done)) for done in range(0, runs, _BLOCK)]
    steps = (zip(*parts, strict=True) for parts in zip(*blocks, strict=True))
    return [Progress(sum(shares), max(used), any(differ)) for shares, used, differ in steps]

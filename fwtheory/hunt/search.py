"""One search in floats: Hypothesis finds candidates, and local optimisers improve the best of them."""

import contextlib
import math
import time
from collections.abc import Callable, Hashable
from typing import NamedTuple

import numpy as np

from fwtheory.exact.arrays import Vector
from fwtheory.hunt.genome import Genome, Space
from fwtheory.hunt.mutation import mutated, spare_points, without_point
from fwtheory.hunt.optimiser import Evolution
from fwtheory.hunt.scoring import APPLIES, INVALID, VIOLATED, Score
from fwtheory.hunt.sketch import Sketch
from fwtheory.hunt.targeting import maximise

_DRAWS = 100
_MUTATIONS = 500
_EVOLVED = 2
_MOST_A_GENE, _PATIENCE_A_GENE, _PROGRESS = 200, 20, 0.01
_NUDGE = 0.05
_FIRST_SPREAD, _LAST_SPREAD = 0.3, 1e-6
# A violation by this share survives rounding. A smaller one gets a few more trials in which to grow.
_AMPLE = VIOLATED + 0.01
_GRACE = 200
_STEPS_A_TRIAL = 8


class Candidate(NamedTuple):
    """A niche is how the run begins, the set's form, and whether it has several spare points."""

    score: float
    genome: Genome
    niche: tuple[tuple[str, ...], tuple[int, bool], bool]


class _Finished(Exception):
    """Time is up, or a violation is in hand."""


class Search:
    """Keeps the best candidate of each niche, lest a broad low summit hide a narrow high one.

    `deadline` is on the monotonic clock. `applied` counts the trials in which the claim was asserted.
    """

    def __init__(
        self, space: Space, score: Callable[[Sketch], Score], random: np.random.Generator, deadline: float
    ) -> None:
        self._space, self._score, self._random, self._deadline = space, score, random, deadline
        self._elites: dict[Hashable, Candidate] = {}
        self.best: Candidate | None = None
        self.trials = self.applied = self._since_violation = 0

    def explore(self, dim: int, face_dim: int, steps: int) -> None:
        genomes, seed = self._space.genomes(dim, face_dim, steps), int(self._random.integers(2**63))
        with contextlib.suppress(_Finished):
            maximise(lambda genome: self._tried(genome).score, genomes, _affordable(_DRAWS, steps), seed)
            self._mutate(_affordable(_MUTATIONS, steps))
            by_form = {each.niche[:2]: each for each in reversed(self._ranked())}
            for candidate in sorted(by_form.values(), key=_merit, reverse=True)[:_EVOLVED]:
                self._evolve(self._pruned(candidate), _FIRST_SPREAD)

    def refine(self, genome: Genome) -> None:
        """Goes on from what an earlier search found."""
        with contextlib.suppress(_Finished):
            self._tried(genome)
            self._mutate(_affordable(_MUTATIONS // 2, genome.layout.steps))
            for candidate in self._ranked()[:1]:
                self._evolve(self._pruned(candidate), _FIRST_SPREAD * 10 ** self._random.uniform(-1.5, 0))

    def _tried(self, genome: Genome) -> Candidate:
        if time.monotonic() > self._deadline or self._since_violation > _GRACE:
            raise _Finished
        sketch = self._space.sketch(genome)
        score, opening = self._score(sketch)
        form = int(np.abs(sketch.points).max(axis=0).argmax()), genome.layout.is_bowl
        candidate = Candidate(score, genome, (opening, form, genome.layout.size > genome.layout.dim + 2))
        self.trials += 1
        self.applied += score >= APPLIES
        if score > INVALID:
            self._keep(candidate)
        if score >= _AMPLE:
            raise _Finished
        return candidate

    def _keep(self, candidate: Candidate) -> None:
        if _merit(candidate) >= _merit(self._elites.get(candidate.niche, candidate)):
            self._elites[candidate.niche] = candidate
        if self.best is None or _merit(candidate) > _merit(self.best):
            self.best = candidate
        self._since_violation += self.best.score >= VIOLATED

    def _ranked(self) -> list[Candidate]:
        return sorted(self._elites.values(), key=_merit, reverse=True)

    def _mutate(self, trials: int) -> None:
        for _ in range(trials if self._elites else 0):
            ranked = self._ranked()
            parent = ranked[(self._random.geometric(0.25) - 1) % len(ranked)]
            self._tried(mutated(parent.genome, self._space, self._random))

    def _pruned(self, candidate: Candidate) -> Candidate:
        """Without the points that play no part, since each of them slows the optimiser."""
        for index in spare_points(candidate.genome):
            fewer = self._tried(without_point(candidate.genome, index))
            if fewer.score >= candidate.score:
                return self._pruned(fewer)
        return candidate

    def _live_genes(self, candidate: Candidate) -> list[int]:
        """Those that the score depends on here."""
        layout, genes = candidate.genome
        nudged = (self._tried(Genome(layout, genes + _NUDGE * axis)) for axis in np.eye(len(genes)))
        return [
            i for i, each in enumerate(nudged) if not math.isclose(each.score, candidate.score, rel_tol=1e-10)
        ]

    def _evolve(self, candidate: Candidate, spread: float) -> None:
        """Goes on for as long as it makes progress."""
        (layout, genes), live = candidate.genome, self._live_genes(candidate)
        if not live:
            return

        def score(values: Vector) -> float:
            changed = genes.copy()
            changed[live] = values
            trial = self._tried(Genome(layout, changed))
            return trial.score if trial.niche[0] == candidate.niche[0] else INVALID

        evolution, record, idle = Evolution(genes[live], spread, self._random), INVALID, 0
        patience = _affordable(_PATIENCE_A_GENE * len(live), layout.steps) // evolution.population
        for _ in range(_affordable(_MOST_A_GENE * len(live), layout.steps) // evolution.population):
            scores = evolution.advance(score)
            good = float(np.sort(scores)[-2])
            record, idle = (good, 0) if good > record + _PROGRESS * abs(record) else (record, idle + 1)
            if evolution.spread < _LAST_SPREAD or idle > patience or INVALID < scores.min() == scores.max():
                return


def _affordable(trials: int, steps: int) -> int:
    """Long runs get fewer trials."""
    return max(trials // 10, trials * _STEPS_A_TRIAL // max(steps, _STEPS_A_TRIAL))


def _merit(candidate: Candidate) -> tuple[float, int]:
    return candidate.score, -candidate.genome.layout.size

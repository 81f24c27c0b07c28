"""Infers from a trace's steps the weights that a code keeps on its vertices."""

from __future__ import annotations

import math
from abc import abstractmethod
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from fwtheory.exact.arrays import Matrix, Vector, floats
from fwtheory.runtime.errors import Cause, Undecided
from fwtheory.traces.moves.base import (
    NEGLIGIBLE_WEIGHT,
    VOID_STEPS_A_VERTEX,
    Move,
    Moves,
    Taken,
    headed_for,
    toward,
)
from fwtheory.traces.moves.lazy import Threshold, rest
from fwtheory.traces.trace import Shown, Trace
from fwtheory.traces.transition import CLEAR, Transition

_LARGEST_WEIGHT_ERROR = 0.05
_MOST_DECOMPOSITIONS = 64


class Decomposition(NamedTuple):
    """The weight of each vertex ever used, inferred from the steps, and a bound on each one's error."""

    atoms: Matrix
    weights: Vector
    errors: Vector

    def after(self, taken: Taken) -> Decomposition:
        move, known = taken.move, self
        if move.toward is not None and not (self.atoms == move.toward).all(axis=1).any():
            atoms = np.vstack([self.atoms, move.toward])
            known = Decomposition(atoms, np.append(self.weights, 0), np.append(self.errors, 0))
        gaining, losing = (
            known.weights if end is None else (known.atoms == end).all(axis=1).astype(float)
            for end in (move.toward, move.away)
        )
        rate = gaining - losing
        growth = 1 + taken.step * ((move.toward is None) - (move.away is None))
        weights = np.maximum(known.weights + taken.step * rate, 0)
        return Decomposition(known.atoms, weights, abs(growth) * known.errors + taken.error * np.abs(rate))

    def without_passed_over(self, now: Transition, taken: Taken) -> Decomposition:
        """An atom of doubtful weight has none, if it was clearly the worst and the code moved otherwise."""
        if now.is_still or now.trace.steps is not None:  # a guard has many runs in which to see an idle step
            return self
        away = taken.move.away
        bar = now.gap if away is None else float((away - now.x) @ now.gradient)
        kept = self.is_sure | ((self.atoms - now.x) @ now.gradient <= bar + CLEAR * now.value)
        return Decomposition(self.atoms[kept], self.weights[kept], self.errors[kept])

    def merged(self, other: Decomposition) -> Decomposition | None:
        """One that covers both, if they differ by rounding alone."""
        same = (self.atoms[:, None] == other.atoms[None]).all(axis=2)
        if not (same.any(axis=0).all() and same.any(axis=1).all()):
            return None
        apart, errors = np.abs(self.weights - same @ other.weights), same @ other.errors
        if (apart > self.errors + errors).any():
            return None
        return self._replace(errors=np.maximum(self.errors, errors + apart))

    def away_vertices(self, now: Transition) -> Iterator[tuple[Vector, float, float]]:
        """Each atom that may be the worst, with the least and the most weight that it can have."""
        scores = (self.atoms - now.x) @ now.gradient
        for index in np.flatnonzero(scores >= self.away_gap(now) - now.value):
            weight, error = self.weights[index], self.errors[index]
            yield self.atoms[index], (weight - error if self.is_sure[index] else 0.0), weight + error

    def away_gap(self, now: Transition) -> float:
        return float(((self.atoms[self.is_sure] - now.x) @ now.gradient).max())

    @property
    def is_sure(self) -> Vector:
        return self.weights > self.errors + NEGLIGIBLE_WEIGHT


def odds(weight: float) -> float:
    """The longest step away from a vertex of this weight."""
    return weight / (1 - weight) if weight < 1 else float("inf")


class WeightedMoves(Moves):
    """Several moves can lead to one point, and then every decomposition that they give is followed."""

    has_memory = True

    def __init__(self, trace: Trace) -> None:
        super().__init__(trace)
        self._known = [Decomposition(floats(trace.problem.start)[None, :], np.ones(1), np.zeros(1))]
        # Only for a code that declares itself lazy: its threshold, and the vertices that it may have kept.
        self._threshold = Threshold(trace) if trace.habits.lazy_factor else None
        self._cache = self._known[0].atoms

    @abstractmethod
    def legal_from(self, now: Transition, known: Decomposition) -> Iterator[Move]: ...

    @abstractmethod
    def lazy_from(self, now: Transition, known: Decomposition, cache: Matrix) -> Iterator[Move]:
        """The further moves that a lazy code may make without the oracle, if they gain enough."""

    def legal(self, now: Transition) -> Iterator[Move]:
        for source, known in enumerate(self._known):
            moves = [*self.legal_from(now, known), *self._lazy_moves(now, known)]
            yield from (move._replace(source=source) for move in moves)

    def _lazy_moves(self, now: Transition, known: Decomposition) -> Iterator[Move]:
        if self._threshold is None:
            return
        self._threshold.follow(now)
        for move in self.lazy_from(now, known, self._cache):
            if -now.gradient @ move.direction >= self._threshold.least_gain(now):
                yield move
        if now.is_still:
            yield rest(now)

    def conceivable(self, now: Transition) -> Iterator[Move]:
        for source, known in enumerate(self._known):
            yield from (move._replace(source=source) for move in toward(now, headed_for(now)))
            for atom, most in zip(known.atoms, known.weights + known.errors, strict=True):
                yield Move(now.x - atom, None, atom, 0.0, odds(most), source)
                vertex = self.trace.problem.feasible_set.nep(now.heading(atom))
                yield Move(vertex - atom, vertex, atom, 0.0, most, source)

    def shown(self, now: Transition, explanations: list[Taken]) -> Shown:
        """A step that leaves a vertex no more weight than rounding would is a drop."""
        sources = [self._known[taken.move.source] for taken in explanations]
        drops = [
            int(move.away is not None and step >= move.least_cap - 3 * error)
            for move, step, error in explanations
        ]
        highest = max(float(((known.atoms - now.x) @ now.gradient).max()) for known in sources)
        return (
            super()
            .shown(now, explanations)
            ._replace(
                away_gap=(min(known.away_gap(now) for known in sources) - now.value, highest + now.value),
                active=(
                    min(int(known.is_sure.sum()) for known in sources),
                    max(len(known.atoms) for known in sources),
                ),
                drops=(min(drops), max(drops)),
            )
        )

    def remember(self, now: Transition, explanations: list[Taken]) -> None:
        kept: list[Decomposition] = []
        for taken in explanations:
            following = self._known[taken.move.source].without_passed_over(now, taken).after(taken)
            for index, other in enumerate(kept):
                if (both := other.merged(following)) is not None:
                    kept[index] = both
                    break
            else:
                kept.append(following)
            if len(kept) > _MOST_DECOMPOSITIONS:
                raise Undecided(Cause.AMBIGUOUS, "too many decompositions into vertices fit the iterates")
            if following.errors.max() > _LARGEST_WEIGHT_ERROR or not following.is_sure.any():
                raise Undecided(
                    Cause.FEW_DIGITS, "the iterates have too few digits to follow the weights of the vertices"
                )
        self._known = kept
        for taken in explanations if self._threshold else ():
            if (vertex := taken.move.toward) is not None and not (self._cache == vertex).all(axis=1).any():
                self._cache = np.vstack([self._cache, vertex])

    def void_steps(self, now: Transition) -> float:
        void = VOID_STEPS_A_VERTEX * max(int((~known.is_sure).sum()) for known in self._known)
        if self._threshold is None:
            return void
        # A lazy code rests until its threshold, which each rest halves, is below the gap.
        return void + 1 + math.log2(max(self._threshold.most / now.gap, 1))

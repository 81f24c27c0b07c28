"""The segments along which each method may move, under every tie-break."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from fwtheory.exact.arrays import Matrix, Vector
from fwtheory.support.errors import Undecided
from fwtheory.traces.checks import point_text
from fwtheory.traces.transition import Transition

# Codes drop a vertex whose weight is about this small, or keep it. Both are legal.
_NEGLIGIBLE_WEIGHT = 1e-9
_LARGEST_WEIGHT_ERROR = 0.05
_MOST_DECOMPOSITIONS = 64


class Move(NamedTuple):
    """Toward one vertex, away from one, or both. The largest step lies between `least_cap` and `cap`."""

    direction: Vector
    toward: Vector | None
    away: Vector | None = None
    least_cap: float = 1.0
    cap: float = 1.0
    decomposition: Decomposition | None = None

    @property
    def may_be_void(self) -> bool:
        """The away vertex may have no weight but what rounding left it."""
        return self.least_cap == 0

    def __str__(self) -> str:
        ends = (("away from", self.away), ("toward", self.toward))
        return " and ".join(f"{word} {point_text(end)}" for word, end in ends if end is not None) or "nowhere"


class Taken(NamedTuple):
    """A move that explains a transition, with its step and that step's uncertainty."""

    move: Move
    step: float
    error: float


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
        return self.weights > self.errors + _NEGLIGIBLE_WEIGHT


def decompositions_after(explanations: list[Taken]) -> list[Decomposition]:
    """Several moves can lead to one point, and then every decomposition that they give is followed."""
    kept: list[Decomposition] = []
    for taken in explanations:
        assert taken.move.decomposition is not None
        following = taken.move.decomposition.after(taken)
        for index, other in enumerate(kept):
            if (both := other.merged(following)) is not None:
                kept[index] = both
                break
        else:
            kept.append(following)
        if len(kept) > _MOST_DECOMPOSITIONS:
            raise Undecided("too many decompositions into vertices fit the iterates")
        if following.errors.max() > _LARGEST_WEIGHT_ERROR or not following.is_sure.any():
            raise Undecided("the iterates have too few digits to follow the weights of the vertices")
    return kept


def _frank_wolfe(now: Transition, _: Decomposition | None) -> Iterator[Move]:
    weight = now.trace.beta * now.eta / 2 if now.trace.method == "nep-fw" else 0.0
    return (Move(vertex - now.x, vertex) for vertex in now.answers(now.gradient, weight))


def _away(now: Transition, known: Decomposition | None) -> Iterator[Move]:
    assert known is not None
    if now.gap >= known.away_gap(now) - 2 * now.value:
        for vertex in now.answers(now.gradient):
            yield Move(vertex - now.x, vertex, decomposition=known)
    for atom, least, most in known.away_vertices(now):
        if (atom - now.x) @ now.gradient >= now.gap - 2 * now.value:
            yield Move(now.x - atom, None, atom, _odds(least), _odds(most), known)


def _odds(weight: float) -> float:
    return weight / (1 - weight) if weight < 1 else math.inf


def _pairwise(now: Transition, known: Decomposition | None) -> Iterator[Move]:
    assert known is not None
    vertices = now.answers(now.gradient)
    for atom, least, most in known.away_vertices(now):
        for vertex in vertices:
            yield Move(vertex - atom, vertex, atom, least, most, known)


def _dicg(now: Transition, _: Decomposition | None) -> Iterator[Move]:
    x, vertices = now.x, now.answers(now.gradient)
    has_residue = count_residues(now) > 0
    barrier = 2 * np.abs(now.gradient).sum()
    for margin in (now.length + _NEGLIGIBLE_WEIGHT, 0.0) if has_residue else (0.0,):
        cost = np.where(x <= margin, barrier, np.where(x >= 1 - margin, -barrier, -now.gradient))
        for away in now.answers(cost):
            for vertex in vertices:
                direction = vertex - away
                cap = np.where(direction < 0, x, np.where(direction > 0, 1 - x, 1)).min()
                yield Move(direction, vertex, away, max(cap - now.length, 0.0), cap + now.length)
    if has_residue:
        yield Move(0 * x, None, least_cap=0.0, cap=0.0)


def count_residues(now: Transition) -> int:
    """How many coordinates may be off their bound by rounding alone."""
    room = np.abs(np.minimum(now.x, 1 - now.x))
    return int(((room <= now.length + _NEGLIGIBLE_WEIGHT) & (room + now.trace.radius > 0)).sum())


MOVES: dict[str, Callable[[Transition, Decomposition | None], Iterator[Move]]] = {
    "fw": _frank_wolfe,
    "nep-fw": _frank_wolfe,
    "away-fw": _away,
    "pairwise-fw": _pairwise,
    "dicg": _dicg,
}

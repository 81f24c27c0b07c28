"""The moves of the methods that keep weights on their vertices."""

from collections.abc import Iterator

import numpy as np

from fwtheory.exact.arrays import Matrix
from fwtheory.traces.moves.base import Move, toward, toward_best
from fwtheory.traces.moves.decompositions import Decomposition, WeightedMoves, odds
from fwtheory.traces.transition import Transition


class AwayMoves(WeightedMoves):
    def legal_from(self, now: Transition, known: Decomposition) -> Iterator[Move]:
        if now.gap >= known.away_gap(now) - 2 * now.value:
            yield from toward_best(now, now.gradient)
        for atom, least, most in known.away_vertices(now):
            if (atom - now.x) @ now.gradient >= now.gap - 2 * now.value:
                yield Move(now.x - atom, None, atom, odds(least), odds(most))

    def lazy_from(self, now: Transition, known: Decomposition, cache: Matrix) -> Iterator[Move]:
        gains = (now.x - cache) @ now.gradient
        yield from toward(now, cache[gains >= known.away_gap(now) - 2 * now.value])
        for atom, least, most in known.away_vertices(now):
            yield Move(now.x - atom, None, atom, odds(least), odds(most))


class PairwiseMoves(WeightedMoves):
    def legal_from(self, now: Transition, known: Decomposition) -> Iterator[Move]:
        for atom, least, most in known.away_vertices(now):
            for vertex in now.answers(now.gradient, near=now.heading(atom)):
                yield Move(vertex - atom, vertex, atom, least, most)

    def lazy_from(self, now: Transition, known: Decomposition, cache: Matrix) -> Iterator[Move]:
        for atom, least, most in known.away_vertices(now):
            yield from (Move(vertex - atom, vertex, atom, least, most) for vertex in cache)


class BlendedMoves(WeightedMoves):
    def legal_from(self, now: Transition, known: Decomposition) -> Iterator[Move]:
        if now.gap >= _local_gap(now, known) - 3 * now.value:
            yield from toward_best(now, now.gradient)
        for move in _local_moves(now, known):
            if -now.gradient @ move.direction >= now.gap - 3 * now.value:
                yield move

    def lazy_from(self, now: Transition, known: Decomposition, cache: Matrix) -> Iterator[Move]:
        gains = (now.x - cache) @ now.gradient
        yield from toward(now, cache[gains >= _local_gap(now, known) - 3 * now.value])
        yield from _local_moves(now, known)


def _local_gap(now: Transition, known: Decomposition) -> float:
    return float(np.ptp((known.atoms[known.is_sure] - now.x) @ now.gradient))


def _local_moves(now: Transition, known: Decomposition) -> Iterator[Move]:
    """From the worst vertex in use to the best."""
    scores = (known.atoms - now.x) @ now.gradient
    for atom, least, most in known.away_vertices(now):
        for local in known.atoms[scores <= scores[known.is_sure].min() + now.value]:
            yield Move(local - atom, local, atom, least, most)

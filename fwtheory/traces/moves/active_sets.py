"""The moves of the methods that keep weights on their vertices."""

from collections.abc import Iterator

from fwtheory.traces.moves.base import Move, toward_best
from fwtheory.traces.moves.decompositions import Decomposition, WeightedMoves, odds
from fwtheory.traces.transition import Transition


class AwayMoves(WeightedMoves):
    def legal_from(self, now: Transition, known: Decomposition) -> Iterator[Move]:
        if now.gap >= known.away_gap(now) - 2 * now.value:
            yield from toward_best(now, now.gradient)
        for atom, least, most in known.away_vertices(now):
            if (atom - now.x) @ now.gradient >= now.gap - 2 * now.value:
                yield Move(now.x - atom, None, atom, odds(least), odds(most))


class PairwiseMoves(WeightedMoves):
    def legal_from(self, now: Transition, known: Decomposition) -> Iterator[Move]:
        for atom, least, most in known.away_vertices(now):
            for vertex in now.answers(now.gradient, near=now.heading(atom)):
                yield Move(vertex - atom, vertex, atom, least, most)


class BlendedMoves(WeightedMoves):
    def legal_from(self, now: Transition, known: Decomposition) -> Iterator[Move]:
        scores = (known.atoms - now.x) @ now.gradient
        best = scores[known.is_sure].min()
        if now.gap >= known.away_gap(now) - best - 3 * now.value:
            yield from toward_best(now, now.gradient)
        for atom, least, most in known.away_vertices(now):
            for local in known.atoms[scores <= best + now.value]:
                if (atom - local) @ now.gradient >= now.gap - 3 * now.value:
                    yield Move(local - atom, local, atom, least, most)

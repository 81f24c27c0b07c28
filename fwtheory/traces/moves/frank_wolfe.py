"""The moves of the Frank-Wolfe methods whose oracle gets a penalty, or a noisy gradient."""

from collections.abc import Iterator

from fwtheory.exact.arrays import Vector
from fwtheory.traces.moves.base import Move, Moves, Query, headed_for, toward, toward_best
from fwtheory.traces.transition import Transition


def _penalised(now: Transition, gradient: Vector) -> Query:
    beta, t = now.trace.beta, now.t
    origin = f"β = {beta:.10g} and η_{t} = {now.eta:.10g}, and the penalty is β·η_{t}/2"
    return Query(gradient, beta * now.eta / 2, origin)


class NepMoves(Moves):
    def query(self, now: Transition) -> Query:
        return _penalised(now, now.gradient)

    def legal(self, now: Transition) -> Iterator[Move]:
        query = self.query(now)
        return toward_best(now, query.cost, query.weight)


class NoisyMoves(Moves):
    """Where the noisy gradients are not known, any vertex may be the oracle's answer."""

    def query(self, now: Transition) -> Query | None:
        if self.trace.gradients is None:
            return None
        return self._asking(now, self.trace.gradients[now.t - 1])

    def legal(self, now: Transition) -> Iterator[Move]:
        if (query := self.query(now)) is None:
            return toward(now, headed_for(now))
        return toward_best(now, query.cost, query.weight)

    def _asking(self, now: Transition, gradient: Vector) -> Query:
        return Query(gradient)


class NoisyNepMoves(NoisyMoves):
    def _asking(self, now: Transition, gradient: Vector) -> Query:
        return _penalised(now, gradient)

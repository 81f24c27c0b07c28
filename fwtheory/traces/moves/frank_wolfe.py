"""The moves of the Frank-Wolfe methods whose oracle gets a penalty, or a noisy gradient."""

from collections.abc import Iterator

from fwtheory.traces.moves.base import Move, Moves, headed_for, toward, toward_best
from fwtheory.traces.transition import Transition


class NepMoves(Moves):
    def legal(self, now: Transition) -> Iterator[Move]:
        return toward_best(now, now.gradient, self.trace.beta * now.eta / 2)


class NoisyMoves(Moves):
    """Where the noisy gradients are not known, any vertex may be the oracle's answer."""

    def legal(self, now: Transition) -> Iterator[Move]:
        if self.trace.gradients is None:
            return toward(now, headed_for(now))
        return toward_best(now, self.trace.gradients[now.t - 1], self._weight(now))

    def _weight(self, now: Transition) -> float:
        return 0.0


class NoisyNepMoves(NoisyMoves):
    def _weight(self, now: Transition) -> float:
        return self.trace.beta * now.eta / 2

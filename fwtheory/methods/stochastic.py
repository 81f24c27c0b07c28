"""Stochastic Frank-Wolfe, and Algorithm 3 of Garber and Wolf."""

import itertools
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from fwtheory.exact.arrays import Vector
from fwtheory.methods.base import Iterate, Method, Tuning
from fwtheory.methods.moves import Move, Moves, headed_for, toward, toward_best
from fwtheory.objectives.base import Objective
from fwtheory.runtime.errors import NotApplicable
from fwtheory.sets.base import FeasibleSet
from fwtheory.traces.checks import Traits
from fwtheory.traces.transition import Transition


@dataclass(frozen=True, kw_only=True)
class StochasticTuning(Tuning):
    """`average(t, x, m)` is the mean of m stochastic gradients at x. It is all that a method sees of f."""

    batch_size: Callable[[int], int]
    average: Callable[[int, Vector, int], Vector]


def _estimate(tuning: Tuning, t: int, x: Vector) -> Vector:
    if not isinstance(tuning, StochasticTuning):
        raise NotApplicable("a stochastic method needs a claim that sets its noise and its batch sizes")
    return tuning.average(t, x, tuning.batch_size(t))


def stochastic_frank_wolfe(
    f: Objective, feasible_set: FeasibleSet, x: Vector, tuning: Tuning
) -> Iterator[Iterate]:
    yield Iterate(x)
    for t in itertools.count(1):
        eta, gradient = tuning.eta(t, x), _estimate(tuning, t, x)
        vertex = feasible_set.lmo(gradient, tuning.ties)
        x = (1 - eta) * x + eta * vertex
        yield Iterate(x, vertex, eta, eta, kind="frank-wolfe")


def nep_stochastic_frank_wolfe(
    f: Objective, feasible_set: FeasibleSet, x: Vector, tuning: Tuning
) -> Iterator[Iterate]:
    yield Iterate(x)
    for t in itertools.count(1):
        eta, gradient = tuning.eta(t, x), _estimate(tuning, t, x)  # line 4
        vertex = feasible_set.regularised(gradient, tuning.beta * eta / 2, x, tuning.ties)  # line 5
        x = (1 - eta) * x + eta * vertex  # line 6
        yield Iterate(x, vertex, eta, eta, kind="frank-wolfe")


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


METHODS = (
    Method(
        "sfw",
        "stochastic Frank-Wolfe",
        ("open-loop",),
        stochastic_frank_wolfe,
        NoisyMoves,
        needs_vertex_start=False,
        traits=Traits(is_stochastic=True),
    ),
    Method(
        "nep-sfw",
        "Algorithm 3",
        ("open-loop",),
        nep_stochastic_frank_wolfe,
        NoisyNepMoves,
        traits=Traits(is_stochastic=True),
    ),
)

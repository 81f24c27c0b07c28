"""Frank-Wolfe, and Algorithm 1 of Garber and Wolf."""

import itertools
from collections.abc import Iterator

from fwtheory.exact.arrays import Vector, ratio
from fwtheory.methods.base import Iterate, Method, Tuning
from fwtheory.methods.moves import Move, Moves, toward_best
from fwtheory.methods.rules import DESCENT_RULES, Segment
from fwtheory.objectives.base import Objective
from fwtheory.sets.base import FeasibleSet
from fwtheory.traces.transition import Transition


def frank_wolfe(f: Objective, feasible_set: FeasibleSet, x: Vector, tuning: Tuning) -> Iterator[Iterate]:
    one = ratio(1, 1, like=x)
    yield Iterate(x)
    for t in itertools.count(1):
        eta, gradient = tuning.eta(t, x), f.gradient(x)
        vertex = feasible_set.lmo(gradient, tuning.ties)
        direction = vertex - x
        step = tuning.rule(Segment(f, x, gradient, direction, one, eta, tuning.beta))
        x = x + step * direction
        yield Iterate(x, vertex, eta, step, kind="frank-wolfe")


def nep_frank_wolfe(f: Objective, feasible_set: FeasibleSet, x: Vector, tuning: Tuning) -> Iterator[Iterate]:
    one = ratio(1, 1, like=x)
    yield Iterate(x)
    for t in itertools.count(1):
        eta, gradient = tuning.eta(t, x), f.gradient(x)
        vertex = feasible_set.regularised(gradient, tuning.beta * eta / 2, x, tuning.ties)  # line 4
        direction = vertex - x
        step = tuning.rule(Segment(f, x, gradient, direction, one, eta, tuning.beta))  # line 5
        x = x + step * direction  # line 6
        yield Iterate(x, vertex, eta, step, kind="frank-wolfe")


class NepMoves(Moves):
    def legal(self, now: Transition) -> Iterator[Move]:
        return toward_best(now, now.gradient, self.trace.beta * now.eta / 2)


METHODS = (
    Method(
        "fw",
        "Frank-Wolfe",
        ("open-loop", "safeguarded", *DESCENT_RULES),
        frank_wolfe,
        needs_vertex_start=False,
    ),
    Method("nep-fw", "Algorithm 1", ("safeguarded", "open-loop", *DESCENT_RULES), nep_frank_wolfe, NepMoves),
)

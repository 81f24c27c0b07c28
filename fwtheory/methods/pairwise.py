"""Pairwise Frank-Wolfe."""

from collections.abc import Iterator

from fwtheory.exact.arrays import Vector
from fwtheory.methods.active_set import active_set, alone
from fwtheory.methods.base import Iterate, Method, Tuning
from fwtheory.methods.decompositions import Decomposition, WeightedMoves
from fwtheory.methods.moves import Move
from fwtheory.methods.rules import DESCENT_RULES
from fwtheory.objectives.base import Objective
from fwtheory.sets.base import FeasibleSet
from fwtheory.traces.checks import Traits
from fwtheory.traces.transition import Transition


def pairwise_frank_wolfe(
    f: Objective, feasible_set: FeasibleSet, x: Vector, tuning: Tuning
) -> Iterator[Iterate]:
    current = alone(x)
    while True:
        yield current
        at = active_set(f, feasible_set, current, tuning)
        current = at.pairwise_step(at.vertex)


class PairwiseMoves(WeightedMoves):
    def legal_from(self, now: Transition, known: Decomposition) -> Iterator[Move]:
        for atom, least, most in known.away_vertices(now):
            for vertex in now.answers(now.gradient, near=now.heading(atom)):
                yield Move(vertex - atom, vertex, atom, least, most)


METHODS = (
    Method(
        "pairwise-fw",
        "pairwise Frank-Wolfe",
        DESCENT_RULES,
        pairwise_frank_wolfe,
        PairwiseMoves,
        traits=Traits(keeps_weights=True),
    ),
)

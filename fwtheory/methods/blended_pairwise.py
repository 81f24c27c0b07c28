"""Blended pairwise conditional gradients, Algorithm 1 of Tsuji, Tanaka and Pokutta."""

from collections.abc import Iterator

from fwtheory.exact.arrays import Vector
from fwtheory.methods.active_set import active_set, alone, greatest
from fwtheory.methods.base import Iterate, Method, Tuning
from fwtheory.methods.decompositions import Decomposition, WeightedMoves
from fwtheory.methods.moves import Move, toward_best
from fwtheory.methods.rules import DESCENT_RULES
from fwtheory.objectives.base import Objective
from fwtheory.sets.base import FeasibleSet
from fwtheory.traces.checks import Traits
from fwtheory.traces.transition import Transition


def blended_pairwise(f: Objective, feasible_set: FeasibleSet, x: Vector, tuning: Tuning) -> Iterator[Iterate]:
    current = alone(x)
    while True:
        yield current
        at = active_set(f, feasible_set, current, tuning)
        local = at.atoms[greatest(-(at.atoms @ at.gradient), tuning.ties)]
        if at.gradient @ (at.away - local) >= at.gradient @ (at.x - at.vertex):
            current = at.pairwise_step(local)
        else:
            current = at.frank_wolfe_step()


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


METHODS = (
    Method(
        "blended-pairwise-fw",
        "blended pairwise conditional gradients",
        DESCENT_RULES,
        blended_pairwise,
        BlendedMoves,
        traits=Traits(keeps_weights=True),
    ),
)

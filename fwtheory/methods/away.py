"""Away-step Frank-Wolfe."""

from collections.abc import Iterator

from fwtheory.exact.arrays import Vector
from fwtheory.methods.active_set import active_set, alone
from fwtheory.methods.base import Iterate, Method, Tuning
from fwtheory.methods.decompositions import Decomposition, WeightedMoves, odds
from fwtheory.methods.moves import Move, toward_best
from fwtheory.methods.rules import DESCENT_RULES
from fwtheory.objectives.base import Objective
from fwtheory.sets.base import FeasibleSet
from fwtheory.traces.checks import Traits
from fwtheory.traces.transition import Transition


def away_frank_wolfe(f: Objective, feasible_set: FeasibleSet, x: Vector, tuning: Tuning) -> Iterator[Iterate]:
    current = alone(x)
    while True:
        yield current
        at = active_set(f, feasible_set, current, tuning)
        if len(at.atoms) == 1 or at.gradient @ (at.vertex - at.x) <= at.gradient @ (at.x - at.away):
            current = at.frank_wolfe_step()
        else:
            current = at.away_step()


class AwayMoves(WeightedMoves):
    def legal_from(self, now: Transition, known: Decomposition) -> Iterator[Move]:
        if now.gap >= known.away_gap(now) - 2 * now.value:
            yield from toward_best(now, now.gradient)
        for atom, least, most in known.away_vertices(now):
            if (atom - now.x) @ now.gradient >= now.gap - 2 * now.value:
                yield Move(now.x - atom, None, atom, odds(least), odds(most))


METHODS = (
    Method(
        "away-fw",
        "away-step Frank-Wolfe",
        DESCENT_RULES,
        away_frank_wolfe,
        AwayMoves,
        traits=Traits(keeps_weights=True),
    ),
)

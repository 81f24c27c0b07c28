"""Blended pairwise conditional gradients, Algorithm 1 of Tsuji, Tanaka and Pokutta."""

from collections.abc import Iterator

from fwtheory.exact.arrays import Vector
from fwtheory.methods.active_set import active_set, alone, greatest
from fwtheory.methods.base import Iterate, Method, Tuning
from fwtheory.methods.rules import DESCENT_RULES
from fwtheory.objectives.base import Objective
from fwtheory.sets.base import FeasibleSet
from fwtheory.traces.checks import Traits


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


METHODS = (
    Method(
        "blended-pairwise-fw",
        "blended pairwise conditional gradients",
        DESCENT_RULES,
        blended_pairwise,
        traits=Traits(keeps_weights=True),
    ),
)

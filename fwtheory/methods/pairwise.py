"""Pairwise Frank-Wolfe."""

from collections.abc import Iterator

from fwtheory.exact.arrays import Vector
from fwtheory.methods.active_set import active_set, alone
from fwtheory.methods.base import Iterate, Method, Tuning
from fwtheory.methods.rules import DESCENT_RULES
from fwtheory.objectives.base import Objective
from fwtheory.sets.base import FeasibleSet
from fwtheory.traces.checks import Traits


def pairwise_frank_wolfe(
    f: Objective, feasible_set: FeasibleSet, x: Vector, tuning: Tuning
) -> Iterator[Iterate]:
    current = alone(x)
    while True:
        yield current
        at = active_set(f, feasible_set, current, tuning)
        current = at.pairwise_step(at.vertex)


METHODS = (
    Method(
        "pairwise-fw",
        "pairwise Frank-Wolfe",
        DESCENT_RULES,
        pairwise_frank_wolfe,
        traits=Traits(keeps_weights=True),
    ),
)

"""Pairwise Frank-Wolfe."""

from collections.abc import Iterator

from fwtheory.exact.arrays import Vector
from fwtheory.methods.active_set import active_set, alone
from fwtheory.methods.base import (
    Iterate,
    Method,
    Oracle,
    StepSize,
    Traits,
)
from fwtheory.methods.rules import DESCENT_RULES
from fwtheory.sets.base import TieBreak


def pairwise_frank_wolfe(
    start: Vector, grad: Oracle, lmo: Oracle, step_size: StepSize, ties: TieBreak
) -> Iterator[Iterate]:
    current = alone(start)
    while True:
        yield current
        at = active_set(current, grad, lmo, step_size, ties)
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

"""Blended pairwise conditional gradients, Algorithm 1 of Tsuji, Tanaka and Pokutta."""

from collections.abc import Iterator

from fwtheory.exact.arrays import Vector
from fwtheory.methods.active_set import active_set, alone, greatest
from fwtheory.methods.base import (
    Iterate,
    Method,
    Oracle,
    StepSize,
    Traits,
)
from fwtheory.methods.rules import DESCENT_RULES
from fwtheory.sets.base import TieBreak


def blended_pairwise(
    start: Vector, grad: Oracle, lmo: Oracle, step_size: StepSize, ties: TieBreak
) -> Iterator[Iterate]:
    current = alone(start)
    while True:
        yield current
        at = active_set(current, grad, lmo, step_size, ties)
        local = at.atoms[greatest(-(at.atoms @ at.gradient), ties)]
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

"""The parameter-free lazy Frank-Wolfe method of Braun, Pokutta and Zink."""

from collections.abc import Iterator

import numpy as np

from fwtheory.exact.arrays import Vector, ratio
from fwtheory.methods.active_set import greatest
from fwtheory.methods.base import Iterate, Method, Tuning
from fwtheory.methods.rules import DESCENT_RULES, Segment
from fwtheory.objectives.base import Objective
from fwtheory.sets.base import FeasibleSet


def lazy_frank_wolfe(f: Objective, feasible_set: FeasibleSet, x: Vector, tuning: Tuning) -> Iterator[Iterate]:
    one, gradient = ratio(1, 1, like=x), f.gradient(x)
    cache = feasible_set.lmo(gradient, tuning.ties)[None, :]
    threshold = gradient @ (x - cache[0]) / 2
    yield Iterate(x)
    while True:
        vertex = cache[greatest(-(cache @ gradient), tuning.ties)]
        if gradient @ (x - vertex) <= threshold:
            vertex = feasible_set.lmo(gradient, tuning.ties)
            if gradient @ (x - vertex) <= threshold:
                threshold = threshold / 2
                yield Iterate(x, vertex, step=0 * one, kind="gap")
                continue
            cache = np.vstack([cache, vertex])
        step = tuning.rule(Segment(f, x, gradient, vertex - x, one, None, tuning.beta))
        x = x + step * (vertex - x)
        gradient = f.gradient(x)
        yield Iterate(x, vertex, step=step, kind="frank-wolfe")


_RULES = tuple(dict.fromkeys(("short", *DESCENT_RULES)))
METHODS = (
    Method("lazy-fw", "parameter-free lazy Frank-Wolfe", _RULES, lazy_frank_wolfe, needs_vertex_start=False),
)

"""The parameter-free lazy Frank-Wolfe method of Braun, Pokutta and Zink."""

from collections.abc import Iterator

import numpy as np

from fwtheory.exact.arrays import Vector, ratio
from fwtheory.methods.active_set import greatest
from fwtheory.methods.base import Iterate, Method, Oracle, StepSize
from fwtheory.methods.rules import DESCENT_RULES
from fwtheory.sets.base import TieBreak


def lazy_frank_wolfe(
    start: Vector, grad: Oracle, lmo: Oracle, step_size: StepSize, ties: TieBreak
) -> Iterator[Iterate]:
    x, gradient = start, grad(start)
    cache = lmo(gradient)[None, :]
    threshold = gradient @ (x - cache[0]) / 2
    yield Iterate(x)
    while True:
        vertex = cache[greatest(-(cache @ gradient), ties)]
        if gradient @ (x - vertex) <= threshold:
            vertex = lmo(gradient)
            if gradient @ (x - vertex) <= threshold:
                threshold = threshold / 2
                yield Iterate(x, vertex, step=ratio(0, 1, like=x), kind="gap")
                continue
            cache = np.vstack([cache, vertex])
        step = step_size(x, gradient, vertex - x)
        x = x + step * (vertex - x)
        gradient = grad(x)
        yield Iterate(x, vertex, step=step, kind="frank-wolfe")


_RULES = tuple(dict.fromkeys(("short", *DESCENT_RULES)))
METHODS = (
    Method(
        "lazy-fw",
        "parameter-free lazy Frank-Wolfe",
        _RULES,
        lazy_frank_wolfe,
        needs_vertex_start=False,
    ),
)

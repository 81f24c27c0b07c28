"""Frank-Wolfe, and Algorithm 1 of Garber and Wolf."""

import itertools
from collections.abc import Iterator

from fwtheory.exact.arrays import Scalar, Vector
from fwtheory.methods.base import (
    Iterate,
    Method,
    Oracle,
    Regularised,
    StepSize,
    StepSizes,
)
from fwtheory.methods.rules import DESCENT_RULES


def frank_wolfe(
    start: Vector, grad: Oracle, lmo: Oracle, eta: StepSizes, step_size: StepSize
) -> Iterator[Iterate]:
    x = start
    yield Iterate(x)
    for t in itertools.count(1):
        eta_t, gradient = eta(t), grad(x)
        vertex = lmo(gradient)
        direction = vertex - x
        step = step_size(x, gradient, direction, eta_t)
        x = x + step * direction
        yield Iterate(x, vertex, eta_t, step, kind="frank-wolfe")


def nep_frank_wolfe(
    start: Vector, grad: Oracle, regularised: Regularised, beta: Scalar, eta: StepSizes, step_size: StepSize
) -> Iterator[Iterate]:
    x = start
    yield Iterate(x)
    for t in itertools.count(1):
        eta_t, gradient = eta(t), grad(x)
        vertex = regularised(gradient, beta * eta_t / 2, x)  # line 4
        direction = vertex - x
        step = step_size(x, gradient, direction, eta_t)  # line 5
        x = x + step * direction  # line 6
        yield Iterate(x, vertex, eta_t, step, kind="frank-wolfe")


METHODS = (
    Method(
        "fw",
        "Frank-Wolfe",
        ("open-loop", "safeguarded", *DESCENT_RULES),
        frank_wolfe,
        needs_vertex_start=False,
    ),
    Method("nep-fw", "Algorithm 1", ("safeguarded", "open-loop", *DESCENT_RULES), nep_frank_wolfe),
)

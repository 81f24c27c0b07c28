"""Stochastic Frank-Wolfe, and Algorithm 3 of Garber and Wolf."""

import itertools
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from fwtheory.exact.arrays import Scalar, Vector
from fwtheory.methods.base import (
    Iterate,
    Method,
    Oracle,
    Oracles,
    Regularised,
    StepSizes,
    Traits,
    Tuning,
)
from fwtheory.runtime.errors import NotApplicable


@dataclass(frozen=True, kw_only=True)
class StochasticTuning(Tuning):
    """`average(t, x, m)` is the mean of m stochastic gradients at x. It is all that a method sees of f."""

    batch_size: Callable[[int], int]
    average: Callable[[int, Vector, int], Vector]


def _estimate(tuning: Tuning, t: int, x: Vector) -> Vector:
    if not isinstance(tuning, StochasticTuning):
        raise NotApplicable("a stochastic method needs a claim that sets its noise and its batch sizes")
    return tuning.average(t, x, tuning.batch_size(t))


def stochastic_frank_wolfe(start: Vector, lmo: Oracle, eta: StepSizes, oracles: Oracles) -> Iterator[Iterate]:
    x = start
    yield Iterate(x)
    for t in itertools.count(1):
        eta_t, gradient = eta(t), _estimate(oracles.tuning, t, x)
        vertex = lmo(gradient)
        x = (1 - eta_t) * x + eta_t * vertex
        yield Iterate(x, vertex, eta_t, eta_t, kind="frank-wolfe")


def nep_stochastic_frank_wolfe(
    start: Vector, regularised: Regularised, beta: Scalar, eta: StepSizes, oracles: Oracles
) -> Iterator[Iterate]:
    x = start
    yield Iterate(x)
    for t in itertools.count(1):
        eta_t, gradient = eta(t), _estimate(oracles.tuning, t, x)  # line 4
        vertex = regularised(gradient, beta * eta_t / 2, x)  # line 5
        x = (1 - eta_t) * x + eta_t * vertex  # line 6
        yield Iterate(x, vertex, eta_t, eta_t, kind="frank-wolfe")


METHODS = (
    Method(
        "sfw",
        "stochastic Frank-Wolfe",
        ("open-loop",),
        stochastic_frank_wolfe,
        needs_vertex_start=False,
        traits=Traits(is_stochastic=True),
    ),
    Method(
        "nep-sfw",
        "Algorithm 3",
        ("open-loop",),
        nep_stochastic_frank_wolfe,
        traits=Traits(is_stochastic=True),
    ),
)

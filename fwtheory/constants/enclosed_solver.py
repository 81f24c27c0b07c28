"""Comes near an optimum in floats. Nothing rests on how near: the gap of the answer says that."""

import itertools
import math
from collections.abc import Callable, Iterator
from typing import TypeAlias

import numpy as np

from fwtheory.exact.arrays import Vector
from fwtheory.exact.atoms import AtomHull
from fwtheory.objectives.base import Objective
from fwtheory.sets.base import FeasibleSet

_Projection: TypeAlias = Callable[[Vector], Vector]
# The effort is counted, not timed, so that a verdict repeats. Each is a second or two on 1,000 coordinates.
_GRADIENT_STEPS, _STEPS_A_REPORT = 4000, 25
_CORRECTIONS, _CORRECTION_WORK = 2500, 1.5e9
_LONGEST_STEP = 16


class Probe:
    """Gives the gradient at a point and the oracle's answer to it. The solver and its caller need both."""

    def __init__(self, f: Objective, feasible_set: FeasibleSet) -> None:
        self._f, self._set = f, feasible_set
        self._last: tuple[Vector, Vector, Vector] | None = None

    def __call__(self, x: Vector) -> tuple[Vector, Vector]:
        if self._last is None or self._last[0] is not x:
            gradient = self._f.gradient(x)
            self._last = x, gradient, self._set.lmo(gradient)
        return self._last[1:]


def approaches(
    f: Objective, feasible_set: FeasibleSet, x: Vector, beta: float, probe: Probe | None = None
) -> Iterator[Vector]:
    """Points of the set, up to rounding, that tend to an optimum."""
    probe = probe or Probe(f, feasible_set)
    _, vertex = probe(x)
    yield vertex
    # Corrections would be slow on large faces, and never end on a curved set. But they need no β.
    if f.is_curvature_guessed or feasible_set.float_projection(vertex) is None:
        yield from _corrections(f, probe, vertex)
        return
    # A step far beyond the set would cost the projection its digits.
    least = np.linalg.norm(f.gradient(vertex)) / (
        _LONGEST_STEP * math.sqrt(feasible_set.diameter_sq_range[1])
    )
    steps = _accelerated(f, feasible_set.float_projection, vertex, 1 / max(beta, float(least)))
    yield from itertools.islice(steps, 0, _GRADIENT_STEPS, _STEPS_A_REPORT)


def _accelerated(f: Objective, project: _Projection, x: Vector, step: float) -> Iterator[Vector]:
    """Projected gradient with Nesterov's momentum, which restarts once it points uphill."""
    ahead, age = x, 0
    while True:
        reached = project(ahead - step * f.gradient(ahead))
        age = 0 if (ahead - reached) @ (reached - x) > 0 else age + 1
        ahead, x = reached + age / (age + 3) * (reached - x), reached
        if f.is_own:
            ahead = project(ahead)  # it may be undefined outside the set
        yield x


def _corrections(f: Objective, probe: Probe, x: Vector) -> Iterator[Vector]:
    """Fully corrective Frank-Wolfe."""
    hull, weights, work = AtomHull.of(x, f.curvature), np.ones(1), 0.0
    for _ in range(_CORRECTIONS):
        larger = hull.including(probe(x)[1])
        # A step solves for the weights, and passes a few times over every atom.
        work += len(weights) * max(len(weights) ** 2, 4 * len(x))
        if larger is hull or work > _CORRECTION_WORK:
            return
        try:
            weights = np.maximum(f.minimise_on(larger, larger.padded(weights)), 0)
        except np.linalg.LinAlgError:
            return
        used, hull = np.flatnonzero(weights), larger
        if len(used) < len(weights):
            supports = tuple(larger.supports[index] for index in used)
            hull = AtomHull(f.curvature, larger.atoms[used], supports, larger.gram[np.ix_(used, used)])
        weights = weights[used] / weights.sum()
        yield (x := hull.combine(weights))

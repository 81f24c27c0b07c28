"""Comes near an optimum in floats. Nothing rests on how near: the gap of the answer says that."""

import itertools
import math
from collections.abc import Callable, Iterator
from typing import TypeAlias

import numpy as np

from fwtheory.exact.arrays import Vector, floats
from fwtheory.exact.atoms import AtomHull
from fwtheory.objectives.base import Objective
from fwtheory.sets.base import FeasibleSet
from fwtheory.sets.box import Box
from fwtheory.sets.cross import CrossPolytope
from fwtheory.sets.curved import CurvedSet, EuclideanBall, NuclearBall, Spectrahedron, SpectralBall
from fwtheory.sets.matroids import PartitionBases
from fwtheory.sets.simplices import SimplexProduct
from fwtheory.sets.sparse import KSparse

_Projection: TypeAlias = Callable[[Vector], Vector]
# The effort is counted, not timed, so that a verdict repeats. Each is a second or two on 1,000 coordinates.
_GRADIENT_STEPS, _STEPS_A_REPORT = 4000, 25
_CORRECTIONS, _CORRECTION_WORK = 2500, 1.5e9
_LONGEST_STEP = 16


def approaches(f: Objective, feasible_set: FeasibleSet, x: Vector, beta: float) -> Iterator[Vector]:
    """Points of the set, up to rounding, that tend to an optimum."""
    yield (vertex := feasible_set.lmo(f.gradient(x)))
    if (project := _projection(feasible_set)) is None:
        yield from _corrections(f, feasible_set, vertex)
        return
    # A step far beyond the set would cost the projection its digits.
    least = np.linalg.norm(f.gradient(vertex)) / (_LONGEST_STEP * math.sqrt(feasible_set.diameter_sq))
    steps = _accelerated(f, project, vertex, 1 / max(beta, float(least)))
    yield from itertools.islice(steps, 0, _GRADIENT_STEPS, _STEPS_A_REPORT)


def _accelerated(f: Objective, project: _Projection, x: Vector, step: float) -> Iterator[Vector]:
    """Projected gradient with Nesterov's momentum, which restarts once it points uphill."""
    ahead, age = x, 0
    while True:
        reached = project(ahead - step * f.gradient(ahead))
        age = 0 if (ahead - reached) @ (reached - x) > 0 else age + 1
        ahead, x = reached + age / (age + 3) * (reached - x), reached
        yield x


def _corrections(f: Objective, feasible_set: FeasibleSet, x: Vector) -> Iterator[Vector]:
    """Fully corrective Frank-Wolfe."""
    hull, weights, work = AtomHull.of(x, f.curvature), np.ones(1), 0.0
    for _ in range(_CORRECTIONS):
        larger = hull.including(feasible_set.lmo(f.gradient(x)))
        # A step solves for the weights, and passes a few times over every atom.
        work += len(weights) * max(len(weights) ** 2, 4 * len(x))
        if larger is hull or work > _CORRECTION_WORK:
            return
        try:
            weights = np.maximum(f.minimise_on(larger, larger.padded(weights)), 0)
        except np.linalg.LinAlgError:
            return
        used = np.flatnonzero(weights)
        supports = tuple(larger.supports[index] for index in used)
        hull = AtomHull(f.curvature, larger.atoms[used], supports, larger.gram[np.ix_(used, used)])
        weights = weights[used] / weights.sum()
        yield (x := hull.combine(weights))


def _projection(k: FeasibleSet) -> _Projection | None:
    """Where one is cheap. Corrections would be slow on large faces, and never end on a curved set."""
    if isinstance(k, Box):
        lower, upper = floats(k.lower), floats(k.upper)
        return lambda point: point.clip(lower, upper)
    if isinstance(k, SimplexProduct):
        return _by_blocks([(group, 1) for group in k.groups])
    if isinstance(k, PartitionBases):
        blocks = np.split(np.arange(k.ambient_dim), np.cumsum(k.sizes)[:-1])
        return _by_blocks(list(zip(blocks, k.ranks, strict=True)))
    if not isinstance(k, CrossPolytope | KSparse | CurvedSet):
        return None
    radius = float(k.radius)
    return lambda point: radius * _onto_unit(k, point / radius)


def _onto_unit(k: FeasibleSet, point: Vector) -> Vector:
    if isinstance(k, EuclideanBall):
        return point / max(float(np.linalg.norm(point)), 1)
    if isinstance(k, Spectrahedron):
        matrix = point.reshape(k.size, k.size)
        values, vectors = np.linalg.eigh((matrix + matrix.T) / 2)
        return (vectors * _summing_to(1, values) @ vectors.T).ravel()
    if isinstance(k, NuclearBall | SpectralBall):
        left, values, right = np.linalg.svd(point.reshape(k.shape), full_matrices=False)
        return (left * _within(1 if isinstance(k, NuclearBall) else len(values), values) @ right).ravel()
    return np.sign(point) * _within(k.k if isinstance(k, KSparse) else 1, np.abs(point))


def _by_blocks(blocks: list[tuple[Vector, int]]) -> _Projection:
    def project(point: Vector) -> Vector:
        nearest = np.zeros(len(point))
        for block, total in blocks:
            nearest[block] = _summing_to(total, point[block])
        return nearest

    return project


def _within(total: int, point: Vector) -> Vector:
    clipped = point.clip(0, 1)
    return clipped if clipped.sum() <= total else _summing_to(total, point)


def _summing_to(total: int, point: Vector) -> Vector:
    """The nearest point of the unit cube with that sum. As a function of the shift, the sum is a polygon."""
    knots = np.concatenate([point, point - 1])
    order = np.argsort(-knots, kind="stable")
    slopes = np.where(order < len(point), 1, -1).cumsum()[:-1]
    sums = np.append(0, (slopes * -np.diff(knots[order])).cumsum())
    return (point - np.interp(total, sums, knots[order])).clip(0, 1)

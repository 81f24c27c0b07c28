"""Small changes to a posed draft. Most multiply, so they suit every scale and leave points lined up."""

import math
from collections.abc import Callable
from random import Random

import numpy as np

from fwtheory.exact.arrays import Matrix, Vector
from fwtheory.search.simplifying import fewer_points
from fwtheory.strategies.draft import Draft

_MOST_POINTS = 26


def mutated(draft: Draft, random: Random, power: float = 1) -> Draft:
    """With `random` in the same state, another `power` makes the same change larger, smaller or opposite."""
    size = power * 10 ** random.uniform(-1.5, 0.2)
    while True:
        draft = random.choice(_CHANGES)(draft, random, math.exp(size * random.gauss()))
        if random.random() < 0.7:
            return draft


def _coordinate(draft: Draft, random: Random, factor: float) -> Draft:
    points = draft.points.copy()
    row, column = random.randrange(len(points)), points[:, random.randrange(len(draft.linear))]
    column[np.abs(column) == abs(column[row]) if random.random() < 0.5 else row] *= factor
    return draft._replace(points=points)


def _point(draft: Draft, random: Random, factor: float) -> Draft:
    """Slides it along a ray from the optimum, or along a parabola, or else in any direction."""
    points, kind = draft.points.copy(), random.random()
    point = points[random.randrange(len(points))]
    if kind < 0.7:
        point *= factor
        point[-1] *= factor if kind < 0.45 else 1
    else:
        axis = random.randrange(len(point) if point[-1] else draft.face_dim or 1)
        point[axis] += math.log(factor) * np.abs(points[:, axis]).max() * point.any()
    return draft._replace(points=points)


def _axis(draft: Draft, random: Random, factor: float) -> Draft:
    """Along the last, f may keep its linear part at each point."""
    factors = np.ones(len(draft.linear))
    factors[random.choice([-1, random.randrange(len(factors))])] = factor**2
    return draft._replace(points=draft.points * factors, linear=draft.linear / factors ** random.randrange(2))


def _slope(draft: Draft, random: Random, factor: float) -> Draft:
    if not draft.linear[-1]:
        return _axis(draft, random, factor)
    return draft._replace(linear=draft.linear * factor * (random.random() < 0.9))


def _units(draft: Draft, random: Random, factor: float) -> Draft:
    """They matter only to a claim whose two sides scale differently."""
    if random.random() < 0.5:
        return draft.times(factor)
    return draft._replace(points=draft.points * factor, linear=draft.linear * factor)


def _curvature(draft: Draft, random: Random, factor: float) -> Draft:
    hessian, kind, dim = draft.hessian.copy(), random.random(), len(draft.linear)
    row, column = random.randrange(dim), random.randrange(dim)
    if kind < 0.3:
        hessian = np.eye(dim) * draft.beta * random.randrange(2) if kind < 0.15 else hessian * factor
    elif kind < 0.5:
        hessian[row] = hessian[:, row] = 0
        hessian[row, row] = draft.beta * random.randrange(2)
    else:
        hessian[row, column] = hessian[column, row] = hessian[row, column] + math.log(factor) * draft.beta
    return draft._replace(hessian=_clipped(hessian, draft.beta))


def _clipped(hessian: Matrix, beta: float) -> Matrix:
    """With its eigenvalues brought into [0, β], so that an optimiser can rest at either end."""
    if np.count_nonzero(hessian) == np.count_nonzero(hessian.diagonal()):
        return hessian.clip(0, beta)
    values, axes = np.linalg.eigh(hessian)
    hessian = (axes * values.clip(0, beta)) @ axes.T
    return (hessian + hessian.T) / 2


def _optimum(draft: Draft, random: Random, factor: float) -> Draft:
    """Moves it toward a vertex of its face, or away."""
    point = draft.points[random.randrange(len(draft.points))]
    if point[draft.face_dim :].any() or not draft.face_dim:
        return _point(draft, random, factor)
    return draft._replace(points=draft.points + (factor - 1) * point)


def _other_points(draft: Draft, random: Random, factor: float) -> Draft:
    """One fewer, or one more that differs from another along one axis."""
    if random.random() < 0.6 or len(draft.points) >= _MOST_POINTS:
        return fewer_points(draft, random) if len(draft.points) > len(draft.linear) + 1 else draft
    point, axis = (
        draft.points[random.randrange(len(draft.points))].copy(),
        random.randrange(len(draft.linear)),
    )
    point[axis] = draft.points[random.randrange(len(draft.points)), axis] * factor * random.choice([1, 1, -1])
    return draft._replace(points=np.vstack([draft.points, point]))


def _start(draft: Draft, random: Random, factor: float) -> Draft:
    return draft._replace(start=random.randrange(len(draft.points)))


_CHANGES: tuple[Callable[[Draft, Random, float], Draft], ...] = (
    *[_coordinate] * 4,
    *[_point] * 5,
    *(_axis, _axis, _slope, _slope, _slope, _curvature, _curvature),
    *(_units, _optimum, _other_points, _start),
)


def neighbourhood(draft: Draft) -> tuple[int, Callable[[Vector], Draft]]:
    """Coordinates for a continuous optimiser, in which `draft` is the origin: how many, and their meaning."""
    moving, upper = draft.points != 0, np.triu_indices(len(draft.linear))
    count = int(moving.sum())

    def at(genes: Vector) -> Draft:
        points, change, factors = draft.points.copy(), 0 * draft.hessian, np.exp(genes[: count + 1])
        points[moving] *= factors[:-1]
        change[upper] = genes[count + 1 :] * draft.beta / 4
        hessian = _clipped(draft.hessian + change + change.T, draft.beta)
        return draft._replace(points=points, hessian=hessian, linear=draft.linear * factors[-1])

    return count + 1 + len(upper[0]), at

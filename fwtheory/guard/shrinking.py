"""Makes a failing problem smaller, one change at a time, for as long as the same check fails."""

import time
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import TypeVar

import numpy as np

from fwtheory.exact.arrays import Vector
from fwtheory.guard.problems import Recipe, extreme_points

_MOST_TRIES = 200
_MOST_SECONDS = 5.0

_Failure = TypeVar("_Failure")


def size_of(recipe: Recipe) -> tuple[float, ...]:
    """Every change that is kept lowers this, so shrinking ends."""
    numbers = (
        recipe.points,
        recipe.Q,
        recipe.c,
        np.zeros(0) if recipe.rho is None else np.unique(recipe.rho),
    )
    digits = sum(_digits(number) for array in numbers for number in np.ravel(array))
    oddities = abs(recipe.gain) + abs(recipe.zoom) + abs(recipe.shift) + recipe.slack + recipe.integers
    return len(recipe.c), len(recipe.points), oddities, digits


def _digits(number: float) -> int:
    numerator, denominator = float(number).as_integer_ratio()
    return abs(numerator) + denominator - 1


def shrink(
    recipe: Recipe, failure: _Failure, fails: Callable[[Recipe], _Failure | None]
) -> tuple[Recipe, _Failure]:
    tries, deadline = 0, time.monotonic() + _MOST_SECONDS
    improved = True
    while improved:
        improved = False
        for changes in (_plainer, _fewer_coordinates, _fewer_vertices, _smaller_numbers):
            position = 0
            while position < len(candidates := list(changes(recipe))):
                if tries >= _MOST_TRIES or time.monotonic() > deadline:
                    return recipe, failure
                if size_of(candidate := candidates[position]) < size_of(recipe):
                    tries += 1
                    if (found := fails(candidate)) is not None:
                        recipe, failure, improved = candidate, found, True
                        continue
                position += 1
    return recipe, failure


def _plainer(recipe: Recipe) -> Iterator[Recipe]:
    yield replace(recipe, gain=0, zoom=0, shift=0, slack=1.0, integers=False)
    yield replace(recipe, integers=False)
    yield replace(recipe, slack=1.0)
    for share in (0, 0.5):
        yield replace(recipe, zoom=int(share * recipe.zoom))
        yield replace(recipe, shift=int(share * recipe.shift))
        yield replace(recipe, gain=int(share * recipe.gain))
    if recipe.rho is not None:
        for rho in (1.0, 0.5, 0.25, recipe.rho.min()):
            yield replace(recipe, rho=np.full(len(recipe.rho), rho))


def _fewer_coordinates(recipe: Recipe) -> Iterator[Recipe]:
    """The set stays in its family: a hull or a box is projected, and any other is cut."""
    for axis in range(len(recipe.c)):
        points = recipe.points
        if recipe.family in ("hull", "box", "hypercube"):
            points = np.unique(np.delete(points, axis, axis=1), axis=0)
        elif recipe.family != "birkhoff" and recipe.start[axis] == 0:
            points = np.delete(points[points[:, axis] == 0], axis, axis=1)
        else:
            continue
        if len(points) > 1:
            hessian = np.delete(np.delete(recipe.Q, axis, axis=0), axis, axis=1)
            smaller = replace(
                recipe, Q=hessian, c=np.delete(recipe.c, axis), start=np.delete(recipe.start, axis)
            )
            yield from _with_points(smaller, points)


def _with_points(recipe: Recipe, points: Vector) -> Iterator[Recipe]:
    if recipe.family == "hull":
        points = extreme_points(points)
    if len(points) > 1:
        nearest = points[np.abs(points - recipe.start).sum(axis=1).argmin()]
        yield replace(recipe, points=points, start=nearest)


def _fewer_vertices(recipe: Recipe) -> Iterator[Recipe]:
    if recipe.family != "hull":
        return
    for index, point in enumerate(recipe.points):
        if len(recipe.points) > 2 and (point != recipe.start).any():
            yield replace(recipe, points=np.delete(recipe.points, index, axis=0))
    for points in (np.trunc(recipe.points / 2), np.sign(recipe.points)):
        yield from _with_points(recipe, points + 0.0)


def _smaller_numbers(recipe: Recipe) -> Iterator[Recipe]:
    """Where Q changes, c follows so that the unconstrained minimiser stays about where it is."""
    dim = len(recipe.c)
    centre = np.round(-32 * np.linalg.lstsq(recipe.Q, recipe.c)[0]) / 32
    for hessian in (0 * recipe.Q, np.eye(dim), np.diag(recipe.Q.diagonal())):
        yield replace(recipe, Q=hessian + 0.0, c=-hessian @ centre + 0.0 if hessian.any() else recipe.c)
    for grid in (1, 2, 8):
        yield replace(recipe, c=np.round(grid * recipe.c) / grid + 0.0)
    for axis, entry in enumerate(recipe.c):
        for simpler in (0, np.round(entry), np.round(4 * entry) / 4, np.trunc(entry / 2)):
            yield replace(recipe, c=np.where(np.arange(dim) == axis, simpler + 0.0, recipe.c))

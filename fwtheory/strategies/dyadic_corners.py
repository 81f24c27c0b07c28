"""Problems that are built around one coincidence, which drawn ones meet only on some seeds."""

import math
from typing import NamedTuple

import numpy as np

from fwtheory.exact.arrays import Matrix, Vector
from fwtheory.strategies.dyadic_objectives import Costs, centred_costs
from fwtheory.strategies.dyadic_sets import MOVABLE, Shape

# Where f is least, as a share of the way from the start to the vertex that is farthest from it.
_SHARES = {
    "at the start": 0.0,
    # A full step lands on the optimum.
    "at the far end": 1.0,
    # A full step leaves f as it was, or lowers it by less than any sufficient step would.
    "just past halfway": 1 / 2 + 2.0**-16,
    "halfway": 1 / 2,
}
# There the optimum is approached and never reached.
INSIDE = "inside"
PLACES = (*_SHARES, INSIDE)
# The first gap on a plateau, as a multiple of the tolerance. Half of it is below the tolerance.
_PLATEAU_GAP = 1.25


class Corner(NamedTuple):
    shape: Shape
    costs: Costs
    start: Vector


def around_zero(
    random: np.random.Generator, shape: Shape, form: str, place: str, *, levelled: bool
) -> Corner:
    """The gradient vanishes at the optimum, and so does f wherever the set and the form allow it.

    A quadratic has no constant term, so that needs the optimum at 0. Where the coordinates have a fixed sum,
    `levelled` gives up the zero gradient to make f* zero.
    """
    points = shape.points
    start = points[np.linalg.norm(points, axis=1).argmin()]
    if place != "at the start":
        start = _farthest(points, start)
    if place == INSIDE:
        centre = np.round(32 * points.mean(axis=0)) / 32
    else:
        centre = start + _SHARES[place] * (_farthest(points, start) - start)
    if shape.family in MOVABLE:
        origin = np.round(32 * centre) / 32
        shape, start, centre = shape._replace(points=points - origin), start - origin, centre - origin
    costs = centred_costs(random, form, shape, centre, is_round=place != INSIDE, levelled=levelled)
    return Corner(shape, costs, start)


def plateau(shapes: list[Shape], tolerance: float) -> Corner:
    """Costs of unit size that are nearly tied, so that the first gap is just above the tolerance.

    It is spread over as many coordinates as can be. A step would gain all of it, so a rest is no rounding.
    """
    shape = max(shapes, key=lambda each: np.count_nonzero(_level_walk(each.points)[2]))
    level, start, way = _level_walk(shape.points)
    tilt = _PLATEAU_GAP * tolerance / (way @ way or 1)
    grid = 2.0 ** math.floor(math.log2(tilt)) / 16
    linear = level - math.ceil(tilt / grid) * grid * way
    return Corner(shape, Costs("quadratic", np.zeros((len(way), len(way))), linear), start)


def _level_walk(points: Matrix) -> tuple[Vector, Vector, Vector]:
    """Unit costs, a vertex that is best for them, and the way to the farthest one that is as good."""
    level = np.ones(points.shape[1])
    if np.ptp(points @ level):
        level[1:] = 0
    best = points[points @ level == (points @ level).min()]
    return level, best[0], _farthest(best, best[0]) - best[0]


def _farthest(points: Matrix, origin: Vector) -> Vector:
    """It is the oracle's only answer to the gradient origin − farthest."""
    return points[np.linalg.norm(points - origin, axis=1).argmax()]

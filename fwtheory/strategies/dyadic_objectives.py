"""The guard's objectives, in each form that a code may insist on. Floats hold all their numbers exactly."""

import itertools
import math
from typing import NamedTuple

import numpy as np
from flint import fmpq

from fwtheory.exact.arrays import Matrix, Vector, exact, floats, rational
from fwtheory.exact.polyhedra import hull_of
from fwtheory.objectives.base import Objective
from fwtheory.objectives.huber import Huber
from fwtheory.objectives.logistic import Logistic
from fwtheory.objectives.quadratic import Quadratic
from fwtheory.strategies.dyadic_sets import Shape, symmetrised

FORMS = ("quadratic", "least-squares", "distance", "separable", "huber", "logistic")
# Those with a residual Ax − b, which a power of 4 scales exactly.
RESIDUAL_FORMS = ("least-squares", "distance", "huber")

# The curvature of f, and the place of its unconstrained minimiser.
_KINDS = (
    *[("round", "tied")] * 3,
    *itertools.product(("round", "dense"), ("inside", "opposite", "opposite", "near", "vertex")),
    *itertools.product(("singular",), ("tied", "opposite", "far")),
    *[("linear", "far")] * 2,
)
_BUSY_KINDS = (("ill-conditioned", "inside"), ("ill-conditioned", "inside"), ("ill-conditioned", "opposite"))
# The start is dropped early, and the method then zigzags on a facet for over a thousand steps.
_SLOW_KINDS, _VALLEY_WALLS = (("valley", "inside"),), 16
KINDS_BY_LENGTH = {"tied": (("round", "middle"),), "short": _KINDS, "busy": _BUSY_KINDS, "slow": _SLOW_KINDS}


class Costs(NamedTuple):
    """f at unit scale. `matrix` is Q, or else A with the target b."""

    form: str
    matrix: Matrix
    linear: Vector
    target: Vector = None
    threshold: float = 0.0

    @property
    def smoothness(self) -> float:
        """Positive. A row sum is exact for a diagonal matrix, where an eigensolver needs a margin."""
        is_hessian = self.form in ("quadratic", "separable")
        hessian = (
            self.matrix if is_hessian else self.matrix.T @ self.matrix / (4 if self.form == "logistic" else 1)
        )
        largest = np.linalg.eigvalsh(hessian)[-1] * (1 + 1e-6)
        grid = min(2.0 ** math.floor(math.log2(largest or 1)), 1) / 4
        return float(min(np.abs(hessian).sum(axis=1).max(), math.ceil(largest / grid) * grid)) or 1.0

    def moved(self, shift: int, size: float, height: float) -> Objective:
        """height · f(x/size − shift), up to a constant."""
        image = self.matrix.sum(axis=1) * shift
        if self.form == "logistic":
            return Logistic(exact(self.matrix / size), exact(self.linear / size))
        if self.form not in RESIDUAL_FORMS:
            return Quadratic(
                exact(self.matrix * height / size**2), exact((self.linear - image) * height / size)
            )
        root = math.sqrt(height)
        matrix, target = exact(self.matrix * root / size), exact((self.target + image) * root)
        if self.form != "huber":
            return Quadratic.least_squares(matrix, target)
        threshold: fmpq = rational(self.threshold * root)
        return Huber(matrix, target, threshold, exact(self.linear * height / size))


def drawn_costs(
    random: np.random.Generator, form: str, shape: Shape, start: Vector, length: str, level: int
) -> Costs:
    """`length` is a key of KINDS_BY_LENGTH. The sign of `level` becomes that of every cost, where it can."""
    kinds, dim = KINDS_BY_LENGTH[length], len(start)
    curvature, place = kinds[random.integers(len(kinds))]
    points, push = _facet(shape, start) if length == "slow" else (shape.points, 0 * start)
    centre = symmetrised(shape.family, _centre(random, points, start, place))
    if form == "distance":
        return Costs(form, np.eye(dim), 0 * start, centre)
    if form not in ("quadratic", "separable"):
        return _of_a_design(random, form, _design(random, shape, curvature), centre, shape, push)
    hessian = (_hessian if form == "quadratic" else _diagonal)(random, shape, curvature)
    linear = push - hessian @ centre + 0.0
    if not hessian.any():
        linear = symmetrised(shape.family, random.integers(-2, 3, dim) + (np.arange(dim) == 0) / 2)
    # Separable costs are often times of travel, which are positive.
    return Costs(form, hessian, linear + _level(shape, hessian, linear) * (form == "separable" or level))


def centred_costs(
    random: np.random.Generator, form: str, shape: Shape, centre: Vector, *, is_round: bool, levelled: bool
) -> Costs:
    """Separable, and least at `centre`. With `levelled`, f is 0 there if the coordinates have a fixed sum."""
    if form == "distance":
        return Costs(form, np.eye(len(centre)), 0 * centre, centre)
    ridge = _ridge(random, shape, "round" if is_round else "dense")
    if form not in ("quadratic", "separable"):
        return _of_a_design(random, form, ridge, centre, shape, 0 * centre)
    sums = shape.points.sum(axis=1)
    if form == "quadratic" and levelled and sums[0] > 0 and not np.ptp(sums):
        # The factor keeps the level short.
        return Costs(form, sums[0] * ridge, centre @ ridge @ centre / 2 - sums[0] * ridge @ centre)
    linear = 0.0 - ridge @ centre
    return Costs(form, ridge, linear + _level(shape, ridge, linear) * (form == "separable"))


def _facet(shape: Shape, start: Vector) -> tuple[Matrix, Vector]:
    """The largest without the start, and a gradient that presses against it."""
    if not shape.member.is_polytope:
        return shape.points, 0 * start
    normals, offsets = map(floats, hull_of(exact(shape.points))[1])
    is_on = np.isclose(normals @ shape.points.T, offsets[:, None], rtol=1e-12)
    best = np.argmax(is_on.sum(axis=1) * ~np.isclose(normals @ start, offsets, rtol=1e-12))
    push = np.round(normals[best] / np.abs(normals[best]).max() * _VALLEY_WALLS**2 * 8) / 32
    return shape.points[is_on[best]], -push


def _of_a_design(
    random: np.random.Generator, form: str, design: Matrix, centre: Vector, shape: Shape, push: Vector
) -> Costs:
    spread = 2.0 ** math.ceil(math.log2(np.ptp(shape.points @ design.T, axis=0).max() or 1))
    if form == "logistic":  # margins of a few units, where the loss is neither flat nor a parabola
        design = design * random.choice([2, 8]) / spread
        chances = np.round(32 + 32 * np.tanh(design @ centre / 2)) / 64
        return Costs(form, design, -chances @ design + 0.0)
    misfit = random.integers(-2, 3, len(design)) * random.integers(2) * (len(design) > len(centre)) / 4
    if push.any():
        misfit = np.round(32 * np.linalg.lstsq(design.T, -push)[0]) / 32
    threshold = spread / random.choice([4, 16]) if form == "huber" else 0.0
    return Costs(form, design, 0 * centre, design @ centre + misfit, threshold)


def _centre(random: np.random.Generator, points: Matrix, start: Vector, place: str) -> Vector:
    """Where the gradient is zero."""
    if place == "vertex":
        return start if random.integers(2) else points[random.integers(len(points))]
    if place in ("tied", "middle"):
        nudge = random.integers(-1, 2, len(start)) * random.integers(2) * (place == "tied")
        return (np.round(2 * points.mean(axis=0)) + nudge) / 2
    centre = random.dirichlet(np.full(len(points), 0.6)) @ points
    if place == "opposite":  # the start must lose all its weight, in a drop step
        centre += (centre - start) * random.choice([0.25, 0.5, 1])
    elif place != "inside":
        spread = np.ptp(points, axis=0).max()
        centre += {"near": 0.3, "far": 2}[place] * spread * random.normal(size=len(start))
    return np.round(32 * centre) / 32


def _level(shape: Shape, hessian: Matrix, linear: Vector) -> float:
    """Where the coordinates have a fixed sum, this in c sets every cost's sign and changes no step."""
    if np.ptp(shape.points.sum(axis=1)):
        return 0.0
    return float(2 ** math.ceil(math.log2(1 + 4 * np.abs(shape.points @ hessian + linear).max())))


def _factor(random: np.random.Generator, shape: Shape, curvature: str) -> Matrix:
    dim = shape.points.shape[1]
    rows = max(dim // 2, 1) if curvature == "valley" else random.integers(1, 3)
    factor = random.integers(-2, 3, (rows, dim)).astype(float)
    factor[0, 0] = factor[0, 0] or 1
    return symmetrised(shape.family, factor) * {"ill-conditioned": 3, "valley": _VALLEY_WALLS}.get(
        curvature, 1
    )


def _ridge(random: np.random.Generator, shape: Shape, curvature: str) -> Matrix:
    sizes = random.integers(1, 4, shape.points.shape[1]).astype(float)
    return np.diag(
        symmetrised(shape.family, np.full_like(sizes, sizes[0]) if curvature == "round" else sizes)
    )


def _hessian(random: np.random.Generator, shape: Shape, curvature: str) -> Matrix:
    ridge = _ridge(random, shape, curvature) * (curvature not in ("linear", "singular"))
    factor = _factor(random, shape, curvature) * (curvature not in ("linear", "round"))
    return factor.T @ factor + ridge + 0.0


def _diagonal(random: np.random.Generator, shape: Shape, curvature: str) -> Matrix:
    """Positive, as the slopes of costs are."""
    octaves = {"ill-conditioned": 5, "valley": 11}.get(curvature, 1)
    stretch = symmetrised(shape.family, 2.0 ** random.integers(0, octaves, shape.points.shape[1]))
    return _ridge(random, shape, curvature) * stretch


def _design(random: np.random.Generator, shape: Shape, curvature: str) -> Matrix:
    """Square, tall or wide."""
    parts = [_factor(random, shape, curvature)] * (curvature != "round")
    return np.vstack(parts + [_ridge(random, shape, curvature)] * (curvature not in ("linear", "singular")))

"""What a Frank-Wolfe method needs from an objective: values, gradients and products with a matrix."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from types import MappingProxyType
from typing import Any, NamedTuple

import numpy as np
from flint import fmpq

from fwtheory.exact.arrays import LinearMap, Matrix, Scalar, Vector, floats
from fwtheory.exact.atoms import AtomHull
from fwtheory.exact.linalg import product
from fwtheory.objectives.hessian import FloatHessian
from fwtheory.sets.base import FeasibleSet


class Rowwise(NamedTuple):
    """f − f(origin) and ∇f, at the origin plus each row of a block of floats."""

    error: Callable[[Matrix], Vector]
    gradient: Callable[[Matrix], Matrix]


class Objective(ABC):
    """A smooth function. It answers in the arithmetic of its argument.

    Below, H is the matrix of `curvature`. A block is a matrix with one point or direction in each row.
    """

    kind: str
    is_convex = True
    # Whether it is a user's own Python object, whose values and gradients may not fit together.
    is_own = False
    # Whether H only gives a scale for the tolerances, and proves nothing.
    is_curvature_guessed = False
    # Whether it takes rational points, and is rational there.
    is_rational = True
    # Whether H is the Hessian itself, and not just a bound on it.
    is_quadratic = False
    # Whether it has a matrix that was read as floats, whose exact form takes seconds to build.
    is_large = False
    # Whether that matrix is kept sparse. Nothing may then build a dense one, such as H or the identity.
    is_sparse = False
    # Whether f grows quadratically from its optimal set on every polytope, even where H is singular.
    grows_on_polytopes = False
    # (factor, p) with f(x) − f* ≥ factor · ‖x − x*‖ᵖ on the set, where its form shows such a growth.
    power_growth: tuple[fmpq, fmpq] | None = None
    # A point at which f is least, in floats, where its form shows one.
    lowest_point: Vector | None = None
    # The number of terms in the sum that makes up f, where it is a sum over data. Rounding grows with it.
    term_count = 0
    # Whether its value is a sum of squared residuals, which keeps its digits near 0.
    is_sum_of_squares = False
    # A value below which f never falls, where its form shows one.
    floor: float | None = None
    # The constants that a user vouches for, by their keys in the table. They are taken on trust.
    declared: Mapping[str, fmpq] = MappingProxyType({})
    # Its name in `constants/forms/`, if its constants can be found exactly. Else floats enclose them.
    form = ""

    @abstractmethod
    def value(self, x: Vector) -> Scalar: ...

    @abstractmethod
    def gradient(self, x: Vector) -> Vector: ...

    @abstractmethod
    def curvature(self, direction: Vector) -> Vector:
        """Multiplies by a fixed matrix that bounds the Hessian from above everywhere."""

    def values(self, block: Matrix) -> Vector:
        return np.array([self.value(x) for x in block], dtype=block.dtype)

    def gradients(self, block: Matrix) -> Matrix:
        return np.array([self.gradient(x) for x in block], dtype=block.dtype).reshape(block.shape)

    def values_given(self, block: Matrix, gradients: Matrix) -> Vector:
        """Of points in floats whose gradients are at hand."""
        return self.values(block)

    def curvatures(self, block: Matrix) -> Matrix:
        return np.array([self.curvature(row) for row in block], dtype=block.dtype).reshape(block.shape)

    def around(self, origin: Vector) -> Rowwise:
        """A kind overrides it where it can keep small changes of f from being lost to cancellation."""
        centre = floats(origin)
        level = self.value(centre)
        return Rowwise(
            lambda rows: self.values(centre + rows) - level, lambda rows: self.gradients(centre + rows)
        )

    def gradient_box(self, feasible_set: FeasibleSet) -> tuple[Vector, Vector] | None:
        """The centre and half-widths of a box that holds the gradient all over a polytope, if it is known."""
        return None

    def curvature_among(self, block: Matrix) -> Matrix:
        """The products uᵀHv of each row u with each row v."""
        return product(self.curvatures(block), block.T)

    @property
    def diagonal(self) -> Vector | None:
        """The diagonal of the Hessian, in rationals, where f is a separable quadratic."""
        return None

    @property
    def bending(self) -> LinearMap | None:
        """A matrix with the null space of H, where one is at hand. f is linear along that space."""
        return None

    def float_hessian(self, size: int) -> FloatHessian:
        """H in floats, for points with `size` coordinates."""
        return FloatHessian(self.curvatures(np.eye(size)))

    def near_origin(self, start: Vector) -> tuple[float, Vector]:
        """The constant and the linear term of f in floats, from which its rounding is estimated."""
        return float(self.value(0 * start)), self.gradient(0 * start)

    def tables(self) -> list[Matrix]:
        """Its data in floats, whose digits show whether they were rounded."""
        return []

    def flattening(self, feasible_set: FeasibleSet) -> float:
        """On the set, the Hessian is at least this multiple of H."""
        return 0.0

    def change_along(self, x: Vector, gradient: Vector, direction: Vector) -> Callable[[Scalar], Scalar]:
        """f(x + step · direction) − f(x), as a function of the step."""
        start = self.value(x)
        return lambda step: self.value(x + step * direction) - start

    @abstractmethod
    def line_minimum(self, x: Vector, gradient: Vector, direction: Vector, largest: Scalar) -> Scalar:
        """A step in [0, largest] that minimises f(x + step · direction)."""

    @abstractmethod
    def minimise_on(self, hull: AtomHull, weights: Vector) -> Vector:
        """Weights of a minimiser over `hull`, whose metric is `curvature`, given those of the last one."""

    def requests(self) -> dict[str, dict[str, Any]]:
        """For each form of the guard's protocol that f has, its data. The form as written is first."""
        return {}

    @abstractmethod
    def describe(self) -> dict[str, Any]:
        """The `objective` entry of a problem file."""

    def __repr__(self) -> str:
        """What can be pasted into a problem."""
        return repr(self.describe())


def parabola(slope: Scalar, curvature: Scalar) -> Callable[[Scalar], Scalar]:
    return lambda step: step * (slope + step * curvature / 2)


def parabola_minimum(slope: Scalar, curvature: Scalar, largest: Scalar) -> Scalar:
    """The minimiser of slope · s + curvature · s²/2 over [0, largest]."""
    if slope >= 0:
        return 0 * largest
    if -slope >= curvature * largest:
        return largest
    return -slope / curvature

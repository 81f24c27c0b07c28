"""What a Frank-Wolfe method needs from an objective."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Any

from fwtheory.exact.arrays import Scalar, Vector
from fwtheory.exact.atoms import AtomHull


class Objective(ABC):
    """A smooth convex function. It answers in the arithmetic of its argument."""

    kind: str
    # Whether it has a matrix that was read as floats, whose exact form takes seconds to build.
    is_large = False

    @abstractmethod
    def value(self, x: Vector) -> Scalar: ...

    @abstractmethod
    def gradient(self, x: Vector) -> Vector: ...

    @abstractmethod
    def curvature(self, direction: Vector) -> Vector:
        """Multiplies by a fixed matrix that bounds the Hessian from above everywhere."""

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

    @abstractmethod
    def describe(self) -> dict[str, Any]:
        """The `objective` entry of a problem file."""


def parabola(slope: Scalar, curvature: Scalar) -> Callable[[Scalar], Scalar]:
    return lambda step: step * (slope + step * curvature / 2)


def parabola_minimum(slope: Scalar, curvature: Scalar, largest: Scalar) -> Scalar:
    """The minimiser of slope · s + curvature · s²/2 over [0, largest]."""
    if slope >= 0:
        return 0 * largest
    return largest if -slope >= curvature * largest else -slope / curvature

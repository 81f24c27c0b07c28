"""Quadratics that are not convex."""

from typing import Any

import numpy as np

from fwtheory.exact.arrays import LinearMap, Matrix, Scalar, Vector
from fwtheory.exact.atoms import AtomHull
from fwtheory.objectives.base import parabola, parabola_minimum
from fwtheory.objectives.quadratic import Quadratic
from fwtheory.runtime.errors import NotApplicable
from fwtheory.sets.base import FeasibleSet


class NonconvexQuadratic(Quadratic):
    """½ xᵀQx + cᵀx + constant, where Q has a negative eigenvalue. Its β bounds the eigenvalues' sizes."""

    form = "nonconvex"
    is_convex = False
    grows_on_polytopes = False

    def __init__(self, hessian: Matrix | LinearMap, linear: Vector, constant: Scalar = 0) -> None:
        super().__init__(hessian, linear, constant, kind="non-convex")

    def flattening(self, feasible_set: FeasibleSet) -> float:
        return 0.0

    def line_minimum(self, x: Vector, gradient: Vector, direction: Vector, largest: Scalar) -> Scalar:
        slope, bend = gradient @ direction, direction @ self.curvature(direction)
        if bend < 0 and parabola(slope, bend)(largest) < 0:
            return largest
        return parabola_minimum(slope, bend, largest)

    def minimise_on(self, hull: AtomHull, weights: Vector) -> Vector:
        raise NotApplicable("a corrective step needs a convex objective")

    def requests(self) -> dict[str, dict[str, Any]]:
        return {}

    def describe(self) -> dict[str, Any]:
        return super().describe() | {"convex": False}


def least_eigenpair(symmetric: Matrix) -> tuple[float, Vector]:
    values, vectors = np.linalg.eigh(symmetric)
    return float(values[0]), vectors[:, 0]

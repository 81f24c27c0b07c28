"""Convex quadratics, among them linear functions and least squares."""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property
from typing import Any

from fwtheory.exact.arrays import (
    DiagonalMap,
    LinearMap,
    Matrix,
    Scalar,
    Vector,
    floats,
    norm_sq,
    to_json,
)
from fwtheory.exact.atoms import AtomHull
from fwtheory.exact.linalg import product
from fwtheory.exact.qp import minimise_on_simplex
from fwtheory.objectives.base import Objective, parabola, parabola_minimum


class Quadratic(Objective):
    """½ xᵀQx + cᵀx + constant. `hessian` is a symmetric positive semidefinite matrix, or its diagonal."""

    def __init__(
        self, hessian: Matrix, linear: Vector, constant: Scalar = 0, *, kind: str = "quadratic"
    ) -> None:
        self.hessian = DiagonalMap(hessian) if hessian.ndim == 1 else LinearMap(hessian)
        self.linear = linear
        self.constant = constant
        self.kind = kind

    @staticmethod
    def least_squares(matrix: Matrix, target: Vector) -> Quadratic:
        """½‖Ax − b‖²."""
        return Quadratic(
            product(matrix.T, matrix), -(target @ matrix), norm_sq(target) / 2, kind="least squares"
        )

    @cached_property
    def _float_linear(self) -> Vector:
        return floats(self.linear)

    def _linear_like(self, x: Vector) -> Vector:
        return self.linear if x.dtype.hasobject else self._float_linear

    def value(self, x: Vector) -> Scalar:
        constant = self.constant if x.dtype.hasobject else float(self.constant)
        return x @ (self.hessian @ x) / 2 + x @ self._linear_like(x) + constant

    def gradient(self, x: Vector) -> Vector:
        return self.hessian @ x + self._linear_like(x)

    def curvature(self, direction: Vector) -> Vector:
        return self.hessian @ direction

    def change_along(self, x: Vector, gradient: Vector, direction: Vector) -> Callable[[Scalar], Scalar]:
        return parabola(gradient @ direction, direction @ self.curvature(direction))

    def line_minimum(self, x: Vector, gradient: Vector, direction: Vector, largest: Scalar) -> Scalar:
        return parabola_minimum(gradient @ direction, direction @ self.curvature(direction), largest)

    def minimise_on(self, hull: AtomHull, weights: Vector) -> Vector:
        return minimise_on_simplex(hull.gram, hull.scores(self._linear_like(weights)), weights)

    def describe(self) -> dict[str, Any]:
        key = "diagonal" if isinstance(self.hessian, DiagonalMap) else "Q"
        description = {key: to_json(self.hessian.entries), "c": to_json(self.linear)}
        return description | ({"constant": to_json(self.constant)} if self.constant else {})

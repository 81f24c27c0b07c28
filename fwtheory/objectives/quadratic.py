"""Convex quadratics, among them linear functions and least squares."""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np

from fwtheory.exact.arrays import (
    DiagonalMap,
    LinearMap,
    Matrix,
    Scalar,
    Vector,
    floats,
    identity,
    is_exact,
    norm_sq,
    to_json,
    zeros,
)
from fwtheory.exact.atoms import AtomHull
from fwtheory.exact.linalg import product
from fwtheory.exact.qp import minimise_on_simplex
from fwtheory.objectives.base import Objective, Rowwise, parabola, parabola_minimum
from fwtheory.objectives.hessian import FloatHessian
from fwtheory.objectives.kind import Fields, Kind, Planted
from fwtheory.objectives.maps import (
    GramMap,
    as_map,
    dense_floats,
    described,
    fits_a_request,
    gram,
    is_lazy,
    stored_floats,
)
from fwtheory.objectives.sparse import SparseMap
from fwtheory.objectives.sparse_hessian import SparseHessian, gram_hessian
from fwtheory.sets.base import FeasibleSet
from fwtheory.sets.choices import Choices

# Beyond this many coordinates a drawn Hessian is diagonal, so that no dense algebra is needed.
LARGEST_DENSE = 16


class Quadratic(Objective):
    """½ xᵀQx + cᵀx + constant. `hessian` is a symmetric positive semidefinite matrix, or its diagonal."""

    form = "quadratic"
    is_quadratic = True
    grows_on_polytopes = True

    def __init__(
        self, hessian: Matrix | LinearMap, linear: Vector, constant: Scalar = 0, *, kind: str = "quadratic"
    ) -> None:
        is_diagonal = not isinstance(hessian, LinearMap) and hessian.ndim == 1
        self.hessian = DiagonalMap(hessian) if is_diagonal else as_map(hessian)
        self.is_large = is_lazy(self.hessian)
        self.is_sparse = isinstance(self.hessian, SparseMap)
        self.linear = linear
        self.constant = constant
        self.kind = kind

    @staticmethod
    def least_squares(matrix: Matrix, target: Vector) -> Quadratic:
        """½‖Ax − b‖²."""
        return LeastSquares(matrix, target, zeros(matrix.shape[1], like=matrix))

    @cached_property
    def float_linear(self) -> Vector:
        return floats(self.linear)

    def _linear_like(self, x: Vector) -> Vector:
        return self.linear if x.dtype.hasobject else self.float_linear

    def value(self, x: Vector) -> Scalar:
        constant = self.constant if x.dtype.hasobject else float(self.constant)
        return x @ (self.hessian @ x) / 2 + x @ self._linear_like(x) + constant

    def gradient(self, x: Vector) -> Vector:
        return self.hessian @ x + (self.linear if x.dtype.hasobject else self.float_linear)

    def curvature(self, direction: Vector) -> Vector:
        return self.hessian @ direction

    def curvatures(self, block: Matrix) -> Matrix:
        if self.is_sparse:
            return super().curvatures(block) if is_exact(block) else (self.hessian @ block.T).T
        entries = self.hessian.entries if is_exact(block) else self.hessian.floats
        if entries.ndim == 1:
            return block * entries
        return product(block, entries)

    def gradients(self, block: Matrix) -> Matrix:
        return self.curvatures(block) + self._linear_like(block)

    def values(self, block: Matrix) -> Vector:
        constant = self.constant if is_exact(block) else float(self.constant)
        return (block * (self.curvatures(block) / 2 + self._linear_like(block))).sum(axis=1) + constant

    def values_given(self, block: Matrix, gradients: Matrix) -> Vector:
        if self.is_sum_of_squares:
            return self.values(block)
        return (np.einsum("ij,ij->i", block, gradients) + block @ self.float_linear) / 2 + float(
            self.constant
        )

    def around(self, origin: Vector) -> Rowwise:
        slope = floats(self.gradient(origin))
        return Rowwise(
            lambda rows: np.einsum("ij,ij->i", self.curvatures(rows), rows) / 2 + rows @ slope,
            lambda rows: self.curvatures(rows) + slope,
        )

    @cached_property
    def diagonal(self) -> Vector | None:
        if self.is_sparse:  # a sparse Q that is diagonal is read as its diagonal
            return None
        if self.is_large and _is_clearly_full(self.hessian.floats):  # which spares the exact entries
            return None
        entries = self.hessian.entries
        if entries.ndim == 1:
            return entries
        if np.count_nonzero(entries) == np.count_nonzero(entries.diagonal()):
            return entries.diagonal()
        return None

    @property
    def bending(self) -> LinearMap:
        return self.hessian

    def float_hessian(self, size: int) -> FloatHessian:
        return (SparseHessian if self.is_sparse else FloatHessian)(self.hessian.floats)

    def near_origin(self, start: Vector) -> tuple[float, Vector]:
        return self._float_constant, self.float_linear

    @cached_property
    def _float_constant(self) -> float:
        return float(self.value(0 * self.float_linear))

    def tables(self) -> list[Matrix]:
        return [stored_floats(self.hessian), self.float_linear]

    def flattening(self, feasible_set: FeasibleSet) -> float:
        return 1.0

    def change_along(self, x: Vector, gradient: Vector, direction: Vector) -> Callable[[Scalar], Scalar]:
        return parabola(gradient @ direction, direction @ self.curvature(direction))

    def line_minimum(self, x: Vector, gradient: Vector, direction: Vector, largest: Scalar) -> Scalar:
        return parabola_minimum(gradient.dot(direction), direction.dot(self.curvature(direction)), largest)

    def minimise_on(self, hull: AtomHull, weights: Vector) -> Vector:
        return minimise_on_simplex(hull.gram, hull.scores(self._linear_like(weights)), weights)

    def requests(self) -> dict[str, dict[str, Any]]:
        if not fits_a_request(self.bending):
            return {}
        hessian = (
            self.curvatures(np.eye(len(self.linear))) if self.is_sparse else floats(self.hessian.dense())
        )
        forms = {"quadratic": {"Q": hessian, "c": floats(self.linear)}}
        if np.array_equal(hessian, np.diag(hessian.diagonal())):
            forms["separable"] = forms["quadratic"]
        return forms

    def describe(self) -> dict[str, Any]:
        key = "diagonal" if isinstance(self.hessian, DiagonalMap) else "Q"
        description = {key: described(self.hessian), "c": to_json(self.linear)}
        return description | ({"constant": to_json(self.constant)} if self.constant else {})


class LeastSquares(Quadratic):
    """½‖Ax − b‖² + tiltᵀx + offset. In floats it works from the residual, and so keeps its digits near 0."""

    kind = "least squares"
    is_sum_of_squares = True
    hessian: GramMap

    def __init__(self, matrix: Matrix | LinearMap, target: Vector, tilt: Vector, offset: Scalar = 0) -> None:
        self.matrix, self.target, self.tilt, self.offset = as_map(matrix), target, tilt, offset
        self.hessian = gram(self.matrix)
        self.is_large = is_lazy(self.matrix)
        self.is_sparse = isinstance(self.matrix, SparseMap)
        self.term_count = len(target)
        self.floor = None if tilt.any() or offset else 0.0

    @property
    def bending(self) -> LinearMap:
        return self.matrix

    @cached_property
    def linear(self) -> Vector:  # type: ignore[override]
        return self.tilt - self.hessian.transposed @ self.target

    @cached_property
    def constant(self) -> Scalar:
        return norm_sq(self.target) / 2 + self.offset

    @cached_property
    def _float_data(self) -> tuple[Vector, Vector]:
        return floats(self.target), floats(self.tilt)

    @cached_property
    def float_linear(self) -> Vector:
        target, tilt = self._float_data
        return tilt - target @ self.matrix.floats

    def value(self, x: Vector) -> Scalar:
        if is_exact(x):
            return super().value(x)
        target, tilt = self._float_data
        return norm_sq(self.matrix @ x - target) / 2 + tilt @ x + float(self.offset)

    def gradient(self, x: Vector) -> Vector:
        if is_exact(x):
            return super().gradient(x)
        target, tilt = self._float_data
        return (self.matrix @ x - target) @ self.matrix.floats + tilt

    def values(self, block: Matrix) -> Vector:
        if is_exact(block):
            return super().values(block)
        target, tilt = self._float_data
        residuals = block @ self.matrix.floats.T - target
        return (residuals**2).sum(axis=1) / 2 + block @ tilt + float(self.offset)

    def gradients(self, block: Matrix) -> Matrix:
        if is_exact(block):
            return super().gradients(block)
        target, tilt = self._float_data
        return (block @ self.matrix.floats.T - target) @ self.matrix.floats + tilt

    def float_hessian(self, size: int) -> FloatHessian:
        return gram_hessian(self.matrix.floats) if self.is_sparse else super().float_hessian(size)

    def tables(self) -> list[Matrix]:
        return [stored_floats(self.matrix), floats(self.target)]

    def requests(self) -> dict[str, dict[str, Any]]:
        forms = super().requests()
        if not forms or self.tilt.any() or self.offset:
            return forms
        data = forms["quadratic"] | {"A": dense_floats(self.matrix), "b": floats(self.target)}
        if np.array_equal(data["A"], np.eye(len(self.tilt))):
            forms["distance"] = data
        return {"least-squares": data, **forms}

    def describe(self) -> dict[str, Any]:
        description = {"A": described(self.matrix), "b": to_json(self.target)}
        description |= {"c": to_json(self.tilt)} if self.tilt.any() else {}
        return description | ({"constant": to_json(self.offset)} if self.offset else {})


def _is_clearly_full(entries: Matrix) -> bool:
    """Whether some entry off the diagonal is too large to come from rounding."""
    if entries.ndim == 1:
        return False
    sizes = np.abs(entries)
    return bool(np.triu(sizes, 1).max() > 1e-6 * sizes.max())


def _read_dense(fields: Fields) -> Quadratic:
    hessian = fields.hessian("Q")
    is_curved = (stored_floats(hessian) if is_lazy(hessian) else hessian.entries).any()
    kind = "quadratic" if is_curved else "linear"
    return Quadratic(hessian, fields.point("c"), fields.number("constant"), kind=kind)


def _read_diagonal(fields: Fields) -> Quadratic:
    diagonal = fields.point("diagonal")
    for index, entry in enumerate(diagonal):
        if entry < 0:
            raise fields.error(
                f"diagonal[{index}]", 'is negative, so f is not convex; if that is meant, add "convex": false'
            )
    kind = "quadratic" if diagonal.any() else "linear"
    return Quadratic(diagonal, fields.point("c"), fields.number("constant"), kind=kind)


def _read_least_squares(fields: Fields) -> LeastSquares:
    matrix, target = fields.matrix("A"), fields.column("b", "A")
    return LeastSquares(matrix, target, fields.point("c"), fields.number("constant"))


def planted_quadratic(point: Vector, gradient: Vector, hessian: Matrix, kind: str) -> Quadratic:
    """The quadratic with this Hessian, or diagonal, that has `gradient` at `point`."""
    curved = hessian * point if hessian.ndim == 1 else hessian @ point
    return Quadratic(hessian, gradient - curved, kind=kind)


def draw_design(choices: Choices, rows: int, dim: int) -> Matrix:
    """A matrix of small integers that is not zero."""
    design = choices.matrix(rows, dim, -2, 2)
    if not design[0].any():
        design[0, 0] += 1
    return design


def _draw_linear(choices: Choices, planted: Planted) -> Quadratic:
    return Quadratic(zeros(len(planted.point)), planted.gradient, kind="linear")


def _draw_strongly_convex(choices: Choices, planted: Planted) -> Quadratic:
    dim = len(planted.point)
    hessian = choices.vector(dim, 1, choices.pick([1, 2, 10]))
    if dim <= LARGEST_DENSE and (rows := choices.integer(0, 2)):
        factor = choices.matrix(rows, dim, -2, 2)
        hessian = product(factor.T, factor) + identity(dim) * hessian
    return planted_quadratic(planted.point, planted.gradient, hessian, "strongly convex")


def _draw_least_squares(choices: Choices, planted: Planted) -> Quadratic:
    dim = len(planted.point)
    design = draw_design(choices, choices.integer(1, max(1, min(dim - 1, 3))), dim)
    return planted_quadratic(planted.point, planted.gradient, product(design.T, design), "least squares")


_LOWER_TERMS = ("c", "constant")
OBJECTIVES = {
    "strongly convex": Kind(_read_dense, ("Q",), _LOWER_TERMS, _draw_strongly_convex),
    "separable": Kind(_read_diagonal, ("diagonal",), _LOWER_TERMS),
    "linear": Kind(_read_diagonal, (), _LOWER_TERMS, _draw_linear),
    "least squares": Kind(_read_least_squares, ("A", "b"), _LOWER_TERMS, _draw_least_squares),
}

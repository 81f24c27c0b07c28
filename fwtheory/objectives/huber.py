"""A Huber-type objective: rational at rational points, without being quadratic."""

from functools import cached_property
from typing import Any

import numpy as np
from flint import fmpq

from fwtheory.exact.arrays import (
    LinearMap,
    Matrix,
    Scalar,
    Vector,
    check_size,
    exact,
    floats,
    is_exact,
    to_json,
    zeros,
)
from fwtheory.exact.atoms import AtomHull
from fwtheory.exact.linalg import product
from fwtheory.exact.qp import minimise_on_simplex
from fwtheory.objectives.base import Objective, Rowwise
from fwtheory.objectives.hessian import FloatHessian
from fwtheory.objectives.kind import Fields, Kind, Planted
from fwtheory.objectives.maps import (
    as_map,
    dense_floats,
    described,
    fits_a_request,
    is_lazy,
    stored_floats,
    transposed,
)
from fwtheory.objectives.quadratic import draw_design
from fwtheory.objectives.sparse import SparseMap
from fwtheory.objectives.sparse_hessian import gram_hessian
from fwtheory.sets.base import FeasibleSet
from fwtheory.sets.choices import Choices


class Huber(Objective):
    """Σ φ(Ax − b) + cᵀx, where φ(r) is r²/2 up to |r| = threshold and grows linearly beyond."""

    kind = "Huber"
    form = "huber"

    def __init__(self, matrix: Matrix | LinearMap, target: Vector, threshold: Scalar, linear: Vector) -> None:
        self.matrix = as_map(matrix)
        self.is_large = is_lazy(self.matrix)
        self.is_sparse = isinstance(self.matrix, SparseMap)
        self.target = target
        self.term_count = len(target)
        self.threshold = threshold
        self.linear = linear
        self._transposed = transposed(self.matrix)

    @cached_property
    def _float_data(self) -> tuple[Vector, Scalar, Vector]:
        return floats(self.target), float(self.threshold), floats(self.linear)

    def _data_like(self, x: Vector) -> tuple[Vector, Scalar, Vector]:
        return (self.target, self.threshold, self.linear) if is_exact(x) else self._float_data

    def value(self, x: Vector) -> Scalar:
        target, threshold, linear = self._data_like(x)
        residual = self.matrix @ x - target
        clipped = _clip(residual, threshold)
        return clipped @ (residual - clipped / 2) + linear @ x

    def gradient(self, x: Vector) -> Vector:
        target, threshold, linear = self._data_like(x)
        return self._transposed @ _clip(self.matrix @ x - target, threshold) + linear

    def curvature(self, direction: Vector) -> Vector:
        return self._transposed @ (self.matrix @ direction)

    @property
    def bending(self) -> LinearMap:
        return self.matrix

    def around(self, origin: Vector) -> Rowwise:
        _, threshold, linear = self._float_data
        matrix, at_origin = self.matrix.floats, floats(self.matrix @ origin - self.target)

        def loss(residual: Matrix) -> Vector:
            clipped = residual.clip(-threshold, threshold)
            return np.einsum("...j,...j->...", clipped, residual - clipped / 2)

        return Rowwise(
            lambda rows: loss(rows @ matrix.T + at_origin) - loss(at_origin) + rows @ linear,
            lambda rows: (rows @ matrix.T + at_origin).clip(-threshold, threshold) @ matrix + linear,
        )

    def gradient_box(self, feasible_set: FeasibleSet) -> tuple[Vector, Vector]:
        rows = self.matrix.entries
        least = exact([row @ feasible_set.lmo(row) for row in rows])
        most = exact([row @ feasible_set.lmo(-row) for row in rows])
        low, high = _clip(least - self.target, self.threshold), _clip(most - self.target, self.threshold)
        return (low + high) @ rows / 2 + self.linear, (high - low) @ abs(rows) / 2

    def line_minimum(self, x: Vector, gradient: Vector, direction: Vector, largest: Scalar) -> Scalar:
        target, threshold, linear = self._data_like(x)
        residual, rates = self.matrix @ x - target, self.matrix @ direction
        kinks = {
            (edge - start) / rate
            for start, rate in zip(residual, rates, strict=True)
            if rate != 0
            for edge in (threshold, -threshold)
        }
        left, left_slope = 0 * largest, gradient @ direction
        if left_slope >= 0:
            return left
        # The slope is linear between kinks.
        for right in [*sorted(kink for kink in kinks if 0 < kink < largest), largest]:
            right_slope = _clip(residual + right * rates, threshold) @ rates + linear @ direction
            if right_slope >= 0:
                return left + (right - left) * left_slope / (left_slope - right_slope)
            left, left_slope = right, right_slope
        return largest

    def minimise_on(self, hull: AtomHull, weights: Vector) -> Vector:
        check_size(2 * self.term_count, 2 * self.term_count)
        # φ(r) is the least (r − p + q)²/2 + threshold · (p + q) over p, q ≥ 0, which makes this a QP.
        target, threshold, linear = self._data_like(weights)
        unit = zeros((len(target), len(target)), like=weights) + np.eye(len(target), dtype=int)
        lifted = np.hstack([np.array([self.matrix @ atom for atom in hull.atoms]).T, -unit, unit])
        costs = np.concatenate([hull.scores(linear), zeros(2 * len(target), like=weights) + threshold])
        corner = zeros(len(costs), like=weights)
        corner[weights.argmax()] += 1
        solution = minimise_on_simplex(
            product(lifted.T, lifted), costs - target @ lifted, corner, rays=2 * len(target)
        )
        return solution[: len(weights)]

    def float_hessian(self, size: int) -> FloatHessian:
        return gram_hessian(self.matrix.floats) if self.is_sparse else super().float_hessian(size)

    def tables(self) -> list[Matrix]:
        return [stored_floats(self.matrix), floats(self.target)]

    def requests(self) -> dict[str, dict[str, Any]]:
        if not fits_a_request(self.matrix):
            return {}
        target, threshold, linear = floats(self.target), float(self.threshold), floats(self.linear)
        return {
            "huber": {"Q": None, "c": linear, "A": dense_floats(self.matrix), "b": target, "huber": threshold}
        }

    def describe(self) -> dict[str, Any]:
        parts = {"b": self.target, "huber": self.threshold, "c": self.linear}
        return {"A": described(self.matrix)} | {key: to_json(part) for key, part in parts.items()}


def _clip(residual: Vector, threshold: Scalar) -> Vector:
    return np.minimum(np.maximum(residual, -threshold), threshold)


def _read(fields: Fields) -> Huber:
    matrix, target, threshold = fields.matrix("A"), fields.column("b", "A"), fields.number("huber")
    if threshold <= 0:
        raise fields.error("huber", "the threshold must be positive")
    return Huber(matrix, target, threshold, fields.point("c"))


def _draw(choices: Choices, planted: Planted) -> Huber:
    design = draw_design(choices, choices.integer(1, 3), len(planted.point))
    threshold = choices.pick([fmpq(1), fmpq(1, 4), fmpq(3)])
    return Huber(design, design @ planted.point, threshold, planted.gradient)


OBJECTIVES = {"Huber": Kind(_read, ("A", "b", "huber"), ("c",), _draw)}

"""The logistic loss with a linear term, in floats."""

import math
from typing import Any

import numpy as np

from fwtheory.exact.arrays import LinearMap, Matrix, Scalar, Vector, floats, is_exact, to_json
from fwtheory.exact.atoms import AtomHull
from fwtheory.exact.qp import minimise_on_simplex
from fwtheory.objectives.base import Objective
from fwtheory.objectives.maps import as_map, described, is_lazy, shape_of
from fwtheory.runtime.errors import NotApplicable
from fwtheory.sets.base import FeasibleSet

_MOST_NEWTON_STEPS = 100
# Each margin costs two oracle calls.
_MOST_MARGINS = 5000


class Logistic(Objective):
    """Σ log(1 + exp(Ax)) + cᵀx. A label is a sign on its row of A."""

    kind = "logistic"
    is_rational = False
    grows_on_polytopes = True

    def __init__(self, matrix: Matrix | LinearMap, linear: Vector) -> None:
        self.matrix = as_map(matrix)
        self.is_large = is_lazy(self.matrix)
        self.term_count = shape_of(self.matrix)[0]
        self.linear = linear
        self._linear = floats(linear)

    def _margins(self, x: Vector) -> Vector:
        if is_exact(x):
            raise NotApplicable("the logistic loss has irrational values, and needs floats")
        return self.matrix.floats @ x

    def value(self, x: Vector) -> Scalar:
        return np.logaddexp(0, self._margins(x)).sum() + self._linear @ x

    def gradient(self, x: Vector) -> Vector:
        return _sigmoid(self._margins(x)) @ self.matrix.floats + self._linear

    def curvature(self, direction: Vector) -> Vector:
        return self._margins(direction) @ self.matrix.floats / 4

    def flattening(self, feasible_set: FeasibleSet) -> float:
        """The sigmoid is flattest at the widest margin."""
        if self.term_count > _MOST_MARGINS:
            return 0.0
        rows = self.matrix.floats
        widest = max(abs(row @ feasible_set.lmo(sign * row)) for row in rows for sign in (1, -1))
        return 4 * math.exp(-widest) / (1 + math.exp(-widest)) ** 2

    def line_minimum(self, x: Vector, gradient: Vector, direction: Vector, largest: Scalar) -> Scalar:
        from scipy.optimize import brentq

        margins, rates, drift = self._margins(x), self._margins(direction), self._linear @ direction

        def slope(step: float) -> Scalar:
            return _sigmoid(margins + step * rates) @ rates + drift

        if slope(0) >= 0:
            return 0.0
        return largest if slope(largest) <= 0 else brentq(slope, 0, largest, xtol=1e-17 * largest, disp=False)

    def minimise_on(self, hull: AtomHull, weights: Vector) -> Vector:
        """Newton's method, with each quadratic model minimised over the weights."""
        images = hull.atoms @ self.matrix.floats.T
        for _ in range(_MOST_NEWTON_STEPS):
            x = hull.combine(weights)
            gradient, chances = self.gradient(x), _sigmoid(self._margins(x))
            hessian = images * (chances * (1 - chances)) @ images.T
            corner = np.eye(1, len(weights), int(weights.argmax()))[0]
            move = minimise_on_simplex(hessian, hull.scores(gradient) - hessian @ weights, corner) - weights
            weights = weights + self.line_minimum(x, gradient, hull.combine(move), 1.0) * move
            if self.value(hull.combine(weights)) >= self.value(x):
                break
        return weights

    def describe(self) -> dict[str, Any]:
        return {"logistic": described(self.matrix), "c": to_json(self.linear)}


def _sigmoid(margins: Vector) -> Vector:
    return np.exp(-np.logaddexp(0, -margins))

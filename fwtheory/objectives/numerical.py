"""Objectives that are computed in floats, and minimised by iteration."""

import numpy as np

from fwtheory.exact.arrays import Matrix, Scalar, Vector
from fwtheory.exact.atoms import AtomHull
from fwtheory.exact.qp import minimise_on_simplex
from fwtheory.objectives.base import Objective
from fwtheory.sets.given import NotFinite

_MOST_NEWTON_STEPS = 100
# The share of the way to an atom over which a difference of gradients stands for the Hessian.
_NUDGE = 2.0**-20


class FloatObjective(Objective):
    """A subclass needs only `kind`, `value`, `gradient`, `curvature` and `describe`."""

    is_rational = False

    def line_minimum(self, x: Vector, gradient: Vector, direction: Vector, largest: Scalar) -> Scalar:
        from scipy.optimize import brentq

        def slope(step: float) -> Scalar:
            try:
                return self.gradient(x + step * direction) @ direction
            except NotFinite:
                if not step:
                    raise
                return abs(gradient @ direction)  # f rises toward the edge of its domain

        if slope(0.0) >= 0:
            return 0.0
        if slope(largest) <= 0:
            return largest
        return brentq(slope, 0, largest, xtol=1e-17 * largest, disp=False)

    def minimise_on(self, hull: AtomHull, weights: Vector) -> Vector:
        """Newton's method, with each quadratic model minimised over the weights."""
        for _ in range(_MOST_NEWTON_STEPS):
            x = hull.combine(weights)
            gradient, hessian = self.gradient(x), self.hessian_among(hull.atoms, x)
            corner = np.eye(1, len(weights), int(weights.argmax()))[0]
            move = minimise_on_simplex(hessian, hull.scores(gradient) - hessian @ weights, corner) - weights
            weights = weights + self.line_minimum(x, gradient, hull.combine(move), 1.0) * move
            if self.value(hull.combine(weights)) >= self.value(x):
                break
        return weights

    def hessian_among(self, atoms: Matrix, x: Vector) -> Matrix:
        """Nearly the Hessian at x of f as a function of the atoms' weights. It looks only in their hull."""
        offsets = atoms - x
        products = (self.gradients(x + _NUDGE * offsets) - self.gradient(x)) @ offsets.T / _NUDGE
        values, vectors = np.linalg.eigh((products + products.T) / 2)
        return vectors * np.maximum(values, 0) @ vectors.T

"""A draft's run in floats. On arrays this small the cost is that of the calls, so it makes few."""

from dataclasses import replace

import numpy as np

from fwtheory.claims.frames import Run
from fwtheory.exact.arrays import Matrix, Vector
from fwtheory.exact.atoms import AtomHull
from fwtheory.methods.base import Tuning
from fwtheory.objectives.base import Objective, parabola_minimum
from fwtheory.objectives.quadratic import Quadratic


class FloatQuadratic(Quadratic):
    def __init__(self, hessian: Matrix, linear: Vector) -> None:
        super().__init__(hessian, linear)
        self._matrix = hessian

    def value(self, x: Vector) -> float:
        return float(self._matrix.dot(x).dot(x)) / 2 + float(self.linear.dot(x))

    def gradient(self, x: Vector) -> Vector:
        return self._matrix.dot(x) + self.linear

    def curvature(self, direction: Vector) -> Vector:
        return self._matrix.dot(direction)


class FloatRun(Run):
    def tuning(self) -> Tuning:
        return replace(super().tuning(), inner_solver=_minimise)


def _minimise(objective: Objective, hull: AtomHull, weights: Vector) -> Vector:
    """Most runs end with two atoms, and a segment needs no solver."""
    if len(weights) > 2:
        return objective.minimise_on(hull, weights)
    if len(weights) == 1:
        return weights
    start, direction = hull.atoms[0], hull.atoms[1] - hull.atoms[0]
    bend = float(direction.dot(objective.curvature(direction)))
    step = parabola_minimum(float(objective.gradient(start).dot(direction)), bend, 1.0)
    return np.array([1 - step, step])

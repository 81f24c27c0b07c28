"""Dense float quadratics for long runs, which spare the methods most products with the matrix."""

import numpy as np
from scipy.linalg.blas import dsymv

from fwtheory.exact.arrays import Matrix, Scalar, Vector, norm_sq
from fwtheory.objectives.base import parabola_minimum
from fwtheory.objectives.quadratic import Quadratic

# After this many updates the gradient is computed afresh, so that rounding cannot pile up.
_MOST_UPDATES = 100
# With fewer coordinates, a whole product costs less than looking for zeros.
_SPARSE_FROM = 300


class CachingQuadratic(Quadratic):
    """A line search leaves behind the gradient at its minimiser, which is where a method asks next."""

    def __init__(self, hessian: Matrix, linear: Vector, constant: float = 0.0) -> None:
        self._matrix = np.ascontiguousarray(hessian, dtype=float)
        super().__init__(self._matrix, linear, constant)
        self._expected: tuple[bytes, Vector] | None = None
        self._updates = 0

    def value(self, x: Vector) -> Scalar:
        return x @ (self.curvature(x) / 2 + self.linear) + self.constant

    def gradient(self, x: Vector) -> Vector:
        if self._expected and self._updates < _MOST_UPDATES and x.tobytes() == self._expected[0]:
            return self._expected[1].copy()
        self._expected, self._updates = None, 0
        return self.curvature(x) + self.linear

    def curvature(self, direction: Vector) -> Vector:
        # Reads half the matrix. The transpose is in the order that BLAS takes without a copy.
        return dsymv(1.0, self._matrix.T, direction)

    def line_minimum(self, x: Vector, gradient: Vector, direction: Vector, largest: Scalar) -> Scalar:
        image = self._image(x, gradient, direction)
        step = parabola_minimum(gradient @ direction, direction @ image, largest)
        self._expected = (x + step * direction).tobytes(), gradient + step * image
        self._updates += 1
        return step

    def _image(self, x: Vector, gradient: Vector, direction: Vector) -> Vector:
        """Q · direction. A direction is a multiple of x plus one or two vertices, which are often sparse."""
        for multiple in (-1, 0, 1) if len(x) >= _SPARSE_FROM else ():
            rest = direction - multiple * x
            support = (rest != 0).nonzero()[0]
            if 8 * len(support) <= len(x):
                return rest[support] @ self._matrix[support] + multiple * (gradient - self.linear)
        return self.curvature(direction)


class CachingLeastSquares(CachingQuadratic):
    """½‖Ax − b‖². The value comes from the residual, and so keeps its digits near 0."""

    def __init__(self, matrix: Matrix, target: Vector) -> None:
        super().__init__(matrix.T @ matrix, -(target @ matrix), norm_sq(target) / 2)
        self._design, self._target = matrix, target

    def value(self, x: Vector) -> Scalar:
        return norm_sq(self._design @ x - self._target) / 2

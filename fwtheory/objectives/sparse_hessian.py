"""A sparse bound on the Hessian, or AᵀA for a sparse A. That product may be dense, and is not formed."""

from functools import cached_property

import numpy as np

from fwtheory.exact.arrays import Matrix, Vector
from fwtheory.objectives.hessian import FloatHessian
from fwtheory.objectives.lanczos import Extremes, extremes
from fwtheory.objectives.sparse import SMALL_SIDE, Sparse


class SparseHessian(FloatHessian):
    is_sparse = True
    _entries: Sparse

    def __init__(self, entries: Sparse) -> None:
        self._entries = entries
        self.size, self.is_diagonal = entries.shape[1], False
        self._found: dict[tuple[bytes, bytes], Extremes] = {}

    @cached_property
    def absolute(self) -> "SparseHessian":
        return type(self)(abs(self._entries))

    @cached_property
    def row_norms(self) -> Vector:
        scale = self.norm or 1  # so that no square overflows
        return scale * np.sqrt((self._entries / scale).power(2).sum(axis=1))

    def _block(self, coordinates: Vector) -> Matrix:
        return self._entries[coordinates][:, coordinates].toarray()

    def _part(self, coordinates: Vector) -> "SparseHessian":
        return SparseHessian(self._entries[coordinates][:, coordinates])

    def _known_least(self, dim: int) -> tuple[float, float]:
        """Encloses the least eigenvalue on any space of this dimension, here by Gershgorin's discs."""
        others = self.absolute @ np.ones(self.size) - abs(self.diagonal)
        return float((self.diagonal - others).min()), np.inf

    def eigenvalues(self, coordinates: Vector, equations: Matrix) -> Vector:
        """Of a large matrix, two numbers between which they all lie."""
        if len(coordinates) <= SMALL_SIDE:
            return super().eigenvalues(coordinates, equations)
        return self._extremes(coordinates, equations).outer

    def attained(self, coordinates: Vector, equations: Matrix) -> Vector:
        return self._extremes(coordinates, equations).inner

    def _extremes(self, coordinates: Vector, equations: Matrix) -> Extremes:
        key = coordinates.tobytes(), equations.tobytes()
        if key not in self._found:
            part = self if len(coordinates) == self.size else self._part(coordinates)
            self._found[key] = part._extremes_where(equations[:, coordinates])
        return self._found[key]

    def _extremes_where(self, equations: Matrix) -> Extremes:
        from scipy.linalg import orth

        normals = orth(equations.T) if len(equations) else equations.T
        if not (dim := self.size - normals.shape[1]):
            return Extremes(np.zeros(0), np.zeros(0))

        def along(vector: Vector) -> Vector:
            return vector - normals @ (vector @ normals)

        start = along(np.random.default_rng(0).normal(size=self.size))
        # Rounding leaks into the normals, so they get an eigenvalue that is not extreme.
        middle = start @ (self @ start) / (start @ start)

        def multiply(vector: Vector) -> Vector:
            inside = along(vector)
            return along(self @ inside) + middle * (vector - inside)

        lo, hi = self._known_least(dim)
        outer, inner = extremes(multiply, start, self.norm, wants_least=lo < hi)
        outer[0], inner[0] = max(outer[0], lo), min(inner[0], hi)
        return Extremes(outer, inner)


class GramHessian(SparseHessian):
    """AᵀA, given A. Its `absolute`, `norm` and `row_norms` are bounds from above."""

    def __matmul__(self, columns: Vector | Matrix) -> Vector | Matrix:
        return self._entries.T @ (self._entries @ columns)

    @cached_property
    def diagonal(self) -> Vector:
        return self._entries.power(2).sum(axis=0)

    @cached_property
    def row_norms(self) -> Vector:
        """‖Aᵀa‖ is at most ‖A‖‖a‖ for a column a, and at most its own 1-norm."""
        return np.minimum(np.sqrt(self.norm) * np.sqrt(self.diagonal), self.absolute @ np.ones(self.size))

    def _block(self, coordinates: Vector) -> Matrix:
        columns = self._entries[:, coordinates]
        return (columns.T @ columns).toarray()

    def _part(self, coordinates: Vector) -> "GramHessian":
        return GramHessian(self._entries[:, coordinates])

    def _known_least(self, dim: int) -> tuple[float, float]:
        return 0.0, (0.0 if self._entries.shape[0] < dim else np.inf)


def gram_hessian(matrix: Sparse) -> FloatHessian:
    """AᵀA for a sparse A."""
    if matrix.shape[1] <= SMALL_SIDE:
        return FloatHessian((matrix.T @ matrix).toarray())
    return GramHessian(matrix)

"""What tolerances and enclosures ask of a bound on the Hessian, so that they never see its entries."""

from functools import cached_property

import numpy as np

from fwtheory.exact.arrays import Matrix, Vector

# Beyond this size, with so many coordinates for each equation, a basis of the directions is the main cost.
_LARGE_BLOCK, _FEW_EQUATIONS = 200, 4


class FloatHessian:
    """A symmetric matrix H, stored whole or as its diagonal. Another way to store it is a subclass."""

    is_sparse = False

    def __init__(self, entries: Matrix) -> None:
        self._entries = entries
        self.size = len(entries)
        self.is_diagonal = entries.ndim == 1

    def __matmul__(self, columns: Vector | Matrix) -> Vector | Matrix:
        if self.is_diagonal:
            return (self._entries * columns.T).T
        return self._entries @ columns

    @property
    def diagonal(self) -> Vector:
        return self._entries if self.is_diagonal else self._entries.diagonal()

    @cached_property
    def absolute(self) -> "FloatHessian":
        """The matrix of the entries' absolute values."""
        return FloatHessian(np.abs(self._entries))

    @cached_property
    def norm(self) -> float:
        """The largest sum of absolute values in a row, which bounds every eigenvalue."""
        return float((self.absolute @ np.ones(self.size)).max())

    @cached_property
    def row_norms(self) -> Vector:
        scale = self.norm or 1  # so that no square overflows
        return scale * np.linalg.norm(self._entries.reshape(self.size, -1) / scale, axis=1)

    def eigenvalues(self, coordinates: Vector, equations: Matrix) -> Vector:
        """Along the directions that move only these coordinates, and that `equations` send to zero.

        The least and the greatest are among them. There are none where no such direction exists.
        """
        block = self._block(coordinates)
        if 0 < _FEW_EQUATIONS * len(equations) < len(block) and len(block) > _LARGE_BLOCK:
            block = _projected(block, equations[:, coordinates])
        elif len(equations):
            from scipy.linalg import null_space

            basis = null_space(equations[:, coordinates])
            block = basis.T @ block @ basis
        return np.linalg.eigvalsh(block)

    def attained(self, coordinates: Vector, equations: Matrix) -> Vector:
        """Values of dᵀHd for such directions of length 1, as near to the extremes as are known."""
        return self.eigenvalues(coordinates, equations)

    def _block(self, coordinates: Vector) -> Matrix:
        if self.is_diagonal:
            return np.diag(self._entries[coordinates])
        return self._entries[np.ix_(coordinates, coordinates)]


def _projected(block: Matrix, equations: Matrix) -> Matrix:
    """It acts as `block` where the equations hold, and as the mean of those eigenvalues on their normals."""
    from scipy.linalg import orth

    normals = orth(equations.T)
    images = block @ normals
    across = normals.T @ images
    mean = (block.trace() - across.trace()) / (len(block) - len(across))
    half = (images - normals @ (across + mean * np.eye(len(across))) / 2) @ normals.T
    return block - half - half.T

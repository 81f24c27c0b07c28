"""What the Hessian says about f on the set, in floats."""

import math
from functools import cached_property, lru_cache

import numpy as np

from fwtheory.exact.arrays import Matrix, Vector, floats, norm_sq
from fwtheory.objectives.base import Objective
from fwtheory.objectives.logistic import Logistic
from fwtheory.objectives.quadratic import Quadratic
from fwtheory.problem import Problem
from fwtheory.sets.base import FeasibleSet
from fwtheory.sets.cube_sections import CubeSection
from fwtheory.sets.curved import Spectrahedron
from fwtheory.sets.polytope import Polytope
from fwtheory.sets.simplices import SimplexProduct
from fwtheory.sets.zero_one import ZeroOnePolytope

EPSILON = float(np.finfo(float).eps)
# Up to this size a diagonal Hessian is treated as any other.
_MOST_DENSE = 1000
_MOST_MARGINS = 5000
_ASCENTS, _ASCENT_STEPS = 4, 8


def hessian_bound(problem: Problem) -> Matrix:
    """The matrix of `Objective.curvature`, or its diagonal alone where it has nothing else."""
    return _hessian_bound(problem.objective, len(problem.start))


@lru_cache(maxsize=1)
def _hessian_bound(f: Objective, size: int) -> Matrix:
    if isinstance(f, Quadratic):
        return f.hessian.floats
    return np.array([f.curvature(axis) for axis in np.eye(size)])


class Curvature:
    """Everywhere on the set, the Hessian lies between `flattening` times `matrix` and `matrix`.

    error: the relative error granted to a sum of products. margin: that of an eigenvalue.
    """

    def __init__(self, problem: Problem) -> None:
        self._f, self._set = problem.objective, problem.feasible_set
        self.matrix, size = hessian_bound(problem), len(problem.start)
        self.norm = float(np.abs(self.matrix).reshape(size, -1).sum(axis=1).max())
        data = getattr(self._f, "matrix", None)
        self.error = EPSILON * (16 + size + (0 if data is None else data.floats.shape[0]))
        self.margin = 2 * self.error * self.norm

    @cached_property
    def flattening(self) -> float:
        f = self._f
        if not isinstance(f, Logistic) or len(f.matrix.floats) > _MOST_MARGINS:
            return float(isinstance(f, Quadratic))
        widest = max(abs(row @ self._set.lmo(sign * row)) for row in f.matrix.floats for sign in (1, -1))
        return 4 * math.exp(-widest) / (1 + math.exp(-widest)) ** 2

    @property
    def _is_plain(self) -> bool:
        """Whether the diagonal stands for the eigenvalues, whatever the equations of the set."""
        return bool(self.matrix.ndim == 1 and (len(self.matrix) > _MOST_DENSE or not np.ptp(self.matrix)))

    @cached_property
    def _equations(self) -> Matrix:
        return equations_of(self._set)

    def _along(self, free: Vector) -> tuple[Matrix, Matrix | None]:
        """The matrix on the set's directions that move these coordinates alone, and their basis."""
        from scipy.linalg import null_space

        block = np.diag(self.matrix[free]) if self.matrix.ndim == 1 else self.matrix[np.ix_(free, free)]
        if not len(self._equations):
            return block, None
        basis = null_space(self._equations[:, free])
        return basis.T @ block @ basis, basis

    def least_along(self, free: Vector) -> float:
        """A constant of strong convexity along the directions that move these coordinates alone."""
        values = self.matrix[free] if self._is_plain else np.linalg.eigvalsh(self._along(free)[0])
        return max(float(values.min()) - self.margin, 0.0) * self.flattening if len(values) else math.inf

    def least_within(self, points: Matrix) -> float:
        """The same along the affine hull of `points`."""
        from scipy.linalg import orth

        if not (basis := orth((points - points[0]).T)).size:
            return math.inf
        images = (self.matrix * basis.T).T if self.matrix.ndim == 1 else self.matrix @ basis
        return max(float(np.linalg.eigvalsh(basis.T @ images)[0]) - self.margin, 0.0) * self.flattening

    @cached_property
    def _extreme_eigenvalues(self) -> tuple[float, float]:
        everything = np.arange(len(self.matrix))
        values = self.matrix if self._is_plain else np.linalg.eigvalsh(self._along(everything)[0])
        return (float(values.min()), float(values.max())) if len(values) else (0.0, 0.0)

    @cached_property
    def smoothness(self) -> tuple[float, float]:
        """Encloses the least β."""
        greatest = self._extreme_eigenvalues[1]
        attained = greatest if self._is_attained else max(self._secants, default=0.0)
        return max(attained - self.margin, 0.0), greatest + self.margin

    @cached_property
    def convexity(self) -> tuple[float, float]:
        """Encloses the largest σ."""
        least = self._extreme_eigenvalues[0]
        is_settled = self._is_attained or (least <= self.margin and not self._is_plain)
        attained = least if is_settled else min(self._secants, default=0.0)
        proven = (least - self.margin) * self.flattening if least > self.margin else 0.0
        return proven, max(attained, 0.0) + self.margin

    @property
    def _is_attained(self) -> bool:
        """Whether the extreme eigenvalues are β and σ themselves, and not just bounds on them."""
        if not isinstance(self._f, Quadratic):
            return False
        if not self._is_plain or not np.ptp(self.matrix):
            return True
        # The dimension of a large combinatorial set is costly, and is seldom full.
        return not isinstance(self._set, ZeroOnePolytope) and self._set.dim == self._set.ambient_dim

    @cached_property
    def _secants(self) -> list[float]:
        gradient = self._f.gradient
        return [float((gradient(u) - gradient(v)) @ (u - v) / norm_sq(u - v)) for u, v in self.far_pairs]

    @cached_property
    def far_pairs(self) -> list[tuple[Vector, Vector]]:
        """Distinct extreme points, which an ascent has driven apart in the norm of `matrix`."""
        pairs = []
        for direction in np.random.default_rng(0).normal(size=(_ASCENTS, len(self.matrix))):
            for _ in range(_ASCENT_STEPS):
                u, v = self._set.lmo(-direction), self._set.lmo(direction)
                pairs += [(u, v)] if (u != v).any() else []
                direction = self._f.curvature(u - v)
        return pairs

    def length(self, offset: Vector) -> float:
        """At most the norm of `offset` in `matrix`."""
        return math.sqrt(max(offset @ self._f.curvature(offset) - self.margin * norm_sq(offset), 0.0))


def equations_of(feasible_set: FeasibleSet) -> Matrix:
    """Rows that span the normals of the affine hull."""
    size = feasible_set.ambient_dim
    if isinstance(feasible_set, Spectrahedron):
        units = np.eye(size).reshape(feasible_set.size, feasible_set.size, size)
        above = np.triu_indices(feasible_set.size, 1)
        return np.vstack([units[above] - units[above[::-1]], np.eye(feasible_set.size).ravel()])
    if not isinstance(feasible_set, Polytope) or feasible_set.dim == size:
        return np.zeros((0, size))
    if isinstance(feasible_set, SimplexProduct | CubeSection):
        coordinates = np.arange(size)
        fixed = np.setdiff1d(coordinates, feasible_set.free)[:, None] == coordinates
        if isinstance(feasible_set, CubeSection):
            return np.vstack([feasible_set.balance, fixed]).astype(float)
        return np.vstack([*(np.isin(coordinates, group) for group in feasible_set.groups), fixed]).astype(
            float
        )
    normals = feasible_set.equalities.normals
    return floats(normals / np.abs(normals).max(axis=1)[:, None])

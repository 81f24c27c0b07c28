"""What the Hessian says about f on the set, in floats."""

import math
from functools import cached_property

import numpy as np

from fwtheory.exact.arrays import Matrix, Vector, norm_sq
from fwtheory.problem import Problem

EPSILON = float(np.finfo(float).eps)
# Up to this size a diagonal Hessian is treated as any other.
_MOST_DENSE = 1000
_MOST_EQUATION_ENTRIES = 2_000_000
_ASCENTS, _ASCENT_STEPS = 4, 8


class Curvature:
    """Everywhere on the set, the Hessian lies between `flattening` times `hessian` and `hessian`.

    error: the relative error granted to a sum of products. margin: that of an eigenvalue.
    """

    def __init__(self, problem: Problem) -> None:
        self._f, self._set = problem.objective, problem.feasible_set
        self.hessian = self._f.float_hessian(len(problem.start))
        self.norm = self.hessian.norm
        self.error = EPSILON * (16 + self.hessian.size + self._f.term_count)
        self.margin = 2 * self.error * self.norm

    @cached_property
    def flattening(self) -> float:
        return self._f.flattening(self._set)

    @property
    def _is_uniform(self) -> bool:
        return self.hessian.is_diagonal and not np.ptp(self.hessian.diagonal)

    @property
    def _is_plain(self) -> bool:
        """Whether the diagonal stands for the eigenvalues, whatever the equations of the set."""
        return self._is_uniform or (self.hessian.is_diagonal and self.hessian.size > _MOST_DENSE)

    @cached_property
    def _equations(self) -> Matrix:
        if self._ignores_equations:
            return np.zeros((0, self.hessian.size))
        return self._set.float_equations()

    @cached_property
    def _ignores_equations(self) -> bool:
        """Beside a sparse Hessian they could fill the memory. Without them, eigenvalues are just bounds."""
        size = self.hessian.size
        if not self.hessian.is_sparse or size <= _MOST_DENSE:
            return False
        if self._set.is_zero_one and self._set.float_projection(np.zeros(size)) is None:
            return True  # even their number is costly
        return (size - self._set.dim) * size > _MOST_EQUATION_ENTRIES

    def _eigenvalues(self, free: Vector) -> Vector:
        """Along the set's directions that move these coordinates alone."""
        if self._is_plain:
            return self.hessian.diagonal[free]
        return self.hessian.eigenvalues(free, self._equations)

    def _proven_convexity(self, eigenvalues: Vector) -> float:
        if not len(eigenvalues):
            return math.inf
        return max(float(eigenvalues.min()) - self.margin, 0.0) * self.flattening

    def least_along(self, free: Vector) -> float:
        """A constant of strong convexity along the directions that move these coordinates alone."""
        return self._proven_convexity(self._eigenvalues(free))

    def least_within(self, points: Matrix) -> float:
        """The same along the affine hull of `points`."""
        from scipy.linalg import orth

        basis = orth((points - points[0]).T)
        if not basis.size:
            return math.inf
        return self._proven_convexity(np.linalg.eigvalsh(basis.T @ (self.hessian @ basis)))

    @cached_property
    def _extreme_eigenvalues(self) -> tuple[float, float]:
        return _least_and_largest(self._eigenvalues(np.arange(self.hessian.size)))

    @cached_property
    def _attained_eigenvalues(self) -> tuple[float, float]:
        """Those of a sparse Hessian are only enclosed, and these are the inner ends."""
        if not self.hessian.is_sparse:
            return self._extreme_eigenvalues
        return _least_and_largest(self.hessian.attained(np.arange(self.hessian.size), self._equations))

    @property
    def greatest(self) -> float:
        """The upper end of `smoothness`, which takes no gradients."""
        return self._extreme_eigenvalues[1] + self.margin

    @property
    def least(self) -> float:
        """The lower end of `convexity`, which takes none either."""
        if not self.flattening:
            return 0.0
        return max(self._extreme_eigenvalues[0] - self.margin, 0.0) * self.flattening

    @cached_property
    def smoothness(self) -> tuple[float, float]:
        """Encloses the least β."""
        greatest = self._attained_eigenvalues[1]
        attained = greatest if self._is_attained else max(self._secants, default=0.0)
        # A secant may exceed a β that was only declared.
        return max(min(attained, greatest) - self.margin, 0.0), self.greatest

    @cached_property
    def convexity(self) -> tuple[float, float]:
        """Encloses the largest σ."""
        least = self._attained_eigenvalues[0]
        is_on_the_set = not self._is_plain and not self._ignores_equations
        is_settled = self._is_attained or (least <= self.margin and is_on_the_set)
        attained = least if is_settled else min(self._secants, default=0.0)
        return self.least, max(attained, 0.0) + self.margin

    @property
    def _is_attained(self) -> bool:
        """Whether the extreme eigenvalues are β and σ themselves, and not just bounds on them."""
        if not self._f.is_quadratic or self._ignores_equations:
            return False
        if not self._is_plain or self._is_uniform:
            return True
        # The dimension of a large combinatorial set is costly, and is seldom full.
        return not self._set.is_zero_one and self._set.dim == self._set.ambient_dim

    @cached_property
    def _secants(self) -> list[float]:
        gradient = self._f.gradient
        return [float((gradient(u) - gradient(v)) @ (u - v) / norm_sq(u - v)) for u, v in self.far_pairs]

    @cached_property
    def far_pairs(self) -> list[tuple[Vector, Vector]]:
        """Distinct extreme points, which an ascent has driven apart in the norm of `hessian`."""
        pairs = []
        for direction in np.random.default_rng(0).normal(size=(_ASCENTS, self.hessian.size)):
            for _ in range(_ASCENT_STEPS):
                u, v = self._set.lmo(-direction), self._set.lmo(direction)
                pairs += [(u, v)] if (u != v).any() else []
                direction = self._f.curvature(u - v)
        return pairs

    def length(self, offset: Vector) -> float:
        """At most the norm of `offset` in `hessian`."""
        return math.sqrt(max(offset @ self._f.curvature(offset) - self.margin * norm_sq(offset), 0.0))


def _least_and_largest(values: Vector) -> tuple[float, float]:
    if not len(values):
        return 0.0, 0.0
    return float(values.min()), float(np.abs(values).max())  # f need not be convex

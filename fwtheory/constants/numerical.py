"""Constants in floats, for curved sets and the logistic loss, from a planted and verified optimum."""

import math
from typing import Any

import numpy as np

from fwtheory.exact.arrays import Matrix, Vector, floats, norm_sq
from fwtheory.objectives.logistic import Logistic
from fwtheory.objectives.quadratic import Quadratic
from fwtheory.problem import Problem
from fwtheory.sets.curved import CurvedSet
from fwtheory.sets.polytope import Polytope
from fwtheory.support.errors import NotApplicable

# The relative error granted to a sum, a product or a decomposition, for each of its terms.
_ERROR_A_TERM = 8 * float(np.finfo(float).eps)


class PlantedConstants:
    """The optimum is `weights @ atoms`. Each length is an upper bound, and `f_star` a lower one.

    `rounding` bounds the error of one value of f, or of one score of an oracle, anywhere on the set.
    """

    def __init__(self, problem: Problem, atoms: Any, weights: Any) -> None:
        f, feasible_set = problem.objective, problem.feasible_set
        if not isinstance(f, Quadratic | Logistic) or not isinstance(feasible_set, CurvedSet | Polytope):
            raise NotApplicable("it needs a quadratic or logistic objective")
        self._problem, start = problem, floats(problem.start)
        atoms, weights = _decomposition(atoms, weights, len(start))
        self.diameter_sq = float(feasible_set.diameter_sq)
        self._reach = math.sqrt(norm_sq(start)) + math.sqrt(self.diameter_sq)
        self._error = _ERROR_A_TERM * (len(start) + (len(f.matrix.entries) if isinstance(f, Logistic) else 0))

        curvature = np.array([f.curvature(unit) for unit in np.eye(len(start))])
        self.alpha, self.beta = self._growth_and_smoothness(curvature)
        slope = np.linalg.norm(f.gradient(0 * start)) + (np.linalg.norm(curvature) + self.beta) * self._reach
        self.rounding = float(self._error * (abs(f.value(0 * start)) + slope * self._reach))

        self.optimum = weights @ atoms
        self._verify(atoms)
        self.f_star = float(f.value(self.optimum)) - 2 * self.rounding
        self.d_star_sq = self.level_diameter_sq = self.diameter_sq
        if self.alpha > 0:
            # The optimum is unique, and the level set lies within √(2h₁/α) of it.
            self.d_star_sq = float(((atoms[:, None] - atoms) ** 2).sum(axis=2).max())
            self.level_diameter_sq = min(
                self.diameter_sq, 8 * float(f.value(start) - self.f_star) / self.alpha
            )

    def nearest_optimum(self, x: Vector) -> Vector:
        """Where there are other optima, the distance to this one bounds that to the nearest."""
        return self.optimum

    def is_extreme(self, point: Vector) -> bool:
        return bool(
            np.linalg.norm(self._problem.feasible_set.nep(point) - point) <= self._error * self._reach
        )

    def _growth_and_smoothness(self, curvature: Matrix) -> tuple[float, float]:
        """From the extreme eigenvalues that the Hessian can have on the set."""
        least, greatest = map(float, np.linalg.eigvalsh(curvature)[[0, -1]])
        margin, flattening = self._error * greatest, self._flattening()
        alpha, beta = self._problem.alpha, self._problem.beta
        if alpha is not None and float(alpha) > max(least - margin / 2, 0) * flattening:
            raise NotApplicable("the given α is not proven by the Hessian's least eigenvalue")
        if beta is not None and float(beta) < greatest + margin / 2:
            raise NotApplicable("the given β is not proven by the Hessian's greatest eigenvalue")
        return (
            max(least - margin, 0.0) * flattening if alpha is None else float(alpha),
            float(beta or greatest + margin or 1),
        )

    def _flattening(self) -> float:
        """The share of `curvature` that the Hessian keeps everywhere on the set."""
        f, lmo = self._problem.objective, self._problem.feasible_set.lmo
        if not isinstance(f, Logistic):
            return 1.0
        widest = max(abs(row @ lmo(sign * row)) for row in f.matrix.floats for sign in (1, -1))
        return 4 * math.exp(-widest) / (1 + math.exp(-widest)) ** 2

    def _verify(self, atoms: Matrix) -> None:
        if not all(map(self.is_extreme, atoms)):
            raise NotApplicable("an atom of the planted optimum is not an extreme point")
        gradient = self._problem.objective.gradient(self.optimum)
        if not gradient @ (self.optimum - self._problem.feasible_set.lmo(gradient)) <= self.rounding:
            raise NotApplicable("the planted point is not optimal")


def _decomposition(atoms: Any, weights: Any, dim: int) -> tuple[Matrix, Vector]:
    try:
        table, shares = np.array(atoms, dtype=float), np.array(weights, dtype=float)
        if shares.ndim == 1 and table.shape == (len(shares), dim) and (shares > 0).all():
            return table, shares / shares.sum()
    except (ValueError, TypeError, OverflowError):
        pass
    raise NotApplicable("it needs a planted optimum, as the inputs `atoms` and positive `weights`")

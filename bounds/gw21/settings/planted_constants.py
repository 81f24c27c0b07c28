"""Constants in floats, for curved sets and the logistic loss, from a planted and verified optimum."""

import math

import numpy as np

from fwtheory.constants.enclosed_curvature import Curvature
from fwtheory.constants.interface import ProblemConstants
from fwtheory.exact.arrays import Matrix, Vector, floats, norm_sq
from fwtheory.problem import Problem
from fwtheory.runtime.errors import NotApplicable

# The relative error granted to a sum, a product or a decomposition, for each of its terms.
_ERROR_A_TERM = 8 * float(np.finfo(float).eps)


class PlantedConstants(ProblemConstants):
    """The optimum is `weights @ atoms`. Each length is an upper bound, and `f_star` a lower one.

    `rounding` bounds the error of one value of f, or of one score of an oracle, anywhere on the set.
    """

    def __init__(self, problem: Problem, atoms: object, weights: object) -> None:
        f, feasible_set = problem.objective, problem.feasible_set
        if f.is_own:
            raise NotApplicable("it needs an objective whose Hessian is known")
        self.problem, start = problem, floats(problem.start)
        atoms, weights = _decomposition(atoms, weights, len(start))
        diameter_sq = float(feasible_set.diameter_sq)
        self._reach = math.sqrt(norm_sq(start)) + math.sqrt(diameter_sq)
        self._error = _ERROR_A_TERM * (len(start) + (0 if f.is_quadratic else f.term_count))

        curvature = Curvature(problem)
        alpha, beta = _growth_and_smoothness(problem, curvature)
        slope = np.linalg.norm(f.gradient(0 * start))
        slope += (np.linalg.norm(curvature.hessian.row_norms) + beta) * self._reach
        self.rounding = float(self._error * (abs(f.value(0 * start)) + slope * self._reach))

        self.optimum = weights @ atoms
        self._verify(atoms)
        f_star = float(f.value(self.optimum)) - 2 * self.rounding
        d_star_sq = level_diameter_sq = diameter_sq
        if alpha > 0:
            # The optimum is unique, and the level set lies within √(2h₁/α) of it.
            d_star_sq = float(((atoms[:, None] - atoms) ** 2).sum(axis=2).max())
            level_diameter_sq = min(diameter_sq, 8 * float(f.value(start) - f_star) / alpha)
        lengths = {"diameter_sq": diameter_sq, "d_star_sq": d_star_sq, "level_diameter_sq": level_diameter_sq}
        super().__init__({"alpha": alpha, "beta": beta, "f_star": f_star, **lengths})

    def nearest_optimum(self, x: Vector) -> Vector:
        """Where there are other optima, the distance to this one bounds that to the nearest."""
        return self.optimum

    def is_extreme(self, point: Vector) -> bool:
        return bool(np.linalg.norm(self.problem.feasible_set.nep(point) - point) <= self._error * self._reach)

    def _verify(self, atoms: Matrix) -> None:
        if not all(map(self.is_extreme, atoms)):
            raise NotApplicable("an atom of the planted optimum is not an extreme point")
        if not self.problem.gap_at(self.optimum) <= self.rounding:
            raise NotApplicable("the planted point is not optimal")


def _growth_and_smoothness(problem: Problem, curvature: Curvature) -> tuple[float, float]:
    least, greatest, spare = curvature.least, curvature.greatest, curvature.margin / 2
    if problem.alpha is not None and float(problem.alpha) > (least and least + spare * curvature.flattening):
        raise NotApplicable("the given α is not proven by the Hessian's least eigenvalue")
    if problem.beta is not None and float(problem.beta) < greatest - spare:
        raise NotApplicable("the given β is not proven by the Hessian's greatest eigenvalue")
    return float(problem.alpha or least), float(problem.beta or greatest or 1)


def _decomposition(atoms: object, weights: object, dim: int) -> tuple[Matrix, Vector]:
    try:
        table, shares = np.array(atoms, dtype=float), np.array(weights, dtype=float)
        if shares.ndim == 1 and table.shape == (len(shares), dim) and (shares > 0).all():
            return table, shares / shares.sum()
    except (ValueError, TypeError, OverflowError):
        pass
    raise NotApplicable("it needs a planted optimum, as the inputs `atoms` and positive `weights`")

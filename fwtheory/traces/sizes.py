"""The sizes of a problem that turn a unit of rounding into an error."""

import math

import numpy as np

from fwtheory.constants.enclosed_extremes import ExtremePoints
from fwtheory.exact.arrays import Vector, floats
from fwtheory.objectives.hessian import FloatHessian
from fwtheory.problem import Problem
from fwtheory.sets.base import FeasibleSet

# The power method comes from below, and after so many rounds is within this factor.
_POWER_ROUNDS, _POWER_MARGIN = 20, 1.25
# A sum of squared residuals is within this factor of its value and its change across the rounding of x.
_RESIDUAL_MARGIN = 64
# Errors of mixed signs add up to at most this multiple of their Euclidean norm.
_WALK_MARGIN = 3


class Sizes:
    """Below, d is a difference of two points of the set, and H bounds the Hessian.

    reach: bounds ‖x‖. curvature: bounds ‖H‖. bend: bounds ‖Hd‖. steepest: bounds ‖∇f‖.
    slope_terms, value_terms: bound the sum of the absolute terms in ⟨∇f, d⟩, and in f.
    """

    def __init__(self, problem: Problem, extremes: ExtremePoints) -> None:
        f, start = problem.objective, floats(problem.start)
        self._hessian = hessian = f.float_hessian(len(start))
        self.diameter, self.reach = extremes.sizes()
        constant, linear = f.near_origin(start)
        self._linear, self._constant = np.abs(linear), abs(constant)
        self.curvature, row_norms = hessian.norm, hessian.row_norms
        taxicab = _taxicab_diameter(problem.feasible_set, extremes, self.diameter)

        self.bend = _largest_eigenvalue(hessian) * self.diameter
        if f.is_quadratic:  # elsewhere H bounds the Hessian's eigenvalues, and not its rows
            self.bend = min(self.bend, float(row_norms.max()) * taxicab)
        self.steepest = norm(f.gradient(start)) + self.bend

        diagonal = np.abs(hessian.diagonal)
        # The last part is ‖A_i‖‖b‖ for least squares, where Aᵀb may be small by cancellation.
        terms = row_norms * self.reach + self._linear + np.sqrt(2 * diagonal) * math.sqrt(self._constant)
        # The errors of arithmetic in different coordinates have mixed signs, and add up like a random walk.
        spread = min(taxicab, _WALK_MARGIN * self.diameter)
        self.slope_terms = min(norm(terms) * self.diameter, float(terms.max()) * spread)
        self.value_terms = (
            self.curvature * self.reach + norm(self._linear)
        ) * self.reach + 4 * self._constant
        if f.is_sum_of_squares:
            by_residuals = abs(float(f.value(start))) + self.steepest * self.reach
            self.value_terms = min(self.value_terms, _RESIDUAL_MARGIN * by_residuals)

    def value_terms_at(self, x: Vector) -> float:
        """Those of f at one point, from the form ½xᵀHx + cᵀx + constant."""
        size, hessian = np.abs(x), self._hessian
        curved = size @ (hessian.absolute @ size)
        if not hessian.is_diagonal:
            mixed = _WALK_MARGIN * norm(size * hessian.row_norms) * size.max()
            curved = min(curved, size @ np.abs(hessian @ x) + mixed)
        return min(self.value_terms, float(curved + 2 * size @ self._linear) + 2 * self._constant)


def _taxicab_diameter(feasible_set: FeasibleSet, extremes: ExtremePoints, diameter: float) -> float:
    """Bounds ‖d‖₁. Where the vertices are sparse, few coordinates' errors reach a slope."""
    size = feasible_set.ambient_dim
    if (vertices := extremes.listed) is not None:
        return 2 * float(np.abs(vertices - np.median(vertices, axis=0)).sum(axis=1).max())
    if (largest := feasible_set.largest_taxicab_norm) is not None:
        return 2 * largest
    return math.sqrt(size) * diameter


def _largest_eigenvalue(hessian: FloatHessian) -> float:
    row_sum = hessian.norm
    if hessian.is_diagonal or not row_sum:
        return row_sum
    vector, growth = np.random.default_rng(0).normal(size=hessian.size), 1.0
    for _ in range(_POWER_ROUNDS):
        vector = hessian @ (vector / norm(vector)) / row_sum
        if not (growth := norm(vector)):
            return row_sum
    return row_sum * min(1.0, _POWER_MARGIN * growth)


def norm(vector: Vector) -> float:
    length = math.sqrt(np.vdot(vector, vector))  # which overflows without a warning
    return math.hypot(*vector) if length == math.inf else length

"""How far rounding may have moved the iterates of a run, and what follows for values and scores."""

import math

import numpy as np

from fwtheory.constants.enclosed_curvature import hessian_bound
from fwtheory.constants.enclosed_extremes import ExtremePoints
from fwtheory.exact.arrays import Vector, floats
from fwtheory.problem import Problem
from fwtheory.traces.checks import Traits

# A sum of a few products is off by at most this many units in the last place.
_ULPS = 16
# Doubles get more, since codes treat a weight or a gap of 1e-12 as zero.
_LEAST_UNIT = 2.0**-40
# A code that keeps weights may lose one of that size at every step.
_LOST_WEIGHT = 2.0**-39
# An iterative QP solver reaches about the square root of a double's precision.
_INNER_ACCURACY = 2.0**-27
# A tolerance above these shares of the set's diameter and of f's range is too coarse for a pass.
_COARSE_LENGTH, _COARSE_VALUE, _COARSE_STEP = 1e-3, 1e-2, 1 / 20


class Tolerance:
    """Every term is a unit of rounding times a size of the problem, so scaling changes no verdict."""

    def __init__(
        self, problem: Problem, extremes: ExtremePoints, traits: Traits, dtype: str, radius: float
    ) -> None:
        objective, start = problem.objective, floats(problem.start)
        self.diameter, self.reach = extremes.sizes()
        # The largest row sum bounds the norm of the Hessian, and that of its absolute values.
        self.curvature = float(np.abs(hessian_bound(problem)).reshape(len(start), -1).sum(axis=1).max())
        self.ulps = _ULPS * float(np.finfo(dtype).eps)
        self._unit = max(self.ulps, _LEAST_UNIT)
        self._gradient_terms = self.curvature * self.reach + norm(objective.gradient(0 * start))
        self._steepest = norm(objective.gradient(start)) + self.curvature * self.diameter
        self._constant = abs(float(objective.value(0 * start)))
        # A step involves two recorded points, and an away step counts one of them twice.
        self._blur = 3 * radius + (_INNER_ACCURACY * self.diameter if traits.corrects else 0)
        self._steps_shrink = not (traits.corrects or traits.keeps_weights)
        self._leak = 0.0 if self._steps_shrink else _LOST_WEIGHT

    def _rounding(self, t: int) -> float:
        """Errors in x, in weights and in cached products gather like a random walk."""
        return self.reach * (self._unit * (1 + math.sqrt(t) / 4) + self._leak * t)

    def length(self, t: int) -> float:
        """For distances at step t."""
        return self._rounding(t) + self._blur

    def value(self, t: int) -> float:
        """For values of f, gaps and the oracle's scores at step t."""
        return (
            self._gradient_terms * self._rounding(t)
            + self._steepest * self._blur
            + self._unit * self._constant
        )

    def score(self, t: int, gradient: Vector, weight: float) -> float:
        """For ⟨v, ∇f⟩ + weight · ‖v − x‖², also where it is computed as a distance to x − ∇f/(2 · weight)."""
        if not weight:
            return self.value(t)
        far_point = self.ulps * float(gradient @ gradient) / (4 * weight)
        return (
            self.value(t)
            + 4 * weight * (self.reach * self._rounding(t) + self.diameter * self._blur)
            + far_point
        )

    def is_fine(self, t: int) -> bool:
        """Whether agreement within the tolerance says something about step t."""
        share = min(_COARSE_LENGTH, _COARSE_STEP * 2 / (t + 1)) if self._steps_shrink else _COARSE_LENGTH
        return (
            self.length(t) <= share * self.diameter
            and self.value(t) <= _COARSE_VALUE * self._steepest * self.diameter
        )

    def note(self, t: int) -> str:
        share = self.length(t) / (self.diameter or 1)
        return f"In floats, with a tolerance for rounding of at most {share:.1e} of the diameter."

    def is_optimal(self, t: int, gap: float) -> bool:
        """Whether the decrease that a gap guarantees is lost in the rounding of f."""
        return gap <= 2 * self.value(t) or gap**2 <= 2 * self.curvature * self.diameter**2 * self.value(t)


def norm(vector: Vector) -> float:
    return math.sqrt(vector @ vector)

"""How far rounding may have moved the iterates of a run, and what follows for slopes and values."""

import math
from typing import Any

import numpy as np

from fwtheory.exact.arrays import Vector
from fwtheory.methods.base import Traits
from fwtheory.traces.sizes import Sizes, norm

__all__ = ["Tolerance", "norm"]

# A coordinate of an iterate is off by at most this many units in the last place.
_ULPS = 16
# A long sum is off by at most this many, in units of the sum of its absolute terms.
_SUM_ULPS = {"float32": 4, "float64": 16}
# Doubles get more, since codes treat a weight or a gap of 1e-12 as zero.
_LEAST_UNIT = 2.0**-40
# A code that keeps weights may lose one of that size at every step.
_LOST_WEIGHT = 2.0**-39
# Beyond so many diameters from the origin, that would carry x out of the set.
_FAR = 1e4
# An iterative QP solver reaches about the square root of a double's precision.
_INNER_ACCURACY = 2.0**-27
# A tolerance above these shares of the set's diameter and of f's range is too coarse for a pass.
_COARSE_LENGTH, _COARSE_VALUE, _COARSE_STEP = 1e-3, 1e-2, 1 / 20
# Only below this share does a gap that is lost in the tolerance show that the run has converged.
_SHARP = 2e-4
_SHARP_RECORDING = 2e-5


class Tolerance:
    """Every term is a unit of rounding times a size of the problem, so scaling changes no verdict.

    radius: by how much recording may have moved any point. A step passes that of its own two rows.
    data_error: the relative error of the problem's numbers, against those that the code had.
    """

    def __init__(self, sizes: Sizes, traits: Traits, dtype: str, radius: float, data_error: float) -> None:
        self._sizes, self._radius, self._data_error = sizes, radius, data_error
        self.diameter, self.reach = sizes.diameter, sizes.reach
        epsilon = float(np.finfo(dtype).eps)
        self.ulps = _ULPS * epsilon
        self._sum_unit = _SUM_ULPS.get(dtype, _ULPS) * epsilon
        self._inner = _INNER_ACCURACY * self.diameter if traits.corrects else 0.0
        self._steps_shrink = not (traits.corrects or traits.keeps_weights)
        nearness = min(1.0, _FAR * self.diameter / (self.reach or 1))
        self._leak = 0.0 if self._steps_shrink else _LOST_WEIGHT * nearness

    def _gathered(self, unit: float, t: Any) -> Any:
        """Errors in x, in weights and in cached products gather like a random walk. t may be an array."""
        return max(unit, _LEAST_UNIT) * (1 + t**0.5 / 4) + self._leak * t

    def length(self, t: int, radius: float | None = None) -> float:
        """For distances at step t. It involves two recorded points, and an away step counts one twice."""
        return float(self._length(t, self._radius if radius is None else radius))

    def _length(self, t: Any, radius: Any) -> Any:
        return self.reach * (self._gathered(self.ulps, t) + self._data_error) + 3 * radius + self._inner

    def slope(self, t: int, radius: float | None = None, gradient: Vector | None = None) -> float:
        """For ⟨∇f, d⟩ at step t, where d joins two points of the set: gaps, and the oracle's scores."""
        sizes, radius = self._sizes, self._radius if radius is None else radius
        steepness = sizes.steepest if gradient is None else norm(gradient) + sizes.bend
        return float(self._slope(t, radius, steepness))

    def _slope(self, t: Any, radius: Any, steepness: Any) -> Any:
        unit = self._gathered(self._sum_unit, t) + self._data_error
        return unit * self._sizes.slope_terms + steepness * (unit * self.reach + 1.5 * radius + self._inner)

    def of_steps(self, times: Vector, radii: Vector, gradient_norms: Vector) -> tuple[Vector, Vector]:
        """`length` and `slope` for many steps."""
        return self._length(times, radii), self._slope(times, radii, gradient_norms + self._sizes.bend)

    def least_lengths(self, times: Vector) -> Vector:
        """No reading of the trace has a smaller `length`."""
        return self.reach * _LEAST_UNIT * (1 + np.sqrt(times) / 4)

    def negligible(self, t: int) -> float:
        """A change in f that a code may neglect, however precise its arithmetic."""
        return float(self._sizes.steepest * (self._gathered(0, t) * 2 * self.diameter + self._inner))

    def noise(self, x: Vector) -> float:
        """The error of a value of f that the code computed near x."""
        return self._sum_unit * self._sizes.value_terms_at(x)

    def value(self, t: int) -> float:
        """For values of f and gaps at step t."""
        return float(self.values(t))

    def values(self, times: Any) -> Any:
        """The same for an array of steps."""
        slope = self._slope(times, self._radius, self._sizes.steepest)
        return slope + (self._sum_unit + self._data_error) * self._sizes.value_terms

    def score(self, t: int, gradient: Vector, weight: float, radius: float | None = None) -> float:
        """For ⟨v, ∇f⟩ + weight · ‖v − x‖², also where it is computed as a distance to x − ∇f/(2 · weight)."""
        slope = self.slope(t, radius, gradient)
        if not weight:
            return slope
        far_point = self.ulps * norm(gradient) * (norm(gradient) / (4 * weight))
        expanded = self._sum_unit * self.reach * self.reach  # ‖v‖² − 2⟨v, x⟩ cancels far from the origin
        return slope + 4 * weight * (self.diameter * self.length(t, radius) + expanded) + far_point

    def resolves(self, t: int, radius: float | None = None) -> bool:
        """Whether a move that agrees within the tolerance says something about step t."""
        share = min(_COARSE_LENGTH, _COARSE_STEP * 2 / (t + 1)) if self._steps_shrink else _COARSE_LENGTH
        is_short = self.length(t, radius) <= share * self.diameter
        return is_short and self._is_within(self.slope(t, radius), _COARSE_VALUE)

    def is_fine(self, t: int) -> bool:
        """Whether values of f that agree within the tolerance do so too."""
        return self.resolves(t) and self._is_within(self.value(t), _COARSE_VALUE)

    def is_sharp(self, t: int, radius: float, error: float) -> bool:
        """Whether a gap or a gain that is lost in this error is as good as none."""
        return (
            radius + self._data_error * self.reach <= _SHARP_RECORDING * self.diameter
            and self.length(t, radius) <= _SHARP * self.diameter
            and self._is_within(error, _SHARP)
        )

    def _is_within(self, error: float, share: float) -> bool:
        return math.isfinite(error) and error <= share * self._sizes.steepest * self.diameter

    def note(self, t: int) -> str:
        share = self.length(t) / (self.diameter or 1)
        return f"In floats, with a tolerance for rounding of at most {share:.1e} of the diameter."

    def gains_at_most(self, gap: float, change: float) -> bool:
        """Whether the decrease that a gap guarantees is no more than this change in f."""
        return gap <= max(
            2 * change, math.sqrt(2 * self._sizes.curvature) * math.sqrt(change) * self.diameter
        )

    def is_optimal(self, t: int, gap: float) -> bool:
        """Whether the decrease that a gap guarantees is lost in the rounding of f."""
        return self.gains_at_most(gap, self.value(t))

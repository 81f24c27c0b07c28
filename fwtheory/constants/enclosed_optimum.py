"""Encloses f* and the optimal set, from one nearly optimal point and its gap."""

import itertools
import math
from functools import cached_property

import numpy as np

from fwtheory.constants.enclosed_curvature import EPSILON, Curvature
from fwtheory.constants.enclosed_extremes import ExtremePoints
from fwtheory.constants.enclosed_solver import Probe, approaches
from fwtheory.exact.arrays import Matrix, Vector, floats, is_exact, norm_sq
from fwtheory.problem import Problem
from fwtheory.runtime.errors import NotApplicable, Undecided

_MOST_NUDGED = 2000
_SHARP = 1e-3


class NearOptimum:
    """`x` lies in the set, with f(x) − f* ≤ `error`, and f* in [`lowest`, `highest`].

    rounding: bounds the error of one value of f, or of one gap, anywhere on the set.
    """

    def __init__(self, problem: Problem, curvature: Curvature, extremes: ExtremePoints) -> None:
        self._f, self._set = f, feasible_set = problem.objective, problem.feasible_set
        self._curvature, self._extremes = curvature, extremes
        self.diameter, reach = _proven_diameter(extremes), extremes.sizes()[1]
        self.x = start = floats(problem.start)
        constant, linear = f.near_origin(start)
        slope = math.sqrt(norm_sq(linear)) + curvature.norm * reach
        self.rounding = curvature.error * (abs(constant) + 2 * slope * reach)
        lowest, highest, least_gap = -math.inf, math.inf, math.inf
        probe = Probe(f, feasible_set)
        points = approaches(f, feasible_set, start, curvature.greatest, probe)
        for point in itertools.chain(self._planted(problem), points):
            gradient, answer = probe(point)
            value = float(f.values_given(point[None], gradient[None])[0] if f.is_large else f.value(point))
            gap = max(float(gradient @ (point - answer)), 0.0)
            lowest, highest = max(lowest, value - gap), min(highest, value)
            if gap < least_gap:
                self.x, least_gap = point, gap
            if gap <= self.rounding / 16:
                break
        self.lowest, self.highest = min(lowest, highest) - 2 * self.rounding, highest + self.rounding
        if f.floor is not None:
            self.lowest = max(self.lowest, f.floor)
        self.error = float(f.value(self.x)) + self.rounding - self.lowest
        self.gradient = f.gradient(self.x)

    def _planted(self, problem: Problem) -> list[Vector]:
        """A likely optimum in floats spares the solver. Its gap is measured like any other point's."""
        planted = self._f.lowest_point if problem.planted is None else problem.planted
        if planted is None or is_exact(planted):
            return []
        return [planted] if self._set.excess(planted) <= 4 * EPSILON * self.diameter else []

    @cached_property
    def _noise(self) -> float:
        """A vertex of F* scores at most this much worse than the oracle's answer at `x`."""
        if self._f.is_own or self.diameter == math.inf:
            return math.inf  # a declared β need not hold outside the set
        gap = float(self.gradient @ (self.x - self._set.lmo(self.gradient))) + self.rounding
        # ‖∇f(x) − ∇f(x*)‖² ≤ 2β(f(x) − f*), for the β of the whole space.
        return gap + math.sqrt(2 * self._curvature.norm * self.error) * self.diameter

    @property
    def is_on_boundary(self) -> bool:
        """Whether some point is proven to lie off F*."""
        spread = self.gradient @ (self._set.lmo(-self.gradient) - self._set.lmo(self.gradient))
        return bool(spread > self._noise)

    @cached_property
    def _candidates(self) -> Matrix | None:
        """Vertices among which are those of F*, where the set's are listed."""
        if (vertices := self._extremes.listed) is None:
            return None
        scores = vertices @ self.gradient
        return vertices[scores <= scores.min() + self._noise]

    @cached_property
    def _widths(self) -> Vector | None:
        """The most that each coordinate can vary on F*, on a family whose vertices lie on a grid."""
        size, lmo = len(self.x), self._set.lmo
        if not self._set.is_polytope or self._extremes.sphere is None:
            return None
        if size > _MOST_NUDGED or self._noise == math.inf:
            return None
        best, widths = lmo(self.gradient), np.zeros(size)
        # A coordinate takes its ends, or may lie halfway. The nudge outweighs the noise, if it moves at all.
        takes_only_ends = self._set.sides is not None or self._set.is_zero_one
        strength = self._noise * (1.01 if takes_only_ends else 4)
        for index, axis in enumerate(np.eye(size)):
            if width := lmo(-axis)[index] - lmo(axis)[index]:
                nudge = strength / width * axis
                ends = [lmo(self.gradient + sign * nudge)[index] for sign in (1, -1)]
                widths[index] = width * (ends != [best[index]] * 2)
        return widths

    @cached_property
    def face_diameter_sq(self) -> float:
        """At least that of F*."""
        if (candidates := self._candidates) is not None:
            return max(float(((candidates - vertex) ** 2).sum(axis=1).max()) for vertex in candidates)
        return math.inf if self._widths is None else float(norm_sq(self._widths))

    @cached_property
    def radius(self) -> float:
        """The optimum is unique and this near to `x`. Infinite, where that is not proven."""
        if growth := self._curvature.least:
            return math.sqrt(2 * self.error / growth)
        if self._f.power_growth is not None:
            factor, power = map(float, self._f.power_growth)
            return float((self.error / factor) ** (1 / power))
        if not self._curvature.flattening:
            return math.inf
        best = self._set.lmo(self.gradient)
        if (candidates := self._candidates) is not None:
            growth, spans = self._curvature.least_within(candidates), (candidates - best).T
            off_face = self.x - best - spans @ np.linalg.lstsq(spans, self.x - best, rcond=None)[0]
        elif (widths := self._widths) is not None:
            growth, off_face = (
                self._curvature.least_along(np.flatnonzero(widths)),
                (self.x - best) * ~(widths > 0),
            )
        if not growth or (stray := math.sqrt(norm_sq(off_face))) > self._curvature.error * self.diameter:
            return math.inf
        return math.sqrt(2 * self.error / growth) + stray

    @property
    def is_sharp(self) -> bool:
        """Whether `radius` is small, and due to rounding alone."""
        return self.error <= 8 * self.rounding and self.radius <= _SHARP * self.diameter < math.inf

    @cached_property
    def outward(self) -> Vector | None:
        """For each coordinate, 1 or −1 where it is at its least or its most on all of F*, and else 0.

        None unless that is proven, and the set's faces are where coordinates take their ends.
        """
        k, lmo = self._set, self._set.lmo
        if k.sides is None and not k.is_cube_section:
            return None
        if self.radius == math.inf or (widths := self._widths) is None:
            return None
        lower, upper = map(floats, k.sides) if k.sides else (0.0, 1.0)
        if (np.minimum(self.x - lower, upper - self.x)[widths > 0] <= self.radius).any():
            return None
        return np.where(widths > 0, 0, np.where(lmo(self.gradient) == lower, 1, -1))

    @cached_property
    def least_gap(self) -> tuple[float, float] | None:
        """Encloses δ, given `outward`: a vertex off F* has moved some coordinate. None where none can."""
        assert self.outward is not None
        lmo, best, gaps = self._set.lmo, self._set.lmo(self.gradient), []
        spread = float(self.gradient @ (lmo(-self.gradient) - best))
        for index in np.flatnonzero(self.outward).tolist():
            axis = np.eye(1, len(best), index)[0] * self.outward[index]
            if width := axis @ (lmo(-axis) - best):
                gaps.append(float(self.gradient @ (lmo(self.gradient - 2 * spread / width * axis) - best)))
        return (max(min(gaps) - self._noise, 0.0), min(gaps) + self._noise) if gaps else None

    def distance(self, point: Vector) -> tuple[float, float]:
        """Encloses the distance from a point of the set to the optimal set."""
        apart = math.sqrt(norm_sq(point - self.x))
        if self.radius <= apart / 2:
            return apart - self.radius, min(apart + self.radius, self.diameter)
        curvature, slope = self._curvature, math.sqrt(norm_sq(self._f.gradient(point)))
        # By convexity h ≤ ‖∇f‖ · dist. And all optima have one image under the Hessian, near that of x.
        least = [
            0.0,
            apart - self.radius,
            (self._f.value(point) - self.highest - self.rounding) / (slope or math.inf),
        ]
        if curvature.flattening and curvature.greatest:
            image = curvature.length(point - self.x) - math.sqrt(2 * self.error / curvature.flattening)
            least.append(image / math.sqrt(curvature.greatest))
        return min(float(max(least)), self.diameter), min(apart + self.radius, self.diameter)

    @cached_property
    def variance(self) -> float:
        """At most Σ λᵢ‖vᵢ − x*‖², however x* = Σ λᵢvᵢ is made of extreme points. That is at most D*²/2."""
        if (radius := self.radius) == math.inf:
            return 0.0
        # For any `tilt`, the mean of ‖v − x‖² + ⟨tilt, v − x⟩ is at least its least value.
        if (vertices := self._candidates) is not None:
            from scipy.optimize import linprog

            offsets = (vertices - self.x) / self.diameter
            squares, rows = (offsets**2).sum(axis=1), np.vstack([offsets.T, np.ones(len(offsets))])
            found = linprog(squares, A_eq=rows, b_eq=np.append(0 * self.x, 1))
            tilt = -found.eqlin.marginals[:-1] if found.success else 0 * self.x
            least, tilt = float((squares + offsets @ tilt).min()) * self.diameter**2, tilt * self.diameter
        elif (sphere := self._extremes.sphere) is not None:
            least, tilt = sphere[1] - float(norm_sq(self.x - sphere[0])), 2 * (self.x - sphere[0])
        else:
            return 0.0
        lost = math.sqrt(norm_sq(tilt)) * radius + radius**2 + self._curvature.error * self.diameter**2
        return max(least - lost, 0.0)


def _proven_diameter(extremes: ExtremePoints) -> float:
    try:
        return math.sqrt(extremes.diameter_sq_range[1])
    except (NotApplicable, Undecided):  # a set need not know it
        return math.inf

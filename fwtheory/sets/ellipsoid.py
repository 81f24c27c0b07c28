"""Ellipsoids about the origin, with their axes along the coordinates."""

from typing import Any

import numpy as np
from flint import fmpq

from fwtheory.exact.arrays import Vector, exact, floats, is_exact, rational, to_json
from fwtheory.runtime.errors import InputError, NotApplicable
from fwtheory.sets.base import Family, FeasibleSet, TieBreak, first, pick
from fwtheory.sets.choices import Choices

# Within these, no square of a length or of a ratio of axes leaves the range of floats.
_SHORTEST, _LONGEST, _THINNEST = fmpq(1, 10**50), fmpq(10**50), 10**8
_MOST_NEWTON_STEPS = 200


class Ellipsoid(FeasibleSet):
    """The points with Σ (xᵢ/aᵢ)² ≤ 1, for the semi-axes a in `axes`."""

    family = "ellipsoid"

    def __init__(self, axes: Vector) -> None:
        if not len(axes) or not all(_SHORTEST <= axis <= _LONGEST for axis in axes):
            raise InputError("axes: expected a positive semi-axis for each coordinate, from 1e-50 to 1e50")
        if axes.max() > _THINNEST * axes.min():
            raise InputError("axes: the longest may be at most 1e8 times the shortest")
        self.axes, self.ambient_dim = axes, len(axes)
        self._axes = floats(axes)

    def describe(self) -> dict[str, Any]:
        return {"family": self.family, "axes": to_json(self.axes)}

    @property
    def diameter_sq(self) -> fmpq:
        return rational(4 * self.axes.max() ** 2)

    @property
    def modulus(self) -> fmpq:
        """The surface is flattest at the end of the shortest axis, in the direction of the longest."""
        return rational(self.axes.min() / self.axes.max() ** 2)

    @property
    def outer_axes(self) -> Vector:
        return self._axes

    def lmo(self, direction: Vector, ties: TieBreak = first) -> Vector:
        if is_exact(direction):
            raise NotApplicable("the oracles of the ellipsoid have irrational answers, and need floats")
        if not direction.any():
            return self._axes * np.eye(1, self.ambient_dim, pick(range(self.ambient_dim), ties))[0]
        stretched = self._axes * (direction / np.abs(direction).max())
        return -self._axes * stretched / np.linalg.norm(stretched)

    def nep(self, point: Vector, ties: TieBreak = first) -> Vector:
        """The answer is aᵢ²xᵢ/(aᵢ² − min a² + s), for the s ≥ 0 that puts it on the surface."""
        if is_exact(point):
            raise NotApplicable("the oracles of the ellipsoid have irrational answers, and need floats")
        axes, used = self._axes, point != 0
        pulls, gaps = (axes * point)[used], (axes**2 - axes.min() ** 2)[used]
        shift = float(np.max(np.abs(pulls) - gaps, initial=0))
        on_sphere = np.zeros(self.ambient_dim)
        on_sphere[used] = pulls / (gaps + shift)
        if not shift and (rest := 1 - on_sphere @ on_sphere) > 0:
            # The point is so deep inside that the nearest ones lie off its own axes.
            shortest = pick(np.flatnonzero(axes == axes.min()), ties)
            on_sphere[shortest] = pick((1, -1), ties) * np.sqrt(rest)
            return axes * on_sphere
        on_sphere[used] = _unit_solution(pulls, gaps, shift)
        return axes * on_sphere

    def _gauge(self, point: Vector) -> float:
        return float(np.linalg.norm(point / self._axes))

    def excess(self, point: Vector) -> float:
        """The distance beyond the tangent plane at the surface point on the ray through `point`."""
        gauge = self._gauge(point)
        if gauge <= 1:
            return 0.0
        return (gauge - 1) / float(np.linalg.norm(point / gauge / self._axes**2))

    def pulled_inside(self, point: Vector, slack: float) -> Vector:
        return self._pulled_toward(np.zeros(self.ambient_dim), point, slack)

    def float_projection(self, point: Vector) -> Vector:
        return point if self._gauge(point) <= 1 else self.nep(point)


def _unit_solution(pulls: Vector, gaps: Vector, shift: float) -> Vector:
    """pulls/(gaps + s), for the s ≥ `shift` at which it has norm 1.

    The inverse of that norm is concave in s, so Newton's method rises to the root.
    """
    for _ in range(_MOST_NEWTON_STEPS):
        solution = pulls / (gaps + shift)
        length = float(np.linalg.norm(solution))
        larger = shift + (length - 1) * length**2 / float(solution @ (solution / (gaps + shift)))
        if not larger > shift:
            break
        shift = larger
    return solution / length


def _draw(choices: Choices) -> Ellipsoid:
    dim, longest = choices.pick([2, 2, 2, 3, 4]), choices.pick([2, 4, 12])
    return Ellipsoid(exact([choices.integer(1, longest) for _ in range(dim)]))


FAMILIES = {"ellipsoid": Family(Ellipsoid, {"axes": "vector"}, _draw)}

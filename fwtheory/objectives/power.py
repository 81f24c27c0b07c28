"""A power of the distance to a point. It is flat at that point, so its error bound has θ = 1/p."""

import math
from typing import Any

import numpy as np
from flint import fmpq

from fwtheory.exact.arrays import ONE, Scalar, Vector, floats, norm_sq, rational, to_json
from fwtheory.objectives.hessian import FloatHessian
from fwtheory.objectives.kind import Fields, Kind
from fwtheory.objectives.numerical import FloatObjective
from fwtheory.runtime.errors import NotApplicable, Undecided
from fwtheory.sets.base import FeasibleSet

_MOST_POWER = 8
# A centre this near to the set, in diameters, is in it up to rounding.
_ROUNDING = 2.0**-50


class DistancePower(FloatObjective):
    """‖x − centre‖ᵖ on the set. Far outside it goes on as a parabola, so that one β serves everywhere."""

    kind = "power"
    floor = 0.0

    def __init__(self, centre: Vector, power: fmpq, feasible_set: FeasibleSet) -> None:
        self.centre, self.power = centre, power
        self._centre, self._p = floats(centre), float(power)
        diameter = math.sqrt(feasible_set.diameter_sq_range[1])
        is_inside = feasible_set.excess(self._centre) <= _ROUNDING * diameter
        self.lowest_point = self._centre
        self._reach = diameter
        if not is_inside:
            self._reach += math.sqrt(norm_sq(feasible_set.lmo(-self._centre) - self._centre))
        self._bend = self._p * (self._p - 1) * self._reach ** (self._p - 2)
        # f rises above each tangent by at least 2^(1−p)‖y − x‖ᵖ, by Clarkson's inequality.
        self.power_growth = (ONE if is_inside else rational(2.0 ** -math.ceil(self._p - 1)), power)

    def value(self, x: Vector) -> Scalar:
        distance, p = math.sqrt(norm_sq(floats(x) - self._centre)), self._p
        near = min(distance, self._reach)
        beyond = distance - near
        return near**p + beyond * (p * near ** (p - 1) + beyond * self._bend / 2)

    def gradient(self, x: Vector) -> Vector:
        offset, p = floats(x) - self._centre, self._p
        distance = math.sqrt(norm_sq(offset))
        if distance <= self._reach:
            return p * distance ** (p - 2) * offset
        return (p * self._reach ** (p - 1) + (distance - self._reach) * self._bend) / distance * offset

    def curvature(self, direction: Vector) -> Vector:
        return self._bend * direction

    def float_hessian(self, size: int) -> FloatHessian:
        return FloatHessian(np.full(size, self._bend))

    def describe(self) -> dict[str, Any]:
        return {"power": to_json(self.power), "centre": to_json(self.centre)}


def _read(fields: Fields) -> DistancePower:
    power, centre = fields.number("power"), fields.point("centre")
    if not 2 <= power <= _MOST_POWER:
        raise fields.error("power", f"must lie between 2 and {_MOST_POWER}")
    try:
        if max(abs(centre).max() ** 2, fields.feasible_set.diameter_sq_range[1]) > 10**30:
            raise fields.error("", "is computed in floats, and needs a centre and a set within 1e15")
        return DistancePower(centre, power, fields.feasible_set)
    except (NotApplicable, Undecided):
        raise fields.error("power", "needs a set whose diameter is known") from None


OBJECTIVES = {"power": Kind(_read, ("power", "centre"))}

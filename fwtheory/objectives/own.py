"""A user's own objective: any object with `value` and `gradient`, and perhaps `beta` and `convex`."""

from contextlib import suppress
from functools import cached_property
from typing import Any

import numpy as np
from flint import fmpq

from fwtheory.exact.arrays import Scalar, Vector, is_exact
from fwtheory.objectives.hessian import FloatHessian
from fwtheory.objectives.numerical import FloatObjective
from fwtheory.runtime.errors import NotApplicable
from fwtheory.sets.base import FeasibleSet
from fwtheory.sets.given import Given, NotFinite
from fwtheory.sets.own import far_pairs


class OwnObjective(FloatObjective):
    """It is asked only about points of the set, since it may be undefined elsewhere."""

    kind = "own"
    is_own = True

    def __init__(self, given: Given, feasible_set: FeasibleSet, beta: fmpq | None, is_convex: bool) -> None:
        self.given, self._set, self.is_convex = given, feasible_set, is_convex
        self.declared = {} if beta is None else {"beta": beta}
        self.is_curvature_guessed = beta is None

    def value(self, x: Vector) -> Scalar:
        return float(self._answer("value", x, 1)[0])

    def gradient(self, x: Vector) -> Vector:
        return self._answer("gradient", x, len(x))

    def _answer(self, name: str, x: Vector, count: int) -> Vector:
        if is_exact(x):
            raise NotApplicable("an objective that is a Python object is computed in floats")
        return self.given.numbers(name, x, count)

    def near_origin(self, start: Vector) -> tuple[float, Vector]:
        return self.value(start), self.gradient(start)

    @cached_property
    def _steepness(self) -> float:
        """The declared β, or else the most that the gradient changes along some long chords."""
        if not self.is_curvature_guessed:
            return float(self.declared["beta"])
        rates = [0.0]
        for low, high in far_pairs(self._set):
            if length := np.linalg.norm(high - low):
                with suppress(NotFinite):  # as an entropy is on the boundary
                    rates.append(float(np.linalg.norm(self.gradient(high) - self.gradient(low)) / length))
        return max(rates)

    def curvature(self, direction: Vector) -> Vector:
        return self._steepness * direction

    def float_hessian(self, size: int) -> FloatHessian:
        return FloatHessian(np.full(size, self._steepness))

    def describe(self) -> dict[str, Any]:
        return {"python": self.given.name}

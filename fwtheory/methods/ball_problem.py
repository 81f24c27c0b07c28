"""An objective and a polytope that take balls, so that a method's own code can run on them."""

from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np
from flint import fmpq

from fwtheory.exact.arrays import ZERO, Matrix, Scalar, Vector, identity, norm_sq, rational, zeros
from fwtheory.exact.atoms import AtomHull
from fwtheory.exact.balls import Ball, Uncertain, centre_of, ends_of, has_balls
from fwtheory.objectives.base import Objective, parabola, parabola_minimum
from fwtheory.runtime.errors import Cause, Undecided
from fwtheory.sets.base import FeasibleSet, TieBreak, first
from fwtheory.sets.polytope import Polytope

_MOST_COMPARED = 1024
# By how many bits a line's minimiser may be less certain than its ends.
_WIDENINGS = (4, 12, 32, 96)


class BallObjective(Objective):
    """A quadratic is worked out in balls. Any other f is taken at the centre, and β bounds the rest."""

    def __init__(self, f: Objective, dim: int) -> None:
        self.exact, self.kind, self._dim = f, f.kind, dim

    @cached_property
    def steepness(self) -> fmpq:
        """Bounds the Hessian on the whole space."""
        if self.exact.diagonal is not None:
            return rational(abs(self.exact.diagonal).max())
        return rational(abs(self._images_of_axes).sum(axis=1).max())

    @cached_property
    def _images_of_axes(self) -> Matrix:
        return self.exact.curvatures(identity(self._dim))

    @cached_property
    def _slope_at_origin(self) -> Vector:
        return self.exact.gradient(zeros(self._dim))

    def value_error(self, centre: Vector, radius: fmpq) -> fmpq:
        return rational(radius * (abs(self.exact.gradient(centre)).sum() + self.steepness * radius / 2))

    def value(self, x: Vector) -> Scalar:
        centre, radius = centre_of(x)
        value = self.exact.value(centre)
        return Ball.around(value, self.value_error(centre, radius)) if radius else value

    def gradient(self, x: Vector) -> Vector:
        if not has_balls(x):
            return self.exact.gradient(x)
        if self.exact.is_quadratic:
            return self.curvature(x) + self._slope_at_origin
        centre, radius = centre_of(x)
        return np.array(
            [Ball.around(entry, self.steepness * radius) for entry in self.exact.gradient(centre)]
        )

    def curvature(self, direction: Vector) -> Vector:
        if self.exact.diagonal is not None:
            return self.exact.diagonal * direction
        return self._images_of_axes @ direction

    def change_along(self, x: Vector, gradient: Vector, direction: Vector) -> Callable[[Scalar], Scalar]:
        if self.exact.is_quadratic:
            return parabola(gradient @ direction, direction @ self.curvature(direction))
        return super().change_along(x, gradient, direction)

    def line_minimum(self, x: Vector, gradient: Vector, direction: Vector, largest: Scalar) -> Scalar:
        if self.exact.is_quadratic:
            return parabola_minimum(gradient @ direction, direction @ self.curvature(direction), largest)
        (centre, radius), (way, error) = centre_of(x), centre_of(direction)
        guess = self.exact.line_minimum(centre, self.exact.gradient(centre), way, ends_of(largest)[1])
        if not (radius or error or isinstance(largest, Ball)):
            return guess

        def slope(step: Scalar) -> Scalar:
            return self.gradient(x + step * direction) @ direction

        if slope(ZERO) >= 0:
            return ZERO
        if slope(largest) < 0:
            return largest
        for bits in _WIDENINGS:
            room = (radius + error) / abs(way).sum() * 2**bits
            if ends_of(slope(guess - room))[1] < 0 < ends_of(slope(guess + room))[0]:
                return Ball.around(guess, room)
        raise Uncertain

    def minimise_on(self, hull: AtomHull, weights: Vector) -> Vector:
        raise Undecided(Cause.OUTSIDE_MODEL, "a corrective step cannot be followed in balls")

    def describe(self) -> dict[str, Any]:
        return self.exact.describe()


class BallPolytope(FeasibleSet):
    """Gives the exact oracle's answer at the centre, once it is seen to be right throughout the balls."""

    def __init__(self, polytope: Polytope) -> None:
        self._exact, self.family, self.ambient_dim = polytope, polytope.family, polytope.ambient_dim

    def lmo(self, direction: Vector, ties: TieBreak = first) -> Vector:
        centre, radius = centre_of(direction)
        if radius and self._exact.vertex_count <= _MOST_COMPARED:
            vertex = self._exact.lmo(centre, ties)
            return self._certified(vertex, (self._exact.vertices - vertex) @ direction)
        if radius:
            tied, lead = self._exact.exposed_face(centre), self._exact.least_gap(centre)
            blurred = [isinstance(entry, Ball) for entry in direction]
            is_ahead = lead is None or lead**2 > radius**2 * self._exact.diameter_sq
            if not is_ahead or (tied.dim and tied.directions[:, blurred].any()):
                raise Uncertain
        return self._exact.lmo(centre, ties)

    def nep(self, point: Vector, ties: TieBreak = first) -> Vector:
        centre, radius = centre_of(point)
        vertex = self._exact.nep(centre, ties)
        if not radius:
            return vertex
        if self._exact.vertex_count > _MOST_COMPARED:
            raise Undecided(Cause.TOO_COSTLY, "the nearest of so many vertices cannot be certified in balls")
        others = self._exact.vertices
        return self._certified(
            vertex, (others**2).sum(axis=1) - norm_sq(vertex) - 2 * (others - vertex) @ point
        )

    @staticmethod
    def _certified(vertex: Vector, losses: Vector) -> Vector:
        if any(loss < 0 for loss in losses):
            raise Uncertain
        return vertex

    def describe(self) -> dict[str, Any]:
        return self._exact.describe()

"""Balls of the ℓp norms between 1 and ∞. Their constants, like all others, are in the Euclidean norm."""

from functools import cached_property
from typing import Any

import numpy as np
from flint import fmpq

from fwtheory.exact.arrays import ONE, ZERO, Vector, is_exact, to_json
from fwtheory.exact.real import Number, between, ends, exp, log
from fwtheory.exact.short import round_down, round_up
from fwtheory.runtime.errors import InputError, NotApplicable
from fwtheory.sets.base import Family, FeasibleSet, TieBreak, first, pick
from fwtheory.sets.choices import Choices
from fwtheory.sets.cross import checked_radius

# Beyond these, the oracle's powers magnify rounding more than the tolerances allow for.
_LEAST_P, _MOST_P = fmpq(21, 20), fmpq(21)
_MOST_NEWTON_STEPS, _BITS = 100, 56


class LpBall(FeasibleSet):
    """The points with Σ |xᵢ|ᵖ ≤ radiusᵖ."""

    family = "lp-ball"

    def __init__(self, dim: int, p: fmpq, radius: fmpq = ONE) -> None:
        if not _LEAST_P <= p <= _MOST_P:
            raise InputError("p: must lie between 1.05 and 21; the ends are the l1-ball and the linf-ball")
        self.ambient_dim, self.p, self.radius = dim, p, checked_radius(radius)
        self._p, self._radius = float(p), float(self.radius)

    def describe(self) -> dict[str, Any]:
        sizes = {"dim": self.ambient_dim, "p": to_json(self.p), "radius": to_json(self.radius)}
        return {"family": self.family, **sizes}

    @cached_property
    def diameter_sq_range(self) -> tuple[fmpq, fmpq]:
        """The farthest points lie on the axes where p ≤ 2, and else on the diagonals."""
        return ends(_power(fmpq(self.ambient_dim), max(1 - 2 / self.p, ZERO)) * (4 * self.radius**2))

    @property
    def diameter_sq(self) -> fmpq:
        lo, hi = self.diameter_sq_range
        return lo if lo == hi else super().diameter_sq

    @property
    def outer_axes(self) -> Vector:
        return np.full(self.ambient_dim, float(self.diameter_sq_range[1]) ** 0.5 / 2)

    @cached_property
    def modulus(self) -> Number:
        """The least curvature of the surface. From three dimensions on it is only enclosed.

        At radius 1, write aᵢ = |xᵢ|ᵖ and s = 2/p − 1. A radius of curvature is λ(Σ aᵢ^(1−s))^½/(p − 1),
        with an eigenvalue λ ≤ 2^−s, and the sum is at most dim^s. Where a₁ = a₂, one such λ is a₁^s.
        """
        dim, s = self.ambient_dim, 2 / self.p - 1
        if dim == 1 or not s:
            return 1 / self.radius
        if s < 0:
            return ZERO  # the surface is flat to second order on the axes
        least = _power(fmpq(4, dim), s / 2)
        shares = [fmpq(1, 2)] if dim == 2 else [fmpq(number, 32) for number in range(8, 17)]
        attained = []
        for share in shares:
            total = _power(share, 1 - s) * fmpq(2)
            if rest := 1 - 2 * share:
                total = total + _power(rest / (dim - 2), 1 - s) * fmpq(dim - 2)
            attained.append(ends(_power(share, -s) * _power(total, fmpq(-1, 2)))[1])
        return between(ends(least)[0], min(attained)) * ((self.p - 1) / self.radius)

    @property
    def uniform_convexity(self) -> tuple[fmpq, fmpq]:
        """For p > 2 it follows from Clarkson's inequality, and from ‖x‖ₚ ≥ dim^(1/p − ½)‖x‖₂."""
        p = self.p
        if p <= 2 or self.ambient_dim == 1:
            return super().uniform_convexity
        alpha = _power(2 * self.radius, 1 - p) * _power(fmpq(self.ambient_dim), 1 - p / 2)
        return ends(alpha)[0] / p, p

    def lmo(self, direction: Vector, ties: TieBreak = first) -> Vector:
        if is_exact(direction):
            raise NotApplicable("the oracle of the lp-ball has irrational answers, and needs floats")
        if not direction.any():
            return self._radius * np.eye(1, self.ambient_dim, pick(range(self.ambient_dim), ties))[0]
        sizes = (np.abs(direction) / np.abs(direction).max()) ** (1 / (self._p - 1))
        return -np.sign(direction) * sizes / self._gauge(sizes)

    def extreme_near(self, point: Vector) -> Vector:
        return point / self._gauge(point) if point.any() else self.lmo(point)

    def _gauge(self, point: Vector) -> float:
        largest = float(np.abs(point).max()) or 1.0
        return largest * float(np.linalg.norm(point / largest, self._p)) / self._radius

    def excess(self, point: Vector) -> float:
        """The distance beyond the tangent plane at the surface point on the ray through `point`."""
        gauge = self._gauge(point)
        if gauge <= 1:
            return 0.0
        normal = np.abs(point / (gauge * self._radius)) ** (self._p - 1)
        return self._radius * (gauge - 1) / float(np.linalg.norm(normal))

    def pulled_inside(self, point: Vector, slack: float) -> Vector:
        return self._pulled_toward(np.zeros(self.ambient_dim), point, slack)

    def float_projection(self, point: Vector) -> Vector:
        """At radius 1, each size z solves z + weight · z^(p−1) = |x|, for the weight that gives norm 1."""
        from scipy.optimize import brentq

        if self._gauge(point) <= 1:
            return point
        p, sizes = self._p, np.abs(point) / self._radius

        def shrunk(weight: float) -> Vector:
            if not weight:
                return sizes
            if p >= 2:
                return _root(weight, p - 1, 1.0, sizes)
            return _root(1.0, 1 / (p - 1), weight, sizes) ** (1 / (p - 1))

        def overshoot(weight: float) -> float:
            return self._gauge(shrunk(weight)) * self._radius - 1

        # The weight is the dual norm of what is cut off.
        heaviest = 2 * float(sizes.sum())
        weight = brentq(overshoot, 0, heaviest, xtol=1e-17, disp=False) if overshoot(0.0) > 0 else 0.0
        return self.extreme_near(np.sign(point) * shrunk(weight))


def _root(lead: float, power: float, slope: float, target: Vector) -> Vector:
    """The u ≥ 0 with lead · u^power + slope · u = target. That is convex, so Newton's method falls to it."""
    u = np.minimum(target / slope, (target / lead) ** (1 / power))
    for _ in range(_MOST_NEWTON_STEPS):
        rate = lead * u ** (power - 1)
        fall = ((rate + slope) * u - target) / (power * rate + slope)
        u = np.maximum(u - fall, 0)
        if (fall <= 1e-9 * u).all():  # the next step would be below rounding
            break
    return u


def _power(base: Number, exponent: fmpq) -> Number:
    """The rational itself, where it is a whole power or a square root that is one."""
    if isinstance(base, fmpq) and exponent.q <= 2:
        root = fmpq(base.p.isqrt(), base.q.isqrt())
        if exponent.q == 1:
            return base**exponent.p
        if root**2 == base:
            return root**exponent.p
    lo, hi = ends(exp(log(base) * exponent))
    return between(round_down(lo, _BITS), round_up(hi, _BITS))


def _draw(choices: Choices) -> LpBall:
    p = choices.pick([fmpq(3, 2), fmpq(3), fmpq(4), fmpq(5, 4), fmpq(7, 4), fmpq(5, 2)])
    return LpBall(choices.pick([2, 2, 2, 2, 3, 4]), p, choices.pick([ONE, ONE, fmpq(3), fmpq(1, 4)]))


FAMILIES = {"lp-ball": Family(LpBall, {"dim": "count", "p": "number", "radius": "number"}, _draw)}

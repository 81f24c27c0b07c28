"""Enclosures of the constants from oracle calls in floats, for problems on which rationals are too slow."""

import math
from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property

import numpy as np
from flint import fmpq

from fwtheory.constants.enclosed_curvature import Curvature
from fwtheory.constants.enclosed_extremes import ExtremePoints
from fwtheory.constants.enclosed_optimum import NearOptimum
from fwtheory.constants.flatness import is_flat
from fwtheory.constants.given import Verified, verified_alpha, verified_beta
from fwtheory.constants.interface import ProblemConstants
from fwtheory.constants.width import width_sq
from fwtheory.exact.arrays import ONE, ZERO, Vector, exact, floats, rational
from fwtheory.exact.real import Number, between, enclose, ends
from fwtheory.objectives.logistic import Logistic
from fwtheory.objectives.quadratic import Quadratic
from fwtheory.problem import Problem
from fwtheory.runtime.errors import Cause, NotApplicable, Undecided
from fwtheory.sets.by_rows import RowPolytope
from fwtheory.sets.polytope import Hull, Polytope

TOO_COSTLY = "which is too costly on this problem"
# Beyond these the exact constants and the exact runs take minutes.
_MOST_EXACT_COORDINATES, _MOST_EXACT_VERTICES = 40, 64
_LEVEL_ASCENTS, _LEVEL_HALVINGS = 6, 20
# Stands for a lower end that is open at 0, where α or σ is proven positive, but not how large.
_BARELY_POSITIVE = fmpq(1, 2**1000)


def has_exact_constants(problem: Problem) -> bool:
    return isinstance(problem.feasible_set, Polytope) and not isinstance(problem.objective, Logistic)


def suits_rationals(problem: Problem) -> bool:
    """Whether exact constants are possible, and likely to be quick."""
    if not has_exact_constants(problem) or isinstance(problem.feasible_set, RowPolytope):
        return False
    polytope = problem.polytope
    is_crowded = isinstance(polytope, Hull) and not polytope.has_few_facets
    return polytope.ambient_dim <= _MOST_EXACT_COORDINATES and not (
        is_crowded and not polytope.has_at_most(_MOST_EXACT_VERTICES)
    )


class EnclosedConstants(ProblemConstants):
    """Lazy and cached. Each enclosure allows for the rounding of the floats behind it."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.extremes = ExtremePoints(problem.feasible_set)

    def missing(self, what: str) -> Exception:
        if has_exact_constants(self.problem):
            return Undecided(Cause.TOO_COSTLY, f"it needs {what}, {TOO_COSTLY}")
        if isinstance(self.problem.feasible_set, Polytope):
            return NotApplicable(f"it needs {what}, which is not found for this kind of objective")
        return NotApplicable(f"it needs {what}, which is found on polytopes alone")

    @cached_property
    def curvature(self) -> Curvature:
        return Curvature(self.problem)

    @cached_property
    def optimum(self) -> NearOptimum:
        return NearOptimum(self.problem, self.curvature, self.extremes)

    @cached_property
    def f_star(self) -> Number:
        return _enclosure(self.optimum.lowest, self.optimum.highest)

    @cached_property
    def first_error(self) -> Number:
        optimum = self.optimum
        least = max(self._level - optimum.rounding - optimum.highest, 0.0)
        return _enclosure(least, self._level + optimum.rounding - optimum.lowest)

    @cached_property
    def least_beta(self) -> Number:
        return _enclosure(*self.curvature.smoothness)

    @property
    def beta(self) -> fmpq:
        """A valid β up to rounding. Unless the problem gives it, it is positive."""
        return self._beta.value

    @cached_property
    def _beta(self) -> Verified:
        given, hi = self.problem.beta, ends(self.least_beta)[1]
        if given is None:
            return Verified(hi or ONE)
        if given >= hi - 2 * rational(self.curvature.margin):
            return Verified(given)
        return verified_beta(given, self.least_beta)

    @cached_property
    def sigma(self) -> Number:
        lo, hi = self.curvature.convexity
        if lo or (flat := is_flat(self.problem)) is None:
            return _enclosure(lo, hi)
        return ZERO if flat else between(rational(hi) * _BARELY_POSITIVE, rational(hi))

    @cached_property
    def largest_alpha(self) -> Number:
        """Each point of the set bounds it from above, by 2h/dist²."""
        f, optimum = self.problem.objective, self.optimum
        points = [point for pair in self.curvature.far_pairs for point in pair] + self._level_points
        ratios = [
            2 * (f.value(point) + optimum.rounding - optimum.lowest) / least**2
            for point in points
            if (least := optimum.distance(point)[0])
        ]
        if not ratios:
            raise NotApplicable("f is constant on the set up to rounding, so every α is valid")
        return _enclosure(self.curvature.convexity[0], min(ratios))

    @cached_property
    def alpha(self) -> Number:  # type: ignore[override]
        """A valid α. Where none is known and one exists, an enclosure of them all."""
        if self.problem.alpha is not None:
            return self._given_alpha.value
        if proven := rational(self.curvature.convexity[0]):
            return proven
        hi = ends(self.largest_alpha)[1]
        is_polytope = isinstance(self.problem.feasible_set, Polytope)
        if is_polytope and isinstance(self.problem.objective, Quadratic | Logistic):
            return between(hi * _BARELY_POSITIVE, hi)
        raise NotApplicable("no positive α is known, as f is not strongly convex")

    @cached_property
    def _given_alpha(self) -> Verified:
        given, proven = rational(self.problem.alpha), rational(self.curvature.convexity[0])
        if proven and given <= proven + 2 * rational(self.curvature.margin):
            return Verified(given)
        return verified_alpha(given, self.largest_alpha, ends(self.least_beta)[1])

    @cached_property
    def diameter_sq(self) -> Number:
        return between(*self.extremes.diameter_sq_range)

    def _at_most_diameter(self, lo: float, hi: float) -> Number:
        most = self.extremes.diameter_sq_range[1]
        top = most if hi == math.inf else min(rational(hi * (1 + 1e-12)), most)
        return between(min(rational(lo), top), top)

    @cached_property
    def d_star_sq(self) -> Number:
        return self._at_most_diameter(2 * self.optimum.variance, self.optimum.face_diameter_sq)

    @cached_property
    def face_diameter_sq(self) -> Number:
        if not isinstance(self.problem.feasible_set, Polytope):
            raise self.missing("the optimal face")
        with suppress(Undecided, NotApplicable):
            return self._face.diameter_sq
        return self.d_star_sq

    @cached_property
    def _face(self) -> Polytope:
        if (outward := self.optimum.outward) is None:
            raise self.missing("the optimal face")
        return self.problem.polytope.exposed_face(exact(outward))

    @cached_property
    def face_dim(self) -> int:
        return self._face.dim

    @cached_property
    def delta(self) -> Number | None:
        if self.optimum.outward is None:
            raise self.missing("δ")
        return None if (least := self.optimum.least_gap) is None else _enclosure(*least)

    @cached_property
    def nonzeros(self) -> int:
        if (outward := self.optimum.outward) is not None:
            x = np.where(outward, self.problem.polytope.lmo(self.optimum.gradient), self.optimum.x)
            if (np.abs(x[outward == 0]) > self.optimum.radius).all():
                return int(np.count_nonzero(x))
        raise self.missing("the number of non-zeros of x*")

    @cached_property
    def level_diameter_sq(self) -> Number:
        points, growth = np.array(self._level_points), self.curvature.convexity[0]
        lo = max(float(((points - point) ** 2).sum(axis=1).max()) for point in points) * (1 - 1e-9)
        error = self._level + self.optimum.rounding - self.optimum.lowest
        return self._at_most_diameter(lo, 8 * error / growth if growth else math.inf)

    @cached_property
    def _level(self) -> float:
        return float(self.problem.objective.value(floats(self.problem.start)))

    @cached_property
    def _level_points(self) -> list[Vector]:
        """Points of the initial level set, far from each other."""
        start, centre = floats(self.problem.start), self.optimum.x
        if self.optimum.lowest + self.optimum.error + self.optimum.rounding > self._level:
            return [start]
        return [start, centre, *self._bouncing(start, centre)]

    def _bouncing(self, point: Vector, centre: Vector) -> Iterator[Vector]:
        """Each lies opposite the one before, and as far from `centre` as the level allows."""
        f, level = self.problem.objective, self._level - 2 * self.optimum.rounding
        for _ in range(_LEVEL_ASCENTS):
            direction, share = self.problem.feasible_set.lmo(point - centre) - centre, 0.0
            for halving in range(_LEVEL_HALVINGS):
                longer = min(share + 2.0**-halving, 1)
                share = longer if f.value(centre + longer * direction) <= level else share
            yield (point := centre + share * direction)

    @cached_property
    def curvature_constant(self) -> Number:
        f, rounding = self.problem.objective, self.optimum.rounding
        gains = (f.value(u) - f.value(v) - f.gradient(v) @ (u - v) for u, v in self.curvature.far_pairs)
        highest = ends(self.least_beta)[1] * self.extremes.diameter_sq_range[1]
        return between(min(rational(max(2 * (max(gains, default=0) - 3 * rounding), 0)), highest), highest)

    @cached_property
    def mu_sq(self) -> Number:
        return self._mu_sq(self.problem.polytope)

    @cached_property
    def mu_face_sq(self) -> Number:
        if not self.face_dim:
            raise NotApplicable("μ is undefined, since the optimal face is a single point")
        return self._mu_sq(self._face)

    def _mu_sq(self, polytope: Polytope) -> Number:
        if (known := polytope.known_conditioning()) is None:
            raise self.missing("μ")
        return known[1] * (1 / known[0] ** 2)

    @cached_property
    def width_sq(self) -> Number:
        polytope = self.problem.polytope
        if not (polytope.known_width() or polytope.known_conditioning()):
            raise self.missing("the pyramidal width")
        return between(*enclose(width_sq(polytope)))

    @cached_property
    def inner_radius_sq(self) -> fmpq:
        if not self.optimum.is_on_boundary:
            raise self.missing("the radius of a ball about x*")
        return ZERO

    @cached_property
    def vertex_count(self) -> int:
        return self.problem.polytope.vertex_count

    def nearest_optimum(self, x: Vector) -> Vector:
        """Within `optimum.radius` of it."""
        if self.optimum.radius == math.inf:
            raise self.missing("the optimal set")
        return self.optimum.x

    def distance_sq(self, x: Vector, blur: float) -> Number:
        """To the optimal set, from a point of the set within `blur` of x."""
        lo, hi = self.optimum.distance(x)
        return self._at_most_diameter(max(lo - blur, 0) ** 2, (hi + blur) ** 2)

    @property
    def notes(self) -> tuple[str, ...]:
        """Those of the problem, and what was mended of its β and α."""
        beta = () if self.problem.beta is None else self._beta.notes
        return (*self.problem.notes, *beta, *(() if self.problem.alpha is None else self._given_alpha.notes))


def _enclosure(lo: float, hi: float) -> Number:
    return between(rational(lo), rational(hi))

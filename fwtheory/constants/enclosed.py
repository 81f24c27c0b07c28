"""Enclosures of the constants from oracle calls in floats, for problems on which rationals are too slow."""

import math
from collections.abc import Callable, Iterator
from functools import cached_property
from typing import Any

from fwtheory.constants.enclosed_curvature import Curvature
from fwtheory.constants.enclosed_extremes import ExtremePoints
from fwtheory.constants.enclosed_nonconvex import least_value
from fwtheory.constants.enclosed_optimum import NearOptimum
from fwtheory.constants.entry import Constant
from fwtheory.constants.forms import FORMS
from fwtheory.constants.interface import ProblemConstants, declared_by
from fwtheory.constants.refining import from_floats
from fwtheory.exact.arrays import Vector, exact, floats, rational
from fwtheory.exact.real import Number, between
from fwtheory.problem import Problem
from fwtheory.runtime.errors import Cause, NotApplicable, Undecided
from fwtheory.sets.polytope import Polytope

TOO_COSTLY = "which is too costly on this problem"
# Beyond these the exact constants and the exact runs take minutes.
_MOST_EXACT_COORDINATES, _MOST_EXACT_VERTICES = 40, 64
_LEVEL_ASCENTS, _LEVEL_HALVINGS = 6, 20


def has_exact_constants(problem: Problem) -> bool:
    return _has_exact_form(problem) and not problem.is_wide_and_sparse


def _has_exact_form(problem: Problem) -> bool:
    return problem.feasible_set.is_polytope and problem.objective.form in FORMS


def suits_rationals(problem: Problem) -> bool:
    """Whether exact constants are possible, and likely to be quick."""
    if not has_exact_constants(problem) or problem.polytope.is_kept_as_rows:
        return False
    polytope = problem.polytope
    if polytope.ambient_dim > _MOST_EXACT_COORDINATES:
        return False
    is_crowded = polytope.is_listed and not polytope.has_few_facets
    return not is_crowded or polytope.has_at_most(_MOST_EXACT_VERTICES)


class EnclosedConstants(ProblemConstants):
    """Takes the table's `enclosed` way. Each enclosure allows for the rounding of the floats behind it."""

    problem: Problem
    extremes: ExtremePoints

    def __init__(self, problem: Problem) -> None:
        super().__init__(declared_by(problem))
        self.problem = problem
        self.extremes = ExtremePoints(problem.feasible_set)

    def way_to(self, entry: Constant) -> Callable[[Any], Any] | None:
        return entry.enclosed

    def missing(self, what: str) -> Exception:
        if _has_exact_form(self.problem):
            return Undecided(Cause.TOO_COSTLY, f"it needs {what}, {TOO_COSTLY}")
        if self.problem.feasible_set.is_polytope:
            return NotApplicable(f"it needs {what}, which is not found for this kind of objective")
        return NotApplicable(f"it needs {what}, which is found on polytopes alone")

    @cached_property
    def curvature(self) -> Curvature:
        return Curvature(self.problem)

    @cached_property
    def optimum(self) -> NearOptimum:
        if not self.problem.objective.is_convex:
            raise NotApplicable("it needs a convex objective")
        return NearOptimum(self.problem, self.curvature, self.extremes)

    @cached_property
    def least_value(self) -> tuple[float, float]:
        """Encloses f*."""
        f = self.problem.objective
        if f.is_quadratic and not f.is_convex:
            return least_value(self.problem, self.curvature, self.extremes)
        return self.optimum.lowest, self.optimum.highest

    @cached_property
    def face(self) -> Polytope:
        """F*, where floats prove which face it is."""
        if self.optimum.outward is None:
            raise self.missing("the optimal face")
        return self.problem.polytope.exposed_face(exact(self.optimum.outward))

    @cached_property
    def level(self) -> float:
        """f at the start."""
        return float(self.problem.objective.value(floats(self.problem.start)))

    @cached_property
    def first_error(self) -> Number:
        optimum = self.optimum
        least = max(self.level - optimum.rounding - optimum.highest, 0.0)
        return from_floats(least, self.level + optimum.rounding - optimum.lowest)

    @cached_property
    def level_points(self) -> list[Vector]:
        """Points of the initial level set, far from each other."""
        start, centre = floats(self.problem.start), self.optimum.x
        if self.optimum.lowest + self.optimum.error + self.optimum.rounding > self.level:
            return [start]
        return [start, centre, *self._bouncing(start, centre)]

    def _bouncing(self, point: Vector, centre: Vector) -> Iterator[Vector]:
        """Each lies opposite the one before, and as far from `centre` as the level allows."""
        f, level = self.problem.objective, self.level - 2 * self.optimum.rounding
        for _ in range(_LEVEL_ASCENTS):
            direction = self.problem.feasible_set.lmo(point - centre) - centre
            share = 0.0
            for halving in range(_LEVEL_HALVINGS):
                longer = min(share + 2.0**-halving, 1)
                if f.value(centre + longer * direction) <= level:
                    share = longer
            point = centre + share * direction
            yield point

    def at_most_diameter(self, lo: float, hi: float) -> Number:
        """Encloses a squared distance within the set."""
        limits = [] if hi == math.inf else [rational(hi * (1 + 1e-12))]
        if not limits or self.optimum.diameter < math.inf:
            limits.append(self.extremes.diameter_sq_range[1])
        top = min(limits)
        return between(min(rational(lo), top), top)

    def nearest_optimum(self, x: Vector) -> Vector:
        """Within `optimum.radius` of it."""
        if self.optimum.radius == math.inf:
            raise self.missing("the optimal set")
        return self.optimum.x

    def distance_sq(self, x: Vector, blur: float) -> Number:
        """To the optimal set, from a point of the set within `blur` of x."""
        lo, hi = self.optimum.distance(x)
        return self.at_most_diameter(max(lo - blur, 0) ** 2, (hi + blur) ** 2)

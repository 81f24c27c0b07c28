"""Iterates from outside, on any set and for any objective. Nothing here lists vertices or facets."""

from __future__ import annotations

import math
from bisect import bisect_left
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from fwtheory.constants import Constants
from fwtheory.constants.enclosed import EnclosedConstants, suits_rationals
from fwtheory.constants.enclosed_extremes import ExtremePoints
from fwtheory.exact.arrays import Matrix, Vector, floats
from fwtheory.methods.base import Traits
from fwtheory.methods.registry import all_methods, schedule_of_rule
from fwtheory.problem import Problem
from fwtheory.traces.checks import Habits
from fwtheory.traces.sizes import Sizes
from fwtheory.traces.survey import Measures, Survey, suits_blocks
from fwtheory.traces.tolerance import Tolerance, norm

__all__ = ["Shown", "Trace", "norm", "quick_constants"]

_SAMPLED_ROWS = 12


class Shown(NamedTuple):
    """What the move from x_t shows of the method's state. A pair holds the least and the most it can be.

    away_gap: the greatest ⟨∇f, a − x_t⟩ over the vertices a in use. active: their number.
    drops: 1 where the move dropped or swapped a vertex. own: the variables that a user's method yields.
    """

    step: tuple[float, float] | None = None
    vertex: Vector | None = None
    away_gap: tuple[float, float] | None = None
    active: tuple[int, int] | None = None
    drops: tuple[int, int] | None = None
    own: Mapping[str, Any] | None = None


@dataclass(frozen=True, eq=False, kw_only=True)
class Trace:
    """`points` are x₁, x₂, … as floats, and `exact` the same as rationals, where they were given so.

    first: the t of the first point, in an excerpt of a run of a method without memory.
    steps: how many were asked for. A recording may end anywhere, and has None.
    rho: Algorithm 2's schedule. None allows any ρ in [0, 1] at each step.
    radius: by how much recording may have moved a point. radii: the same for each, where they differ.
    data_error: the relative error of the problem's numbers, against those that the code had.
    gradients: the noisy ones that the method was handed, one a step. gaps: those it reported, one a point.
    known: the problem's constants, where the caller has them.
    """

    problem: Problem
    method: str
    rule: str | None
    points: Matrix
    first: int = 1
    traits: Traits = field(default_factory=Traits)
    habits: Habits = field(default_factory=Habits)
    steps: int | None = None
    rho: Vector | None = None
    dtype: str = "float64"
    radius: float = 0.0
    radii: Vector | None = None
    data_error: float = 0.0
    exact: Matrix | None = None
    gradients: Matrix | None = None
    gaps: Vector | None = None
    known: Constants | EnclosedConstants | None = None

    @property
    def last(self) -> int:
        return self.first + len(self.points) - 1

    @cached_property
    def shown(self) -> dict[int, Shown]:
        """By step. Examining the trace fills it."""
        return {}

    @cached_property
    def unshown(self) -> dict[int, Callable[[int], None]]:
        """For each step that was cleared in a block, what enters it in `shown`."""
        return {}

    def shown_at(self, t: int) -> Shown | None:
        if show := self.unshown.pop(t, None):
            show(t)
        return self.shown.get(t)

    @cached_property
    def survey(self) -> Survey:
        return Survey(self.problem, self.points, self.extremes)

    @property
    def is_surveyed(self) -> bool:
        return self.method == "fw" and suits_blocks(self.problem, self.points)

    @cached_property
    def last_resolved_step(self) -> int:
        """Up to here the tolerance resolves every step, since it only grows."""
        times = range(self.first, self.last)
        return self.first - 1 + bisect_left(times, True, key=lambda t: not self.tolerance.resolves(t))

    @cached_property
    def measured(self) -> dict[tuple[str, int], float]:
        """By name and row, so that no claim repeats the oracle calls of another."""
        return {}

    def eta(self, t: int) -> float:
        """η_t of the rule, which is 2/(t+1) under every named one."""
        schedule = schedule_of_rule(self.rule)
        if schedule is None:
            return 2 / (t + 1)
        return schedule.approximate(t)

    def value_at(self, row: int) -> float:
        if ("value", row) not in self.measured:
            surveyed = self._surveyed.value[row : row + 1]
            if np.isfinite(surveyed).any():
                return float(surveyed[0])
            self.measured["value", row] = float(self.problem.objective.value(self.points[row]))
        return self.measured["value", row]

    def values_at(self, rows: range) -> Vector:
        return self._each(rows, self._surveyed.value, self.value_at)

    def gaps_at(self, rows: range) -> Vector:
        return self._each(rows, self._surveyed.gap, self.gap_at)

    @cached_property
    def _surveyed(self) -> Measures:
        return self.survey.measures if self.is_surveyed else Measures(0)

    @staticmethod
    def _each(rows: range, surveyed: Vector, at: Callable[[int], float]) -> Vector:
        found, known = np.full(len(rows), np.nan), surveyed[rows.start : rows.stop]
        found[: len(known)] = known
        for index in np.flatnonzero(np.isnan(found)).tolist():
            found[index] = at(rows[index])
        return found

    def gap_at(self, row: int) -> float:
        if ("gap", row) not in self.measured:
            surveyed = self._surveyed.gap[row : row + 1]
            if np.isfinite(surveyed).any():
                return float(surveyed[0])
            self.measured["gap", row] = float(self.problem.gap_at(self.points[row]))
        return self.measured["gap", row]

    @cached_property
    def first_gap(self) -> float:
        return float(self.problem.gap_at(floats(self.problem.start)))

    def reread(self, **changes: Any) -> Trace:
        """The same points on the same set and objective, with what is known of them."""
        other = replace(self, **changes)
        vars(other).update(excesses=self.excesses, measured=self.measured, extremes=self.extremes)
        vars(other).update(sizes=self.sizes, survey=self.survey)
        return other

    def excerpt(self, rows: slice, first: int) -> Trace:
        """These rows as x_first, …, with the same tolerance."""
        radii = None if self.radii is None else self.radii[rows]
        part = replace(self, points=self.points[rows], radii=radii, first=first, exact=None)
        vars(part).update(tolerance=self.tolerance, extremes=self.extremes, excesses=self.excesses[rows])
        return part

    @cached_property
    def constants(self) -> Constants | EnclosedConstants:
        if self.known is not None:
            return self.known
        if not suits_rationals(self.problem):
            return EnclosedConstants(self.problem)
        return Constants(self.problem) if self.steps is None else quick_constants(self.problem)

    @cached_property
    def beta(self) -> float:
        return float(self.constants.beta if self.problem.beta is None else self.problem.beta)

    @cached_property
    def extremes(self) -> ExtremePoints:
        return getattr(self.known, "extremes", None) or ExtremePoints(self.problem.feasible_set)

    @property
    def vertices(self) -> Matrix | None:
        """None on a curved set, and where there are too many to score at every step."""
        return self.extremes.listed

    @cached_property
    def excesses(self) -> Vector:
        """How far each point is outside the set, at least."""
        feasible_set, count = self.problem.feasible_set, len(self.points)
        rows = np.arange(count)
        if self._is_costly_to_test and self.method in all_methods() and count > _SAMPLED_ROWS:
            rows = np.linspace(0, count - 1, _SAMPLED_ROWS).astype(int)  # legal moves vouch for the others
        with np.errstate(all="ignore"):
            excesses = np.where(np.isfinite(np.einsum("ij,ij->i", self.points, self.points)), 0, np.inf)
            rows = rows[excesses[rows] == 0]
            # An oracle that solves a linear program may answer just outside the set.
            if (
                self.is_surveyed
                and len(rows) == count
                and (feasible_set.has_nep or self.vertices is not None)
            ):
                return self._excesses_along_moves()
            for row in rows:
                excesses[row] = feasible_set.excess(self.points[row])
        return excesses

    def _excesses_along_moves(self) -> Vector:
        """A step toward the oracle's answer shrinks the distance from the set, and adds what it misses by."""
        measures, count = self.survey.measures, len(self.points)
        steps, misses = measures.step.tolist(), measures.miss.tolist()
        harmless = (self.tolerance.least_lengths(np.arange(count)) / 2).tolist()
        # The start is most often a vertex, and else the first point that tests as inside ends the doubt.
        excesses, distance = np.zeros(count), math.inf
        for row in range(count):
            if not distance <= harmless[row]:
                excesses[row] = self.problem.feasible_set.excess(self.points[row])
                if not excesses[row]:
                    distance = 0.0
            if row < count - 1:
                kept = 0.0 if steps[row] == 1 else (1 - steps[row]) * distance
                distance = kept + misses[row]
        return excesses

    @property
    def _is_costly_to_test(self) -> bool:
        return self.problem.feasible_set.is_costly_to_test and self.vertices is None

    @cached_property
    def sizes(self) -> Sizes:
        return Sizes(self.problem, self.extremes)

    @cached_property
    def tolerance(self) -> Tolerance:
        return Tolerance(self.sizes, self.traits, self.dtype, self.radius, self.data_error)

    def radius_at(self, t: int) -> float:
        """That of the two points of step t."""
        if self.radii is None:
            return self.radius
        return min(self.radius, float(self.radii[t - self.first : t - self.first + 2].max()))


def quick_constants(problem: Problem) -> Constants:
    """As for a problem with a planted optimum, which gets a valid α without the search for the best."""
    return Constants(replace(problem, planted=Constants(problem).x_star))

"""Iterates from outside, and how far rounding may have moved them."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from fwtheory.constants import Constants
from fwtheory.exact.arrays import Matrix, Vector, floats
from fwtheory.exact.polyhedra import hull_of
from fwtheory.problem import Problem
from fwtheory.sets.polytope import Hull

CORRECTIVE = ("fc-fw", "nep-fc", "nep-fc-model")
TAKES_RHO = ("nep-fc", "nep-fc-model")

# A sum of a few products is off by at most this many units in the last place.
_ULPS = 16
# Doubles get more, since codes treat a weight or a gap of 1e-12 as zero.
_LEAST_UNIT = 2.0**-40
# A code that keeps weights may lose one of that size at every step.
_LOST_WEIGHT = 2.0**-39
# An iterative QP solver reaches about the square root of a double's precision.
_INNER_ACCURACY = 2.0**-27
_MOST_LISTED = 4096
# A tolerance above these shares of the set's diameter and of f's range is too coarse for a pass.
_COARSE_LENGTH, _COARSE_VALUE, _COARSE_STEP = 1e-3, 1e-2, 1 / 20


@dataclass(frozen=True, eq=False, kw_only=True)
class Trace:
    """`points` are x₁, x₂, … as floats, and `exact` the same as rationals, where they were given so.

    steps: how many were asked for. A recording may end anywhere, and has None.
    rho: Algorithm 2's schedule. None allows any ρ in [0, 1] at each step.
    radius: by how much recording may have moved a point.
    """

    problem: Problem
    method: str
    rule: str | None
    points: Matrix
    steps: int | None = None
    rho: Vector | None = None
    dtype: str = "float64"
    radius: float = 0.0
    exact: Matrix | None = None

    @cached_property
    def constants(self) -> Constants:
        return Constants(self.problem) if self.steps is None else quick_constants(self.problem)

    @cached_property
    def beta(self) -> float:
        return float(self.constants.beta if self.problem.beta is None else self.problem.beta)

    @cached_property
    def vertices(self) -> Matrix | None:
        """None where there are too many to score at every step."""
        polytope = self.problem.polytope
        return floats(polytope.vertices) if polytope.vertex_count <= _MOST_LISTED else None

    @cached_property
    def facets(self) -> tuple[Matrix, Vector]:
        """Unit normals and offsets of inequalities that describe the set. An equation gives two."""
        polytope = self.problem.polytope
        # A hull's own rows are scaled for μ, which takes a linear program each.
        is_bare = isinstance(polytope, Hull) and "inequalities" not in vars(polytope)
        rows, equations = (
            hull_of(polytope.vertices)[1:] if is_bare else (polytope.inequalities, polytope.equalities)
        )
        normals = floats(np.vstack([rows.normals, equations.normals, -equations.normals]))
        offsets = floats(np.concatenate([rows.offsets, equations.offsets, -equations.offsets]))
        lengths = np.linalg.norm(normals, axis=1)
        return normals[lengths > 0] / lengths[lengths > 0, None], offsets[lengths > 0] / lengths[lengths > 0]

    @cached_property
    def tolerance(self) -> Tolerance:
        return Tolerance(self)


def quick_constants(problem: Problem) -> Constants:
    """As for a problem with a planted optimum, which gets a valid α without the search for the best."""
    return Constants(replace(problem, planted=Constants(problem).x_star))


class Tolerance:
    """Every term is a unit of rounding times a size of the problem, so scaling changes no verdict."""

    def __init__(self, trace: Trace) -> None:
        objective, start = trace.problem.objective, floats(trace.problem.start)
        self.diameter, self.reach = _sizes(trace, start)
        # The largest row sum bounds the norm of the Hessian, and that of its absolute values.
        self.curvature = max(float(np.abs(objective.curvature(axis)).sum()) for axis in np.eye(len(start)))
        self.ulps = _ULPS * float(np.finfo(trace.dtype).eps)
        self._unit = max(self.ulps, _LEAST_UNIT)
        self._gradient_terms = self.curvature * self.reach + norm(objective.gradient(0 * start))
        self._steepest = norm(objective.gradient(start)) + self.curvature * self.diameter
        self._constant = abs(float(objective.value(0 * start)))
        # A step involves two recorded points, and an away step counts one of them twice.
        self._blur = 3 * trace.radius + (_INNER_ACCURACY * self.diameter if trace.method in CORRECTIVE else 0)
        self._steps_shrink = trace.method in ("fw", "nep-fw")
        self._leak = 0.0 if self._steps_shrink else _LOST_WEIGHT

    def _rounding(self, t: int) -> float:
        """Errors in x, in weights and in cached products gather like a random walk."""
        return self.reach * (self._unit * (1 + math.sqrt(t) / 4) + self._leak * t)

    def length(self, t: int) -> float:
        """For distances at step t."""
        return self._rounding(t) + self._blur

    def value(self, t: int) -> float:
        """For values of f, gaps and the oracle's scores at step t."""
        return (
            self._gradient_terms * self._rounding(t)
            + self._steepest * self._blur
            + self._unit * self._constant
        )

    def score(self, t: int, gradient: Vector, weight: float) -> float:
        """For ⟨v, ∇f⟩ + weight · ‖v − x‖², also where it is computed as a distance to x − ∇f/(2 · weight)."""
        if not weight:
            return self.value(t)
        far_point = self.ulps * float(gradient @ gradient) / (4 * weight)
        return (
            self.value(t)
            + 4 * weight * (self.reach * self._rounding(t) + self.diameter * self._blur)
            + far_point
        )

    def is_fine(self, t: int) -> bool:
        """Whether agreement within the tolerance says something about step t."""
        share = min(_COARSE_LENGTH, _COARSE_STEP * 2 / (t + 1)) if self._steps_shrink else _COARSE_LENGTH
        return (
            self.length(t) <= share * self.diameter
            and self.value(t) <= _COARSE_VALUE * self._steepest * self.diameter
        )

    def is_optimal(self, t: int, gap: float) -> bool:
        """Whether the decrease that a gap guarantees is lost in the rounding of f."""
        return gap <= 2 * self.value(t) or gap**2 <= 2 * self.curvature * self.diameter**2 * self.value(t)


def _sizes(trace: Trace, start: Vector) -> tuple[float, float]:
    """The diameter within a factor of 2, and a bound on the norm of a point."""
    if (vertices := trace.vertices) is None:
        diameter = math.sqrt(float(trace.problem.polytope.diameter_sq))
        return diameter, norm(start) + diameter
    spread = np.linalg.norm(vertices - vertices.mean(axis=0), axis=1).max()
    return 2 * float(spread), float(np.linalg.norm(vertices, axis=1).max())


def norm(vector: Vector) -> float:
    return math.sqrt(vector @ vector)

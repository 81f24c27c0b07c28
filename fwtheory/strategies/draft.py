"""A case in floats, which is quick to build, to change and to run."""

from collections.abc import Callable, Mapping
from functools import lru_cache
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from flint import fmpq

from fwtheory.claims.case import Case
from fwtheory.exact.arrays import ZERO, Matrix, Vector, floats, rational
from fwtheory.exact.short import simplest_between
from fwtheory.formats.convexity import is_convex
from fwtheory.objectives.nonconvex import NonconvexQuadratic
from fwtheory.objectives.quadratic import Quadratic
from fwtheory.problem import Problem
from fwtheory.sets.polytope import Hull

# Says which rational a float stands for.
Reading: TypeAlias = Callable[[float], fmpq]
_LAST_DIGITS = 1e-13
_MOST_VERTICES = 64


class Draft(NamedTuple):
    """f(x) = ½ xᵀQx + cᵀx over the hull of `points`, from the point with the index `start`.

    With a `face_dim` it is posed: the origin is optimal, c is zero but for its last entry, and the optimal
    face has the points whose coordinates after the first `face_dim` are zero. Every quadratic over a
    polytope can be moved and turned into this position, and rounding keeps it.
    Without `alpha`, the best one known is meant. `shape` names the kind of set that it came from.
    """

    points: Matrix
    hessian: Matrix
    linear: Vector
    beta: float
    start: int
    alpha: float | None = None
    face_dim: int | None = None
    shape: str = "hull"
    method: str | None = None
    rule: str | None = None
    steps: int = 0
    ties: tuple[int, ...] = ()
    inputs: Mapping[str, Any] = {}

    @staticmethod
    def of(case: Case) -> "Draft | None":
        """None unless it is a quadratic with a given β over a polytope with few vertices."""
        problem = case.problem
        if problem is None or problem.beta is None or not problem.objective.is_quadratic:
            return None
        if not problem.feasible_set.is_polytope or problem.polytope.vertex_count > _MOST_VERTICES:
            return None
        polytope, f, dim = problem.polytope, problem.objective, len(problem.start)
        hessian, linear = f.curvatures(np.eye(dim)), f.near_origin(floats(problem.start))[1]
        points, start = floats(polytope.vertices).tolist(), floats(problem.start).tolist()
        points += [start] * (start not in points)
        numbers = (np.array(points), hessian, linear.copy(), float(problem.beta))
        alpha = float(problem.alpha) if problem.alpha else None
        return Draft(*numbers, points.index(start), alpha, shape=polytope.family).run_as(case)

    def run_as(self, case: Case) -> "Draft":
        inputs = {name: np.array(value, dtype=float).tolist() for name, value in case.inputs.items()}
        return self._replace(
            method=case.method, rule=case.rule, steps=case.steps or 0, ties=case.ties, inputs=inputs
        )

    def times(self, factor: float) -> "Draft":
        """With f multiplied."""
        return self._replace(
            hessian=self.hessian * factor,
            linear=self.linear * factor,
            beta=self.beta * factor,
            alpha=self.alpha and self.alpha * factor,
        )

    def case_on(self, problem: Problem | None, read: Callable[[float], Any] = float) -> Case:
        inputs = {name: _each(read, value) for name, value in self.inputs.items()}
        return Case(problem, self.method, self.rule, self.steps or None, self.ties, inputs)

    def exact_problem(self, read: Reading, family: str = "hull", *, must_be_convex: bool = True) -> Problem:
        """Rounding may have spoilt convexity, α or β, and this does not look."""
        points, hessian, linear = (
            exact_array(each, read) for each in (self.points, self.hessian, self.linear)
        )
        polytope, alpha = Hull.of_points(points, family=family), read(self.alpha) if self.alpha else None
        kind = Quadratic if must_be_convex or is_convex(hessian) else NonconvexQuadratic
        return Problem(polytope, kind(hessian, linear), points[self.start], read(self.beta), alpha)

    def numbers(self) -> list[float]:
        """All that a reader of the case would have to read."""
        arrays = (self.points, self.hessian, self.linear, *map(np.unique, self.inputs.values()))
        return [self.beta, self.alpha or 0.0, *(x for array in arrays for x in array.ravel().tolist())]


def exact_array(array: Matrix, read: Reading) -> Matrix:
    return np.array(_each(read, array.tolist()), dtype=object)


def _each(read: Callable[[float], Any], value: Any) -> Any:
    return [_each(read, entry) for entry in value] if isinstance(value, list) else read(float(value))


@lru_cache(maxsize=1 << 14)
def meant(number: float) -> fmpq:
    """The simplest rational of which this float may be a rounding."""
    return simplest(number * (1 - _LAST_DIGITS), number * (1 + _LAST_DIGITS))


def simplest(one: float, other: float) -> fmpq:
    """The rational of least denominator between two floats, and the nearest of those to zero."""
    lo, hi = sorted((one, other))
    if lo <= 0 <= hi:
        return ZERO
    return simplest_between(rational(lo), rational(hi)) if lo > 0 else -simplest(-hi, -lo)

"""The quantities at an iterate that is known only within a ball. Those not listed are undecided there."""

from collections.abc import Callable
from functools import lru_cache
from typing import Any

from flint import fmpq

from fwtheory.claims.quantities import StepValues
from fwtheory.exact.arrays import ZERO, Vector, norm_sq
from fwtheory.exact.real import Number, between, enclose
from fwtheory.exact.short import round_down, round_up, sqrt_above
from fwtheory.formulas.vectors import Blurred
from fwtheory.methods.ball_problem import BallObjective
from fwtheory.methods.ball_runs import ENCLOSURE_BITS
from fwtheory.problem import Problem
from fwtheory.runtime.errors import Cause, Undecided

ONLY_ENCLOSED = "this far into the run the iterate is only enclosed, and a quantity needs it exactly"


@lru_cache(maxsize=1)
def _objective(problem: Problem) -> BallObjective:
    return BallObjective(problem.objective, len(problem.start))


def _about(lo: fmpq, hi: fmpq, error: fmpq) -> Number:
    """Of a quantity that is never negative."""
    return between(round_down(max(lo - error, ZERO), ENCLOSURE_BITS), round_up(hi + error, ENCLOSURE_BITS))


def _error(step: StepValues, x: Vector, radius: fmpq) -> Number:
    f, (lo, hi) = _objective(step.run.problem), enclose(step.run.number(step.run.constants.f_star))
    value = f.exact.value(x)
    return _about(value - hi, value - lo, f.value_error(x, radius))


def _gap(step: StepValues, x: Vector, radius: fmpq) -> Number:
    polytope, (gradient, blur) = step.run.problem.polytope, step["grad_vector"]
    gap = gradient @ (x - polytope.lmo(gradient))
    return _about(gap, gap, blur * sqrt_above(polytope.diameter_sq) + abs(gradient).sum() * radius)


def _dist_sq(step: StepValues, x: Vector, radius: fmpq) -> Number:
    way = x - step["x_star_vector"].centre
    return _about(norm_sq(way), norm_sq(way), radius * (2 * abs(way).sum() + radius))


def _gradient(step: StepValues, x: Vector, radius: fmpq) -> Blurred:
    f = _objective(step.run.problem)
    return Blurred(f.exact.gradient(x), f.steepness * radius)


def _unknown(step: StepValues, x: Vector, radius: fmpq) -> None:
    raise Undecided(Cause.OUTSIDE_MODEL, ONLY_ENCLOSED)


OF_BALL: dict[str, Callable[..., Any]] = {
    "h": _error,
    "gap": _gap,
    "dist_sq": _dist_sq,
    "x_vector": lambda step, x, radius: Blurred(x, radius),
    "grad_vector": _gradient,
    # A projection on a convex set moves no two points apart.
    "x_star_vector": lambda step, x, radius: Blurred(step.run.constants.nearest_optimum(x), radius),
    "decomposition": _unknown,
    "pair_gap": _unknown,
}

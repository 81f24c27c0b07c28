"""The gradient at the optimum, and the least norm of the gradient on the set."""

from __future__ import annotations

import itertools
import math
from typing import TYPE_CHECKING

import numpy as np
from flint import fmpq

from fwtheory.constants.audit import Audit
from fwtheory.constants.audit_optima import confirm_optimal, require
from fwtheory.constants.enclosed_solver import approaches
from fwtheory.constants.entry import Constant, Turn
from fwtheory.constants.refining import from_floats
from fwtheory.constants.solution import Solution
from fwtheory.exact.arrays import ZERO, Vector, exact, floats, norm_sq, rational
from fwtheory.exact.linalg import product
from fwtheory.exact.qp import minimise_on_simplex
from fwtheory.exact.real import Number
from fwtheory.objectives.base import Objective
from fwtheory.objectives.quadratic import Quadratic
from fwtheory.problem import Problem
from fwtheory.runtime.errors import Cause, NotApplicable, Undecided

if TYPE_CHECKING:
    from fwtheory.constants.core import Constants
    from fwtheory.constants.enclosed import EnclosedConstants
    from fwtheory.constants.estimates import Estimates

_MOST_DENSE_COORDINATES = 300
_NEEDS_A_QUADRATIC = "it needs the least ‖∇f‖, which is found for quadratics alone"


def _exact_grad_star(found: Constants) -> tuple[Vector, fmpq]:
    return found.gradient, ZERO


def _enclosed_grad_star(near: EnclosedConstants) -> tuple[Vector, fmpq]:
    f = near.problem.objective
    if f.is_own:  # the bound below needs f smooth on the whole space
        raise near.missing("the gradient at x*")
    optimum, curvature = near.optimum, near.curvature
    # ‖∇f(x) − ∇f(x*)‖² ≤ 2β(f(x) − f*).
    radius = math.sqrt(2 * curvature.norm * optimum.error) + _gradient_rounding(near)
    return exact(optimum.gradient), rational(radius)


def _estimated_grad_star(rough: Estimates) -> tuple[Vector, float]:
    return rough.linear, 0.0


def _gradient_rounding(near: EnclosedConstants) -> float:
    linear = near.problem.objective.near_origin(floats(near.problem.start))[1]
    steepest = math.sqrt(norm_sq(linear)) + near.curvature.norm * near.extremes.sizes()[1]
    return 4 * near.curvature.error * steepest


# Its value is a vector, and a distance within which the true one lies.
GRAD_STAR = Constant(
    "grad_star",
    "∇f(x*)",
    "the gradient at the optimum",
    exact=_exact_grad_star,
    enclosed=_enclosed_grad_star,
    estimated=_estimated_grad_star,
    audit=lambda audit: confirm_optimal(audit.found, audit.found.x_star, "x*"),
    turn=Turn.NEVER,
    is_shown=False,
)


def _half_squared_gradient(f: Objective, size: int) -> Quadratic:
    """½‖Qx + c‖², less its constant term."""
    linear = f.gradient(exact(np.zeros(size)))
    if (diagonal := f.diagonal) is not None:
        return Quadratic(diagonal * diagonal, diagonal * linear)
    if size > _MOST_DENSE_COORDINATES:
        raise Undecided(Cause.TOO_COSTLY, "it needs the least ‖∇f‖, which is too costly on this problem")
    hessian = f.curvatures(exact(np.eye(size)))
    return Quadratic(product(hessian, hessian), f.curvature(linear))


def _flattest_point(found: Constants) -> Vector:
    if not found.gradient.any():
        return found.x_star
    if not found.objective.is_quadratic:
        raise NotApplicable(_NEEDS_A_QUADRATIC)
    problem = found.problem
    squared = _half_squared_gradient(found.objective, len(problem.start))
    return Solution(Problem(problem.feasible_set, squared, problem.start)).x_star


def _audit_grad_min(audit: Audit) -> None:
    """No point has a lesser gradient than g, if the part of every gradient along g is at least g."""
    f, polytope, point = audit.f, audit.polytope, _flattest_point(audit.found)
    least = f.gradient(point)
    along = least @ f.gradient(polytope.lmo(f.curvature(least)))
    is_least = polytope.contains(point) and along >= norm_sq(least)
    require(is_least and audit.found.grad_min_sq == norm_sq(least), "the least ‖∇f‖ is not confirmed")


def _enclosed_grad_min_sq(near: EnclosedConstants) -> Number:
    f, feasible_set, start = near.problem.objective, near.problem.feasible_set, floats(near.problem.start)
    if not f.is_quadratic:
        raise NotApplicable(_NEEDS_A_QUADRATIC)
    squared, rounding = _half_squared_gradient(f, len(start)), _gradient_rounding(near)
    lowest, highest = 0.0, math.inf
    points = approaches(squared, feasible_set, start, near.curvature.norm**2)
    for point in itertools.chain([near.optimum.x], points):
        gradient = f.gradient(point)
        highest = min(highest, size := math.sqrt(norm_sq(gradient)))
        if size:  # every gradient is at least as long as its part along this one, which is linear in x
            flattest = feasible_set.lmo(f.curvature(gradient))
            lowest = max(lowest, float(gradient @ f.gradient(flattest)) / size)
        if highest - lowest <= rounding:
            break
    if highest <= rounding:  # a change of c within its rounding makes the gradient vanish
        return ZERO
    return from_floats(max(min(lowest, highest) - rounding, 0.0) ** 2, (highest + rounding) ** 2)


def _estimated_grad_min_sq(rough: Estimates) -> float:
    if not rough.slope:
        return 0.0
    gradients = rough.shape.vertices @ rough.hessian + rough.linear
    count = len(gradients)
    weights = minimise_on_simplex(gradients @ gradients.T, np.zeros(count), np.eye(count)[0])
    return float(norm_sq(weights @ gradients))


GRAD_MIN = Constant(
    "grad_min_sq",
    "least ‖∇f‖²",
    "the least ‖∇f‖ on the set",
    name="grad_min",
    display="G_min",
    is_length=True,
    exact=lambda found: norm_sq(found.objective.gradient(_flattest_point(found))),
    enclosed=_enclosed_grad_min_sq,
    estimated=_estimated_grad_min_sq,
    audit=_audit_grad_min,
    is_listed_roughly=True,
    needs="f_star",
    is_shown=False,
)

CONSTANTS = [GRAD_STAR, GRAD_MIN]

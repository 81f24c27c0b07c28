"""A positive growth constant for a singular Hessian, by bounds of Hoffman's kind.

With d = x − x* and ‖d‖² = dᵀHd for the matrix H of `_stiffened`, 2(f(x) − f*) ≥ ‖d‖² on the set. The task is
a "stretch": a number s with dist(x, X*) ≤ s‖d‖. Then 1/s² is a valid α.
"""

import numpy as np
from flint import fmpq

from fwtheory.constants.certificate import multipliers
from fwtheory.constants.solution import Solution
from fwtheory.exact.arrays import ONE, ZERO, DiagonalMap, LinearMap, Matrix, exact, norm_sq, rational, zeros
from fwtheory.exact.linalg import null_space, product
from fwtheory.exact.polyhedra import Rows, maximise
from fwtheory.exact.real import enclose
from fwtheory.exact.short import round_down, sqrt_above
from fwtheory.exact.spectrum import least_eigenvalue, restricted
from fwtheory.sets.polytope import Polytope

_BITS = 8


def singular_bound(solution: Solution) -> fmpq:
    polytope, hessian = solution.problem.polytope, _stiffened(solution)
    curvature = restricted(hessian, polytope.directions)
    flat = null_space(curvature)
    if len(flat) == solution.optimal_set.dim:
        return 1 / _stretch_sq(solution, hessian, polytope)
    # A point with mass w off F* lies within wD of it, and that distance adds at most wD√(trace H) to ‖d‖.
    stretch = sqrt_above(_stretch_sq(solution, hessian, solution.face))
    detour = sqrt_above(polytope.diameter_sq) * (1 + stretch * sqrt_above(rational(hessian.trace())))
    return 1 / (stretch + detour * _mass_off_optimal_face(solution, curvature, flat)) ** 2


def _stiffened(solution: Solution) -> Matrix:
    """Counts the slope as curvature: it is Σ yᵢsᵢ for slacks sᵢ, and sᵢ ≥ sᵢ²/(the largest sᵢ)."""
    polytope, x, hessian = solution.problem.polytope, solution.central_optimum, solution.hessian
    found = multipliers(polytope, x, solution.gradient)
    assert found is not None
    active = np.flatnonzero(found)
    rows = polytope.inequalities.normals[active]
    widths = exact([row @ (x - polytope.lmo(row)) for row in rows])
    dense = DiagonalMap(hessian).dense() if hessian.ndim == 1 else hessian
    return dense + restricted(
        exact([round_down(weight, _BITS) for weight in 2 * found[active] / widths]), rows.T
    )


def _stretch_sq(solution: Solution, hessian: Matrix, face: Polytope) -> fmpq:
    """On a face along which H is flat in the directions of X* alone."""
    if face.dim == solution.optimal_set.dim:
        return ZERO
    least = enclose(least_eigenvalue(hessian, face.directions, positive=True))[0]
    if solution.unique:
        return 1 / least
    # Projecting x on the affine hull of X* moves it by some e, and may break a row a by e‖a‖. Mixing in a
    # share e‖a‖/slack of the central optimum mends that, and moves it along X* by at most that share of D.
    rows = zip(face.inequalities.normals, face.slacks(solution.central_optimum), strict=True)
    steepness = max(norm_sq(normal) / slack**2 for normal, slack in rows if slack)
    return rational((1 + face.diameter_sq * steepness) / least)


def _mass_off_optimal_face(solution: Solution, curvature: Matrix, flat: Matrix) -> fmpq:
    """An m such that every point of the set has mass at most m‖d‖ off F*.

    Some positive combination of the slacks that vanish on F* is constant along H's null space
    (Goldman and Tucker), so ‖d‖ bounds it.
    """
    polytope = solution.problem.polytope
    inward = -polytope.inequalities.normals[polytope.slacks(solution.central_optimum) == 0]
    slopes = product(polytope.directions, inward.T)
    along_flat, ones = product(flat, slopes), zeros(len(inward)) + ONE
    balance = Rows(along_flat, -(LinearMap(along_flat) @ ones))
    extra = maximise(-ones, Rows.none(len(ones)), balance, non_negative=True)
    assert extra is not None
    slope = LinearMap(slopes) @ (ones + extra)
    preimage = -null_space(np.column_stack([curvature, slope]))[-1, :-1]
    return sqrt_above(slope @ preimage) / rational(polytope.least_gap(LinearMap(inward.T) @ (ones + extra)))

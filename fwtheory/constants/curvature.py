"""How much f bends on the set: at most by the curvature constant C_f, and at least by σ."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING

import numpy as np
from flint import fmpq

from fwtheory.constants.refining import narrowing
from fwtheory.exact.arrays import HALF, ONE, ZERO, Matrix, Vector, exact, rational, to_flint
from fwtheory.exact.real import Number, Value, between, enclose
from fwtheory.exact.spectrum import largest_eigenvalue, least_eigenvalue
from fwtheory.objectives.base import Objective
from fwtheory.sets.closed_forms import longest_side_sq
from fwtheory.sets.polytope import Polytope

if TYPE_CHECKING:
    from fwtheory.constants.solution import Solution

# At each effort: the most vertices whose pairs are all compared for a quadratic, and for another f.
MOST_VERTICES = (64, 256, 1100, 2100)
MOST_SAMPLED = (0, 8, 24, 40)
_CLIMBS = 6
_STEPS = (ONE, HALF, fmpq(1, 2**20))


def curvature_constant(solution: Solution, least_beta: Callable[[], Value]) -> Value:
    polytope, f = solution.problem.polytope, solution.objective
    if not polytope.dim:
        return ZERO
    hessian = solution.form.upper_hessian()

    def enclosure(effort: int) -> Number:
        hi = _longest_chord_sq(polytope, hessian, effort)
        if hi is not None and f.is_quadratic:
            return hi
        pairs = _long_chords(solution, effort)
        if not f.is_quadratic and polytope.has_at_most(MOST_SAMPLED[effort]):
            pairs = itertools.chain(
                pairs, itertools.product([*polytope.vertices, solution.x_star], polytope.vertices)
            )
        by_beta = enclose(least_beta(), min(effort, 2))[1] * polytope.diameter_sq
        return between(max(_bend(f, *pair) for pair in pairs), by_beta if hi is None else min(hi, by_beta))

    return narrowing(enclosure)


def _longest_chord_sq(polytope: Polytope, hessian: Matrix, effort: int) -> fmpq | None:
    """The largest (u − v)ᵀH(u − v) on the set, where it is within reach."""
    if hessian.ndim == 1 and (hessian == hessian[0]).all():
        return rational(hessian[0] * polytope.diameter_sq)
    if (known := polytope.known_longest_chord_sq(hessian, MOST_VERTICES[effort] ** 2)) is not None:
        return known
    if not polytope.has_at_most(MOST_VERTICES[effort]):
        return None
    points = polytope.vertices
    images = to_flint(points * hessian) if hessian.ndim == 1 else to_flint(points) * to_flint(hessian)
    integers, scale = (images * to_flint(points).transpose()).numer_denom()
    return longest_side_sq(np.array(integers.tolist(), dtype=object)) / scale


def _long_chords(solution: Solution, effort: int) -> Iterator[tuple[Vector, Vector]]:
    """Pairs of vertices, each the ends of the set in the direction that bends the chord before it most."""
    polytope, f = solution.problem.polytope, solution.objective
    for seed in range(1 + 2 * effort):
        slope = exact(np.random.default_rng(seed).integers(-9, 10, polytope.ambient_dim))
        for _ in range(_CLIMBS if effort else 2):
            left, right = polytope.lmo(slope), polytope.lmo(-slope)
            yield left, right
            slope = f.curvature(left - right)


def _bend(f: Objective, x: Vector, target: Vector) -> fmpq:
    """The least C_f that some steps from x toward `target` allow."""
    if f.is_quadratic:
        return rational((target - x) @ f.curvature(target - x))
    value, slope = f.value(x), f.gradient(x) @ (target - x)
    return rational(max(2 * (f.value(x + s * (target - x)) - value - s * slope) / s**2 for s in _STEPS))


def least_curvature(solution: Solution, face: Polytope) -> Value:
    """The least eigenvalue of `solution.hessian` along a face."""
    if 0 < solution.objective.term_count < face.dim:
        return ZERO  # each term curves f in one direction
    if (known := _in_closed_form(solution.hessian, face, largest=False)) is not None:
        return known
    return least_eigenvalue(solution.hessian, face.directions)


def greatest_curvature(hessian: Matrix, polytope: Polytope) -> Value:
    """The greatest eigenvalue of a matrix, or of a diagonal, along the set."""
    if (known := _in_closed_form(hessian, polytope, largest=True)) is not None:
        return known
    return largest_eigenvalue(hessian, polytope.directions)


def _in_closed_form(hessian: Matrix, polytope: Polytope, *, largest: bool) -> Value | None:
    if hessian.ndim > 1:
        return None
    if (hessian == hessian[0]).all():
        return fmpq(hessian[0])
    return polytope.known_eigenvalue(hessian, largest=largest)


def float_curvature_constant(vertices: Matrix, hessian: Matrix) -> float:
    """An estimate, for a quadratic."""
    gram = (offsets := vertices - vertices[0]) @ hessian @ offsets.T
    return float((gram.diagonal()[:, None] + gram.diagonal() - 2 * gram).max())

"""D*²: the least squared diameter of a set of vertices whose hull holds every optimum."""

import itertools
import math
from typing import NamedTuple

import numpy as np
from flint import fmpq

from fwtheory.constants.covering import Covering
from fwtheory.constants.solution import Solution
from fwtheory.exact.arrays import (
    ZERO,
    Matrix,
    Vector,
    common_denominator,
    norm_sq,
    rational,
)
from fwtheory.sets.polytope import Polytope

# At each effort: the most vertices of F* that are searched, and the most hull tests in the search.
MOST_VERTICES = (16, 64, 512, 2048)
MOST_TESTS = (40, 2_000, 20_000, 200_000)


class Cover(NamedTuple):
    """D*² is in [lo, hi]. The hull of `vertices`, where they are known, holds X* and attains `hi`."""

    lo: fmpq
    hi: fmpq
    vertices: Matrix | None = None


def least_cover(solution: Solution, effort: int, known: Cover | None) -> Cover:
    """Improves on what is `known` from a lower effort."""
    face, optimal = solution.face, solution.optimal_set
    if face.has_at_most(face.dim + 1) or optimal is face:
        return Cover(face.diameter_sq, face.diameter_sq)
    lo, hi, vertices = known or _closed_form(solution)
    # Where a closed form has settled the value, a search adds only the vertices.
    if (lo == hi and (effort < 2 or vertices is not None)) or not _affordable(face, optimal, effort):
        return Cover(lo, hi, vertices)
    covering = Covering(face.vertices, optimal.vertices)
    found = covering.search(lo, MOST_TESTS[effort] // len(optimal.vertices))
    if found.lo < found.hi and effort and face.known_factors(solution.central_optimum) is None:
        spread = covering.least_variance(solution.central_optimum)
        found = found._replace(lo=max(found.lo, covering.next_distance(_from_variance(spread, face.dim))))
    if found.hi > hi:
        return Cover(max(lo, found.lo), hi, vertices)
    return Cover(found.lo, found.hi, face.vertices[found.members])


def _affordable(face: Polytope, optimal: Polytope, effort: int) -> bool:
    if optimal.is_kept_as_rows or not face.has_at_most(MOST_VERTICES[effort]):
        return False
    return face.vertex_count * optimal.vertex_count <= 5 * MOST_TESTS[effort]


def _from_variance(variance: fmpq, dim: int) -> fmpq:
    """Two draws from a decomposition are 2 · variance apart in mean square, and some coincide.

    By Carathéodory's theorem it needs only dim + 1 vertices, so at least 1/(dim + 1) of them do.
    """
    return 2 * variance * (dim + 1) / dim


def _closed_form(solution: Solution) -> Cover:
    face, x = solution.face, solution.central_optimum
    lo, hi = _from_variance(_least_variance(face, x), face.dim), face.diameter_sq
    if not solution.unique:
        left, right = solution.opposite_optima
        lo = max(lo, norm_sq(left - right) + _least_variance(face, left) + _least_variance(face, right))
    factors = face.known_factors(x)
    if factors is None:
        # Between vertices of zeros and ones, squared distances are whole numbers.
        return Cover(fmpq(lo.ceil()) if face.is_zero_one else lo, hi)
    steps, shares = factors
    scale = common_denominator(steps)
    lattice = fmpq(math.gcd(*(int((step * scale).p) for step in steps)), scale)
    if solution.unique:
        # Systematic sampling writes x with vertices that leave the nearest one in at most ⌈Σ shares⌉ factors.
        hi = rational(sum(sorted(steps)[-2 * int(shares.sum().ceil()) :]))
    return Cover(lattice * (lo / lattice).ceil(), hi)


def sampled_cover(face: Polytope, x: Vector) -> Matrix:
    """The vertices behind the closed form on a product: the moves off the nearest one are laid end to end,
    each as long as its share of x, and a vertex takes those that a comb of unit spacing meets.
    """
    nearest, moves = face.nep(x), face.moves_toward(x)
    marks = list(itertools.accumulate((share for _, share in moves), initial=ZERO))
    vertices = []
    for offset in {mark - mark.floor() for mark in marks}:
        vertex = nearest
        for (move, _), (begin, end) in zip(moves, itertools.pairwise(marks), strict=True):
            if (begin - offset).ceil() < end - offset:
                vertex = vertex + move
        vertices.append(vertex)
    return np.array(vertices)


def _least_variance(face: Polytope, x: Vector) -> fmpq:
    """At most the Σ λᵢ‖vᵢ − x‖² of any decomposition of x."""
    if (known := face.known_variance(x)) is not None:
        return known
    return rational(norm_sq(face.nep(x) - x))

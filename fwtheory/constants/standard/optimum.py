"""Constants of the optimum and of the optimal face F*."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

import numpy as np
from flint import fmpq

from fwtheory.constants.audit import Audit, confirm_least, corners, is_small
from fwtheory.constants.audit_optima import confirm_optimal, require
from fwtheory.constants.entry import Constant, Turn
from fwtheory.constants.inner_radius import float_inner_radius_sq, inner_radius_sq
from fwtheory.constants.refining import from_floats
from fwtheory.exact.arrays import ZERO, Vector
from fwtheory.exact.real import Number, ends
from fwtheory.runtime.errors import NotApplicable

if TYPE_CHECKING:
    from fwtheory.constants.core import Constants
    from fwtheory.constants.enclosed import EnclosedConstants
    from fwtheory.constants.estimates import Estimates


def _audit_f_star(audit: Audit) -> None:
    found = audit.found
    confirm_optimal(found, found.x_star, "x*")
    if not audit.f.is_convex:  # then that shows only a stationary point
        seen = [*corners(audit.polytope), *filter(audit.polytope.contains, audit.visited)]
        require(all(audit.f.value(x) >= found.f_star for x in seen), "f* is the least value")


F_STAR = Constant(
    "f_star",
    "f*",
    "the optimal value",
    suits_any_f=True,
    exact=lambda found: found.f_star,
    enclosed=lambda near: from_floats(*near.least_value),
    estimated=lambda rough: 0.0,
    audit=_audit_f_star,
    turn=Turn.WITH_THE_OPTIMUM,
    needs="x_star",
    is_listed_roughly=True,
)

FACE_DIM = Constant(
    "face_dim",
    "dim F*",
    "the dimension of the optimal face",
    name="dim_F",
    display="dim ℱ^*",
    is_count=True,
    exact=lambda found: found.face.dim,
    enclosed=lambda near: near.face.dim,
    estimated=lambda rough: rough.shape.face_dim,
    audit=Audit.optimal_face,
    turn=Turn.WITH_THE_OPTIMUM,
    needs="unique",
)


def _exact_delta(found: Constants) -> fmpq | None:
    if found.face.dim < found.exposed_face.dim:
        return ZERO
    return found.problem.polytope.least_gap(found.gradient)


def _enclosed_delta(near: EnclosedConstants) -> Number | None:
    if near.optimum.outward is None:
        raise near.missing("δ")
    if near.optimum.least_gap is None:
        return None
    return from_floats(*near.optimum.least_gap)


def _estimated_delta(rough: Estimates) -> float | None:
    if not rough.shape.heights:
        return None
    return rough.slope * min(rough.shape.heights)


def _audit_delta(audit: Audit) -> None:
    face, x_star, delta = audit.optimal_face(), audit.found.x_star, audit.found.delta
    gradient = audit.f.gradient(x_star)
    gaps = [gradient @ (vertex - x_star) for vertex in corners(audit.polytope) if not face.contains(vertex)]
    if delta is None or not gaps:
        is_whole_set = face.dim == audit.polytope.dim
        require((delta is None) == is_whole_set and not gaps, "δ is undefined")
    else:
        confirm_least(delta, min(gaps), "δ", saw_all=is_small(audit.polytope))


# It is 0 where strict complementarity fails, and None where F* is the whole set.
DELTA = Constant(
    "delta",
    "δ",
    "the constant of strict complementarity",
    name="delta",
    exact=_exact_delta,
    enclosed=_enclosed_delta,
    estimated=_estimated_delta,
    audit=_audit_delta,
    turn=Turn.WITH_THE_OPTIMUM,
    needs="face_dim",
    undefined="the optimal face is the whole set",
)


def only_optimum(found: Constants) -> Vector:
    if not found.unique:
        raise NotApplicable("x* is not unique")
    return found.x_star


def _enclosed_nonzeros(near: EnclosedConstants) -> int:
    optimum = near.optimum
    if optimum.outward is not None:
        x = np.where(optimum.outward, near.problem.polytope.lmo(optimum.gradient), optimum.x)
        if (np.abs(x[optimum.outward == 0]) > optimum.radius).all():
            return int(np.count_nonzero(x))
    raise near.missing("the number of non-zeros of x*")


NONZEROS = Constant(
    "nonzeros",
    "non-zeros of x*",
    "the number of non-zero coordinates of x*",
    name="nonzeros",
    is_count=True,
    exact=lambda found: len(only_optimum(found).nonzero()[0]),
    enclosed=_enclosed_nonzeros,
    estimated=lambda rough: 0,
    audit=Audit.optimal_face,
    turn=Turn.WITH_THE_OPTIMUM,
    needs="unique",
    is_shown=False,
)


def _exact_inner_radius_sq(found: Constants) -> fmpq:
    polytope = found.problem.polytope
    if not polytope.dim:
        raise NotApplicable("a ball about x* needs a dimension of 1 or more")
    if found.face.dim < polytope.dim:
        return ZERO
    if found.quick_alpha is None:  # f is constant, so any point may be x*
        return inner_radius_sq(polytope, polytope.inner_point)
    return inner_radius_sq(polytope, only_optimum(found))


def _enclosed_inner_radius_sq(near: EnclosedConstants) -> Number:
    optimum, feasible_set = near.optimum, near.problem.feasible_set
    if optimum.is_on_boundary:
        return ZERO
    # The surface of a strongly convex set is all extreme points.
    is_round = feasible_set.has_nep and not feasible_set.is_polytope and ends(feasible_set.modulus)[0]
    if optimum.radius == math.inf or not is_round:
        raise near.missing("the radius of a ball about x*")
    depth = float(np.linalg.norm(feasible_set.nep(optimum.x) - optimum.x))
    rounding = near.curvature.error * optimum.diameter
    if depth <= rounding and optimum.is_sharp:  # a point of the surface is optimal up to rounding
        return ZERO
    blur = optimum.radius + rounding
    return from_floats(max(depth - blur, 0.0) ** 2, (depth + blur) ** 2)


def _estimated_inner_radius_sq(rough: Estimates) -> float:
    if rough.shape.heights:
        return 0.0
    normals, offsets, _ = rough.shape.facets
    return float_inner_radius_sq(normals, offsets, 0 * rough.start)


INNER_RADIUS = Constant(
    "inner_radius_sq",
    "r²",
    "the radius of the largest ball about x* in the set, within its affine hull",
    name="r_inner",
    display="r",
    is_length=True,
    exact=_exact_inner_radius_sq,
    enclosed=_enclosed_inner_radius_sq,
    estimated=_estimated_inner_radius_sq,
    audit=Audit.optimal_face,
    turn=Turn.WITH_THE_DETAILS,
    needs="face_dim",
    is_shown=False,
)

CONSTANTS = [FACE_DIM, DELTA, NONZEROS, INNER_RADIUS]

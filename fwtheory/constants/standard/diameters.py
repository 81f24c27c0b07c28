"""The diameters of the set, of a cover of the optima, of the initial level set and of the optimal face."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

import numpy as np

from fwtheory.constants.audit import Audit, confirm_largest, corners, is_small, narrowest
from fwtheory.constants.audit_optima import brute_diameter_sq
from fwtheory.constants.d_star import sampled_cover
from fwtheory.constants.entry import Constant, Turn
from fwtheory.constants.level import level_diameter_sq
from fwtheory.constants.refining import narrowing, settled
from fwtheory.exact.arrays import ZERO, rational
from fwtheory.exact.real import Number, Value, between
from fwtheory.runtime.errors import NotApplicable, Undecided
from fwtheory.sets.base import FeasibleSet
from fwtheory.sets.polytope import Polytope

if TYPE_CHECKING:
    from fwtheory.constants.core import Constants
    from fwtheory.constants.enclosed import EnclosedConstants
    from fwtheory.constants.estimates import Estimates


def _confirm_diameter(value: Value, polytope: Polytope, name: str) -> None:
    confirm_largest(value, brute_diameter_sq(corners(polytope)), name, saw_all=is_small(polytope))


def _diameter_sq(feasible_set: FeasibleSet) -> Number:
    if feasible_set.is_polytope:
        return rational(feasible_set.diameter_sq)
    return between(*feasible_set.diameter_sq_range)


D_K = Constant(
    "diameter_sq",
    "D_K²",
    "the diameter of the set",
    name="D_K",
    display="D_𝒦",
    is_length=True,
    is_of_set=True,
    exact=lambda found: _diameter_sq(found.problem.feasible_set),
    enclosed=lambda near: between(*near.extremes.diameter_sq_range),
    estimated=lambda rough: rough.shape.diameter_sq,
    audit=lambda audit: _confirm_diameter(audit.found.diameter_sq, audit.polytope, "D_K"),
    turn=Turn.WITH_THE_SET,
    is_listed_roughly=True,
)


def _exact_d_star_sq(found: Constants) -> Value:
    def enclosure(effort: int) -> Number:
        cover = found.cover(effort)
        return between(cover.lo, cover.hi)

    return settled(enclosure)


def _estimated_d_star_sq(rough: Estimates) -> float:
    if rough.is_flat:
        return rough.shape.face_diameter_sq
    return rough.shape.cover_diameter_sq


def _audit_d_star(audit: Audit) -> None:
    lo, hi = narrowest(audit.found.d_star_sq)
    audit.optima.confirm_no_cover_below(lo)
    face = audit.found.face
    if hi >= face.diameter_sq:
        _confirm_diameter(face.diameter_sq, face, "the diameter of F*")
        return
    vertices = audit.found.cover.results[-1].vertices
    if vertices is None:
        vertices = sampled_cover(face, audit.optima.centre)
    audit.optima.confirm_cover(vertices, hi)


D_STAR = Constant(
    "d_star_sq",
    "D*²",
    "the least diameter of vertices whose hull holds the optimal set",
    name="D_star",
    display="D^*",
    is_length=True,
    exact=_exact_d_star_sq,
    enclosed=lambda near: near.at_most_diameter(2 * near.optimum.variance, near.optimum.face_diameter_sq),
    estimated=_estimated_d_star_sq,
    audit=_audit_d_star,
    turn=Turn.QUICK_SEARCH,
    needs="face_dim",
    is_listed_roughly=True,
)


def _exact_level_diameter_sq(found: Constants) -> Value:
    return narrowing(lambda effort: level_diameter_sq(found, found.quick_alpha or ZERO, effort))


def _enclosed_level_diameter_sq(near: EnclosedConstants) -> Number:
    points = np.array(near.level_points)
    lo = max(float(((points - point) ** 2).sum(axis=1).max()) for point in points) * (1 - 1e-9)
    growth = near.curvature.least
    if not growth:
        return near.at_most_diameter(lo, math.inf)
    # The level set lies within √(2h₁/σ) of the optimum.
    first_error = near.level + near.optimum.rounding - near.optimum.lowest
    return near.at_most_diameter(lo, 8 * first_error / growth)


def _audit_level_diameter(audit: Audit) -> None:
    points = [audit.optima.centre, *audit.points]
    height = audit.f.value(audit.found.problem.start)
    inside = np.array([x for x in points if audit.f.value(x) <= height])
    confirm_largest(audit.found.level_diameter_sq, brute_diameter_sq(inside), "D_L", saw_all=False)


D_L = Constant(
    "level_diameter_sq",
    "D_L²",
    "the diameter of the initial level set",
    name="D_L",
    is_length=True,
    exact=_exact_level_diameter_sq,
    enclosed=_enclosed_level_diameter_sq,
    estimated=lambda rough: rough.level_spread_sq(),
    audit=_audit_level_diameter,
    turn=Turn.SLOW_SEARCH,
    needs="face_dim",
    is_listed_roughly=True,
)


def _enclosed_face_diameter_sq(near: EnclosedConstants) -> Value:
    if not near.problem.feasible_set.is_polytope:
        raise near.missing("the optimal face")
    try:
        return near.face.diameter_sq
    except (Undecided, NotApplicable):
        # That enclosure reaches from below D* to above the diameter of F*.
        wider: Value = near.d_star_sq
        return wider


def _audit_face_diameter(audit: Audit) -> None:
    _confirm_diameter(audit.found.face_diameter_sq, audit.optimal_face(), "the diameter of F*")


D_F = Constant(
    "face_diameter_sq",
    "D_F²",
    "the diameter of the optimal face",
    name="D_F",
    display="D_{ℱ^*}",
    is_length=True,
    exact=lambda found: found.face.diameter_sq,
    enclosed=_enclosed_face_diameter_sq,
    estimated=lambda rough: rough.shape.face_diameter_sq,
    audit=_audit_face_diameter,
    turn=Turn.WITH_THE_OPTIMUM,
    needs="face_dim",
    is_listed_roughly=True,
)

CONSTANTS = [D_K, D_STAR, D_L, D_F]

"""The pyramidal width: the least distance from a proper face to the hull of the other vertices."""

import contextlib
import itertools
import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from flint import fmpq

from fwtheory.constants.refining import Stepwise, settled
from fwtheory.exact.arrays import ONE, ZERO, Matrix, Vector, norm_sq, rational, zeros
from fwtheory.exact.atoms import AtomHull
from fwtheory.exact.distances import unit_floats
from fwtheory.exact.faces import faces_of, masks, members
from fwtheory.exact.hulls import clearance, nearest_offset
from fwtheory.exact.qp import minimise_on_simplex
from fwtheory.exact.real import Value, between, ends
from fwtheory.runtime.errors import NotApplicable, Undecided
from fwtheory.runtime.progress import progress_bar
from fwtheory.sets.points import PointSet
from fwtheory.sets.polytope import Face, Polytope
from fwtheory.sets.rows import slack_table

# At each effort: the most vertices of a set that is searched, and the most faces that are measured.
MOST_VERTICES = (12, 40, 300, 800)
MOST_FACES = (600, 8_000, 40_000, 200_000)
_DIRECTIONS = 4
# Exceeds the error of `clearance` on differences of entries up to 1, for each coordinate squared.
_ROUNDING = 2.0**-49


class Narrowest(NamedTuple):
    """The squared width is in [lo, hi], and `face`, where it is known, attains `hi`."""

    lo: fmpq
    hi: fmpq
    face: Polytope | None = None


def width_sq(polytope: Polytope) -> Value:
    search = narrowest(polytope)
    return settled(lambda effort: between(*search(effort)[:2]))


@lru_cache(maxsize=64)
def narrowest(polytope: Polytope) -> Stepwise[Narrowest]:
    """Given an effort, the width and its face. Problems that share a polytope share the search."""
    if not polytope.dim:
        raise NotApplicable("the pyramidal width needs a dimension of 1 or more")

    def improve(effort: int, known: Narrowest | None) -> Narrowest:
        if known is None and (closed := polytope.known_width()):
            return Narrowest(closed[0], closed[0], closed[1])
        is_open = known is None or known.lo < known.hi
        # Facets that may be very many are left to the last effort.
        is_affordable = polytope.has_few_facets or effort >= (2 if polytope.dim <= 7 else 3)
        if is_open and is_affordable and polytope.has_at_most(MOST_VERTICES[effort]):
            with contextlib.suppress(Undecided):
                return _search(polytope, MOST_FACES[effort])
        return known or Narrowest(_floor(polytope), _ceiling(polytope))

    return Stepwise(improve)


def _floor(polytope: Polytope) -> fmpq:
    """At most dim rows define a face. Their sum is at most ψ√dim long, and leaves the others a slack ξ."""
    if known := polytope.known_conditioning():
        return known[0] ** 2 / (ends(known[1])[1] * polytope.dim)
    if not polytope.has_few_facets or not polytope.has_at_most(MOST_VERTICES[-1]):
        return ZERO
    slacks = slack_table(polytope.inequalities, polytope.vertices)
    rows = zip(polytope.inequalities.normals, slacks, strict=True)
    return rational(min(own[own > 0].min() ** 2 / norm_sq(normal) for normal, own in rows) / polytope.dim**2)


def _ceiling(polytope: Polytope) -> fmpq:
    """No extent of the set is less than the pyramidal width."""
    directions = polytope.directions[:_DIRECTIONS]
    return rational(min((u @ (polytope.lmo(-u) - polytope.lmo(u))) ** 2 / norm_sq(u) for u in directions))


def _search(polytope: Polytope, most_faces: int) -> Narrowest:
    """Floats prove a lower bound for each face. Those that may be the least are measured exactly."""
    vertices = polytope.vertices
    offsets = vertices - vertices[0]
    rounded, unit = unit_floats(offsets), np.abs(offsets).max()
    margin, floors = _ROUNDING * (polytope.ambient_dim + 2) ** 2, []
    faces = list(itertools.islice(faces_of(set(masks(polytope.incidence)), len(vertices)), 1, most_faces + 2))
    with progress_bar("measuring faces for the width", len(faces), "face") as bar:
        for face in faces:
            bar.update()
            differences = _differences(rounded, _inside(face, len(vertices)))
            floors.append((max(0.0, clearance(nearest_offset(differences), differences) - margin), face))
    best: tuple[fmpq, Vector] | None = None
    for floor, face in sorted(floors):
        if best is not None and (rational(floor) * unit) ** 2 >= best[0]:
            break
        inside = _inside(face, len(vertices))
        distance_sq = hull_distance_sq(vertices[inside], vertices[~inside])
        if best is None or distance_sq < best[0]:
            best = distance_sq, inside
    assert best is not None
    lo = best[0] if len(faces) <= most_faces else _floor(polytope)
    return Narrowest(lo, best[0], Face(polytope, best[1]))


def _inside(face: int, count: int) -> Vector:
    inside = np.zeros(count, dtype=bool)
    inside[members(face)] = True
    return inside


def _differences(points: Matrix, inside: Vector) -> Matrix:
    return (points[inside][:, None] - points[~inside]).reshape(-1, points.shape[1])


def hull_distance_sq(left: Matrix, right: Matrix) -> fmpq:
    """Between the hulls of two lists of rational points, by Wolfe's method on their differences."""
    ours, theirs, nearest = PointSet(left), PointSet(right), left[0] - right[0]
    hull, weights = AtomHull.of(nearest, lambda atom: atom), zeros(1) + ONE
    while (atom := ours.lmo(nearest) - theirs.lmo(-nearest)) @ nearest < norm_sq(nearest):
        hull = hull.including(atom)
        weights = minimise_on_simplex(hull.gram, zeros(len(hull.atoms)), hull.padded(weights))
        nearest = hull.combine(weights)
    return rational(norm_sq(nearest))


def float_width_sq(vertices: Matrix, incidence: Matrix) -> float:
    """An estimate. `incidence` says whether each facet (row) holds each vertex (column)."""
    faces = itertools.islice(faces_of(set(masks(incidence)), len(vertices)), 1, None)
    gaps = (
        nearest_offset(_differences(vertices, _inside(face, len(vertices))), rough=True) for face in faces
    )
    return float(min(map(norm_sq, gaps), default=math.nan))

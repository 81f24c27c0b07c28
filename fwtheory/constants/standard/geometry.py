"""How well the polytope and its optimal face are shaped: μ and the pyramidal width."""

from __future__ import annotations

import itertools
import math
from typing import TYPE_CHECKING

import numpy as np

from fwtheory.constants.audit import MOST_PAIRED, Audit, confirm_least, is_small, narrowest
from fwtheory.constants.audit_optima import require
from fwtheory.constants.conditioning import Conditioning
from fwtheory.constants.entry import Constant, Turn
from fwtheory.constants.width import width_sq
from fwtheory.exact.arrays import ZERO, floats, norm_sq, rational
from fwtheory.exact.linalg import rank
from fwtheory.exact.real import Number, Value, between, enclose
from fwtheory.runtime.errors import NotApplicable, Undecided
from fwtheory.sets.polytope import Hull, Polytope

if TYPE_CHECKING:
    from fwtheory.constants.core import Constants
    from fwtheory.constants.enclosed import EnclosedConstants

_MOST_ROW_CHOICES = 500
# How closely a spectral norm in floats must agree with the exact one.
_AGREEMENT = 1e-9


def _exact_mu_sq(found: Conditioning | None, what: str) -> Value:
    if found is None:
        raise NotApplicable(f"μ is undefined, since {what} is a single point")
    return found.mu_sq


def _mu_sq_in_closed_form(near: EnclosedConstants, polytope: Polytope) -> Number:
    known = polytope.known_conditioning()
    if known is None:
        raise near.missing("μ")
    xi, psi_sq = known
    return psi_sq * (1 / xi**2)


def _confirm_mu(value: Value, polytope: Polytope) -> None:
    """Tries every choice of independent rows."""
    if not is_small(polytope):
        return
    try:
        normals, offsets = polytope.inequalities
    except Undecided:  # then μ came from a closed form
        return
    if math.comb(len(offsets), polytope.dim) > _MOST_ROW_CHOICES:
        return
    slacks, unit = offsets - polytope.vertices @ normals.T, np.abs(normals).max()
    choices = (normals[list(rows)] for rows in itertools.combinations(range(len(offsets)), polytope.dim))
    psi = max(np.linalg.norm(floats(rows / unit), 2) for rows in choices if rank(rows) == polytope.dim)
    seen = (rational(psi) * unit / slacks[slacks > 0].min()) ** 2
    lo, hi = narrowest(value)
    margin = rational(_AGREEMENT) * seen
    require(lo - margin <= seen <= hi + margin, "μ has the value found")


MU = Constant(
    "mu_sq",
    "μ²",
    "ψ/ξ of the whole polytope",
    name="mu",
    display="mu_𝒦",
    is_length=True,
    is_of_set=True,
    exact=lambda found: _exact_mu_sq(found.polytope_conditioning, "the set"),
    enclosed=lambda near: _mu_sq_in_closed_form(near, near.problem.polytope),
    estimated=lambda rough: rough.shape.mu_sq,
    audit=lambda audit: _confirm_mu(audit.found.mu_sq, audit.polytope),
    turn=Turn.NEVER,
)


def _enclosed_mu_face_sq(near: EnclosedConstants) -> Number:
    if not near.face.dim:
        raise NotApplicable("μ is undefined, since the optimal face is a single point")
    return _mu_sq_in_closed_form(near, near.face)


MU_FACE = Constant(
    "mu_face_sq",
    "μ_F²",
    "ψ/ξ of the optimal face",
    name="mu_face",
    display="mu_{ℱ^*}",
    is_length=True,
    exact=lambda found: _exact_mu_sq(found.face_conditioning, "the optimal face"),
    enclosed=_enclosed_mu_face_sq,
    estimated=lambda rough: rough.shape.mu_face_sq,
    audit=lambda audit: _confirm_mu(audit.found.mu_face_sq, audit.optimal_face()),
    turn=Turn.NEVER,
)


def _exact_kappa(found: Constants) -> Value:
    if found.face_conditioning is None:
        return ZERO
    kappa: Value = found.face_conditioning.mu_sq * (2 * found.face.dim / found.alpha)
    return kappa


KAPPA = Constant("kappa", "κ", "2μ² dim F*/α, with the μ of F*", exact=_exact_kappa, turn=Turn.NEVER)


def _enclosed_width_sq(near: EnclosedConstants) -> Number:
    polytope = near.problem.polytope
    if not (polytope.known_width() or polytope.known_conditioning()):
        raise near.missing("the pyramidal width")
    return between(*enclose(width_sq(polytope)))


def _audit_width(audit: Audit) -> None:
    """Measures every face."""
    if not audit.polytope.has_at_most(MOST_PAIRED) or not audit.polytope.dim:
        return
    vertices = audit.polytope.vertices
    faces = {frozenset(range(len(vertices)))}
    for tight in Hull(vertices).incidence:
        faces |= {face & frozenset(np.flatnonzero(tight).tolist()) for face in faces}
    distances = []
    for face in faces:
        if 0 < len(face) < len(vertices):
            others = np.delete(vertices, list(face), axis=0)
            differences = np.vstack([vertices[index] - others for index in face])
            distances.append(norm_sq(Hull(differences).project(0 * vertices[0])))
    confirm_least(audit.found.width_sq, min(distances), "the pyramidal width", saw_all=True)


# The least distance from a proper face to the hull of the other vertices.
WIDTH = Constant(
    "width_sq",
    "width²",
    "the pyramidal width of the set",
    name="width",
    display="Phi",
    is_length=True,
    is_of_set=True,
    exact=lambda found: width_sq(found.problem.polytope),
    enclosed=_enclosed_width_sq,
    estimated=lambda rough: rough.shape.width_sq,
    audit=_audit_width,
    turn=Turn.SET_SEARCH,
)

VERTEX_COUNT = Constant(
    "vertex_count",
    "vertices",
    "the number of vertices of the set",
    name="n_vertices",
    is_count=True,
    is_of_set=True,
    exact=lambda found: found.problem.polytope.vertex_count,
    enclosed=lambda near: near.problem.polytope.vertex_count,
    estimated=lambda rough: len(rough.shape.rows),
    turn=Turn.NEVER,
    is_shown=False,
)

CONSTANTS = [MU, MU_FACE, KAPPA, WIDTH, VERTEX_COUNT]

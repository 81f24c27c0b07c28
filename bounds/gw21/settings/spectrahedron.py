"""Extreme points τ u uᵀ of a spectrahedron, which a case brings beside its polytope."""

import itertools

import numpy as np
from flint import fmpq

from fwtheory.claims.frames import Step
from fwtheory.exact.arrays import ZERO, Vector, norm_sq
from fwtheory.runtime.errors import NotApplicable


def _pairs(step: Step) -> list[tuple[Vector, Vector]]:
    """The input `directions` holds the u_i at any lengths, which keeps each u_i u_iᵀ rational."""
    rows = np.array(step.run.case.inputs.get("directions", [[fmpq(1)]]), dtype=object)
    if rows.ndim != 2 or not all(isinstance(entry, fmpq) for entry in rows.flat) or not all(map(any, rows)):
        raise NotApplicable("it needs the directions to be non-zero vectors of one length")
    return list(itertools.combinations(rows, 2))


def largest_sine_sq(step: Step) -> fmpq:
    return max((1 - (u @ v) ** 2 / (norm_sq(u) * norm_sq(v)) for u, v in _pairs(step)), default=ZERO)


def atom_diameter_sq(step: Step) -> fmpq:
    def atom(u: Vector) -> Vector:
        return np.outer(u, u).ravel() * step["trace"] / norm_sq(u)

    return max((norm_sq(atom(u) - atom(v)) for u, v in _pairs(step)), default=ZERO)

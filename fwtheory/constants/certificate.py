"""Karush-Kuhn-Tucker multipliers, with which a reader can confirm an optimum by hand."""

import numpy as np

from fwtheory.exact.arrays import ONE, LinearMap, Vector, zeros
from fwtheory.exact.linalg import product
from fwtheory.exact.polyhedra import Rows, maximise
from fwtheory.sets.polytope import Polytope


def multipliers(polytope: Polytope, x: Vector, gradient: Vector) -> Vector | None:
    """One y ≥ 0 for each inequality, zero unless it is tight at x, with gradient + Aᵀy normal to the hull.

    None where there are none, which is where x is not optimal.
    """
    slacks = polytope.slacks(x)
    found = polytope.known_multipliers(gradient)
    if found is None:
        found, tight = zeros(len(slacks)), np.flatnonzero(slacks == 0)
        slopes = LinearMap(polytope.directions) @ gradient
        if not slopes.any():
            return found
        balance = Rows(product(polytope.directions, polytope.inequalities.normals[tight].T), -slopes)
        least = maximise(zeros(len(tight)) - ONE, Rows.none(len(tight)), balance, non_negative=True)
        if least is None:
            return None
        found[tight] = least
    return found if found @ slacks == 0 else None

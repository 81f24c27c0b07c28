"""The radius of the largest ball about a point that stays in the set, within its affine hull."""

import numpy as np
from flint import fmpq

from fwtheory.exact.arrays import Matrix, Vector, from_flint, rational, to_flint
from fwtheory.sets.polytope import Polytope


def inner_radius_sq(polytope: Polytope, x: Vector) -> fmpq:
    if (known := polytope.known_inner_radius_sq(x)) is not None:
        return known
    normals, across = polytope.inequalities.normals, to_flint(polytope.equalities.normals)
    lengths_sq = (normals**2).sum(axis=1)
    if across.nrows():  # only the part of a normal within the affine hull counts
        overlaps = across * to_flint(normals).transpose()
        shares = (across * across.transpose()).solve(overlaps)
        lengths_sq = lengths_sq - (from_flint(overlaps) * from_flint(shares)).sum(axis=0)
    return rational((polytope.slacks(x) ** 2 / lengths_sq).min())


def float_inner_radius_sq(normals: Matrix, offsets: Vector, x: Vector) -> float:
    """An estimate, for the set `normals @ x <= offsets` of full dimension."""
    return max(0.0, float(((offsets - normals @ x) / np.linalg.norm(normals, axis=1)).min())) ** 2

"""Decides exactly whether σ is 0, which no enclosure from floats or from samples can."""

import numpy as np

from fwtheory.exact.arrays import DiagonalMap, exact
from fwtheory.exact.linalg import rank
from fwtheory.problem import Problem

# Beyond this many coordinates an exact rank takes long.
_MOST_FOR_RANK = 500


def is_flat(problem: Problem) -> bool | None:
    """Whether f is linear along some segment of the set. None where that is not found out."""
    f, feasible_set = problem.objective, problem.feasible_set
    size = feasible_set.ambient_dim
    bending = f.bending
    if bending is None:
        return None
    most_rank = f.term_count or size
    if isinstance(bending, DiagonalMap):
        most_rank = int(np.count_nonzero(bending.entries))
        if most_rank == size:
            return False
    if most_rank < feasible_set.dim:
        return True
    if size > _MOST_FOR_RANK or f.is_sparse:
        return None
    if feasible_set.is_polytope:
        equations = problem.polytope.equalities.normals
    else:
        equations = feasible_set.float_equations()
    if rank(exact(np.vstack([bending.dense(), equations]))) < size:
        return True
    # A Huber loss is also flat beyond its kinks, and a large Q is semidefinite only up to rounding.
    is_rounded_form = f.is_large and not f.term_count
    if is_rounded_form or not f.grows_on_polytopes:
        return None
    return False

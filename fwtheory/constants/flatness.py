"""Decides exactly whether σ is 0, which no enclosure from floats or from samples can."""

import itertools
import math
from collections.abc import Iterator

import numpy as np

from fwtheory.constants.enclosed_curvature import equations_of
from fwtheory.constants.spectrum import least_eigenvalue
from fwtheory.exact.arrays import DiagonalMap, Matrix, exact, from_flint, identity, to_flint, zeros
from fwtheory.exact.linalg import product, rank
from fwtheory.exact.polyhedra import Rows, maximise
from fwtheory.exact.real import Real, Value, between, enclose, minimum
from fwtheory.objectives.huber import Huber
from fwtheory.objectives.interpolating import Bowls, Interpolating
from fwtheory.objectives.logistic import Logistic
from fwtheory.objectives.maps import shape_of
from fwtheory.objectives.quadratic import LeastSquares, Quadratic
from fwtheory.problem import Problem
from fwtheory.sets.polytope import Polytope

# Beyond this many coordinates an exact rank takes long.
_MOST_FOR_RANK = 500


def is_flat(problem: Problem) -> bool | None:
    """Whether f is linear along some segment of the set. None where that is not found out."""
    f, feasible_set = problem.objective, problem.feasible_set
    size = feasible_set.ambient_dim
    if isinstance(f, LeastSquares | Huber | Logistic):
        bending, most_rank = f.matrix, shape_of(f.matrix)[0]
    elif isinstance(f, Quadratic):
        bending, most_rank = f.hessian, size
    else:
        return None
    if isinstance(bending, DiagonalMap):
        most_rank = int(np.count_nonzero(bending.entries))
        if most_rank == size:
            return False
    if most_rank < feasible_set.dim:
        return True
    if size > _MOST_FOR_RANK:
        return None
    is_polytope = isinstance(feasible_set, Polytope)
    equations = problem.polytope.equalities.normals if is_polytope else equations_of(feasible_set)
    if rank(exact(np.vstack([bending.dense(), equations]))) < size:
        return True
    # A Huber loss is also flat beyond its kinks, and a large Q is semidefinite only up to rounding.
    is_rounded_form = f.is_large and not isinstance(f, LeastSquares | Logistic)
    return None if isinstance(f, Huber) or is_rounded_form else False


def interpolating_convexity(polytope: Polytope, f: Interpolating, most_cells: int) -> Value | None:
    """σ, as the least over the cells on which f is quadratic. None where they may be too many."""
    count, largest = len(f.points), min(len(f.points), polytope.ambient_dim + 1)
    if sum(math.comb(count, size) for size in range(1, largest + 1)) > most_cells:
        return None
    values = []
    for along in _flat_projectors(polytope, f.bowls, largest):
        hessian = identity(len(along)) * f.smoothness - along * f.bowls.bend
        values.append(least_eigenvalue(hessian, polytope.directions))
        if enclose(values[-1])[1] == f.convexity:
            return f.convexity
    return Real(lambda effort: minimum(*(between(*enclose(value, effort)) for value in values)))


def _flat_projectors(polytope: Polytope, bowls: Bowls, largest: int) -> Iterator[Matrix]:
    """A cell is where certain bowls make up f, which then has its least curvature along their centres.

    For each cell that fills a part of the set, this gives the projector onto those directions.
    """
    for size in range(largest, 0, -1):
        for base, *others in itertools.combinations(range(len(bowls.floors)), size):
            centres, floors = bowls.centres - bowls.centres[base], bowls.floors - bowls.floors[base]
            edges = centres[others]
            if rank(edges) < len(others):
                continue
            inverse = from_flint(to_flint(product(edges, edges.T)).inv())
            offsets = (polytope.vertices - bowls.centres[base]).T
            # Each column extends the cell's formulas to one vertex. Within the cell, no row is negative.
            weights = product(inverse, product(edges, offsets) - floors[others, None] / bowls.bend)
            slopes = bowls.bend * (offsets - product(edges.T, weights))
            heights = floors[:, None] - product(centres, slopes)
            if _has_interior(np.vstack([weights, 1 - weights.sum(axis=0), heights])):
                yield product(edges.T, product(inverse, edges))


def _has_interior(slacks: Matrix) -> bool:
    """Whether affine functions, given by their values at the vertices, are all ≥ 0 on an open part of it."""
    slacks = exact(slacks[(slacks != 0).any(axis=1)])
    if not (slacks > 0).any(axis=1).all():
        return False
    # Some multiple of a mixture of the vertices then has every slack at 1 or more.
    rows = Rows(-slacks, zeros(len(slacks)) - 1)
    return maximise(zeros(slacks.shape[1]), rows, non_negative=True) is not None

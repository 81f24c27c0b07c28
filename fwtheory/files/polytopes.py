"""Builds a polytope from a user's points or rows, and refuses one that is too large to enumerate."""

import math
from typing import Any

import numpy as np
import ppl

from fwtheory.errors import InputError
from fwtheory.exact.arrays import ONE, Matrix, Vector, common_denominator, zeros
from fwtheory.exact.linalg import rank
from fwtheory.exact.polyhedra import Rows
from fwtheory.files.limits import MOST_DENSE_COORDINATES, MOST_ROWS, MOST_VERTICES_OR_FACETS
from fwtheory.sets.polytope import Hull, Polytope

_ADVICE = "name a family instead, such as hypercube, box or simplex"


def polytope_of_points(points: Matrix, where: str) -> Polytope:
    _check_shape(points, where)
    cone = np.hstack([zeros((len(points), 1)) + ONE, points])
    if _too_many_rays(cone, cone[:0]):
        raise InputError(
            f"{where}: listing the facets passes the limit of {MOST_VERTICES_OR_FACETS}; {_ADVICE}"
        )
    return Hull.of_points(points)


def polytope_of_rows(inequalities: Rows, equalities: Rows, where: str) -> Polytope:
    _check_shape(np.vstack([inequalities.normals, equalities.normals]), where)
    upper, equal = (np.hstack([rows.offsets[:, None], -rows.normals]) for rows in (inequalities, equalities))
    if _too_many_rays(upper, equal):
        raise InputError(
            f"{where}: listing the vertices passes the limit of {MOST_VERTICES_OR_FACETS}; {_ADVICE}"
        )
    try:
        return Hull.of_rows(inequalities, equalities)
    except InputError as error:
        raise InputError(f"{where}: {error}") from None


def _check_shape(table: Matrix, where: str) -> None:
    if len(table) > MOST_ROWS:
        raise InputError(f"{where}: has {len(table)} rows, and the limit is {MOST_ROWS}")
    if table.shape[1] > MOST_DENSE_COORDINATES:
        raise InputError(
            f"{where}: has {table.shape[1]} coordinates, and the limit is {MOST_DENSE_COORDINATES}; {_ADVICE}"
        )


def _too_many_rays(inequalities: Matrix, equalities: Matrix) -> bool:
    """Whether the cone {y: inequalities @ y ≥ 0, equalities @ y = 0} outgrows the limit, row by row.

    PPL cannot be told to stop, so a set that might be too large is first built under watch.
    """
    dim = rank(np.vstack([inequalities, equalities])) - rank(equalities) - 1
    # Few polytopes come near McMullen's bound, and one a few times over the limit still ends soon.
    if _most_vertices(len(inequalities) + 1, dim) <= 4 * MOST_VERTICES_OR_FACETS:
        return False
    cone = ppl.C_Polyhedron(inequalities.shape[1], "universe")
    for row in equalities:
        cone.add_constraint(_expression(row) == 0)
    for row in sorted(inequalities.tolist()):
        cone.add_constraint(_expression(row) >= 0)
        if len(cone.minimized_generators()) > MOST_VERTICES_OR_FACETS + 1:  # one generator is the apex
            return True
    return False


def _most_vertices(facets: int, dim: int) -> int:
    if dim < 2:
        return 2
    return math.comb(facets - (dim + 1) // 2, dim // 2) + math.comb(facets - dim // 2 - 1, (dim - 1) // 2)


def _expression(row: Vector) -> Any:
    scale = common_denominator(row)
    return ppl.Linear_Expression([int((entry * scale).p) for entry in row], 0)

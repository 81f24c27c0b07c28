"""Builds a polytope from a user's points or rows, within the limits on their number."""

import numpy as np

from fwtheory.exact.arrays import Matrix
from fwtheory.exact.polyhedra import Rows
from fwtheory.files.limits import MOST_DENSE_COORDINATES, MOST_ROWS
from fwtheory.files.text import located
from fwtheory.sets.polytope import Hull, Polytope
from fwtheory.support.errors import InputError


def polytope_of_points(points: Matrix, where: str) -> Polytope:
    with located(where):
        _check_shape(points)
        return Hull.of_points(points)


def polytope_of_rows(inequalities: Rows, equalities: Rows, where: str) -> Polytope:
    with located(where):
        _check_shape(np.vstack([inequalities.normals, equalities.normals]))
        return Hull.of_rows(inequalities, equalities)


def _check_shape(table: Matrix) -> None:
    if len(table) > MOST_ROWS:
        raise InputError(f"has {len(table)} rows, and the limit is {MOST_ROWS}")
    if table.shape[1] > MOST_DENSE_COORDINATES:
        raise InputError(
            f"has {table.shape[1]} coordinates, and only a family may pass {MOST_DENSE_COORDINATES}"
        )

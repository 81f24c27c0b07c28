"""Builds a polytope from a user's points or rows, within the limits on their number."""

import numpy as np

from fwtheory.exact.arrays import Matrix
from fwtheory.exact.polyhedra import Rows
from fwtheory.files.limits import MOST_DENSE_COORDINATES, MOST_ROWS
from fwtheory.files.mending.flatness import warn_if_flat_hull
from fwtheory.files.mending.system import consistent, with_a_point
from fwtheory.files.text import located
from fwtheory.sets.polytope import Hull, Polytope
from fwtheory.support.errors import InputError


def polytope_of_points(points: Matrix, where: str, notes: list[str]) -> Polytope:
    with located(where):
        _check_shape(points)
        hull = Hull.of_points(points)
    warn_if_flat_hull(hull, points, notes)
    return hull


def polytope_of_rows(
    inequalities: Rows, equalities: Rows, where: str, notes: list[str], *, has_decimals: bool
) -> Polytope:
    given = inequalities.joined(equalities)
    with located(where):
        _check_shape(given.normals)
        equalities = consistent(equalities, notes) if has_decimals else equalities
        try:
            hull = Hull.of_rows(inequalities, equalities)
        except InputError as error:
            if "is empty" not in str(error):
                raise
            hull = Hull.of_rows(*with_a_point(inequalities, equalities, notes))
    warn_if_flat_hull(hull, np.column_stack(given), notes)
    return hull


def _check_shape(table: Matrix) -> None:
    if len(table) > MOST_ROWS:
        raise InputError(f"has {len(table)} rows, and the limit is {MOST_ROWS}")
    if table.shape[1] > MOST_DENSE_COORDINATES:
        raise InputError(
            f"has {table.shape[1]} coordinates, and only a family may pass {MOST_DENSE_COORDINATES}"
        )

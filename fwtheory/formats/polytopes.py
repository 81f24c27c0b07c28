"""Builds a polytope from a user's points or rows, within the limits on their number."""

import numpy as np

from fwtheory.exact.arrays import Matrix
from fwtheory.exact.polyhedra import MOST_LISTED, Rows, most_faces
from fwtheory.formats.limits import MOST_DENSE_COORDINATES, MOST_ROWS
from fwtheory.formats.mending.flatness import warn_if_flat_hull
from fwtheory.formats.mending.system import consistent, with_a_point
from fwtheory.formats.text import located
from fwtheory.runtime.errors import InputError
from fwtheory.sets.by_rows import RowPolytope
from fwtheory.sets.polytope import Hull, Polytope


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
            hull = _of_rows(inequalities, equalities)
        except InputError as error:
            if "is empty" not in str(error):
                raise
            hull = _of_rows(*with_a_point(inequalities, equalities, notes))
    if hull.is_listed:
        warn_if_flat_hull(hull, np.column_stack(given), notes)
    return hull


def _of_rows(inequalities: Rows, equalities: Rows) -> Hull | RowPolytope:
    """Finding out that the vertices are too many to list can take long, so a sample comes first."""
    count, dim = inequalities.normals.shape
    unlisted = None
    if most_faces(count, max(dim - len(equalities.offsets), 0)) > MOST_LISTED:
        try:
            unlisted = RowPolytope(inequalities, equalities)
        except InputError as error:
            if "is empty" in str(error):  # the one fault that it finds exactly
                raise
    if unlisted and unlisted.seems_to_have_many_vertices():
        return unlisted
    try:
        return Hull.of_rows(inequalities, equalities)
    except InputError as error:
        if "passes the limit" not in str(error):
            raise
        return unlisted or RowPolytope(inequalities, equalities)


def _check_shape(table: Matrix) -> None:
    if len(table) > MOST_ROWS:
        raise InputError(f"has {len(table)} rows, and the limit is {MOST_ROWS}")
    if table.shape[1] > MOST_DENSE_COORDINATES:
        raise InputError(
            f"has {table.shape[1]} coordinates, and only a family may pass {MOST_DENSE_COORDINATES}"
        )

"""Builds a polytope from a user's points or rows, within the limits on their number."""

import numpy as np

from fwtheory.exact.arrays import Matrix, floats
from fwtheory.exact.polyhedra import Rows
from fwtheory.files.limits import MOST_DENSE_COORDINATES, MOST_ROWS
from fwtheory.files.rounding import DOUBLE_ERROR, is_rounded, radii_of, sample_of
from fwtheory.files.systems import consistent, with_a_point
from fwtheory.files.text import located
from fwtheory.sets.polytope import Hull, Polytope
from fwtheory.support.errors import InputError


def polytope_of_points(points: Matrix, where: str, notes: list[str]) -> Polytope:
    with located(where):
        _check_shape(points)
        hull = Hull.of_points(points)
    _warn_if_flat(hull, points, notes)
    return hull


def polytope_of_rows(inequalities: Rows, equalities: Rows, where: str, notes: list[str]) -> Polytope:
    given = inequalities.joined(equalities)
    with located(where):
        _check_shape(given.normals)
        equalities = consistent(equalities, notes)
        try:
            hull = Hull.of_rows(inequalities, equalities)
        except InputError as error:
            if "is empty" not in str(error):
                raise
            hull = Hull.of_rows(*with_a_point(inequalities, equalities, notes))
    _warn_if_flat(hull, np.column_stack(given), notes)
    return hull


def flat_warning(dim: int, apparent: int) -> str:
    shape = {0: "are one point", 1: "lie on a line", 2: "lie in a plane"}.get(
        apparent, f"span {apparent} dimensions"
    )
    return (
        f"the set is flat up to rounding: its points nearly {shape}, but as written it has dimension {dim},"
        ' which can make μ and ψ huge; to have it flat, give exact numbers such as "1/3", or equalities'
    )


def _warn_if_flat(hull: Hull, given: Matrix, notes: list[str]) -> None:
    if all(number.q == 1 for number in given.flat) or abs(hull.vertices).max() > 10**100:
        return
    points = floats(hull.vertices)
    rounding = DOUBLE_ERROR * abs(points).max() * np.sqrt(len(points))
    if given.shape[1] == points.shape[1] and any(map(is_rounded, sample_of(given.ravel()))):
        rounding += np.linalg.norm(radii_of(points))
    apparent = int((np.linalg.svd(points - points.mean(axis=0), compute_uv=False) > rounding).sum())
    if apparent < min(len(points) - 1, points.shape[1]) and apparent < hull.dim:
        notes.append(flat_warning(hull.dim, apparent))


def _check_shape(table: Matrix) -> None:
    if len(table) > MOST_ROWS:
        raise InputError(f"has {len(table)} rows, and the limit is {MOST_ROWS}")
    if table.shape[1] > MOST_DENSE_COORDINATES:
        raise InputError(
            f"has {table.shape[1]} coordinates, and only a family may pass {MOST_DENSE_COORDINATES}"
        )

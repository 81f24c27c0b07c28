"""Builds a polytope from a user's points or rows, within the limits."""

from fwtheory.errors import InputError
from fwtheory.exact.arrays import Matrix
from fwtheory.exact.polyhedra import Rows
from fwtheory.sets.polytope import Hull, Polytope


def polytope_of_points(points: Matrix, where: str) -> Polytope:
    return Hull.of_points(points)


def polytope_of_rows(inequalities: Rows, equalities: Rows, where: str) -> Polytope:
    try:
        return Hull.of_rows(inequalities, equalities)
    except InputError as error:
        raise InputError(f"{where}: {error}") from None

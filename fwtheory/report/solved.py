"""A saved case that is small enough to draw and to check by hand, with its optimum."""

from typing import Any, NamedTuple

from fwtheory.constants import Constants
from fwtheory.exact.arrays import Matrix, Vector
from fwtheory.formats.numbers import parse_matrix
from fwtheory.formats.problem import parse_problem
from fwtheory.problem import Problem
from fwtheory.report.saved import entries, mapping
from fwtheory.runtime.errors import InputError, NotApplicable, Undecided

LARGEST_DIMENSION = 6
_MOST_ROWS, _LONGEST_TEXT = 100, 20_000
_EFFORT_FOR_VERTICES = 2


class Solved(NamedTuple):
    """All is exact. The faces are given by their vertices. `first` is the t of the first iterate.

    cover: where the case is about D*, and that is less than the face's diameter, the vertices that attain it.
    """

    problem: Problem
    iterates: Matrix
    first: int
    x_star: Vector
    f_star: Any
    optimal_face: Matrix
    optima: Matrix
    cover: Matrix | None = None


def solved(case: dict[str, Any]) -> Solved | None:
    """None unless the case holds a readable, small problem on a polytope."""
    data = mapping(case.get("problem"))
    dimension, rows = len(entries(data.get("start"))), mapping(data.get("set")).values()
    if not 0 < dimension <= LARGEST_DIMENSION or any(len(entries(each)) > _MOST_ROWS for each in rows):
        return None
    if len(str(data)) > _LONGEST_TEXT or _names_a_file(data):
        return None
    try:
        problem = parse_problem(data, "problem")
        iterates = parse_matrix(entries(case.get("iterates"))[:1000] or [problem.start], "iterates")
        constants = Constants(problem)
        first = case["first"] if isinstance(case.get("first"), int) else 1
        faces = constants.face.vertices, constants.optimal_set.vertices
        found = Solved(problem, iterates, first, constants.x_star, constants.f_star, *faces)
        if "D_star" in mapping(mapping(case.get("violation")).get("values")):
            cover = constants.cover(_EFFORT_FOR_VERTICES)
            if cover.lo == cover.hi < constants.face.diameter_sq:
                found = found._replace(cover=cover.vertices)
    except (InputError, NotApplicable, Undecided, OverflowError):
        return None
    return found if iterates.shape[1] == dimension else None


def _names_a_file(data: dict[str, Any]) -> bool:
    """A report reads no file but its results."""
    return any(
        key == "file" or _names_a_file(mapping(value)) or (isinstance(value, str) and "." in value)
        for key, value in data.items()
    )

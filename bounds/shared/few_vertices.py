"""For the settings that go through every vertex at every step."""

from fwtheory.exact.arrays import Matrix
from fwtheory.problem import Problem
from fwtheory.runtime.errors import NotApplicable

MOST_VERTICES = 128


def few_vertices(problem: Problem) -> Matrix:
    if problem.polytope.vertex_count > MOST_VERTICES:
        raise NotApplicable(f"it needs a polytope with at most {MOST_VERTICES} vertices")
    return problem.polytope.vertices

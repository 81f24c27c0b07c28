"""D_L²: the squared diameter of the level set {x in K: f(x) ≤ f(x₁)}."""

import numpy as np
from flint import fmpq

from fwtheory.constants.solution import Solution
from fwtheory.exact.distances import farthest_pair
from fwtheory.exact.real import Number, between


def level_diameter_sq(solution: Solution, alpha: fmpq, effort: int) -> Number:
    polytope, f, start = solution.problem.polytope, solution.objective, solution.problem.start
    points = [start, solution.x_star]
    if polytope.vertex_count <= 64:
        points += [v for v in polytope.vertices if f.value(v) <= f.value(start)]
    return between(farthest_pair(np.array(points))[0], polytope.diameter_sq)

import numpy as np
import pytest
from flint import fmpq

from fwtheory.claims.case import Case
from fwtheory.claims.validation import validated
from fwtheory.constants import Constants
from fwtheory.exact.arrays import exact
from fwtheory.objectives.huber import Huber
from fwtheory.objectives.quadratic import Quadratic
from fwtheory.problem import Problem
from fwtheory.search.shrinking import shrink
from fwtheory.sets.box import hypercube
from fwtheory.sets.polytope import Hull
from fwtheory.sets.simplices import simplex
from fwtheory.strategies.draft import Draft


def case_on(polytope):
    random, dim = np.random.default_rng(0), polytope.ambient_dim
    factor = random.integers(-3, 4, (dim, dim))
    hessian, linear = (factor.T @ factor + np.eye(dim)) / 2**20, random.integers(1, 99, dim) / 2**23
    beta = fmpq(int(np.trace(hessian) * 2**20), 2**20)
    problem = Problem(polytope, Quadratic(exact(hessian), exact(linear)), polytope.vertices[-1], beta)
    return Case(problem, "nep-fc", None, 40, (2, 1), {"rho": exact([3 / 8, 3 / 16]).tolist()})


def is_curved_and_long(case):
    return case.steps >= 3 and case.problem.polytope.dim >= 2 and case.problem.objective.hessian.entries.any()


def test_a_hull_shrinks_to_a_triangle_with_short_doubles():
    points = exact(np.random.default_rng(1).integers(-40, 40, (9, 4)) + 64)
    small = shrink(case_on(Hull.of_points(points)), is_curved_and_long, dyadic=True)
    assert is_curved_and_long(small) and small.steps == 3
    assert small.problem.polytope.vertices.shape == (3, 2) and small.problem.polytope.is_vertex(
        small.problem.start
    )
    assert all(abs(number) < 100 and (64 * number).is_integer() for number in Draft.of(small).numbers())
    assert min(small.inputs["rho"]) > 0
    validated(Constants(small.problem), "problem")


@pytest.mark.parametrize(("polytope", "expected"), [(hypercube(4), hypercube(2)), (simplex(6), simplex(3))])
def test_a_set_stays_in_its_family(polytope, expected):
    small = shrink(case_on(polytope), is_curved_and_long, keep_family=True).problem.polytope
    assert small.family == polytope.family
    assert sorted(small.vertices.tolist()) == sorted(expected.vertices.tolist())


def test_the_test_is_asked_no_more_than_allowed_and_may_refuse_all():
    case, asked = case_on(hypercube(3)), []
    assert shrink(case, lambda each: asked.append(each), tries=7) is case and len(asked) == 7


def test_with_another_objective_only_the_run_shrinks():
    problem = Problem(hypercube(1), Huber(exact([[1]]), exact([0]), fmpq(1), exact([0])), exact([1]))
    small = shrink(Case(problem, "fw", None, 90, (1, 2)), lambda case: case.steps > 4)
    assert (small.problem, small.steps, small.ties) == (problem, 5, ())

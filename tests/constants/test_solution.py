"""The solver, the optimal set, the optimal face and the certificate."""

from dataclasses import replace

import numpy as np
import pytest
from flint import fmpq
from hypothesis import given, settings

from fwtheory.constants import Constants
from fwtheory.constants.certificate import multipliers
from fwtheory.constants.sections import Section
from fwtheory.constants.solver import is_optimal
from fwtheory.exact.arrays import exact, same, zeros
from fwtheory.objectives.huber import Huber
from fwtheory.objectives.quadratic import Quadratic
from fwtheory.problem import Problem
from fwtheory.runtime.errors import InputError, NotApplicable
from fwtheory.sets.box import hypercube
from fwtheory.sets.points import PointSet
from fwtheory.sets.polytope import Hull
from fwtheory.sets.simplices import simplex, simplex_product
from fwtheory.strategies import polytopes, problems


def as_set(points):
    return {tuple(point) for point in points.tolist()}


@settings(max_examples=120)
@given(problems())
def test_the_solver_recovers_what_was_planted(problem):
    planted, solved = Constants(problem), Constants(replace(problem, planted=None))
    assert solved.f_star == problem.objective.value(problem.planted)
    assert solved.optimal_set.contains(problem.planted)
    assert same(solved.gradient, planted.gradient)
    assert (solved.unique, solved.face.dim, solved.delta) == (planted.unique, planted.face.dim, planted.delta)
    assert not solved.unique or same(solved.x_star, problem.planted)


@settings(max_examples=80)
@given(problems(polytopes(large=False)))
def test_the_optimal_set_and_face_meet_their_definitions(problem):
    found, polytope, f = Constants(problem), problem.polytope, problem.objective
    optima = found.optimal_set.vertices
    assert all(polytope.contains(x) and f.value(x) == found.f_star for x in optima)
    for vertex in polytope.vertices[:8]:  # a step out of X*, however short, raises f
        nearest = found.nearest_optimum(vertex)
        assert same(nearest, vertex) or f.value(nearest + (vertex - nearest) / 10**9) > found.f_star
        assert ((optima - nearest) @ (vertex - nearest) <= 0).all()
    assert as_set(found.face.vertices) == as_set(polytope.face_containing(optima).vertices)
    others = as_set(polytope.vertices) - as_set(found.face.vertices)
    assert found.delta == min((found.gradient @ (exact(v) - found.x_star) for v in others), default=None)


@settings(max_examples=60)
@given(problems(polytopes(large=False)))
def test_multipliers_satisfy_the_kkt_conditions(problem):
    polytope, x, f = problem.polytope, problem.planted, problem.objective
    y = multipliers(polytope, x, f.gradient(x))
    assert (y >= 0).all() and y @ polytope.slacks(x) == 0
    assert not (polytope.directions @ (f.gradient(x) + y @ polytope.inequalities.normals)).any()
    assert multipliers(polytope, problem.start, f.gradient(problem.start)) is None


@pytest.mark.parametrize("polytope", [hypercube(4), simplex_product([6]), simplex_product([3, 4])])
@pytest.mark.parametrize("seed", range(12))
def test_separable_closed_forms_agree_with_the_general_way(polytope, seed):
    rng = np.random.default_rng(seed)
    size = polytope.ambient_dim
    f = Quadratic(exact(rng.choice([0, 0, 2, 5], size)), exact(rng.choice([0, 0, 0, -1, 1], size)))
    quick, general = (
        Constants(Problem(k, f, polytope.vertices[0])) for k in (polytope, Hull(polytope.vertices))
    )
    assert as_set(quick.optimal_set.vertices) == as_set(general.optimal_set.vertices)
    assert as_set(quick.face.vertices) == as_set(general.face.vertices)
    assert all(same(quick.nearest_optimum(v), general.nearest_optimum(v)) for v in polytope.vertices)


@settings(max_examples=40)
@given(problem=problems(polytopes(large=False), kinds=["least squares", "Huber"]))
def test_an_unlisted_optimal_set_agrees_with_the_listed_one(problem):
    listed, unlisted = Constants(problem), Constants(problem)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("fwtheory.constants.solution._LISTED_OPTIMA", 0)
        optimal = unlisted.optimal_set
    assert (optimal.dim, unlisted.face.dim) == (listed.optimal_set.dim, listed.face.dim)
    assert same(optimal.project(problem.start), listed.nearest_optimum(problem.start))
    assert optimal.lmo(problem.start) @ problem.start == (listed.optimal_set.vertices @ problem.start).min()


@pytest.mark.parametrize(("polytope", "rows"), [(hypercube(30), 40), (hypercube(30), 4), (simplex(40), 50)])
@pytest.mark.parametrize("huber", [False, True])
def test_larger_dense_problems_are_solved_exactly(polytope, rows, huber):
    rng = np.random.default_rng(0)
    matrix, target = (
        exact(rng.integers(-5, 6, (rows, polytope.ambient_dim))),
        exact(rng.integers(-9, 9, rows)),
    )
    start = polytope.lmo(zeros(polytope.ambient_dim))
    f = Huber(matrix, target, fmpq(3), 0 * start) if huber else Quadratic.least_squares(matrix, target)
    found = Constants(Problem(polytope, f, start))
    assert is_optimal(polytope, f, found.x_star)
    assert isinstance(found.optimal_set, Section) == (rows == 4) == (not found.unique)


def test_numbers_beyond_the_range_of_floats_are_solved_exactly():
    f = Quadratic.least_squares(exact(np.tri(11)) * 10**200, zeros(11) + fmpq(10**200, 3))
    assert Constants(Problem(hypercube(11), f, zeros(11))).x_star.tolist() == [fmpq(1, 3)] + [0] * 10


@pytest.mark.parametrize("planted", [[1, 0], [-1, 0]])
def test_a_planted_point_is_verified(planted):
    problem = Problem(hypercube(2), Quadratic(exact([1, 1]), exact([1, 0])), zeros(2), planted=exact(planted))
    with pytest.raises(InputError, match="not an optimum"):
        Constants(problem).x_star  # noqa: B018


def test_other_sets_have_no_exact_constants():
    problem = Problem(PointSet(exact([[0], [1]])), Quadratic(exact([1]), zeros(1)), zeros(1))
    with pytest.raises(NotApplicable, match="not a polytope"):
        Constants(problem).f_star  # noqa: B018

"""The strategies give what they promise, and reach the corners in which the paper's errors live."""

import re
from dataclasses import replace

import pytest
from hypothesis import Phase, find, given, settings
from hypothesis import strategies as st

from fwtheory import InputError, load_problem, strategies
from fwtheory.claims.validation import validated
from fwtheory.constants import Constants
from fwtheory.exact.real import enclose
from fwtheory.strategies.planted import two_phase_problems

SEARCH = settings(max_examples=1000, phases=[Phase.generate])


@given(strategies.problems())
def test_a_problem_is_valid_and_survives_saving(problem):
    constants = Constants(problem)
    validated(constants, "problem")
    assert problem.polytope.is_vertex(problem.start)
    assert (
        problem.objective.value(problem.start) > problem.objective.value(problem.planted) == constants.f_star
    )
    assert load_problem(problem.describe()).describe() == problem.describe()


@given(strategies.problems(strategies.polytopes(large=False)))
def test_a_saved_problem_has_the_same_constants(problem):
    planted, solved = Constants(problem), Constants(load_problem(problem.describe()))
    assert (solved.f_star, solved.face.dim, solved.delta) == (planted.f_star, planted.face.dim, planted.delta)
    assert solved.polytope_conditioning.xi == planted.polytope_conditioning.xi
    (lo, hi), (other_lo, other_hi) = (enclose(c.polytope_conditioning.mu_sq) for c in (planted, solved))
    assert lo <= other_hi and other_lo <= hi


@given(strategies.polytopes(), st.data())
def test_the_optimal_face_is_the_one_asked_for(polytope, data):
    dim, strict = data.draw(st.integers(0, polytope.dim)), data.draw(st.booleans())
    problem = data.draw(
        strategies.problems(st.just(polytope), kinds=["strongly convex"], face_dim=dim, strict=strict)
    )
    constants = Constants(problem)
    assert constants.face.dim == dim
    assert constants.delta is None if dim == polytope.dim else (constants.delta > 0) == strict


@given(two_phase_problems())
def test_two_phase_problems_meet_their_hypothesis(problem):
    constants = Constants(problem)
    assert 0 < 2 * enclose(constants.kappa)[1] * constants.delta <= 1


CORNERS = {
    "α above 2β": lambda c: c.alpha > 2 * c.beta,
    "β above the least": lambda c: c.beta > enclose(c.least_beta)[1] > 0,
    "an optimal set larger than a point": lambda c: (
        not c.unique and c.problem.objective.kind == "least squares"
    ),
    "no strict complementarity": lambda c: c.delta == 0,
    "an optimum inside": lambda c: c.delta is None,
    "D* below D_F": lambda c: enclose(c.d_star_sq)[1] < c.face_diameter_sq,
    "200 dimensions": lambda c: len(c.x_star) == 200,
    "a flat set": lambda c: c.problem.polytope.family == "with equalities",
    "Huber": lambda c: c.problem.objective.kind == "Huber",
}


@pytest.mark.parametrize("corner", CORNERS)
def test_a_corner_is_reached(corner):
    found = find(strategies.problems(), lambda problem: CORNERS[corner](Constants(problem)), settings=SEARCH)
    assert CORNERS[corner](Constants(replace(found, planted=None)))


def test_the_simplest_problem_has_small_integers():
    # Which of the equally short problems the shrinker ends at depends on where it began.
    problem = find(strategies.problems(), lambda _: True)
    assert len(problem.start) == 1
    assert max(map(int, re.findall(r"\d+", str(problem.describe())))) <= 10


def test_an_unknown_kind_is_refused():
    with pytest.raises(InputError, match="strongly convex"):
        find(strategies.problems(kinds=["cubic"]), lambda _: True)

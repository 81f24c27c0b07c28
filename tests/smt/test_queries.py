import random

import pytest
from sympy import Abs, Eq, Implies, Max, Min, Rational, Symbol, ceiling, exp, factorial, floor, log, sqrt

from fwtheory.claims.symbols import dot, grad, h, h_next, norm, t, v, x
from fwtheory.runtime.errors import Undecided
from fwtheory.smt.queries import Query, entailment
from fwtheory.smt.scaling import scaled_cases
from fwtheory.smt.solver import Solver

a, b = Symbol("a", real=True), Symbol("b", real=True)


@pytest.fixture(scope="module")
def solver():
    with Solver() as solver:
        yield solver


def status(solver, goal, *premises, **rest):
    return entailment(solver, Query(goal=goal, premises=premises, **rest)).status


@pytest.mark.parametrize(
    ("goal", "premises"),
    [
        (
            h_next <= 2 / (t + 2),
            [t >= 1, h <= 2 / (t + 1), h_next <= (t - 1) / (t + 1) * h + 2 / (t + 1) ** 2],
        ),
        (1 - a <= exp(-a), []),
        (log(t) + 1 / (t + 1) <= log(t + 1), [t >= 1]),
        (h_next <= a ** (t + 1), [a >= 0, h <= a**t, h_next <= a * h]),
        (sqrt(a * b) <= (a + b) / 2, [a >= 0, b >= 0]),
        (Min(a, b) + Abs(a - b) <= Max(a, b), []),
        (floor(a) <= ceiling(b), [a <= b]),
        (dot(grad, v - x) <= norm(grad) * norm(v - x), []),
        (Eq(dot(grad, v - x), dot(v, grad) - dot(grad, x)), []),
    ],
)
def test_true_consequences_follow(solver, goal, premises):
    assert status(solver, goal, *premises) == "follows"


@pytest.mark.parametrize(
    ("goal", "premise"),
    [(a > 0, 1 / a > 0), (a >= 0, sqrt(a) <= 1), (a > 0, log(a) <= 1), (a >= 0, a**t <= 1)],
)
def test_a_premise_that_is_undefined_says_nothing(solver, goal, premise):
    assert status(solver, goal, premise) == "fails"


def test_contradictory_premises_prove_nothing(solver):
    assert status(solver, h <= 1, a <= 0, a >= 1) == "contradictory"
    assert status(solver, 1 / a <= 1, Eq(a, 0)) == "contradictory"


def test_whole_numbers_leave_no_room_between_cases(solver):
    cases = t >= 1, Implies(t <= 1, h <= 1), Implies(t >= 2, h <= 1)
    assert status(solver, h <= 1, *cases) == "fails"
    assert status(solver, h <= 1, *cases, whole=[t]) == "follows"


def test_the_facts_admit_the_true_values(solver):
    """A false fact would rule out some point, and so prove that it does not exist."""
    draws = random.Random(0)
    points = [Rational(n, 2) for n in range(-3, 6)]
    terms = [exp(a), exp(b), log(a), log(b), a**b, a ** (b + 1), a ** (2 * b), floor(a), ceiling(b), sqrt(a)]
    for _ in range(40):
        point = {a: draws.choice(points), b: draws.choice(points)}
        near = [Eq(symbol, value) for symbol, value in point.items()]
        for term in terms:
            value = term.subs(point)
            if value.is_real:
                middle = Rational(str(value.evalf(20)))
                near.append(Abs(term - middle) <= Rational(1, 10**9))
        assert solver.decide(Query(goal=False, given=near).script).status == "sat", point


def test_too_few_resources_leave_it_unknown(solver):
    query = Query(goal=a**4 + b**4 >= a**3 * b + a * b**3)
    assert entailment(solver, query, resources=1).status == "unknown"
    assert entailment(solver, query).status == "follows"


def test_the_backstop_kills_the_solver():
    with Solver(backstop_seconds=0) as hasty:
        assert status(hasty, a**2 >= 2 * a - 1) == "unknown"


def test_a_name_cannot_become_syntax(solver):
    assert status(solver, Symbol("a Real) (assert false", real=True) <= 0) == "fails"


def test_an_unknown_function_is_refused(solver):
    with pytest.raises(Undecided):
        status(solver, factorial(a) >= 1)


def test_a_change_of_units_keeps_every_case():
    """Each is satisfiable only at a negative value, only at 0, or only at a positive one."""
    for sign in (a < 0, Eq(a, 0), a > 0):
        cases = scaled_cases(Query(goal=False, given=[sign, Eq(b, 2 * a)]).script)
        with Solver() as solver:
            assert [solver.decide(case).status for case, _ in cases].count("sat") == 1
    assert not list(scaled_cases(Query(goal=False, given=[a > 2, b < a]).script))


def test_a_negative_denominator_turns_an_inequality(solver):
    assert status(solver, b <= a, b / a <= 1, a > 0) == "follows"
    assert status(solver, b >= a, b / a <= 1, a < 0) == "follows"
    assert status(solver, b <= a, b / a <= 1, a < 0) == "fails"

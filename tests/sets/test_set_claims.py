"""The claims about oracles, diameters and float runs: each holds, and each check can fail."""

import json
from dataclasses import replace

import numpy as np
import pytest
from flint import fmpq
from hypothesis import given, settings
from sympy import Rational

from fwtheory.bounds.gw21.diameters import gamma, spread, tau
from fwtheory.bounds.gw21.settings.floats import epsilon
from fwtheory.bounds.gw21.settings.planted_constants import PlantedConstants
from fwtheory.claims.case import Case
from fwtheory.claims.catalogue import find_claim
from fwtheory.claims.frames import Run
from fwtheory.claims.judge import judge
from fwtheory.claims.symbols import D_F, D_K, D_star, beta, dist, eta, h, h_next
from fwtheory.claims.witness import case_of, settled_case
from fwtheory.exact.arrays import exact, norm_sq, zeros
from fwtheory.formats.problem import parse_problem
from fwtheory.methods.registry import find_method
from fwtheory.objectives.quadratic import Quadratic
from fwtheory.problem import Problem
from fwtheory.replaying import replay_witness
from fwtheory.runtime.errors import NotApplicable
from fwtheory.sets.base import FeasibleSet, first
from fwtheory.sets.curved import EuclideanBall
from fwtheory.sets.matchings import PerfectMatchings
from fwtheory.sets.zero_one import ZeroOnePolytope
from fwtheory.strategies import cross_polytopes, zero_one_polytopes
from fwtheory.strategies.curved import planted_float_cases
from fwtheory.verification import verify_claim

NUMERICAL = ["lemma-1-numerical", "theorem-1a-numerical", "theorem-1b-numerical"]
float_cases = planted_float_cases({"nep-fw": ("line-search",)})


def is_refuted(claim, **options):
    """Whether a generated case violates the claim, and does so again from its witness alone."""
    result = verify_claim(claim, examples=250, **options)
    if result.verdict != "violated":
        return False
    case = case_of(json.loads(json.dumps(result.witness)), "witness")
    return judge(Run(claim, case, **options)).verdict == "violated"


@pytest.mark.parametrize(
    "name", ["nep-regularised", "nep-zero-one", "nep-norm-uniform", "diameters", *NUMERICAL]
)
def test_the_claim_holds(name):
    result = verify_claim(find_claim(name), examples=25)
    assert (result.verdict, result.instances) == ("holds", 25)
    assert result.evidence == ("numerical" if name in NUMERICAL else "exact")


def test_a_halved_penalty_is_refuted(monkeypatch):
    def halved(self, gradient, weight, x, ties=first):
        return self.nep(x - gradient / weight, ties)

    monkeypatch.setattr(FeasibleSet, "regularised", halved)
    assert is_refuted(find_claim("nep-regularised"))


def test_a_zero_one_oracle_that_forgets_the_norm_is_refuted(monkeypatch):
    monkeypatch.setattr(ZeroOnePolytope, "nep", lambda self, point, ties=first: self.lmo(-point, ties))
    assert is_refuted(find_claim("nep-zero-one"))


def test_a_matching_oracle_that_ignores_one_edge_is_refuted(monkeypatch):
    cheapest = PerfectMatchings.cheapest
    monkeypatch.setattr(
        PerfectMatchings,
        "cheapest",
        lambda self, costs, ties: cheapest(self, np.append(costs[:-1], fmpq(0)), ties),
    )
    assert is_refuted(find_claim("nep-norm-uniform"))


@pytest.mark.parametrize(("name", "upper"), [("nep-norm-uniform", 1), ("nep-zero-one", 2)])
def test_each_shortcut_fails_without_its_hypothesis(name, upper):
    claim = find_claim(name)
    data = {"set": {"vertices": [[0], [upper]]}, "objective": {"c": [f"-{3 * upper - 2}/3"]}, "start": [0]}
    case = Case(parse_problem(data, "problem"))
    assert judge(Run(claim, case)).verdict == "not-applicable"
    assert judge(Run(replace(claim, assumes=claim.assumes[:1]), case)).verdict == "violated"


@pytest.mark.parametrize(
    "statement",
    [D_star**2 >= D_F**2, D_K**2 <= D_F**2, spread <= Rational(199, 100) * gamma * tau**2],
    ids=str,
)
def test_a_false_relation_between_diameters_is_refuted(statement):
    assert is_refuted(replace(find_claim("diameters"), statement=statement))


@pytest.mark.parametrize("name", NUMERICAL)
def test_an_oracle_that_never_leaves_x_is_refuted(name):
    def stalled(oracles):
        f, _, x, tuning = oracles
        broken = type("Broken", (), {"regularised": lambda self, gradient, weight, x, ties: x})()
        return find_method("nep-fw").run(f, broken, x, tuning)

    assert is_refuted(find_claim(name), method=replace(find_method("nep-fw"), function=stalled))


def test_ignoring_the_penalty_breaks_the_numerical_lemma():
    assert is_refuted(find_claim("lemma-1-numerical"), method=find_method("fw"))


@pytest.mark.parametrize(
    ("name", "bound"),
    [
        ("lemma-1-numerical", lambda rhs: (1 - eta) * h + beta * eta**2 / 8 * (dist**2 + D_star**2)),
        ("theorem-1a-numerical", lambda rhs: rhs / 10),
        ("theorem-1b-numerical", lambda rhs: rhs / 100),
    ],
)
def test_a_cut_numerical_bound_is_refuted(name, bound):
    claim = find_claim(name)
    actual = h_next if "lemma" in name else h
    assert is_refuted(replace(claim, statement=actual <= bound(claim.statement.rhs - epsilon) + epsilon))


@settings(max_examples=30)
@given(float_cases)
def test_a_float_case_replays_from_a_file(case):

    outcome = judge(Run(find_claim("lemma-1-numerical"), case))
    saved = {"format": 1, "claim": "gw21/lemma-1-numerical", **settled_case(outcome.run).describe()}
    (result,) = replay_witness(json.loads(json.dumps(saved)), "witness")
    assert (result.verdict, result.checks) == ("holds", outcome.checks)
    assert result.tightness == pytest.approx(outcome.tightness)


@settings(max_examples=60)
@given(float_cases)
def test_planted_constants_are_valid_and_the_tolerance_is_small(case):
    f, feasible_set = case.problem.objective, case.problem.feasible_set
    constants, random = PlantedConstants(case.problem, **case.inputs), np.random.default_rng(0)
    corners = np.array([feasible_set.lmo(row) for row in random.normal(size=(12, feasible_set.ambient_dim))])
    assert constants.rounding < 1e-8 * constants.beta * constants.diameter_sq
    for x in (*corners, *random.dirichlet(np.full(12, 0.2), 12) @ corners):
        move = x - constants.optimum
        assert norm_sq(move) <= constants.diameter_sq * (1 + 1e-12)
        assert f.value(x) - constants.f_star >= constants.alpha * norm_sq(move) / 2
        change = f.gradient(x) - f.gradient(constants.optimum)
        assert change @ move <= constants.beta * norm_sq(move) + constants.rounding


@pytest.mark.parametrize(
    ("atoms", "given_constants", "message"),
    [
        ([[0, 1]], {}, "not optimal"),
        ([[0.5, 0]], {}, "not an extreme point"),
        ([[1, 0, 0]], {}, "needs a planted optimum"),
        (None, {}, "needs a planted optimum"),
        ([[1, 0]], {"alpha": fmpq(11, 10)}, "α is not proven"),
        ([[1, 0]], {"beta": fmpq(9, 10)}, "β is not proven"),
    ],
)
def test_what_is_planted_is_verified(atoms, given_constants, message):
    f = Quadratic(exact([1, 1]), exact([-2, 0]))
    problem = Problem(EuclideanBall(2), f, np.array([0.0, 1.0]), **given_constants)
    with pytest.raises(NotApplicable, match=message):
        PlantedConstants(problem, atoms, [1])


def test_planted_constants_answer_the_whole_interface():
    problem = Problem(EuclideanBall(2), Quadratic(exact([1, 1]), exact([-2, 0])), np.array([0.0, 1.0]))
    constants = PlantedConstants(problem, [[1, 0]], [1])
    constants.audit({"f_star", "beta"})
    with pytest.raises(NotApplicable, match="width of the set is not known"):
        constants.width_sq  # noqa: B018


@settings(max_examples=40)
@given(zero_one_polytopes() | cross_polytopes())
def test_a_family_survives_a_problem_file(polytope):
    problem = Problem(polytope, Quadratic(*zeros((2, polytope.ambient_dim))), polytope.vertices[0])
    again = parse_problem(json.loads(json.dumps(problem.describe())), "problem").polytope
    assert sorted(again.vertices.tolist()) == sorted(polytope.vertices.tolist())

"""Objectives that are not convex: their least value, and what is and is not asked of them."""

import itertools
import json
from dataclasses import replace

import numpy as np
import pytest
from flint import fmpq

import fwtheory
from fwtheory import InputError, load_problem
from fwtheory.claims.conjecture import conjecture_claim
from fwtheory.constants import Constants
from fwtheory.constants.enclosed import EnclosedConstants
from fwtheory.exact.arrays import floats
from fwtheory.strategies import nonconvex_problems
from fwtheory.strategies.drawing import examples

# From (0, 0), Frank-Wolfe stops at the local minimum (0, 3/5). The least value is −1/2, at (1, 0).
SADDLE = {
    "set": {"family": "hypercube", "dim": 2},
    "objective": {"Q": [[-2, 1], [1, 1]], "c": ["1/2", "-3/5"], "convex": False},
    "start": [0, 0],
}


def stated(statement, sets=None):
    return conjecture_claim(statement, (), "fw", "short", sets, "nonconvex")


def test_the_least_value_may_lie_inside_an_edge():
    objective = {"Q": [[-2, 0], [0, 2]], "c": [0, -1], "convex": False}
    problem = load_problem({"set": {"vertices": [[0, 0], [1, 0], [1, 1], [0, 1]]}, "objective": objective})
    found = Constants(problem)
    assert (found.f_star, list(found.x_star), found.beta) == (fmpq(-5, 4), [1, fmpq(1, 2)], 2)


def test_no_point_of_a_polytope_is_below_the_least_value():
    for problem in examples(nonconvex_problems(), 20, 0):
        found, vertices = Constants(problem), floats(problem.polytope.vertices)
        weights = np.random.default_rng(0).dirichlet(np.full(len(vertices), 0.2), 2000)
        least = float(found.f_star)
        assert problem.polytope.contains(found.x_star)
        assert problem.objective.values(weights @ vertices).min() >= least - 1e-9 * (1 + abs(least))
        lo, hi = EnclosedConstants(problem).least_value
        assert lo <= least <= hi


@pytest.mark.parametrize("linear", [[0, 0], [0, 1], [1, -3]])
def test_the_least_value_on_an_ellipse_is_enclosed_narrowly(linear):
    objective = {"Q": [[-2, 0], [0, 1]], "c": linear, "convex": False}
    problem = load_problem({"set": {"family": "ellipsoid", "axes": [2, 1]}, "objective": objective})
    angles = np.linspace(0, 2 * np.pi, 100_000)
    seen = problem.objective.values(np.column_stack([2 * np.cos(angles), np.sin(angles)])).min()
    lo, hi = EnclosedConstants(problem).least_value
    assert lo <= seen <= hi + 1e-7 and hi - lo < 1e-10


def test_a_local_minimum_is_not_taken_for_the_least_value():
    problem = load_problem(SADDLE)
    planted = replace(problem, planted=np.array([fmpq(0), fmpq(3, 5)]))
    assert Constants(planted).f_star == fmpq(-1, 2)


def test_only_what_is_stated_without_convexity_is_judged():
    asked = {"conjecture": "h <= gap", "method": "fw", "rule": "short", "steps": 3}
    assert fwtheory.check(SADDLE, "classic/gap-certificate")[0].verdict == "not-applicable"
    assert fwtheory.check(SADDLE, **asked)[0].verdict == "not-applicable"
    assert fwtheory.check(SADDLE, **asked, functions="nonconvex")[0].verdict == "violated"
    [result] = fwtheory.check(SADDLE, stated("dist <= D_K"), steps=2)
    assert result.verdict == "not-applicable"


def test_an_indefinite_matrix_is_read_only_where_that_is_asked_for():
    unmarked = SADDLE | {"objective": {"Q": [[-2, 1], [1, 1]]}}
    with pytest.raises(InputError, match='"convex": false'):
        load_problem(unmarked)
    assert fwtheory.check(unmarked, stated("h_next <= h"), steps=2)[0].verdict == "holds"


@pytest.mark.parametrize("form", ["points", "values"])
def test_a_run_that_rests_at_a_local_minimum_is_held_to_no_convex_rate(form, tmp_path):
    points = [[0, 0], *itertools.repeat([0, 0.6], 400)]
    trace = tmp_path / "log.csv"
    trace.write_text("t,f,gap\n1,0,0.6\n" + "".join(f"{t},-0.18,0\n" for t in range(2, 400)))
    results = fwtheory.check(SADDLE, method="any", trace=points if form == "points" else trace)
    verdicts = {each.claim.split("/")[-1]: each.verdict for each in results}
    assert "violated" not in verdicts.values() and verdicts.get("progress") != "holds"


@pytest.mark.parametrize("sets", [None, "lp-ball"])
def test_a_true_statement_holds_and_a_convex_one_has_a_witness(sets):
    held = fwtheory.verify(stated("best_gap <= max(2*h_1, beta*D_K**2)/sqrt(t)", sets), examples=8)
    assert held.verdict == "holds" and "non-convex" in held.coverage["objective"] and not held.certificate
    witness = json.loads(json.dumps(fwtheory.verify(stated("h <= gap", sets), examples=30).witness))
    assert witness["problem"]["objective"]["convex"] is False
    assert fwtheory.replay(witness)[0].verdict == "violated"


def test_a_claim_of_the_catalogue_can_be_tried_without_convexity():
    witness = fwtheory.verify("classic/gap-certificate", functions="nonconvex", examples=30).witness
    assert witness["functions"] == "nonconvex" and fwtheory.replay(witness)[0].verdict == "violated"


@pytest.mark.parametrize("all_steps", [False, True])
def test_the_convex_prover_proves_nothing_of_it(all_steps):
    claim = stated("h <= gap")
    assert fwtheory.prove(claim, steps=2, all_steps=all_steps).verdict == "undecided"
    assert fwtheory.prove(replace(claim, functions="convex"), steps=2).verdict == "holds"

"""Inexact oracles, irrational steps, uniform convexity, error bounds and gradient dominance."""

import json

import pytest

import fwtheory
from fwtheory import InputError
from fwtheory.claims.catalogue import catalogue
from fwtheory.claims.conjecture import conjecture_claim
from fwtheory.claims.restating import all_restated

TRIANGLE = {
    "set": {"vertices": [[0, 0], [0, 1], ["3/2", "1/2"]]},
    "objective": {"diagonal": [1, 0], "c": [0, 3]},
    "start": [0, 1],
}
ROUND = ["ellipsoid", "lp-ball"]


def stated(statement, *conditions, rule="short", **scope):
    return conjecture_claim(statement, conditions, "fw", rule, **scope)


def is_replayed(result):
    return fwtheory.replay(json.loads(json.dumps(result.witness)))[0].verdict == "violated"


def test_the_rate_allows_one_error_of_the_oracle_and_not_twice_that():
    asked = {"conjecture": "h <= 4*beta*D_K**2/(t+2)", "assume": "t >= 2", "method": "fw", "rule": "short"}
    [held] = fwtheory.check(TRIANGLE, **asked, steps=4, oracle_error="beta*D_K**2/(t+2)")
    [broken] = fwtheory.check(TRIANGLE, **asked, steps=4, oracle_error="2*beta*D_K**2/(t+2)")
    assert held.verdict == "holds" and broken.witness["violation"]["left"]["lo"] == "501/200"
    assert is_replayed(broken)


@pytest.mark.parametrize("sets", [None, "ellipsoid"])
def test_the_oracle_errs_up_to_its_allowance_and_no_further(sets):
    def erring(share):
        claim = stated(f"gap - dot(grad, x - v) <= {share}*oracle_error", sets=sets, oracle_error="gap/2")
        return fwtheory.verify(claim, examples=10)

    assert erring(1).verdict == "holds" and is_replayed(erring(0.9))


def test_an_inexact_oracle_is_outside_the_prover_and_needs_a_linear_oracle():
    assert fwtheory.prove(stated("h <= gap", oracle_error="gap/2"), steps=2).verdict == "undecided"
    with pytest.raises(InputError, match="takes `lmo`"):
        conjecture_claim("h <= gap", (), "nep-fw", oracle_error="1/t")
    with pytest.raises(InputError, match="follows from it"):
        stated("h <= gap", oracle_error="h_next")


@pytest.mark.parametrize(
    ("true", "false", "sets"),
    [
        (
            "uc_alpha*norm(grad)*norm(x - v)**uc_power <= gap",
            "1.05*uc_alpha*norm(grad)*norm(x - v)**uc_power <= gap",
            ROUND,
        ),
        ("dist <= heb_mu*h**heb_theta", "dist <= heb_mu*h**(1/2 + 0*heb_theta)", ["hull", "ellipsoid"]),
        ("h <= dominance**2*norm(grad)**2", "h <= 0.9*dominance**2*norm(grad)**2", None),
    ],
)
def test_each_constant_is_valid_and_cannot_be_improved(true, false, sets):
    assert fwtheory.verify(stated(true, sets=sets), examples=10).verdict == "holds"
    assert is_replayed(fwtheory.verify(stated(false, sets=sets), examples=40))


def test_a_constant_objective_is_tried_where_any_dominance_would_do():
    rate = "h <= (1 - r_inner**2/(2*beta*D_K**2/100))**(t-2)*beta*D_K**2/2"
    result = fwtheory.verify(stated(rate, "dominance <= 1/10", "r_inner > 0", "t >= 2"), examples=40)
    assert not any(result.witness["problem"]["objective"]["c"]) and is_replayed(result)


def test_a_vanishing_gradient_excuses_a_problem():
    rate = "h <= max(1/2, 1 - uc_alpha*grad_min/(2*beta))**(t-2)*beta*D_K**2/2"
    result = fwtheory.verify(stated(rate, "t >= 2", "uc_power == 2", "grad_min > 0", sets=ROUND), examples=10)
    assert (result.verdict, result.undecided) == ("holds", 0)


def test_irrational_steps_run_in_floats():
    def rate(factor):
        return stated(f"h <= {factor}*eta*beta*D_K**2", "t >= 2", rule="(2 + log(t))/(t + 1 + log(t))")

    [held] = fwtheory.check(TRIANGLE, rate(1), steps=20)
    assert (held.verdict, held.evidence) == ("holds", "numerical")
    assert is_replayed(fwtheory.verify(rate(0.3), examples=10))


def test_verify_can_be_confined_to_some_sets():
    result = fwtheory.verify("classic/gap-certificate", sets="ellipsoid", examples=5)
    assert result.verdict == "holds" and list(result.coverage["family"]) == ["ellipsoid"]
    with pytest.raises(InputError, match="about no problem"):
        fwtheory.verify("gw21/lemma-3", sets="ellipsoid")
    chosen = all_restated(catalogue().values(), ["ellipsoid"], None)
    assert chosen and all(claim.sets == ("ellipsoid",) and claim.expected == "holds" for claim in chosen)

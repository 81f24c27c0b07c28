"""`verify` and `hunt` on sets that are not polytopes, where runs are in floats."""

import json
from dataclasses import replace

import pytest

from fwtheory import Claim, Free, replay, verify
from fwtheory.claims.conjecture import conjecture_claim
from fwtheory.claims.families import all_families, in_family
from fwtheory.hunt import hunt
from fwtheory.sets.registry import curved_families
from fwtheory.strategies.drawing import examples
from fwtheory.strategies.families import problems_on
from fwtheory.symbols import D_K, beta, h, quantity, t


def rate(constant, sets):
    return conjecture_claim(f"h <= {constant}*beta*D_K**2/(t+1)", "t >= 2", "fw", sets=sets)


@pytest.mark.parametrize("family", all_families())
def test_every_family_has_problems(family):
    drawn = examples(problems_on((family,)), 3, 0)
    assert drawn and all(in_family(problem.feasible_set, family) for problem in drawn)


@pytest.mark.parametrize("family", curved_families())
@pytest.mark.slow
def test_a_true_rate_holds_and_a_false_one_has_a_witness(family):
    held = verify(rate(2, family), examples=20)
    assert (held.verdict, held.evidence) == ("holds", "numerical") and held.instances >= 20
    refuted = verify(rate(0.5, family))
    assert (refuted.verdict, refuted.evidence) == ("violated", "numerical")
    assert refuted.witness["problem"]["set"]["family"] == family
    assert replay(json.loads(json.dumps(refuted.witness)))[0].verdict == "violated"


def test_a_case_that_the_enclosures_leave_open_is_no_pass():
    result = verify(conjecture_claim("D_star**2 + D_L**2 >= D_K**2/2", (), "fw", sets="l2-ball"), examples=15)
    assert result.verdict == "undecided" and result.undecided > 0 and result.instances >= 15


@pytest.mark.slow
def test_a_hunt_reaches_them_too():
    assert hunt(rate(0.5, "l2-ball"), trials=200, workers=1).verdict == "violated"
    held = hunt(rate(2, ["hypercube", "l2-ball"]), trials=100, workers=1)
    assert (held.verdict, held.evidence) == ("holds", "numerical")


def test_they_are_drawn_beside_all_polytopes():
    assert "l2-ball" in verify(rate(2, ["hull", "l2-ball"]), examples=5).coverage["family"]


def test_a_pass_names_a_family_on_which_nothing_was_decided():
    # A statement that is proved needs no case, so this one is beyond the prover.
    statement = "h <= gap*ceil(1/n_vertices)"
    claim = conjecture_claim(statement, "n_vertices >= 1", "fw", sets=["hypercube", "spectrahedron"])
    assert verify(claim, examples=5).weakness == "no case was decided on spectrahedron"
    assert verify(replace(claim, sets=["hypercube"]), examples=5).weakness == ""


def test_a_free_parameter_is_judged_as_it_was_drawn():
    factor = quantity("factor")
    claim = Claim(
        id="free",
        statement=h <= factor * beta * D_K**2 / (t + 1),
        when=t >= 2,
        methods={"fw": ["open-loop"]},
        sets=["l2-ball"],
        where={factor: Free(default=2, least=0.1, most=2)},
    )
    witness = verify(claim).witness
    assert "factor" in witness["inputs"] and replay(witness, claim=claim)[0].verdict == "violated"
    assert replay(witness | {"inputs": {}}, claim=claim)[0].verdict == "holds"

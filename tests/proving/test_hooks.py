"""The program as the hunt and the default run use it."""

import json
from fractions import Fraction
from pathlib import Path

import pytest

from fwtheory import replay
from fwtheory.claims.catalogue import find_claim
from fwtheory.claims.conjecture import conjecture_claim
from fwtheory.hunt import hunt
from fwtheory.proving.first_steps import first_steps
from fwtheory.proving.refuting import candidates


def test_the_hunt_refutes_a_conjecture_that_is_false_by_one_percent():
    case = json.loads((Path(__file__).parent / "data" / "small-margin.json").read_text())
    result = hunt(
        **{key: case[key] for key in ("method", "rule", "conjecture", "assume")}, trials=1, workers=1
    )
    assert result.witness["violation"]["step"] == case["fails_at_t"]
    assert replay(result.witness)[0].verdict == "violated"


@pytest.mark.parametrize(("step", "worst"), [(3, 0.312617), (6, 0.146213)])
def test_the_hunt_comes_within_one_percent_of_the_worst_case(step, worst):
    result = hunt(method="fw", conjecture="h <= beta*D_K**2", assume=f"t == {step}", trials=1, workers=1)
    assert 0.99 * worst < result.tightness < 1.0001 * worst


def test_outside_the_model_or_the_time_there_are_no_candidates():
    assert list(candidates(find_claim("theorem-3"), lambda: 60)) == []
    assert list(candidates(conjecture_claim("h <= gap/2", [], "fw"), lambda: 0)) == []


def test_the_default_run_proves_every_step_and_shows_the_sharpest_constant_of_the_first(cli, tmp_path):
    finished = cli("verify", "lemma-1", "theorem-1a", "--examples", 5, "--out", tmp_path, "--json")
    results = {result["claim"]: result for result in finished.json["results"]}
    for result in results.values():
        assert "proved for every t" in result["message"]
        assert replay(tmp_path / result["certificate_file"])[0].evidence == "proof"
    sharpest = results["gw21/theorem-1a"]["certificate"]["sharpest"]["steps"]
    for row, share in zip(sharpest, (0.75, 0.778, 0.799), strict=True):
        assert 1.48 < Fraction(row["lo"]) < Fraction(row["hi"]) == pytest.approx(2 * share, abs=1e-3)
    assert any("The sharpest C" in page.read_text() for page in tmp_path.rglob("*.html"))


def test_a_false_claim_gets_no_proof_of_the_step_at_which_it_fails():
    claim = conjecture_claim("h <= beta*D_K**2/2**(t-1)", ["t >= 2"], "fw")
    assert first_steps(claim)["steps"] == [2]
    assert first_steps(find_claim("theorem-3")) is None

"""The recipe "Add a method", used through the commands."""

import json
from pathlib import Path

import pytest

PROBLEM = {"set": {"vertices": [[0, 0], [2, 0], [0, 1]]}, "objective": {"Q": [[2, 0], [0, 1]], "c": [-1, 0]}}
FALSE_LAG = "norm(g - grad) <= beta*D_K/(2*t + 2)"


@pytest.fixture
def file(recipe, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("problem.json").write_text(json.dumps(PROBLEM))
    return recipe("Add a method", name="mine.py")


def test_its_claim_is_verified_and_checked(file, cli):
    verified = cli("verify", "mine/lag", "--load", file, "--examples", 5, "--json")
    checked = cli("check", "problem.json", "--method", f"{file}:heavy_ball", "--claim", "mine/lag", "--json")
    for finished in verified, checked:
        (result,) = finished.json["results"]
        assert (finished.status, result["verdict"], result["evidence"]) == (0, "holds", "exact")
        assert result["checks"] > 10


def test_a_witness_is_small_and_replays_only_with_its_method(file, cli):
    method = f"{file}:heavy_ball"
    hunted = cli("hunt", "--method", method, "--conjecture", FALSE_LAG, "--workers", 1, "--json")
    witness = hunted.json["results"][0]["witness"]
    assert hunted.status == 1
    assert (len(witness["problem"]["start"]), witness["steps"]) == (1, 2)
    Path("witness.json").write_text(
        json.dumps(witness | {"method": "heavy_ball#99"})
    )  # as of another process
    assert cli("replay", "witness.json", "--method", method).status == 1
    assert cli("replay", "witness.json", "--load", file).status == 1
    refused = cli("replay", "witness.json")
    assert refused.status == 2 and "--method FILE.py:FUNCTION" in refused.err


def test_a_witness_that_names_a_file_does_not_run_it(file, cli):
    Path("other.py").write_text("open('ran', 'w').close()")
    saved = {"kind": "conjecture", "claim": "conjecture", "conjecture": "h <= 0", "problem": PROBLEM}
    Path("witness.json").write_text(json.dumps(saved | {"method": "other.py:method"}))
    assert cli("replay", "witness.json").status == 2
    assert not Path("ran").exists()


def test_its_first_steps_are_decided(file, cli):
    asked = ["prove", "--method", f"{file}:heavy_ball", "--assume", "t >= 2", "--steps", 3, "--conjecture"]
    assert cli(*asked, "h <= 2*beta*D_K**2/(t+1)").status == 0
    assert cli(*asked, "h <= beta*D_K**2/(t+1)").status == 1


def test_it_is_the_reference_of_a_guard(file, cli):
    Path("faithful_code.py").write_text(file.read_text())
    Path("code_under_guard.py").write_text(file.read_text().replace("lmo(g)", "lmo(grad(x))"))
    asked = ["guard", "--method", f"{file}:heavy_ball", "--examples", 5, "--python"]
    assert cli(*asked, "faithful_code.py:heavy_ball").status == 0
    assert cli(*asked, "code_under_guard.py:heavy_ball").status == 1


def test_a_float_is_traced_to_its_line(file, cli):
    text = file.read_text().replace("x + eta(t)", "x + 2 / (t + 1)")
    line = text[: text.index("2 / (t + 1)")].count("\n") + 1
    file.write_text(text)
    for asked in ["verify", "--examples", 5], ["hunt", "--workers", 1], ["check", "problem.json", "--claim"]:
        finished = cli(*asked, "mine/lag", "--load", file)
        assert finished.status == 2
        assert f"mine.py, line {line}: the method heavy_ball" in finished.err


def test_what_it_prints_does_not_spoil_the_json(file, cli):
    file.write_text(file.read_text().replace("    yield x\n", "    print('starting')\n    yield x\n"))
    checked = cli("check", "problem.json", "--load", file, "--claim", "mine/lag", "--json")
    assert checked.json["verdict"] == "holds" and "starting" in checked.err


def test_the_certificate_of_its_claim_replays(file, cli):
    rate = "Claim(id='mine/rate', methods=LAG.methods, statement=h <= 2*beta*D_K**2/(t + 1), when=t >= 2)"
    file.write_text(f"{file.read_text()}\nfrom fwtheory.symbols import h, t\nRATE = {rate}\n")
    proved = cli("prove", "mine/rate", "--load", file, "--steps", 2, "--json")
    Path("proof.json").write_text(json.dumps(proved.json["results"][0]["certificate"]))
    assert cli("replay", "proof.json", "--method", f"{file}:heavy_ball").status == 0
    assert cli("replay", "proof.json", "--method", "fw", "--load", file).status == 2

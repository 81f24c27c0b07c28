import ast
import copy
import json
from fractions import Fraction
from pathlib import Path

import pytest

import fwtheory.proving.checker
from fwtheory import InputError, prove, replay

RATE = "h <= 1.26*beta*D_K**2/(t+1)"


@pytest.fixture(scope="module")
def proved():
    return prove(method="fw", conjecture=RATE, assume="t >= 3", steps=4).certificate


@pytest.fixture
def certificate(proved):
    return copy.deepcopy(proved)


def rejection(certificate):
    (result,) = replay(certificate)
    assert (result.verdict, result.certificate) == ("undecided", None)
    assert result.evidence != "proof"
    return result.message


def test_a_saved_certificate_replays_and_a_changed_one_does_not(cli, tmp_path):
    found = cli("prove", "theorem-1a", "--steps", 3, "--out", tmp_path, "--json")
    file = tmp_path / found.json["results"][0]["certificate_file"]
    again = cli("replay", file, "--json")
    assert (again.status, again.json["results"][0]["evidence"]) == (0, "proof")
    file.write_text(json.dumps(json.loads(file.read_text()) | {"claim": "gw21/theorem-1a-sharp"}))
    assert cli("replay", file).status == 3


def test_a_certificate_of_format_1_still_replays():
    (result,) = replay(Path(__file__).parent / "data" / "certificate.json")
    assert (result.verdict, result.certificate["steps"]) == ("holds", [2, 3])


def test_each_changed_multiplier_fails(certificate):
    multipliers = certificate["proofs"][0]["multipliers"]
    assert len(multipliers) > 10
    for name, value in list(multipliers.items()):
        multipliers[name] = str(Fraction(value) + Fraction(1, 10**30))
        assert "do not add up" in rejection(certificate)
        multipliers[name] = value
    assert replay(certificate)[0].verdict == "holds"


@pytest.mark.parametrize(
    "change",
    [
        {"conjecture": RATE.replace("1.26", "1.2")},
        {"conjecture": RATE.replace("h", "gap")},
        {"conjecture": RATE.replace("D_K", "D_L")},
        {"conjecture": RATE.replace("<=", "<")},
        {"conjecture": RATE.replace("<=", "==")},
        {"conjecture": f"{RATE} <= gap"},
        {"conjecture": RATE.replace("beta", "alpha")},
        {"assume": ["t >= 2"]},
        {"assume": ["t >= 2"], "steps": [2, 3, 4]},
        {"assume": ["t >= 9"], "steps": [], "proofs": []},
        {"up_to": 5},
        {"steps": [3, 4, 5]},
        {"up_to": 5, "steps": [3, 4, 5]},
        {"proofs": []},
        {"rule": "1/t"},
        {"method": "nep-fw"},
        {"covers": {"fw": ["open-loop", "line-search"]}},
    ],
    ids=str,
)
def test_a_changed_statement_fails(certificate, change):
    assert "no proof" in rejection(certificate | change)


@pytest.mark.parametrize(("method", "rule"), [("fw", "1/t"), ("fw", "safeguarded"), ("nep-fw", "open-loop")])
def test_a_proof_does_not_carry_over_to_another_method_or_rule(certificate, method, rule):
    for proof in certificate["proofs"]:
        proof |= {"method": method, "rules": [rule]}
    assert "at t = 3" in rejection(certificate | {"method": method, "rule": rule, "covers": {method: [rule]}})


def test_a_proof_that_uses_an_assumption_needs_it():
    assume = ["t == 3", "dist <= D_K/4"]
    certificate = prove(method="fw", conjecture="h <= 0.28*beta*D_K**2", assume=assume, steps=3).certificate
    assert replay(certificate)[0].verdict == "holds"
    assert "not known" in rejection(certificate | {"assume": assume[:1]})


def forged(certificate, statement, **proof):
    entry = {
        "method": "fw",
        "rules": ["open-loop"],
        "step": 1,
        "case": 1,
        "first": 1,
        "basis": [],
        "matrix": [],
    }
    stated = {"conjecture": statement, "assume": [], "up_to": 1, "steps": [1]}
    return certificate | stated | {"proofs": [entry | proof]}


def test_an_identity_proves_nothing_without_its_signs(certificate):
    true = forged(certificate, "dist <= D_K", multipliers={"diameter x1 x*": 1})
    assert replay(true)[0].verdict == "holds"
    assert "negative" in rejection(forged(certificate, "D_K <= dist", multipliers={"diameter x1 x*": -1}))
    indefinite = {"multipliers": {"diameter x1 x*": 1}, "basis": ["x1"], "matrix": [[-3]]}
    assert "semidefinite" in rejection(forged(certificate, "2*dist <= D_K", **indefinite))


def test_replay_repeats_no_word_of_the_file_that_it_has_not_checked(certificate):
    (result,) = replay(certificate | {"scope": "Proved for all t.", "sharpest": {"hi": "0"}})
    assert "t = 3 and 4" in result.certificate["scope"]
    assert "sharpest" not in result.certificate


@pytest.mark.parametrize(
    "change",
    [{"multipliers": []}, {"multipliers": {"spread": "x"}}, {"matrix": [[1]]}, {"basis": 3}, {"first": 0}],
    ids=str,
)
def test_a_malformed_proof_is_bad_input(certificate, change):
    certificate["proofs"][0] |= change
    with pytest.raises(InputError, match=r"proofs\[0\]"):
        replay(certificate)


def test_the_checker_imports_nothing_of_the_solver():
    files = list(Path(fwtheory.proving.checker.__file__).parent.glob("*.py"))
    nodes = [node for file in files for node in ast.walk(ast.parse(file.read_text()))]
    modules = {node.module for node in nodes if isinstance(node, ast.ImportFrom)}
    modules |= {alias.name for node in nodes if isinstance(node, ast.Import) for alias in node.names}
    ours = {name for name in modules if name.startswith("fwtheory.proving")}
    assert ours and all(f"{name}.".startswith("fwtheory.proving.checker.") for name in ours)
    assert not {name.split(".")[0] for name in modules} & {"clarabel", "scipy"}


def test_the_certificates_of_a_release_still_replay():
    lines = (Path(__file__).parent / "data" / "certificates-0184f71.jsonl").read_text("utf-8").splitlines()
    assert [replay(json.loads(line))[0].evidence for line in lines] == ["proof"] * 5

import json
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
CONJECTURE = """
from fwtheory import Claim
from fwtheory.symbols import D_K, beta, h, t

TOO_FAST = Claim(id="mine/too-fast", statement=h <= beta * D_K**2 / t**3, methods={"fw": ["open-loop"]})

def test_too_fast(verify):
    verify(TOO_FAST)

def test_that_breaks():
    raise RuntimeError
"""


def test_claims_lists_the_catalogue(cli):
    listed = {claim["id"]: claim for claim in cli("claims", "--json").json["claims"]}
    assert listed["gw21/theorem-3-printed"]["expected"] == "violated"
    assert all(claim["title"] and claim["source"] and claim["statement"] for claim in listed.values())
    assert all(claim_id in cli("claims").out for claim_id in list(listed)[:2])


def test_verify_counts_a_refuted_erratum_as_expected(cli, tmp_path):
    finished = cli(
        "verify", "lemma-3", "theorem-3-printed", "--examples", 10, "--seed", 4, "--out", tmp_path, "--json"
    )
    assert (finished.status, finished.json["verdict"], finished.json["seed"]) == (0, "holds", 4)
    assert [result["verdict"] for result in finished.json["results"]] == ["holds", "violated"]
    assert json.loads((tmp_path / "results.json").read_text()) == finished.json
    assert "gw21/lemma-3" in (tmp_path / "index.html").read_text()


def test_a_file_in_place_of_the_folder_is_refused_before_the_run(cli, tmp_path):
    (tmp_path / "notes").write_text("mine")
    assert cli("verify", "--out", tmp_path / "notes" / "inner").status == 2
    assert (tmp_path / "notes").read_text() == "mine"


def test_a_broken_claims_file_names_its_line(cli, tmp_path):
    (tmp_path / "mine.py").write_text("\nimport nothing_of_the_kind\n")
    finished = cli("verify", "--load", tmp_path / "mine.py")
    assert finished.status == 2 and "mine.py: line 2" in finished.err


@pytest.mark.slow
def test_a_failing_run_under_xdist_writes_a_whole_report(cli, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "properties", tmp_path / "properties")
    shutil.copy(ROOT / "pyproject.toml", tmp_path)
    (tmp_path / "properties" / "test_mine.py").write_text(CONJECTURE)
    monkeypatch.chdir(tmp_path)
    selection = "test_mine or (lemma-3 and not algebra) or theorem-1b-printed"
    command = [sys.executable, "-m", "pytest", "properties", "-n", "2", "--profile", "quick", "-k", selection]
    finished = subprocess.run(command, capture_output=True, text=True)
    report = json.loads(Path("reports/results.json").read_text())
    assert (finished.returncode, report["verdict"]) == (1, "violated")
    assert {result["claim"]: result["verdict"] for result in report["results"]} == {
        "gw21/lemma-3": "holds",
        "gw21/theorem-1b-printed": "violated",
        "mine/too-fast": "violated",
        "properties/test_mine.py::test_that_breaks": "undecided",
    }
    [reproduce] = [line for line in finished.stdout.splitlines() if "reproduce: fwtheory" in line]
    assert cli(*shlex.split(reproduce)[2:]).status == 1

"""Several claims and methods in one check, and its figure."""

import csv
import json
from fractions import Fraction
from pathlib import Path

import pytest

import fwtheory
from fwtheory import InputError

PROBLEM = {"set": {"family": "simplex", "dim": 3}, "objective": {"diagonal": [1, 2, 3]}}


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "p.json").write_text(json.dumps(PROBLEM))


def columns(path):
    with Path(path).open(encoding="utf-8") as file:
        return {name: cells for name, *cells in zip(*csv.reader(file), strict=True)}


def test_two_claims_share_a_figure_and_its_table_has_every_step(cli, tmp_path):
    claims = ("--claim", "theorem-1a", "--claim", "classic/fw-rate")
    finished = cli("check", "p.json", *claims, "--steps", 210, "--figure", "f.pdf", "--json")
    assert [each["claim"] for each in finished.json["results"]] == ["gw21/theorem-1a", "classic/fw-rate"]
    assert len(finished.json["results"][1]["curve"]["t"]) == 210
    table = columns("f.csv")
    assert table["t"] == [str(t) for t in range(1, 212)]
    # The bound is 2βD²/(t+1) with D² = 2. f is 3/2 at the start, and 3/11 at the optimum.
    beta = Fraction(finished.json["constants"]["beta"]["hi"])
    assert float(table["bound classic/fw-rate, fw (open-loop)"][10]) == pytest.approx(2 * beta * 2 / 12)
    errors = table["actual h, fw (open-loop)"]
    assert all(errors)
    assert float(errors[0]) == pytest.approx(3 / 2 - 3 / 11)
    content = (tmp_path / "f.pdf").read_bytes()
    assert content.startswith(b"%PDF")
    assert b"/Type3" not in content


def test_each_claim_meets_its_methods_and_no_method_is_left_out(tmp_path):
    methods = ["fw", "nep-fw", "nep-fc"]
    results = fwtheory.check(
        PROBLEM, ["classic/fw-rate", "theorem-1a", "lj15/away-rate"], method=methods, steps=6, figure="f.svg"
    )
    assert {(each.claim, each.method, each.verdict) for each in results} == {
        ("classic/fw-rate", "fw", "holds"),
        ("gw21/theorem-1a", "nep-fw", "holds"),
        ("classic/gap-certificate", "nep-fc", "holds"),
        ("lj15/away-rate", "fw", "not-applicable"),
    }
    assert sum(name.startswith("actual") for name in columns("f.csv")) == 3
    assert "nep-fc" in (tmp_path / "f.svg").read_text()


def test_a_violation_on_one_method_is_not_hidden_by_another(cli):
    methods = ("--method", "fw", "--method", "away-fw")
    finished = cli("check", "p.json", "--conjecture", "h_next <= h", *methods, "--steps", 5)
    assert finished.status == 1
    assert "conjecture on fw is violated" in finished.out
    assert "conjecture on away-fw  holds" in finished.out


def test_a_figure_never_replaces_a_file_of_the_users(cli, tmp_path):
    (tmp_path / "run.csv").write_text("1,0,0\n0,1,0\n")
    finished = cli("check", "p.json", "--trace", "run.csv", "--figure", "run.png")
    assert (finished.status, (tmp_path / "run.csv").read_text()) == (2, "1,0,0\n0,1,0\n")


def test_a_check_that_judged_nothing_says_that_it_drew_nothing(cli, tmp_path):
    finished = cli("check", "p.json", "--claim", "theorem-1a", "--method", "fw", "--figure", "f.png")
    assert finished.status == 3
    assert "no figure was saved" in finished.out
    assert not (tmp_path / "f.png").exists()


@pytest.mark.parametrize(
    "options",
    [
        {"figure": "f.jpg"},
        {"figure": "p.json/f.pdf"},
        {"method": []},
        {"method": ["fw", 3]},
        {"claim": ["theorem-1a", "nothing"]},
        {"method": ["fw", "nep-fw"], "trace": [[1, 0, 0]]},
    ],
)
def test_bad_input(options):
    with pytest.raises(InputError):
        fwtheory.check(PROBLEM, **options)

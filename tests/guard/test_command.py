"""`fwtheory guard`, with the examples that ship."""

import json
import shutil
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest

from fwtheory import Result
from fwtheory.report.baseline import regressions

EXAMPLES = Path(__file__).parents[2] / "examples" / "guard"
FUNCTION = f"{EXAMPLES / 'frank_wolfe.py'}:frank_wolfe"


@pytest.fixture(scope="module")
def c_example(tmp_path_factory):
    if not shutil.which("cc"):
        pytest.skip("needs a C compiler")
    program = tmp_path_factory.mktemp("c") / "frank wolfe"
    subprocess.run(["cc", "-O2", "-Wall", "-Werror", "-o", program, EXAMPLES / "frank_wolfe.c"], check=True)
    return program


@pytest.mark.parametrize("method", ["fw", "nep-fw"])
@pytest.mark.parametrize("rule", ["open-loop", "line-search"])
def test_the_c_example_passes(cli, c_example, method, rule):
    finished = cli("guard", "--method", method, "--rule", rule, "--examples", 30, "--json", "--", c_example)
    assert (finished.status, finished.json["verdict"]) == (0, "holds")


def test_the_c_example_is_not_a_short_step(cli, c_example):
    assert cli("guard", "--method", "fw", "--rule", "short", "--examples", 8, "--", c_example).status == 1


def test_the_python_examples_pass(cli):
    program = [sys.executable, EXAMPLES / "frank_wolfe.py"]
    assert cli("guard", "--method", "fw", "--examples", 20, "--", *program).status == 0
    assert cli("guard", "--method", "fw", "--examples", 20, "--python", FUNCTION).status == 0


def test_requests_are_as_the_protocol_says(cli, tmp_path):
    log = tmp_path / "requests"
    cli("guard", "--method", "nep-fc", "--examples", 1, "--", "sh", "-c", f"head -n 1 >> {log}")
    request = json.loads(log.read_text().splitlines()[0])
    assert list(request) == [
        "format",
        "method",
        "rule",
        "steps",
        "vertices",
        "Q",
        "c",
        "start",
        "beta",
        "rho",
    ]
    assert request["start"] in request["vertices"]
    assert len(request["rho"]) == request["steps"]


def test_a_regression_against_a_baseline(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    source = (EXAMPLES / "frank_wolfe.py").read_text()
    Path("right.py").write_text(source)
    Path("wrong.py").write_text(source.replace("2 / (t + 1)", "2 / (t + 2)"))
    common = ("guard", "--method", "fw", "--examples", 8)
    assert cli(*common, "--python", "right:frank_wolfe", "--out", "before").status == 0
    common += ("--baseline", "before/results.json")
    assert cli(*common, "--python", "right:frank_wolfe", "--json").json["regressions"] == []
    worse = cli(*common, "--python", "wrong:frank_wolfe", "--out", "after")
    assert worse.status == 1
    assert "conformance/step went from holds to violated" in worse.out
    assert "guard('wrong:frank_wolfe', method='fw', rule='open-loop', problems=[problem])" in worse.out
    assert cli("replay", "after/witnesses/conformance-step.json").status == 1


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"verdict": "undecided"}, "from holds to undecided"),
        ({"instances": 10}, "down from 100"),
        ({"tightness": 0.9}, "nearer to its bound"),
        ({"claim": "other"}, "no longer checked"),
        ({"instances": 90, "tightness": 0.1}, None),
    ],
)
def test_what_counts_as_worse(changes, words):
    before = Result("a", "holds", instances=100, tightness=0.5)
    worse = regressions([before], [replace(before, **changes)])
    assert [words in entry["change"] for entry in worse] == ([True] if words else [])


@pytest.mark.parametrize(
    "arguments",
    [
        [],
        ["--python", FUNCTION, "--", "cat"],
        ["--python", FUNCTION, "--baseline", "missing.json"],
        ["--python", FUNCTION, "--timeout", "nan"],
        ["--python", FUNCTION, "--sets", "hull,ball"],
        ["--", "./missing"],
    ],
)
def test_bad_input_is_one_line(cli, arguments):
    finished = cli("guard", "--method", "fw", *arguments)
    assert (finished.status, finished.out, finished.err.count("\n")) == (2, "", 1)

"""`fwtheory guard`, with the examples that ship."""

import json
import os
import shutil
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest

from fwtheory import Result
from fwtheory.report.baseline import Baseline

EXAMPLES = Path(__file__).parents[2] / "examples" / "guard"
FUNCTION = f"{EXAMPLES / 'frank_wolfe.py'}:frank_wolfe"
NOISY = """
import json, sys
loudness, stretch = map(float, sys.argv[1:])
dot = lambda a, b: sum(p * q for p, q in zip(a, b))
for line in sys.stdin:
    r = json.loads(line)
    xs = [r["start"]]
    for t, noise in enumerate(r["noise"], start=1):
        g = [dot(row, xs[-1]) + c + loudness * n for row, c, n in zip(r["Q"], r["c"], noise)]
        v = min(r["vertices"], key=lambda v: dot(v, g))
        xs.append([x + 2 / (t + 1) * (to - x) for x, to in zip(xs[-1], v)])
    print(json.dumps({"x": xs, "evaluated": [[stretch * entry for entry in x] for x in xs]}), flush=True)
"""


@pytest.fixture(scope="module")
def c_example(tmp_path_factory):
    if not shutil.which("cc"):
        pytest.skip("needs a C compiler")
    program = tmp_path_factory.mktemp("c") / "frank wolfe"
    subprocess.run(["cc", "-O2", "-Wall", "-Werror", "-o", program, EXAMPLES / "frank_wolfe.c"], check=True)
    return program


@pytest.mark.parametrize(("method", "rule"), [("fw", "open-loop"), ("nep-fw", "line-search")])
def test_the_c_example_passes(cli, c_example, method, rule):
    finished = cli("guard", "--method", method, "--rule", rule, "--examples", 12, "--json", "--", c_example)
    assert (finished.status, finished.json["verdict"]) == (0, "holds")


def test_the_c_example_is_not_a_short_step(cli, c_example):
    assert cli("guard", "--method", "fw", "--rule", "short", "--examples", 3, "--", c_example).status == 1


@pytest.mark.skipif(not shutil.which("octave-cli") and "CI" not in os.environ, reason="needs Octave")
def test_the_octave_example_passes_with_its_tolerance_and_not_without(cli):
    options = ("guard", "--method", "fw", "--rule", "line-search", "--examples", 12, "--timeout", 60)
    program = ("--", "octave-cli", "--quiet", "--norc", EXAMPLES / "frank_wolfe.m")
    assert cli(*options, "--tol", "1e-8", *program).status == 0
    undeclared = cli(*options, *program)
    assert (undeclared.status, "--tol" in undeclared.out) == (1, True)


def test_the_python_examples_pass(cli):
    program = [sys.executable, EXAMPLES / "frank_wolfe.py"]
    assert cli("guard", "--method", "fw", "--examples", 6, "--", *program).status == 0
    assert cli("guard", "--method", "fw", "--examples", 6, "--python", FUNCTION).status == 0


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


@pytest.mark.parametrize(
    ("options", "gained", "lost"),
    [
        (["--tol", "1e-6", "--own-start", "--rule", "1/t"], "", ""),
        (["--objective", "least-squares"], "form A b", ""),
        (["--objective", "separable"], "form diagonal", ""),
        (["--objective", "logistic"], "form A", "Q"),
        (["--sets", "k-sparse"], "set family radius", ""),
        (["--sets", "box"], "family lower upper", ""),
        (["--sets", "birkhoff"], "family shape", ""),
        (["--sets", "spectrahedron"], "set family radius shape", "vertices"),
        (["--method", "nep-sfw"], "noise", ""),
    ],
)
def test_a_request_gains_only_what_an_option_asks_for(cli, tmp_path, options, gained, lost):
    log = tmp_path / "requests"
    echo = f"while read -r line; do echo $line >> {log}; echo '{{}}'; done"
    method = [] if "--method" in options else ["--method", "fw"]
    cli("guard", *method, "--examples", 1, *options, "--", "sh", "-c", echo)
    usual = {"format", "method", "rule", "steps", "vertices", "Q", "c", "start", "beta"}
    for line in log.read_text().splitlines():
        assert set(json.loads(line)) == (usual | set(gained.split())) - {lost}


def test_a_program_adds_the_noise_itself_and_may_say_where_it_evaluated(cli, tmp_path):
    (tmp_path / "noisy.py").write_text(NOISY)
    options = (
        "guard",
        "--method",
        "sfw",
        "--examples",
        4,
        "--json",
        "--",
        sys.executable,
        tmp_path / "noisy.py",
    )
    for arguments, failing in (((1, 1), set()), ((0, 1), {"oracle"}), ((1, 9), {"domain"})):
        results = cli(*options, *arguments).json["results"]
        violated = {each["claim"].partition("/")[2] for each in results if each["verdict"] == "violated"}
        assert failing <= violated and bool(failing) == bool(violated)


def test_a_folder_with_a_users_page_is_refused_before_the_code_runs(cli, tmp_path):
    (tmp_path / "index.html").write_text("mine")
    finished = cli("guard", "--method", "fw", "--out", tmp_path, "--", "touch", tmp_path / "ran")
    assert (finished.status, [path.name for path in tmp_path.iterdir()]) == (2, ["index.html"])


def test_a_regression_against_a_baseline(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    source = (EXAMPLES / "frank_wolfe.py").read_text()
    Path("right.py").write_text(source)
    Path("wrong.py").write_text(source.replace("2 / (t + 1)", "2 / (t + 2)"))
    common = ("guard", "--method", "fw", "--examples", 3)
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
    worse = Baseline([before]).compare([replace(before, **changes)]).worse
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

"""The pytest plugin, in projects of a user's own."""

import json
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from fwtheory import verify
from fwtheory.runtime.workers import available_cores

ROOT = Path(__file__).parents[2]
OPT_IN = 'pytest_plugins = ["fwtheory.pytest_plugin"]\n'
CLAIMS = """
from fwtheory import Claim, strategies
from fwtheory.symbols import D_K, beta, h, n_vertices, t

METHODS = {"fw": ["open-loop"]}
TOO_FAST = Claim(id="mine/too-fast", statement=h <= beta * D_K**2 / (99 * t**3), methods=METHODS)

def test_too_fast(verify):
    verify(TOO_FAST, strategies.cases(METHODS, strategies.problems(strategies.hypercubes(max_dim=2))))

def test_by_id(verify):
    assert verify("lemma-3").instances

def test_misspelt(verify):
    verify("theorem-99")
"""


@pytest.fixture
def project(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(files, *arguments):
        for name, text in files.items():
            Path(name).write_text(text)
        command = [sys.executable, "-m", "pytest", "-p", "no:cacheprovider", *arguments]
        return subprocess.run(command, capture_output=True, text=True, timeout=300)

    return run


def test_a_project_gets_the_fixture_the_options_and_the_report(project, cli):
    files = {"conftest.py": OPT_IN, "test_mine.py": CLAIMS, "test_other.py": "def test_other(): assert 0"}
    finished = project(files, "--examples", "5", "--seed", "3", "--out", "found")
    report = json.loads(Path("found/results.json").read_text())
    assert (finished.returncode, report["verdict"], report["seed"]) == (1, "violated", 3)
    assert [(result["claim"], result["verdict"]) for result in report["results"]] == [
        ("gw21/lemma-3", "holds"),
        ("mine/too-fast", "violated"),
        ("test_mine.py::test_misspelt", "undecided"),
    ]
    assert "unknown claim 'theorem-99'" in finished.stdout and "catalogue.py" not in finished.stdout
    assert "workers" not in finished.stdout and "report: found/index.html" in finished.stdout
    assert cli(*shlex.split(re.search("reproduce: fwtheory (.*)", finished.stdout)[1])).status == 1


PROPERTY = """
from hypothesis import given
from fwtheory import assert_holds, strategies, verifies
from fwtheory.bounds.gw21.lemma_3 import LEMMA_3
from fwtheory.strategies import sequences

@verifies(LEMMA_3, share=0.8)
@given(sequences(LEMMA_3, longest=24))
def test_it(case):
    assert_holds(LEMMA_3, case)
"""


def test_a_property_takes_the_options_of_hypothesis_and_finds_what_verify_does(project):
    options = (
        "-k",
        "gw21/lemma-3",
        "--examples",
        "10",
        "--hypothesis-seed",
        "3",
        "--hypothesis-show-statistics",
    )
    finished = project({"conftest.py": OPT_IN, "test_mine.py": PROPERTY}, *options)
    assert finished.returncode == 0 and "8 passing" in finished.stdout and "verdict: holds" in finished.stdout
    report = json.loads(Path("reports/results.json").read_text())
    same, other = (verify("lemma-3", examples=10, seed=seed).checks for seed in (3, 4))
    assert report["seed"] == 3 and report["results"][0]["checks"] == same != other


def test_another_plugin_keeps_its_options_and_a_users_page_stops_the_run(project):
    Path("reports").mkdir()
    files = {
        "conftest.py": 'pytest_plugins = ["fwtheory.pytest_plugin", "theirs"]',
        "theirs.py": 'def pytest_addoption(parser): [*map(parser.addoption, ("--seed", "--profile"))]',
        "test_a.py": 'def test_theirs(pytestconfig): assert pytestconfig.getoption("seed") == "text"',
        "test_mine.py": CLAIMS,
        "reports/index.html": "mine",
    }
    finished = project(files, "--seed", "text", "--profile", "x", "--fwtheory-profile", "deep")
    assert finished.returncode == pytest.ExitCode.USAGE_ERROR and "1 passed, 1 error" in finished.stdout
    assert "reports/index.html: was not written by fwtheory" in finished.stdout
    assert [path.read_text() for path in Path("reports").iterdir()] == ["mine"]


@pytest.mark.parametrize(
    ("options", "workers"), [([], min(available_cores(), 8)), (["-n", "0"], 0), (["-p", "no:xdist"], 0)]
)
@pytest.mark.slow
def test_the_properties_use_the_cores_unless_told_otherwise(project, options, workers):
    Path("properties").mkdir()
    shutil.copy(ROOT / "properties/conftest.py", "properties")
    shutil.copy(ROOT / "pyproject.toml", ".")
    test = "def test_one(verify): verify('cube-d-star-printed')"
    finished = project({"properties/test_one.py": test}, "properties", "--profile", "quick", *options)
    assert finished.returncode == 0, finished.stdout + finished.stderr
    assert (f"{workers} workers" in finished.stdout) == (workers > 1)
    ending = finished.stdout.partition("= fwtheory =")[2]
    assert "Refuted as expected: gw21/cube-d-star-printed" in ending and "reports/index.html" in ending


def test_a_replay_command_is_printed_only_where_it_works(project, cli):
    head = CLAIMS.partition("def ")[0].replace(
        "from fwtheory ", "from dataclasses import replace\nfrom fwtheory "
    )
    test = "def test_it(verify): verify({})\n"
    files = {
        "conftest.py": OPT_IN,
        "theirs.py": head,
        "test_imported.py": "import theirs\n" + test.format("theirs.TOO_FAST"),
        "test_inside.py": head + test.format("replace(TOO_FAST, id='mine/inside')"),
        "test_needs_pytest.py": "import sys; sys.modules['conftest']\n"
        + head.replace("too-fast", "needs-pytest")
        + test.format("TOO_FAST"),
    }
    finished = project(files, "--examples", "2")
    assert "3 failed" in finished.stdout
    (command,) = re.findall("reproduce: fwtheory (.*)", finished.stdout)
    assert "theirs.py" in command and cli(*shlex.split(command)).status == 1


@pytest.mark.parametrize(("options", "status"), [([], 0), (["--strict"], 1)])
def test_strict_fails_a_pass_that_tested_little(project, options, status):
    slack = "99 * beta * D_K**2 * (n_vertices - 1), when=t >= 2"  # beyond the prover
    claims = CLAIMS.partition("def test_by_id")[0].replace("beta * D_K**2 / (99 * t**3)", slack)
    finished = project({"conftest.py": OPT_IN, "test_mine.py": claims}, "--examples", "4", *options)
    assert finished.returncode == status
    assert ("not enough for --strict: it was tested little" in finished.stdout) == bool(status)
    assert "apart from any verdict" not in finished.stdout

"""How code from outside gets in, whatever it adds."""

import os
import subprocess
import sys

import pytest

from fwtheory.runtime import extensions

COMMANDS = {
    "verify": [],
    "claims": [],
    "names": [],
    "constants": ["problem.json"],
    "check": ["problem.json"],
    "guard": ["--method", "fw"],
    "hunt": [],
    "prove": [],
    "replay": ["witness.json"],
    "report": ["results.json"],
}


@pytest.mark.parametrize("command", COMMANDS)
def test_every_command_loads_first_and_points_to_the_line(cli, tmp_path, command):
    (tmp_path / "broken.py").write_text("x = 1\nraise KeyError('mine')\n")
    finished = cli(command, *COMMANDS[command], "--load", tmp_path / "broken.py")
    assert finished.status == 2
    assert "broken.py: line 2: KeyError" in finished.err


def test_a_file_runs_once_and_what_it_prints_stays_out_of_the_json(cli, tmp_path):
    (file := tmp_path / "loud.py").write_text("print('hello')\n")
    finished = cli("names", "--json", "--load", file, "--load", tmp_path / "." / "loud.py")
    assert finished.json["names"]
    assert finished.err == "hello\n"


def test_what_a_file_adds_ends_with_the_command(cli, recipe):
    assert "chain" in cli("names", "--json", "--load", recipe("Add a set")).json["sets"]
    assert "chain" not in cli("names", "--json").json["sets"]


def test_an_edited_file_runs_again_and_may_import_its_neighbours(tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "path", list(sys.path))
    (tmp_path / "neighbour_of_mine.py").write_text("ONE = 1\n")
    for factor in (2, 3):
        (tmp_path / "mine.py").write_text(f"from neighbour_of_mine import ONE\nvalue = {factor} * ONE\n")
        assert extensions.load_named(f"{tmp_path / 'mine.py'}:value") == factor


def test_verify_does_not_take_a_file_without_claims_for_a_pass(cli, recipe, tmp_path):
    finished = cli("verify", "--load", recipe("Add a set"), "--out", tmp_path / "out")
    assert finished.status == 2
    assert "defines no Claim" in finished.err


def test_an_installed_extension_needs_no_flag(recipe, tmp_path):
    recipe("Add a set", "lab.py")
    (info := tmp_path / "lab-1.dist-info").mkdir()
    (info / "METADATA").write_text("Metadata-Version: 2.1\nName: lab\nVersion: 1\n")
    (info / "entry_points.txt").write_text("[fwtheory.extensions]\nlab = lab\n")
    problem = '{"set": {"family": "chain", "dim": 2}, "objective": {"Q": [[1, 0], [0, 1]], "c": [-1, 0]}}'
    (tmp_path / "problem.json").write_text(problem)
    folders = [str(tmp_path), *filter(None, [os.environ.get("PYTHONPATH")])]
    finished = subprocess.run(
        [sys.executable, "-m", "fwtheory", "check", tmp_path / "problem.json", "--claim", "fw-rate"],
        env=os.environ | {"PYTHONPATH": os.pathsep.join(folders)},
        capture_output=True,
    )
    assert finished.returncode == 0, finished.stderr

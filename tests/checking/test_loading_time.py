"""The time budget covers the reading of the problem."""

import json
import signal

import pytest

import fwtheory
from fwtheory.constants.agenda import all_keys
from fwtheory.formats.problem import reading

PROBLEM = {"set": {"vertices": [[0, 0], [1, 0], [0, 1]]}, "objective": {"diagonal": [1, 2]}}
LATE = "the time ran out while reading the problem"


@pytest.fixture
def endless(monkeypatch, tmp_path):
    monkeypatch.setattr(reading, "default_start", lambda *_: signal.pause())
    (tmp_path / "p.json").write_text(json.dumps(PROBLEM))
    return tmp_path / "p.json"


@pytest.mark.parametrize("command", ["check", "constants"])
def test_a_command_stops_while_it_reads(endless, cli, command):
    finished = cli(command, endless, "--seconds", 0.1)
    assert finished.status == 3 and LATE in " ".join(finished.out.split())


@pytest.mark.parametrize("options", [{"claim": "classic/fw-rate"}, {"trace": [[0, 0], [1, 0]]}])
def test_check_in_python_stops_while_it_reads(endless, options):
    [result] = fwtheory.check(PROBLEM, method="fw", seconds=0.1, **options)
    assert result.verdict == "undecided" and LATE in result.message
    assert result.ledgers[0]["reasons"][0]["cause"] == "out of time"


def test_constants_that_were_never_reached_are_all_undecided(endless):
    found = fwtheory.compute_constants(PROBLEM, seconds=0.1)
    assert found["x_star"] is None and LATE in found["undecided"]["x_star"]


def test_an_unread_problem_has_the_keys_of_any_other():
    assert fwtheory.compute_constants(PROBLEM).keys() == {
        *all_keys(),
        "format",
        "undefined",
        "undecided",
        "notes",
    }

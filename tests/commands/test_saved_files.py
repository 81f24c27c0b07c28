"""What commit 6c123a9 saved and named must work in every later release. Never regenerate these files."""

import importlib
import inspect
import json
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
SAVED = ROOT / "tests" / "data" / "format-1"


@pytest.mark.parametrize("path", sorted(SAVED.glob("*results.json")), ids=lambda path: path.name)
def test_saved_results_open_whole(cli, tmp_path, path):
    assert cli("report", path, "--out", tmp_path).status == 0
    saved, rebuilt = (json.loads(file.read_text()) for file in (path, tmp_path / "results.json"))
    assert saved["sections"] == rebuilt["sections"]
    for before, after in zip(saved["results"], rebuilt["results"], strict=True):
        assert before.items() <= after.items()
        assert not before["witness"] or cli("replay", tmp_path / before["witness_file"]).status == 1


@pytest.mark.parametrize(
    "path",
    [*sorted(SAVED.glob("*witness.json")), ROOT / "examples/claims/nep-gap.json"],
    ids=lambda path: path.name,
)
def test_a_saved_witness_replays_to_its_violation(cli, path):
    saved, finished = json.loads(path.read_text()), cli("replay", path, "--json")
    result = finished.json["results"][0]
    assert (finished.status, result["claim"], result["witness"]["kind"]) == (1, saved["claim"], saved["kind"])
    assert saved.get("violation", {}).get("step") in (None, result["witness"]["violation"].get("step"))


def test_a_changed_witness_is_not_taken_for_the_saved_one(cli, tmp_path):
    saved = json.loads((ROOT / "examples/witnesses/gw21-theorem-1b-printed.json").read_text())
    (path := tmp_path / "witness.json").write_text(json.dumps(saved | {"claim": "gw21/theorem-1a"}))
    assert "did not recur" in cli("replay", path).out
    path.write_text(json.dumps(saved | {"method": "x"}))
    assert cli("replay", path).status == 2


RELEASED = json.loads((SAVED / "interface.json").read_text())


@pytest.mark.parametrize("module", RELEASED["python"])
def test_the_released_names_take_their_arguments(module):
    for name, arguments in RELEASED["python"][module].items():
        found = getattr(importlib.import_module(module), name)
        assert not arguments or set(arguments) <= set(inspect.signature(found).parameters), name


@pytest.mark.parametrize("command", RELEASED["flags"])
def test_the_released_flags_are_there(cli, capsys, command):
    with pytest.raises(SystemExit):
        cli(command, "--help")
    assert set(RELEASED["flags"][command]) <= set(capsys.readouterr().out.split())


def test_the_released_claims_are_there(cli):
    assert set(RELEASED["claims"]) <= {claim["id"] for claim in cli("claims", "--json").json["claims"]}

"""Files that a release saved must open in every later one. Never regenerate these."""

import json
from pathlib import Path

SAVED = Path(__file__).parents[1] / "data" / "format-1"


def test_saved_results_open_whole(cli, tmp_path):
    assert cli("report", SAVED / "results.json", "--out", tmp_path).status == 0
    saved, rebuilt = (json.loads((folder / "results.json").read_text()) for folder in (SAVED, tmp_path))
    assert saved["results"][0].items() <= rebuilt["results"][0].items()
    assert cli("replay", tmp_path / saved["results"][0]["witness_file"]).status == 1


def test_a_saved_trace_witness_replays(cli):
    assert cli("replay", SAVED / "trace-witness.json").status == 1

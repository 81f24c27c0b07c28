"""The recipe for a claim and its property."""

import pytest

from fwtheory import verification
from fwtheory.runtime.extensions import load_file


def test_the_commands_take_the_claim(cli, recipe, problems, tmp_path):
    load = ["--load", recipe("Add a claim")]
    assert cli("check", problems / "pentagon-10.json", "--claim", "mine/rate", *load).status == 0
    assert cli("verify", "--examples", 10, "--out", tmp_path / "out", *load).status == 0
    assert cli("prove", "mine/rate", "--steps", 3, *load).status == 0


def test_the_property_passes_and_its_false_twin_fails(recipe, monkeypatch):
    in_full = verification.verify_claim
    monkeypatch.setattr(
        verification, "verify_claim", lambda *given, **named: in_full(*given, **named, examples=10)
    )
    file = recipe("Add a claim")
    load_file(file).test_rate()
    file.write_text(file.read_text().replace("h <= 2 * beta", "100 * h <= 2 * beta"))
    with pytest.raises(AssertionError, match="expected holds, found violated"):
        load_file(file).test_rate()

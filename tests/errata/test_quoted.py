"""The errata of other sources fail on their stored witnesses, where their repairs hold."""

import json
from pathlib import Path

import pytest
from flint import fmpq

import fwtheory
from fwtheory.claims.catalogue import catalogue, find_claim

WITNESSES = Path(__file__).parents[2] / "examples" / "witnesses"
# The step, and both sides of the statement there, worked out by hand.
SIDES = {
    "braun22/inexact-oracle-printed": (2, fmpq(501, 200), fmpq(5, 2)),
    "braun22/dominated-rate-printed": (2, fmpq(0), fmpq(-23, 4)),
    "kdp21/linear-rate-printed": (2, fmpq(19, 10), fmpq(1, 10)),
}


def test_none_is_left_out():
    printed = {name for name in catalogue() if name.endswith("-printed") and not name.startswith("gw21/")}
    assert printed == set(SIDES)
    assert all("as the formalisation quotes it" in find_claim(name).note for name in printed)


@pytest.mark.parametrize("name", SIDES)
def test_the_witness_breaks_the_quoted_statement_and_not_its_repair(name):
    saved = json.loads((WITNESSES / f"{name.replace('/', '-')}.json").read_text())
    [result] = fwtheory.replay(saved)
    violation = result.witness["violation"]
    step, left, right = SIDES[name]
    assert (result.verdict, violation["step"]) == ("violated", step)
    for side, value in (("left", left), ("right", right)):
        assert float(fmpq(violation[side]["lo"])) == pytest.approx(float(value))
    [repaired] = fwtheory.check(saved["problem"], name.removesuffix("-printed"), steps=3)
    assert repaired.verdict == "holds"

"""The printed statements fail and their repairs hold, on the saved witnesses and on other problems."""

import json
import re
from pathlib import Path

import numpy as np
import pytest
from flint import fmpq
from hypothesis import given, settings

from fwtheory.bounds.gw21.settings.game import game
from fwtheory.bounds.shared.samples import SMALL_PROBLEMS
from fwtheory.checking.verdicts import result_of
from fwtheory.claims.case import Case
from fwtheory.claims.catalogue import catalogue, find_claim
from fwtheory.claims.frames import Run
from fwtheory.constants import Constants
from fwtheory.exact.arrays import exact
from fwtheory.exact.real import enclose
from fwtheory.formats.problem import parse_problem
from fwtheory.sets.matchings import Birkhoff

ROOT = Path(__file__).parents[2]
FALSE = [claim for claim in catalogue().values() if claim.expected == "violated"]
PRINTED = [claim for claim in FALSE if claim.id.startswith("gw21/")]
each_printed = pytest.mark.parametrize("claim", PRINTED, ids=lambda claim: claim.id)

WIDE_PENTAGON = {
    "set": {"vertices": [[-30, 0], [30, 0], [30, "1/2"], [-30, "1/2"], [0, 1]]},
    "objective": {"diagonal": [1, 1]},
    "start": [0, 1],
}
SHARP_TRIANGLE = {
    "set": {"vertices": [[1, 1], [41, 1], [9, 3]]},
    "objective": {"diagonal": [0, 1], "c": [160, -499]},
    "start": [41, 1],
}
OTHER_COUNTEREXAMPLES = {
    "gw21/theorem-1b-printed": SHARP_TRIANGLE,
    "gw21/theorem-7-distance-printed": SHARP_TRIANGLE,
    "gw21/mass-shift-printed": WIDE_PENTAGON,
    "gw21/theorem-3-printed": WIDE_PENTAGON,
    "gw21/theorem-6-printed": WIDE_PENTAGON,
    "gw21/theorem-4b-printed": {
        "set": {"family": "hypercube", "dim": 3},
        "objective": {"diagonal": [1, 1, 1], "c": ["-1/20", "1/8", "1/8"]},
        "start": [0, 0, 0],
    },
    "gw21/cube-d-star-printed": game(5, 4).describe(),
    "gw21/theorem-5-count-printed": {
        "set": {"family": "simplex", "dim": 3},
        "objective": {"diagonal": [0, 0, 0], "c": [0, "1/5000", "1/4000"]},
        "start": [0, 0, 1],
    },
}


def witness_file(claim):
    return ROOT / "examples" / "witnesses" / f"{claim.id.replace('/', '-')}.json"


def verdicts(claim, problem, steps=4):
    """Of the printed statement, and of its repair."""
    repair = find_claim(claim.id.removesuffix("-printed"))
    return [result_of(Run(each, Case(problem, steps=steps))).verdict for each in (claim, repair)]


@each_printed
def test_the_saved_witness_replays_to_what_it_records(claim, cli):
    saved = json.loads(witness_file(claim).read_text())
    finished = cli("replay", witness_file(claim), "--json")
    (result,) = finished.json["results"]
    assert (saved["format"], finished.status, result["claim"]) == (1, 1, claim.id)
    found, recorded = result["witness"]["violation"], saved["violation"]
    assert found["step"] == recorded["step"]
    for side in ("left", "right"):
        assert fmpq(found[side]["lo"]) <= fmpq(recorded[side]["hi"])
        assert fmpq(recorded[side]["lo"]) <= fmpq(found[side]["hi"])


@each_printed
def test_the_repair_holds_on_the_witness_and_on_another_counterexample(claim):
    for problem in (json.loads(witness_file(claim).read_text())["problem"], OTHER_COUNTEREXAMPLES[claim.id]):
        assert verdicts(claim, parse_problem(problem, "problem")) == ["violated", "holds"]


@each_printed
def test_a_printed_statement_holds_where_its_error_does_not_show(claim):
    square = {
        "set": {"family": "hypercube", "dim": 2},
        "objective": {"diagonal": [1, 1], "c": ["-1/2", "1/4"]},
        "start": [1, 1],
    }
    assert verdicts(claim, parse_problem(square, "problem"), steps=None) == ["holds", "holds"]


@settings(max_examples=25)
@given(SMALL_PROBLEMS)
def test_on_any_problem_a_printed_statement_is_decided_and_its_repair_holds(problem):
    for claim in PRINTED:
        printed, repaired = verdicts(claim, problem)
        assert printed != "undecided"
        assert repaired == "holds" or repaired == printed == "not-applicable"


def test_d_star_at_the_centres_of_cubes():
    enclosures = [enclose(Constants(game(m + 1, m)).d_star_sq, effort=3) for m in range(1, 6)]
    assert enclosures == [(value, value) for value in (1, 2, 2, 3, 4)]


@pytest.mark.parametrize("size", [3, 4, 5])
def test_an_edge_of_the_birkhoff_polytope_has_its_whole_diameter(size):
    polytope, identity = Birkhoff(size), np.eye(size, dtype=int)
    ends = exact([identity.ravel(), np.roll(identity, 1, axis=1).ravel()])
    edge = polytope.face_containing(ends)
    farthest = max(((polytope.vertices - vertex) ** 2).sum(axis=1).max() for vertex in ends)
    assert (edge.dim, edge.vertex_count) == (1, 2)
    assert edge.diameter_sq == farthest == polytope.diameter_sq == 2 * size


def test_the_manual_lists_every_claim_and_replays_every_witness():
    page = (ROOT / "docs" / "errata.md").read_text()
    pages = "".join((ROOT / "docs" / name).read_text() for name in ("paper-claims.md", "literature.md"))
    assert set(re.findall(r"`((?:[a-z]+\d\d|classic)/[\w-]+)`", pages)) == set(catalogue())
    assert all(
        f"fwtheory replay {witness_file(claim).relative_to(ROOT).as_posix()}" in page for claim in PRINTED
    )

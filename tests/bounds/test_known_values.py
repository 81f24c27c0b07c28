"""Values worked out by hand from the paper."""

import math
from fractions import Fraction

import pytest

import fwtheory
from fwtheory.bounds.common import stored
from fwtheory.bounds.gw21.experiments.d_star import error_against_d_star
from fwtheory.bounds.gw21.experiments.lower_bound import lower_bound_game
from fwtheory.bounds.gw21.settings.game import game
from fwtheory.bounds.shared.inputs import ramp
from fwtheory.claims.case import Case
from fwtheory.claims.catalogue import find_claim
from fwtheory.claims.frames import Run
from fwtheory.claims.judge import judge
from fwtheory.exact.arrays import zeros
from fwtheory.exact.real import midpoint
from fwtheory.sets.box import Box


@pytest.mark.parametrize(
    ("name", "case", "tightness"),
    [
        ("lemma-1", ramp(7, "nep-fw"), 1),
        ("theorem-1a", ramp(2, "nep-fw"), 3 / 4),
        # It stalls at h = 230⁻²/2, while the bound falls from 1/8 by the factor e^(−1/144) a step.
        (
            "theorem-4b",
            Case(stored("square-stall")),
            pytest.approx(math.log(10) / math.log(230**2 / 4), abs=0.005),
        ),
        ("theorem-2", Case(game(902, 1), "fc-fw", steps=29), pytest.approx(0.98, abs=0.005)),
    ],
)
def test_tightness(name, case, tightness):
    outcome = judge(Run(find_claim(name), case))
    assert (outcome.verdict, outcome.tightness) == ("holds", tightness)


@pytest.mark.parametrize(
    ("name", "problem", "step", "left", "right"),
    [
        ("theorem-1b", "sharp-triangle", 2, Fraction(143, 2), 100 * math.log(2)),
        ("theorem-3", "pentagon-10", 2, Fraction(50, 101), math.exp(-1 / 80) / 2),
        ("theorem-6", "pentagon-200", 2, Fraction(1, 2), math.exp(-3 / 320) / 2),
        ("mass-shift", "pentagon-10", 1, 1, math.sqrt(2) / 20),
        ("theorem-4b", "square-near-corner", 1, Fraction(1, 200), math.exp(-272 / 144 * math.log(6.25)) / 32),
        ("cube-d-star", "cube-centre", 1, 2, 3),
    ],
)
def test_the_printed_form_fails_where_the_repair_holds(name, problem, step, left, right):
    [printed], [repaired] = (fwtheory.check(stored(problem), claim) for claim in (f"{name}-printed", name))
    violation = printed.witness["violation"]
    assert (printed.verdict, repaired.verdict) == ("violated", "holds")
    assert (violation["step"], Fraction(violation["left"]["lo"])) == (step, left)
    assert float(Fraction(violation["right"]["lo"])) == pytest.approx(right, rel=1e-12)


def test_parameters():
    def value(name, problem, symbol):
        return midpoint(Run(find_claim(name), Case(stored(problem)))[symbol])

    assert value("theorem-3-printed", "pentagon-10", "M") == 20
    assert value("theorem-3", "pentagon-10", "M") == 4 + 8 * 2 * 3200 * 400
    assert value("theorem-4b-printed", "square-near-corner", "tau") == pytest.approx(-497.46, abs=0.005)
    assert value("theorem-4b", "square-near-corner", "tau") == 1


def test_only_the_nep_oracle_escapes_the_adversary():
    *linear, nep, bound = lower_bound_game()["figures"][0]["series"]
    assert max(nep["y"]) == nep["y"][0]
    assert all(
        steps >= least for series in linear for steps, least in zip(series["y"], bound["y"], strict=True)
    )


def test_the_error_of_algorithm_1_follows_d_star():
    plain, nep = (series["y"] for series in error_against_d_star()["figures"][0]["series"])
    assert nep == sorted(nep) and nep[-1] > 50 * nep[0]
    assert max(plain) < 5 * min(plain)


class WholeAdversary(Box):
    """The adversary of the paper's proof, coordinate by coordinate."""

    def __init__(self, dim, halves):
        super().__init__(zeros(dim), zeros(dim) + 1)
        size = math.isqrt(dim - halves - 1)
        self.blocks = (slice(start, start + size) for start in range(halves + 1, halves + 1 + size**2, size))

    def lmo(self, direction, ties=None):
        vertex = super().lmo(direction)
        vertex[next(self.blocks, slice(0))] += 1
        assert direction @ vertex == direction @ super().lmo(direction)
        return vertex


@pytest.mark.parametrize(("method", "rule"), [("fc-fw", None), ("fw", "open-loop"), ("fw", "line-search")])
@pytest.mark.parametrize(("dim", "halves"), [(6, 1), (30, 4), (45, 2)])
def test_the_game_in_blocks_is_the_game_in_every_coordinate(dim, halves, method, rule):
    run = Run(find_claim("theorem-2"), Case(problem := game(dim, halves), method, rule, steps=8))
    whole = run.method.run(problem.objective, WholeAdversary(dim, halves), problem.start, run.tuning())
    for step, move in zip(run.steps(), whole, strict=False):
        assert step.x.tolist() == move.x.tolist()
        assert step["h"] == problem.objective.value(move.x)
    assert step.t == 9

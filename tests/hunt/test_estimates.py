"""The floats that steer the search, against the exact values that they stand for."""

import time

import numpy as np
import pytest

from fwtheory.claims.catalogue import find_claim
from fwtheory.constants import Constants
from fwtheory.exact.real import enclose
from fwtheory.hunt.estimates import Estimates
from fwtheory.hunt.genome import Space
from fwtheory.hunt.optimiser import Evolution
from fwtheory.hunt.quarry import Quarry
from fwtheory.hunt.rounding import ladder, with_alpha
from fwtheory.hunt.scoring import APPLIES, VIOLATED
from fwtheory.hunt.shrinking import Shrinker
from fwtheory.hunt.sketch import Sketch, meant
from fwtheory.hunt.targeting import maximise
from fwtheory.support.errors import InputError, NotApplicable

SHAPES = [(1, 0), (1, 1), (2, 0), (2, 1), (2, 2), (3, 1), (3, 2)]


def drawn(claim, dim, face_dim, count):
    """The best valid sketches, with short numbers, each with its exact case."""
    space, scorer, scored = Space(find_claim(claim)), Quarry(find_claim(claim)).scorer(), {}

    def score(genome):
        value = scorer(space.sketch(genome)).value
        scored[round(value, 9)] = genome
        return value

    maximise(score, space.genomes(dim, face_dim, 3), 100, 1)
    found = []
    for _, genome in sorted(scored.items(), reverse=True):
        try:
            Estimates(space.sketch(genome))
            sketch = with_alpha(list(ladder(space.sketch(genome)))[4], 0.01)
            Estimates(sketch)
            found.append((sketch, sketch.exact_case(meant)))
        except (NotApplicable, InputError):
            continue
        if len(found) == count:
            break
    assert len(found) >= count // 2
    return found


def middle(value):
    return float(sum(enclose(value, 1)) / 2)


@pytest.mark.parametrize(("dim", "face_dim"), SHAPES)
def test_the_constants_agree(dim, face_dim):
    for sketch, case in drawn("fw-rate", dim, face_dim, 6):
        rough, exact = Estimates(sketch), Constants(case.problem)
        exact.validate()  # α and β are valid
        assert (exact.f_star, exact.face.dim) == (0, face_dim)
        assert rough.shape.vertices == pytest.approx(case.problem.polytope.vertices.astype(float))
        for name in ("diameter_sq", "face_diameter_sq", "d_star_sq"):
            assert getattr(rough, name) == pytest.approx(middle(getattr(exact, name)), rel=1e-6)
        assert rough.delta == (None if exact.delta is None else pytest.approx(float(exact.delta)))
        for name in ("polytope_conditioning", "face_conditioning")[: 1 + bool(face_dim)]:
            assert getattr(rough, name).mu_sq == pytest.approx(middle(getattr(exact, name).mu_sq), rel=1e-4)
        with np.errstate(all="ignore"):
            level = rough.level_diameter_sq
        lo, hi = map(float, enclose(exact.level_diameter_sq, 1))
        assert lo / 2 - 1e-9 * rough.diameter_sq <= level <= hi * (1 + 1e-5) + 1e-9 * rough.diameter_sq


@pytest.mark.parametrize("claim", ["lemma-1", "mass-shift", "fw-rate", "theorem-4a"])
def test_the_score_is_the_exact_tightness(claim):
    quarry, compared = Quarry(find_claim(claim)), 0
    for sketch, case in drawn(claim, 2, 1, 8):
        score, result = quarry.scorer()(sketch).value, quarry.decide(case, thoroughly=True)
        assert score < VIOLATED and not result.witness
        if score > 1e-7:
            compared += 1
            assert result.tightness >= score * (1 - 1e-4)
    assert compared >= 3


def ramp(**changes):
    """f = x/2 on [0, 1] from 1, where the first oracle call is tied."""
    fields = (
        np.array([[0.0], [1.0]]),
        0,
        np.zeros((1, 1)),
        0.5,
        1.0,
        None,
        1,
        "nep-fw",
        "safeguarded",
        1,
        (),
        {},
    )
    return Sketch(*fields)._replace(**changes)


def test_ties_break_alike_in_floats_and_rationals():
    quarry = Quarry(find_claim("theorem-1a"))
    for ties, tightness in (((), 0), ((1,), 0.75)):
        sketch = ramp(ties=ties, points=np.array([[0], [1 / 3]]), slope=1 / 6)
        assert quarry.scorer()(sketch).value == pytest.approx(tightness)
        assert quarry.decide(sketch.exact_case(meant)).tightness == pytest.approx(tightness)


@pytest.mark.parametrize(
    "changes",
    [
        {"hessian": np.array([[2.0]])},
        {"hessian": np.array([[-1.0]])},
        {"points": np.array([[-1.0], [1.0]])},
        {"points": np.array([[0.0], [0.0]])},
        {"slope": 0.0},
        {"slope": -1.0},
    ],
)
def test_a_sketch_that_breaks_its_promises_does_not_apply(changes):
    score = Quarry(find_claim("theorem-1a")).scorer()
    assert score(ramp(**changes)).value < APPLIES <= score(ramp()).value


def test_the_optimiser_follows_a_narrow_ridge():
    def height(x):
        return -1000 * abs(x[0] - x[1]) - 1000 * abs(x[1] + x[2]) - (x[0] - 3) ** 2

    evolution = Evolution(np.zeros(3), 0.3, np.random.default_rng(0))
    for _ in range(400):
        evolution.advance(height)
    assert evolution.mean == pytest.approx([3, 3, -3], abs=1e-2)


def test_shrinking_snaps_to_a_tie():
    score, confirmed = Quarry(find_claim("theorem-1a")).scorer(), []
    Shrinker(
        lambda sketch: 0.0 if score(sketch).value > 0.745 else None,
        lambda sketch: confirmed.append(sketch) or True,
        np.random.default_rng(0),
        read=meant,
        needs_alpha=False,
        deadline=time.monotonic() + 600,
    ).shrink(ramp(points=np.array([[0], [71.234]]), beta=0.3131, slope=11.13), 3)
    assert score(confirmed[-1]).value == pytest.approx(0.75)
    assert max(confirmed[-1].numbers()) <= 2

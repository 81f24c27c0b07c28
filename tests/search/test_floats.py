"""The floats that steer the search, against the exact values that they stand for."""

from random import Random

import numpy as np
import pytest
from flint import fmpq
from hypothesis import given, settings

from fwtheory.claims.catalogue import find_claim
from fwtheory.claims.validation import validated
from fwtheory.constants import Constants
from fwtheory.exact.arrays import rational
from fwtheory.exact.real import enclose
from fwtheory.runtime.errors import NotApplicable
from fwtheory.search.examiner import Examiner
from fwtheory.search.guided import Search
from fwtheory.search.scoring import estimates_of
from fwtheory.search.space import Space
from fwtheory.strategies import hard_problems
from fwtheory.strategies.draft import Draft, meant
from fwtheory.strategies.shapes import SHAPES, hard_draft

SAME = ("diameter_sq", "face_diameter_sq", "d_star_sq", "mu_sq", "curvature_constant", "vertex_count")


class Keeper(Examiner):
    def record(self, outcome):
        self.last = outcome

    improve = record


def middle(value):
    return float(value if isinstance(value, int) else sum(enclose(value, 1)) / 2)


def valid_drafts(shape):
    random = Random(shape)
    for dim, face_dim in [(1, 0), (2, 0), (2, 1), (2, 2), (3, 0), (3, 1), (3, 2)]:
        for _ in range(20 * SHAPES[shape][1](dim, face_dim)):
            try:
                yield (draft := hard_draft(random, dim, face_dim, shape)), estimates_of(draft)
                break
            except NotApplicable:
                continue


@pytest.mark.parametrize("shape", SHAPES)
def test_the_constants_agree(shape):
    found = list(valid_drafts(shape))
    assert len(found) >= 3
    for draft, rough in found:
        alpha = 0.99 * rough.best_alpha or None
        exact = Constants(draft._replace(alpha=alpha).exact_problem(rational))
        validated(exact, "problem")  # α and β are valid
        assert (exact.f_star, exact.face_dim) == (0, draft.face_dim)
        assert rough.shape.vertices == pytest.approx(exact.problem.polytope.vertices.astype(float))
        small = ["width_sq"] * (rough.vertex_count <= 5) + ["inner_radius_sq"] * exact.unique
        for name in [*SAME, *small, *["mu_face_sq"] * bool(draft.face_dim)]:
            assert getattr(rough, name) == pytest.approx(middle(getattr(exact, name)), rel=1e-4), name
        assert rough.delta == (None if exact.delta is None else pytest.approx(float(exact.delta)))
        with np.errstate(all="ignore"):
            level = rough.level_diameter_sq
        lo, hi = map(float, enclose(exact.level_diameter_sq))
        assert lo / 2 - 1e-9 * rough.diameter_sq <= level <= hi * (1 + 1e-5) + 1e-9 * rough.diameter_sq


@pytest.mark.parametrize("name", ["lemma-1", "mass-shift", "fw-rate", "theorem-4a"])
def test_the_score_is_the_exact_tightness(name):
    keeper = Keeper(find_claim(name))
    search = Search(keeper, Space(keeper.claim), 0, patience=0)
    search.climb.run(300)
    search.decide_tightest(0, thoroughly=False)
    best = max(elite.value for niche, elite in search.climb.elites.items() if niche.goal[0] == 0)
    assert keeper.last.verdict == "holds" and keeper.last.tightness >= 0.99 * best > 0


def ramp(**changes):
    """f = x/2 on [0, 1] from 1, where the first oracle call is tied."""
    draft = Draft(np.array([[0.0], [1.0]]), np.zeros((1, 1)), np.array([0.5]), 1.0, 1, face_dim=0)
    return draft._replace(**{"method": "nep-fw", "rule": "safeguarded", "steps": 2} | changes)


def test_ties_break_alike_in_floats_and_rationals():
    keeper = Keeper(find_claim("theorem-1a"))
    for ties, tightness in (((), 0), ((1,), 0.75)):
        draft = ramp(ties=ties, points=np.array([[0], [1 / 3]]), linear=np.array([1 / 6]))
        assert max(keeper.score(draft).values.values(), default=0) == pytest.approx(tightness)
        assert keeper.decide(draft.case_on(draft.exact_problem(meant))).tightness == pytest.approx(tightness)


@pytest.mark.parametrize(
    "changes",
    [
        {"hessian": np.array([[2.0]])},
        {"hessian": np.array([[-1.0]])},
        {"points": np.array([[-1.0], [1.0]])},
        {"points": np.array([[0.0], [0.0]])},
        {"linear": np.zeros(1)},
        {"linear": -np.ones(1)},
        {"start": 0},
    ],
)
def test_a_draft_that_breaks_its_promises_does_not_apply(changes):
    keeper = Keeper(find_claim("theorem-1a"))
    assert keeper.score(ramp()).applies and not keeper.score(ramp(**changes)).applies


@settings(max_examples=40)
@given(hard_problems())
def test_a_hard_problem_is_valid_and_has_its_optimum_where_it_says(problem):
    constants = Constants(problem)
    validated(constants, "problem")
    assert constants.f_star == fmpq(0) and not constants.notes

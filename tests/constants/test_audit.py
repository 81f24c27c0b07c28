"""A wrong constant is caught by the audit, and gives no violation."""

from pathlib import Path

import numpy as np
import pytest
from flint import fmpq

from fwtheory.claims.case import Case
from fwtheory.claims.catalogue import find_claim
from fwtheory.claims.frames import Run
from fwtheory.claims.judge import judge
from fwtheory.constants import Constants
from fwtheory.constants.d_star import Cover
from fwtheory.constants.sections import Section
from fwtheory.exact.arrays import exact, identity, zeros
from fwtheory.exact.polyhedra import Rows, maximise
from fwtheory.formats.problem import read_problem
from fwtheory.objectives.quadratic import Quadratic
from fwtheory.problem import Problem
from fwtheory.runtime.errors import Undecided
from fwtheory.sets.box import Box, hypercube
from fwtheory.sets.polytope import Hull
from fwtheory.sets.simplices import simplex_product

DATA = Path(__file__).parent / "data"
CASES = [("false-alarm", "lemma-1"), ("crash", "theorem-1a")]


def outcome_on(name, claim):
    return judge(Run(find_claim(claim), Case(read_problem(DATA / f"{name}.json"), steps=6)))


@pytest.mark.parametrize(("name", "claim"), CASES)
def test_true_claims_hold_on_rank_deficient_least_squares(name, claim):
    assert outcome_on(name, claim).verdict == "holds"


def test_a_direction_that_leaves_the_optimal_set_gives_no_false_alarm(monkeypatch):
    def careless(section):
        tight = section._rows.normals[section._rows.offsets == 0]
        count, size = tight.shape
        system = np.block([[tight, identity(count)], [zeros((count, size)), identity(count)]])
        return maximise(exact([0] * size + [1] * count), Rows(system, exact([0] * count + [1] * count)))[
            :size
        ]

    monkeypatch.setattr(Section, "_inward", property(careless))
    outcome = outcome_on(*CASES[0])
    assert outcome.verdict == "undecided" and "a second check denies" in outcome.reason


def test_an_alpha_that_only_the_run_itself_denies_gives_no_false_alarm():
    def outcome(alpha):
        found = Constants(problem := read_problem(DATA / "growth-inside-a-facet.json"))
        vars(found).update({"alpha": alpha} if alpha else {})
        found.audit(["alpha"])
        case = Case(problem, "nep-fc-model", steps=3, ties=(2, 1, 0))
        return judge(Run(find_claim("theorem-6"), case, constants=found))

    assert outcome(None).verdict == "holds"
    wrong = outcome(fmpq(27, 20))
    assert wrong.verdict == "undecided" and "f grows as α says" in wrong.reason


def slanted(polytope):
    """On the cube, X* is the segment from (1, 0, 0) to (0, 1, 0), inside the bottom face."""
    return Problem(
        polytope, Quadratic(exact([[1, 1, 0], [1, 1, 0], [0, 0, 0]]), exact([-1, -1, 1])), zeros(3) + 1
    )


def face_of(found, *points):
    return found.problem.polytope.face_containing(exact(points))


def one_optimum(found):
    x = exact([1, 0, 0])
    return {"x_star": x, "optimal_set": Box(x, x), "face": face_of(found, x)}


def only_one_cover(found):
    found.cover.results.append(Cover(fmpq(1), fmpq(1), exact([[0, 0, 0], [1, 0, 0]])))
    return {"d_star_sq": fmpq(1)}


FAULTS = [
    ("f_star", lambda found: {"x_star": zeros(3)}, r"x\* is optimal"),
    ("f_star", lambda found: {"f_star": fmpq(-1)}, r"f is f\*"),
    ("face_dim", one_optimum, r"X\* lies in F\*"),
    ("face_dim", lambda found: {"face": found.problem.polytope}, "the least face"),
    ("face_dim", lambda found: {"face": face_of(found, [1, 0, 0])}, "the least face"),
    ("d_star_sq", only_one_cover, r"the cover behind D\* holds X\*"),
    ("d_star_sq", lambda found: {"d_star_sq": fmpq(3)}, "no narrower cover"),
    ("delta", lambda found: {"delta": fmpq(2)}, "δ has"),
    ("delta", lambda found: {"delta": None}, "δ is undefined"),
    ("beta", lambda found: {"beta": fmpq(199, 100)}, "β-smooth"),
    ("alpha", lambda found: {"alpha": fmpq(3)}, "as α says"),
    ("sigma", lambda found: {"sigma": fmpq(1, 100)}, "σ-strongly"),
    ("curvature_constant", lambda found: {"curvature_constant": fmpq(3)}, "C_f"),
    ("level_diameter_sq", lambda found: {"level_diameter_sq": fmpq(2)}, "D_L"),
    ("width_sq", lambda found: {"width_sq": fmpq(1, 2)}, "width"),
    ("diameter_sq", lambda found: vars(found.problem.polytope).update(diameter_sq=fmpq(2)) or {}, "D_K"),
    ("face_diameter_sq", lambda found: vars(found.face).update(diameter_sq=fmpq(1)) or {}, "diameter of F"),
    ("mu_sq", lambda found: vars(found.polytope_conditioning).update(mu_sq=fmpq(2)) or {}, "μ"),
    ("mu_face_sq", lambda found: vars(found.face_conditioning).update(mu_sq=fmpq(2)) or {}, "μ"),
    (
        "nearest_optimum",
        lambda found: found.projections.append((zeros(3), exact([1, 0, 0]))) or {},
        "no optimum is nearer",
    ),
]


@pytest.mark.parametrize(("name", "fault", "message"), FAULTS)
@pytest.mark.parametrize("by_rows", [True, False])
def test_each_wrong_constant_is_denied(name, fault, message, by_rows, monkeypatch):
    monkeypatch.setattr(Hull, "has_few_facets", by_rows)
    Constants(slanted(Hull(hypercube(3).vertices))).audit([name])
    found = Constants(slanted(Hull(hypercube(3).vertices)))
    vars(found).update(fault(found))
    with pytest.raises(Undecided, match=f"a second check denies that .*{message}"):
        found.audit([name])


@pytest.mark.parametrize("polytope", [Box(zeros(9), exact(range(1, 10))), simplex_product([3] * 6)])
@pytest.mark.parametrize("seed", range(4))
def test_the_closed_form_of_d_star_has_a_cover(polytope, seed):
    rng, dim = np.random.default_rng(seed), polytope.ambient_dim
    corners = np.array([polytope.lmo(exact(rng.integers(-9, 10, dim))) for _ in range(6)])
    x = exact([25, 1, 1, 1, 1, 1]) @ corners / 30
    found = Constants(Problem(polytope, Quadratic(zeros(dim) + 1, -x), corners[0]))
    assert found.cover(0).vertices is None and found.cover(0).hi < found.face_diameter_sq
    found.audit(["d_star_sq"])

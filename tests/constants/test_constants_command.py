"""`fwtheory constants` on the example problems and on cddlib's polytopes."""

import json
import math
import signal
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest

from fwtheory.constants import agenda
from fwtheory.constants.core import Constants
from fwtheory.constants.summary import summarise
from fwtheory.formats.problem import read_problem
from fwtheory.runtime import budget
from fwtheory.runtime.errors import Cause
from fwtheory.sets.polytope import Polytope

DATA = Path(__file__).parent / "data"
EXPECTED = json.loads((Path(__file__).parents[1] / "data" / "expected-constants.json").read_text("utf-8"))


def assert_matches(found, expected):
    if isinstance(expected, dict):
        for key, part in expected.items():
            assert_matches(found[key], part)
    elif isinstance(expected, str):
        assert (found["lo"], found["hi"]) == (expected, expected)
    elif isinstance(expected, float):
        assert [float(Fraction(found[end])) for end in ("lo", "hi")] == pytest.approx(
            [expected] * 2, rel=1e-11
        )
    else:
        assert found == expected


def written(tmp_path, **problem):
    path = tmp_path / "problem.json"
    path.write_text(json.dumps(problem), encoding="utf-8")
    return path


@pytest.mark.parametrize("name", EXPECTED)
def test_the_example_problems(cli, problems, name):
    finished = cli("constants", problems / f"{name}.json", "--json")
    assert (finished.status, finished.json["undecided"]) == (0, {})
    assert_matches(finished.json, EXPECTED[name])
    assert cli("constants", problems / f"{name}.json").status == 0


def test_the_text_shows_closed_forms_and_what_attains_them(cli, problems):
    text = " ".join(cli("constants", problems / "skew-wedge.json").out.split())
    assert "ξ 1/3 the slack of row 1: -x2 ≤ 0 at the vertex (10/3, 1/3, 2)" in text
    assert "ψ² 7 + √31 ≈ 12.56776436 from the rows 3: x1 + 2 x2 + x3 ≤ 6" in text
    assert "pyramidal width² " in text and "attained by a face of dimension" in text
    assert "KKT multipliers 13/6 on row 3" in text
    assert "D*² 8384/441 X* lies in the hull of (0, 9/7, 24/7) (farthest pair)" in text


def test_a_large_cube_is_enclosed_and_said_to_be(cli, tmp_path):
    objective = {"diagonal": [2] * 500, "c": [-1] * 500}
    path = written(tmp_path, set={"family": "hypercube", "dim": 500}, objective=objective)
    assert "in [251, 500] (enclosure)" in cli("constants", path).out
    assert cli("constants", path, "--json").json["vertices"] == 2**500


def test_what_cannot_be_listed_is_undecided_and_the_rest_is_given(cli, tmp_path):
    objective = {"diagonal": [1] + [0] * 19, "c": [-0.5] + [0] * 19}
    finished = cli(
        "constants",
        written(tmp_path, set={"family": "cross-polytope", "dim": 20, "radius": 1}, objective=objective),
        "--json",
    )
    assert finished.status == 3
    assert "too many facets" in finished.json["undecided"]["face_dim"]
    assert finished.json["f_star"]["hi"] == "-1/8"


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("wrong-face", {"optimal_set_dim": 10, "face_dim": 10, "d_star_sq": "10"}),
        ("birkhoff-8", {"f_star": "-5565548471999307/1065793997000000", "beta": "1", "diameter_sq": "16"}),
        ("matroid-20", {"vertices": 15504, "facets": 40, "diameter_sq": "10", "unique": True}),
    ],
)
def test_problems_that_once_got_a_wrong_answer_or_none(cli, name, expected, monkeypatch):
    monkeypatch.setattr("fwtheory.sets.polytope.Polytope._enumeration", None)
    monkeypatch.setattr(agenda, "EFFORT", 1)
    assert_matches(cli("constants", DATA / f"{name}.json", "--json").json, expected)


def test_a_mend_is_shown(cli):
    assert (
        "Note: beta: 5.266252504531739 is too small by rounding"
        in cli("constants", DATA / "beta-rounded.json").out
    )


def test_a_curved_set_gets_numerical_enclosures(cli):
    found = cli("constants", DATA / "l2-ball-3.json", "--json").json
    slope = [float(entry) for entry in read_problem(DATA / "l2-ball-3.json").objective.linear]
    assert Fraction(found["f_star"]["lo"]) <= 0.5 - math.hypot(*slope) <= Fraction(found["f_star"]["hi"])
    assert found["f_star"]["evidence"] == "numerical" and "f_star" not in found["undecided"]
    assert found["near_optimum"]["x"] == pytest.approx([-entry / math.hypot(*slope) for entry in slope])
    assert "not a polytope" in found["undefined"]["width_sq"]


def test_what_a_curved_set_lacks_takes_one_line(cli):
    finished = cli("constants", DATA / "l2-ball-3.json")
    assert finished.status == 0 and finished.out.count("not a polytope") == 1


def test_a_dense_lasso_waits_for_no_exact_eigenvalue(cli, tmp_path, monkeypatch):
    monkeypatch.setattr(agenda, "_MOST_DENSE", 0)
    monkeypatch.setattr(agenda, "EFFORT", 0)
    monkeypatch.setattr("fwtheory.constants.enclosed._MOST_EXACT_COORDINATES", 0)
    monkeypatch.setattr(Constants, "least_beta", None, raising=False)
    matrix = np.random.default_rng(0).integers(-9, 10, (8, 16))
    objective = {"A": matrix.tolist(), "b": (matrix[:, 0] + 2 * matrix[:, 1]).tolist()}
    path = written(tmp_path, set={"family": "l1-ball", "dim": 16, "radius": 1}, objective=objective)
    found = cli("constants", path, "--json").json
    assert found["beta"]["evidence"] == "numerical"
    assert float(Fraction(found["beta"]["hi"])) == pytest.approx(np.linalg.norm(matrix, 2) ** 2)
    assert_matches(found, {"sigma": "0", "curvature_constant": str(4 * (matrix**2).sum(axis=0).max())})
    assert found["polytope"]["psi_sq"] == {"lo": "196", "hi": "256"}


def overrunning(monkeypatch, *titles):
    """Stands in for the clock: the stages with these titles always run out of time."""

    def within(seconds, work):
        for found in work():
            if not isinstance(found, budget.Stage):
                yield found
            elif found.title.split()[-1] in titles:
                raise budget.OutOfTime(Cause.OUT_OF_TIME, budget.LATE)

    monkeypatch.setattr("fwtheory.constants.summary.within", within)


def test_without_time_for_the_optimum_its_constants_are_enclosed(cli, problems, monkeypatch):
    overrunning(monkeypatch, "x_star")
    finished = cli("constants", problems / "skew-wedge.json", "--json")
    found, expected = finished.json, EXPECTED["skew-wedge"]
    assert finished.status == 3 and found["x_star"] is found["face_dim"] is None
    assert "--seconds" in found["undecided"]["face_dim"] and "--seconds" in found["undecided"]["d_star_sq"]
    for key in ("f_star", "d_star_sq"):
        assert Fraction(found[key]["lo"]) <= Fraction(expected[key]) <= Fraction(found[key]["hi"])
    assert_matches(found["polytope"], expected["polytope"])
    assert "D*²                       undecided, in [" in cli("constants", problems / "skew-wedge.json").out


def test_one_slow_constant_holds_up_no_other(cli, problems, monkeypatch):
    overrunning(monkeypatch, "polytope")
    found = cli("constants", problems / "skew-wedge.json", "--json").json
    assert list(found["undecided"]) == ["polytope"]
    assert_matches(found, {key: value for key, value in EXPECTED["skew-wedge"].items() if key != "polytope"})


def test_work_that_never_ends_is_stopped(problems, monkeypatch):
    for owner, name in ((Constants, "x_star"), (Polytope, "diameter_sq")):
        monkeypatch.setattr(owner, name, property(lambda _: signal.pause()), raising=False)
    found = summarise(read_problem(problems / "skew-wedge.json"), 0.2)
    assert found["x_star"] is None and "--seconds" in found["undecided"]["diameter_sq"]


@pytest.mark.parametrize("seconds", ["0", "-1", "nan", "inf"])
def test_a_budget_must_be_a_positive_number(cli, problems, seconds):
    finished = cli("constants", problems / "skew-wedge.json", f"--seconds={seconds}")
    assert finished.status == 2 and "seconds: expected a positive number" in finished.err


def test_an_invalid_constant_is_bad_input(cli, tmp_path):
    path = written(tmp_path, set={"vertices": [[0], [1]]}, objective={"Q": [[3]], "c": [0]}, beta=2)
    finished = cli("constants", path)
    assert (finished.status, finished.out) == (2, "")
    assert finished.err == f"fwtheory: {path}: beta: 2 is too small; the least valid value is 3\n"


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("cubocta.ine", {"vertices": 12, "facets": 14, "diameter_sq": "8", "polytope": {"xi": "1"}}),
        ("cubocta.ine", {"polytope": {"psi_sq": {"minimal_polynomial": ["2", "-5", "1"]}}}),
        ("dodeca.ine", {"vertices": 20, "facets": 12}),
        ("hexocta.ine", {"vertices": 26}),
        ("cross6.ine", {"vertices": 12, "facets": 64, "polytope": {"psi_sq": 10 + 4 * 6**0.5}}),
        ("kkd18_4.ine", {"vertices": 56}),
        ("origin.ine", {"vertices": 1, "dim": 0, "polytope": None}),
        ("cyclic10-4.ext", {"vertices": 10, "facets": 16}),
        ("redcheck.ext", {"vertices": 4, "facets": 4}),
    ],
)
def test_the_cdd_examples(cli, cdd_examples, name, expected):
    assert_matches(cli("constants", cdd_examples / name, "--json").json, expected)

"""`fwtheory constants` on the example problems and on cddlib's polytopes."""

import json
from fractions import Fraction
from pathlib import Path

import pytest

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
    assert "KKT multipliers 13/6 on row 3" in text
    assert "D*² 8384/441 X* lies in the hull of (0, 9/7, 24/7) (farthest pair)" in text


def test_a_large_cube_is_enclosed_and_said_to_be(cli, tmp_path):
    objective = {"diagonal": [2] * 500, "c": [-1] * 500}
    path = written(tmp_path, set={"family": "hypercube", "dim": 500}, objective=objective)
    assert "in [251, 500] (enclosure)" in cli("constants", path).out
    assert cli("constants", path, "--json").json["vertices"] == 2**500


def test_what_cannot_be_listed_is_undecided_and_the_rest_is_given(cli, tmp_path):
    objective = {"diagonal": [1] * 20, "c": [-2] + [0] * 19}
    finished = cli(
        "constants",
        written(tmp_path, set={"family": "cross-polytope", "dim": 20, "radius": 1}, objective=objective),
        "--json",
    )
    assert finished.status == 3
    assert "too many facets" in finished.json["undecided"]["polytope"]
    assert finished.json["f_star"]["hi"] == "-3/2"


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

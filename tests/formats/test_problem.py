import json
from fractions import Fraction

import numpy as np
import pytest
from flint import fmpq
from hypothesis import given, settings
from hypothesis import strategies as st

from fwtheory.constants import Constants
from fwtheory.exact.arrays import exact
from fwtheory.exact.linalg import is_positive_semidefinite
from fwtheory.formats.convexity import is_convex
from fwtheory.formats.problem import parse_problem, read_problem
from fwtheory.runtime.discovery import declared
from fwtheory.runtime.errors import InputError

TRIANGLE = {
    "set": {"vertices": [[0, 0], [4, 1], [20, 0]]},
    "objective": {"Q": [[0, 0], [0, 1]], "c": ["1/10", -249]},
    "start": [20, 0],
}
SQUARE = {"A_ub": [[-1, 0], [0, -1], [1, 0], [0, 1]], "b_ub": [0, 0, 1, 1]}
INTERPOLATED = {
    "points": [[0, 0], [1, 0]],
    "gradients": [[0, 0], [1, 0]],
    "values": [0, "1/2"],
    "smoothness": 1,
}
FAMILIES = {
    "k-sparse": {"dim": 4, "k": 2, "radius": 1},
    "hypercube": {"dim": 4},
    "box": {"lower": [0, -1, 0, 2], "upper": [1, "1/3", 5, 2]},
    "simplex": {"dim": 4},
    "simplex-product": {"sizes": [2, 2]},
    "cross-polytope": {"dim": 4, "radius": 2},
    "l1-ball": {"dim": 4, "radius": 2},
    "linf-ball": {"dim": 4, "radius": 2},
    "l2-ball": {"dim": 4, "radius": 2},
    "spectrahedron": {"size": 2, "radius": 1},
    "nuclear-ball": {"rows": 2, "columns": 2, "radius": 1},
    "spectral-ball": {"rows": 2, "columns": 2, "radius": 1},
    "birkhoff": {"size": 2},
    "perfect-matchings": {"edges": [[0, 0], [0, 1], [1, 0], [1, 1]]},
    "uniform-matroid": {"dim": 4, "rank": 2},
    "partition-matroid": {"sizes": [2, 2], "ranks": [1, 1]},
    "spanning-trees": {"edges": [[0, 1], [1, 2], [2, 3], [0, 3]]},
    "dag-paths": {"edges": [[0, 1], [0, 2], [1, 3], [2, 3]]},
}


def parsed(**changes):
    return parse_problem(TRIANGLE | changes, "p.json")


def test_the_example_problems_read_back(problems):
    for path in problems.glob("*.json"):
        description = read_problem(path).describe()
        assert parse_problem(description, "").describe() == description
        assert description["start"] == json.loads(path.read_text())["start"]


@pytest.mark.parametrize("objective", [{"diagonal": [1, 2, 0, 1]}, {"logistic": [[1, -2, 0, 1]]}])
@pytest.mark.parametrize("family", FAMILIES)
def test_every_family_reads_back(family, objective):
    problem = parse_problem({"set": {"family": family, **FAMILIES[family]}, "objective": objective}, "")
    assert parse_problem(problem.describe(), "").describe() == problem.describe()


def test_the_manual_lists_every_family(problems):
    manual = (problems.parent.parent / "docs" / "inputs.md").read_text()
    names = [name for group in declared("fwtheory.sets", "FAMILIES") for name in group]
    assert [name for name in names if f"`{name}`" not in manual] == []


@pytest.mark.parametrize(
    ("objective", "value"),
    [
        ({"Q": [[2, 1], [1, 2]], "c": [1, 0], "constant": "1/2"}, "51/2"),
        ({"Q": [[2, 2], [0, 2]]}, "21"),
        ({"diagonal": [1, 2]}, "9"),
        ({"c": [1, -1]}, "3"),
        ({"A": [[1, 1]], "b": [2]}, "9/2"),
        ({"A": [[1, 1]], "b": [2], "c": [0, 1], "constant": 1}, "13/2"),
        ({"A": [[1, 1]], "b": [2], "huber": 1}, "5/2"),
        (INTERPOLATED, "17/2"),
    ],
)
def test_objectives_mean_what_they_say_and_read_back(objective, value):
    problem = parsed(objective=objective)
    for version in (problem, parse_problem(problem.describe(), "")):
        assert str(version.objective.value(exact([4, 1]))) == value


def test_an_asymmetric_q_has_the_gradient_of_its_function():
    assert parsed(objective={"Q": [[2, 2], [0, 2]]}).objective.gradient(exact([1, 0])).tolist() == [2, 1]


def test_python_values_give_the_files_problem():
    problem = parsed(
        set={"vertices": np.array([[0, 0], [20, 0], [4, 1], [4, 1], [5, 0.5]])},
        objective={"Q": ((0, 0), (0, Fraction(1))), "c": np.array([0.1, -249], dtype=np.float32)},
        start=np.array([20, 0]),
    )
    assert problem.describe() == {"format": 1, **TRIANGLE}


def test_redundant_rows_and_absent_equalities_change_nothing():
    untidy = {"A_ub": [*SQUARE["A_ub"], [1, 1], [2, 0], [0, 0]], "b_ub": [*SQUARE["b_ub"], 2, 2, 1]}
    assert parsed(set=untidy | {"A_eq": [], "b_eq": None}, start=None).describe()["set"] == SQUARE


def test_a_set_file_is_relative_to_the_problem(tmp_path):
    (tmp_path / "shape.ext").write_text("V-representation\nbegin\n3 3 integer\n1 0 0\n1 20 0\n1 4 1\nend\n")
    (tmp_path / "p.json").write_text(json.dumps(TRIANGLE | {"set": {"file": "shape.ext"}}))
    assert read_problem(tmp_path / "p.json").describe()["set"] == TRIANGLE["set"]


@pytest.mark.parametrize("objective", [{"diagonal": [1, 1]}, {"c": [1, -1]}, {"A": [[1, -1]], "b": [0]}])
def test_the_default_start_is_a_vertex_and_not_optimal(objective):
    problem = parsed(set=SQUARE, objective=objective, start=None)
    assert problem.polytope.is_vertex(problem.start)
    assert problem.objective.value(problem.start) > Constants(problem).f_star


def test_a_witness_of_the_lower_bound_is_within_the_limits():
    objective = {"diagonal": [1] * 10_000, "c": ["-1/" + "7" * 5000] + [0] * 9999}
    problem = parsed(set={"family": "hypercube", "dim": 10_000}, objective=objective, start=[0] * 10_000)
    assert problem.objective.linear[0] == -9 / (7 * (fmpq(10) ** 5000 - 1))


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"format": 2, "novelty": 1}, "format: 2 is newer"),
        ({"Beta": 1}, "unknown key 'Beta'; did you mean 'beta'"),
        ({"alpha": -1}, "alpha: must not be negative"),
        ({"alpha": 0}, "alpha: must be positive"),
        ({"start": [21, 0]}, "start: lies outside"),
        ({"start": [0]}, "start: has 1 entries, and the set has 2"),
        ({"set": []}, "set: expected an object"),
        ({"set": {"vertices": []}}, "set.vertices: is empty"),
        ({"set": {"vertices": [[0, 0], [1]]}}, r"set.vertices\[1\]: has 1 entries"),
        ({"set": {"vertices": [[0, 0]], **SQUARE}}, "set: give exactly one"),
        ({"set": {"vertices": [[0]] * 20_001}}, "set.vertices: has 20001 rows"),
        ({"set": {"A_ub": [[1, 0]], "b_ub": [1]}}, "set: the set is unbounded"),
        ({"set": SQUARE | {"b_ub": [0, 0, -1, 1]}}, "set: the set is empty"),
        ({"set": SQUARE | {"b_ub": [0]}}, "set.b_ub: has 1 entries, and A_ub has 4 rows"),
        ({"set": SQUARE | {"A_eq": [[1, 1]]}}, "set: A_eq and b_eq go together"),
        ({"set": SQUARE | {"A_eq": [[1]], "b_eq": [1]}}, "set.A_eq: has 1 columns"),
        ({"set": {"file": "absent.ine"}}, "set.file: there is no file absent.ine"),
        ({"set": {"family": "hypercub", "dim": 2}}, "set.family: .*did you mean 'hypercube'"),
        ({"set": {"family": "hypercube"}}, "set: the key 'dim' is missing"),
        ({"set": {"family": "hypercube", "dim": 10**9}}, "set.dim: .* from 1 to 100000"),
        ({"set": {"family": "birkhoff", "size": 10**5}}, "set.size: .* from 1 to 316"),
        ({"set": {"family": "box", "lower": [1], "upper": [0]}}, "set: the set is empty"),
        ({"set": {"family": "l2-ball", "dim": 2, "radius": 1}}, "start: lies outside"),
        ({"objective": INTERPOLATED | {"values": [0, 2]}}, r"objective: no convex .*values\[0\] is too low"),
        ({"objective": INTERPOLATED | {"values": [0]}}, "objective.values: has 1 entries"),
        ({"objective": {}}, "objective: give exactly one"),
        ({"objective": {"q": [[1]]}}, "objective: unknown key 'q'; did you mean 'Q'"),
        ({"objective": {"Q": [[1, 2], [2, 1]]}}, "objective.Q: is not positive semidefinite"),
        ({"objective": {"Q": [[1, 0]]}}, "objective.Q: is 1 by 2"),
        ({"objective": {"Q": [[1, 0], [0, float("nan")]]}}, r"objective.Q\[1\]\[1\]: nan is not a finite"),
        ({"objective": {"diagonal": [1, -1]}}, r"objective.diagonal\[1\]: is negative"),
        ({"objective": {"A": [[1, 1]]}}, "objective: the key 'b' is missing"),
        ({"objective": {"A": [[1, 1]], "b": [1, 2]}}, "objective.b: has 2 entries"),
        ({"objective": {"A": [[1, 1]], "b": [1], "huber": 0}}, "objective.huber: .*positive"),
    ],
)
def test_bad_problems_name_the_place_and_the_cause(changes, message):
    with pytest.raises(InputError, match=f"^p.json: {message}"):
        parsed(**changes)


_KEYS = st.sampled_from(["vertices", "family", "file", "dim", "A_ub", "b_ub", "Q", "c", "A", "b", "huber"])
_JUNK = st.recursive(
    st.sampled_from([None, True, 0, 1, -2, 0.5, "", "simplex", "1e400", "\0"]),
    lambda inner: st.lists(inner, max_size=2) | st.dictionaries(_KEYS, inner, max_size=2),
    max_leaves=6,
)


@settings(max_examples=200)
@given(st.sampled_from(["format", "set", "objective", "start", "beta"]), _JUNK)
def test_junk_is_read_or_refused_in_one_line(key, junk):
    try:
        problem = parsed(**{key: junk})
    except InputError as error:
        assert str(error).startswith("p.json: ") and "\n" not in str(error)
    else:
        assert problem.polytope.contains(problem.start)


@given(
    st.integers(0, 2**32),
    st.integers(1, 5),
    st.integers(0, 6),
    st.sampled_from([0, 1, -1]),
    st.integers(0, 40),
)
def test_convexity_agrees_with_the_characteristic_polynomial(seed, dim, rank, sign, smallness):
    factor = np.random.default_rng(seed).integers(-3, 4, (rank, dim))
    hessian = exact(factor.T @ factor)
    hessian[0, 0] += sign * fmpq(1, 10**smallness)
    assert is_convex(hessian) == is_positive_semidefinite(hessian)

from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest

from fwtheory import compute_constants
from fwtheory.exact.arrays import exact, floats
from fwtheory.exact.linalg import is_positive_semidefinite
from fwtheory.formats.problem import matrices, parse_problem, read_problem
from fwtheory.runtime.errors import InputError

CASES = Path(__file__).parent / "cases" / "floats"
SQUARE = {"A_ub": [[-1, 0], [0, -1], [1, 0], [0, 1]], "b_ub": [1, 1, 1, 1]}


def parsed(feasible_set, dim, **more):
    return parse_problem({"set": feasible_set, "objective": {"c": range(dim)}} | more, "p")


def assert_reads_back_unchanged(problem):
    again = parse_problem(problem.describe(), "p")
    assert again.describe() == problem.describe() and not again.notes


def test_numpys_largest_eigenvalue_becomes_the_next_valid_beta(cli):
    problem = read_problem(CASES / "beta-rounded.json")
    beta = compute_constants(problem)["beta"].hi
    assert 0 < beta - Fraction(str(problem.beta)) < 1e-13
    assert is_positive_semidefinite(exact(np.eye(3, dtype=int) * beta) - problem.objective.hessian.entries)
    finished = cli("constants", CASES / "beta-rounded.json")
    assert "too small by rounding" in finished.out + finished.err


def test_thirds_in_floats_become_thirds():
    problem = read_problem(CASES / "start-rounded.json")
    assert problem.describe()["start"] == ["1/3"] * 3
    assert "start is off by rounding" in problem.notes[0]


def _starts():
    rng = np.random.default_rng(0)
    direction, corners, mixing = rng.normal(size=9), rng.dirichlet([1] * 3, 3), rng.random((3, 3))
    for _ in range(100):
        mixing = (mixing / mixing.sum(axis=1)[:, None]).T
    unit = direction[:3] / np.linalg.norm(direction[:3])
    yield {"family": "simplex", "dim": 40}, rng.dirichlet([1] * 40)
    yield {"family": "l1-ball", "dim": 9, "radius": 3}, 3 * direction / abs(direction).sum()
    yield {"family": "l2-ball", "dim": 9, "radius": 3}, 3 * direction / np.linalg.norm(direction)
    yield {"family": "birkhoff", "size": 3}, mixing.ravel()
    yield {"family": "uniform-matroid", "dim": 7, "rank": 2}, np.full(7, 2 / 7)
    yield {"family": "spectrahedron", "size": 3, "radius": 1}, np.outer(unit, unit).ravel()
    yield {"family": "nuclear-ball", "rows": 3, "columns": 3, "radius": 1}, np.outer(unit, unit).ravel()
    yield {"vertices": corners}, corners.mean(axis=0)


@pytest.mark.parametrize(("feasible_set", "start"), list(_starts()))
@pytest.mark.parametrize(("precision", "reach"), [(np.float64, 1e-14), (np.float32, 1e-6)])
def test_a_start_is_moved_by_rounding_and_no_farther(feasible_set, start, precision, reach):
    outside = (start * (1 + np.finfo(precision).eps)).astype(precision)
    problem = parsed(feasible_set, len(start), start=outside)
    assert abs(floats(problem.start) - start).max() < reach
    if problem.start.dtype.hasobject:
        assert problem.polytope.contains(problem.start) and problem.notes
    else:
        assert problem.feasible_set.excess(problem.start) < 1e-13
    assert_reads_back_unchanged(problem)
    with pytest.raises(InputError, match="start: lies outside the set, by"):
        parsed(feasible_set, len(start), start=start * 1.001)


def test_only_a_start_in_decimals_is_moved_to_a_vertex():
    cube = {"family": "hypercube", "dim": 2}
    assert parsed(cube, 2, start=[0.999999999999999, 0]).describe()["start"] == [1, 0]
    near = ["999999999999999/1000000000000000", 0]
    assert parsed(cube, 2, start=near).describe()["start"] == near


def test_marginals_in_floats_give_the_transport_polytope():
    problem = read_problem(CASES / "marginals-rounded.json")
    vertices = [[str(entry) for entry in vertex] for vertex in problem.polytope.vertices]
    assert sorted(vertices) == [["0", "1/3", "1/2", "1/6"], ["1/3", "0", "1/6", "1/2"]]
    assert "only up to rounding" in problem.notes[0]


def _transport(marginals):
    sums = np.vstack([np.kron(np.eye(3), np.ones(3)), np.kron(np.ones(3), np.eye(3))])
    return parsed({"A_eq": sums, "b_eq": marginals, "bounds": (0, None)}, 9), sums


@pytest.mark.parametrize("digits", [17, 7])
def test_random_marginals_are_kept_up_to_their_rounding(digits):
    marginals = np.random.default_rng(1).dirichlet([1] * 3, 2).ravel()
    problem, sums = _transport(marginals.round(digits) + np.eye(6)[5] * max(2e-16, 10.0**-digits))
    assert problem.polytope.dim == 4 and "only up to rounding" in problem.notes[0]
    assert abs(floats(problem.polytope.vertices) @ sums.T - marginals).max() < max(1e-15, 3 * 10.0**-digits)
    assert_reads_back_unchanged(problem)


@pytest.mark.parametrize(
    ("last", "message"), [(0.333, "nearly has one, so if .* rounded"), (0.2, "constraints$")]
)
def test_marginals_that_differ_by_more_are_refused(last, message):
    with pytest.raises(InputError, match=f"the set is empty.*{message}"):
        _transport([0.5, 0.25, 0.25, 0.333, 0.333, last])


def test_inequalities_that_cross_by_rounding_meet():
    problem = parsed({"A_ub": [[1, 1], [-1, -1]], "b_ub": [0.3, -(0.1 + 0.2)], "bounds": [0, 1]}, 2)
    assert problem.polytope.dim == 1 and "empty only by rounding" in problem.notes[0]


def test_equalities_are_mended_in_decimals_and_never_in_fractions():
    rows = [[0.1, 0.7], [0.1 * 3, 0.7 * 3]]
    assert parsed(SQUARE | {"A_eq": rows, "b_eq": [0, 0]}, 2).polytope.dim == 1
    fractions = [[str(Fraction(repr(entry))) for entry in row] for row in rows]
    assert parsed(SQUARE | {"A_eq": fractions, "b_eq": [0, 0]}, 2).polytope.dim == 0


def test_points_in_a_plane_up_to_rounding_get_a_warning_and_stay():
    problem = read_problem(CASES / "nearly-flat.json")
    assert problem.polytope.dim == 3 and "nearly lie in a plane" in problem.notes[0]


_POINTS = np.random.default_rng(2).dirichlet([1] * 3, 6)


@pytest.mark.parametrize(
    ("feasible_set", "is_flat"),
    [
        ({"vertices": _POINTS.astype(np.float32)}, True),
        ({"vertices": _POINTS.round(7)}, True),
        ({"bounds": [[0.3, 0.1 + 0.2], [0, 1], [0, 1]]}, True),
        ({"A_ub": [[1, 1, 1], [-1, -1, -1]], "b_ub": [0.1 + 0.2, -0.3], "bounds": [0, 1]}, True),
        ({"vertices": _POINTS[:3]}, False),
        ({"vertices": _POINTS**2}, False),
        ({"vertices": _POINTS**2 * [1, 1, 1e-6] + 100}, False),
    ],
)
def test_only_sets_that_are_flat_up_to_rounding_get_the_warning(feasible_set, is_flat):
    assert any("flat up to rounding" in note for note in parsed(feasible_set, 3).notes) == is_flat


@pytest.mark.parametrize("most_eager", [10_000, 0])
@pytest.mark.parametrize("precision", [np.float64, np.float32])
@pytest.mark.parametrize("seed", range(3))
def test_a_gram_matrix_in_floats_becomes_positive_semidefinite(monkeypatch, most_eager, precision, seed):
    monkeypatch.setattr(matrices, "_MOST_EAGER_ENTRIES", most_eager)
    design = (np.random.default_rng(seed).normal(size=(3, 8)) * 10.0 ** np.arange(-4, 4)).astype(precision)
    gram, cube = design.T @ design, {"family": "hypercube", "dim": 8}
    problem = parsed(cube, 8, objective={"Q": gram})
    assert is_positive_semidefinite(problem.objective.hessian.entries)
    assert problem.objective.hessian.floats == pytest.approx(gram, rel=200 * float(np.finfo(precision).eps))
    assert "its diagonal is raised" in problem.notes[0]
    again = parse_problem(problem.describe(), "p")
    assert (again.objective.hessian.entries == problem.objective.hessian.entries).all() and not again.notes
    with pytest.raises(InputError, match="not positive semidefinite"):
        parsed(cube, 8, objective={"Q": gram - 1e-3 * np.diag(gram.diagonal())})


def test_a_large_singular_matrix_of_integers_is_left_alone():
    design = np.random.default_rng(0).integers(-2, 3, (5, 101))
    assert not parsed({"family": "simplex", "dim": 101}, 101, objective={"Q": design.T @ design}).notes


def test_an_idle_row_does_not_excuse_an_empty_set():
    rows = {"A_ub": [[1, 0], [-1, 0], [0, 1], [0, -1]], "b_ub": [0.1234567891, -0.5234567891, 1e16, 0]}
    with pytest.raises(InputError, match="is empty"):
        parse_problem({"set": rows, "objective": {"c": [1, 1]}}, "p")

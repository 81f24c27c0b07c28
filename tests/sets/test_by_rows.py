"""The set that is known by its rows, against the same set with its vertices listed."""

import itertools
import json
from fractions import Fraction

import numpy as np
import pytest
from scipy.optimize import OptimizeResult, linprog

from fwtheory.exact.arrays import exact, floats
from fwtheory.exact.polyhedra import Rows
from fwtheory.formats import polytopes
from fwtheory.formats.problem import parse_problem
from fwtheory.runtime.errors import InputError, Undecided
from fwtheory.sets.by_rows import RowPolytope
from fwtheory.sets.matchings import PerfectMatchings
from fwtheory.sets.polytope import Hull


def _twins(seed):
    """Degenerate or generic, at any scale, with bounds or without, and with a stated or a hidden equality."""
    rng = np.random.default_rng(seed)
    dim, scale = int(rng.integers(3, 6)), 2.0 ** rng.choice([-30, 0, 20])
    cuts = rng.integers(-2, 3, (4, dim)) if seed % 2 else rng.normal(size=(4, dim))
    frame = np.eye(dim) + np.triu(np.ones((dim, dim)), 1) * (seed % 3 == 0)
    flat = rng.integers(1, 3, (1, dim))
    normals, offsets = np.vstack([frame, -frame, cuts]), np.ones(2 * dim + 4) * scale
    if seed % 4 == 1:
        normals, offsets = np.vstack([normals, flat, -flat]), np.append(offsets, [0, 0])
    rows = Rows(exact(normals), exact(offsets))
    equalities = Rows(exact(flat), exact([0])) if seed % 4 == 2 else Rows.none(dim)
    return RowPolytope(rows, equalities), Hull.of_rows(rows, equalities), rng, scale


@pytest.mark.parametrize("seed", range(12))
def test_it_agrees_with_the_list_of_vertices(seed):
    by_rows, listed, rng, scale = _twins(seed)
    assert by_rows.dim == listed.dim == len(by_rows.directions)
    least, most = by_rows.diameter_sq_range
    assert 0 < least <= listed.diameter_sq <= most
    assert not by_rows.seems_to_have_many_vertices()
    size, vertices = listed.ambient_dim, listed.vertices.tolist()
    for direction in [np.zeros(size), *rng.integers(-1, 2, (3, size)) * 1.0, *rng.normal(size=(3, size))]:
        score = (listed.vertices @ exact(direction)).min()
        vertex = by_rows.lmo(exact(direction))
        assert vertex @ exact(direction) == score
        assert vertex.tolist() in vertices and by_rows.vertex_for(direction).tolist() in vertices
        assert by_rows.lmo(direction) @ direction == pytest.approx(float(score), rel=0, abs=1e-12 * scale)
        other = listed.lmo(-exact(direction) - 1)
        for point in (vertex, (vertex + other) / 2, vertex * 1001 / 1000):
            assert by_rows.contains(point) == listed.contains(point)
            assert by_rows.is_vertex(point) == listed.is_vertex(point)
            assert (by_rows.excess(floats(point)) < 1e-12 * scale) == listed.contains(point)


@pytest.mark.parametrize("idle", [10, 10**9, 10**16, 10**350], ids=["near", "1e9", "1e16", "1e350"])
@pytest.mark.parametrize(("scale", "shift"), [(1, 0), (Fraction(1, 2**40), 0), (10**12, 0), (1, 10**9)])
def test_rows_that_do_not_touch_the_set_change_nothing(idle, scale, shift):
    dim, rng = 4, np.random.default_rng(1)
    frame = np.eye(dim) + np.triu(np.ones((dim, dim)), 1) / 3
    normals = exact(np.vstack([frame, -frame, np.eye(dim), -np.eye(dim), np.ones(dim)]))
    offsets = exact([scale] * 2 * dim + [scale * idle] * (2 * dim + 1)) + normals.sum(axis=1) * shift
    normals[-1], offsets[-1] = normals[-1] / 10**330, offsets[-1] / 10**330
    rows, none = Rows(normals, offsets), Rows.none(dim)
    plain, padded = RowPolytope(rows.take(slice(2 * dim)), none), RowPolytope(rows, none)
    listed = Hull.of_rows(rows)
    least, most = padded.diameter_sq_range
    assert 0 < least <= listed.diameter_sq <= most
    assert float(most) == pytest.approx(float(plain.diameter_sq_range[1]), rel=1e-4, abs=0)
    for direction in rng.normal(size=(3, dim)):
        error = abs(padded.lmo(direction) - floats(listed.lmo(exact(direction)))).max()
        assert error <= 1e-14 * (scale + shift)


def test_a_single_point_among_far_rows_is_found():
    rows = Rows(exact([[1, 1], [-1, 0], [0, -1], [1, 2]]), exact([3, -1, -2, 10**30]))
    point = RowPolytope(rows, Rows.none(2))
    assert point.dim == 0 and point.lmo(np.ones(2)) == pytest.approx([1, 2])


def test_rationals_stand_in_for_a_solver_that_fails(monkeypatch):
    monkeypatch.setattr("scipy.optimize.linprog", lambda *_, **__: OptimizeResult(success=False, status=4))
    by_rows, listed, rng, _ = _twins(3)
    least, most = by_rows.diameter_sq_range
    assert 0 < least <= listed.diameter_sq <= most
    direction = rng.normal(size=listed.ambient_dim)
    assert by_rows.lmo(direction).tolist() == floats(listed.lmo(exact(direction))).tolist()
    with pytest.raises(InputError, match="unbounded"):
        RowPolytope(Rows(exact([[1, 1]]), exact([1])), Rows.none(2))
    with pytest.raises(Undecided, match="not solved"):
        _ = PerfectMatchings(itertools.product(range(8), repeat=2)).diameter_sq


@pytest.mark.parametrize(("offset", "family"), [(10**16, "hypercube"), (15, "inequalities")])
def test_an_idle_row_does_not_hide_a_family(unlisted, offset, family):
    bounded = {"A_ub": [[1] * 30], "b_ub": [offset], "bounds": [0, 1]}
    normals = np.vstack([np.ones(30), np.eye(30), -np.eye(30), np.eye(30)])
    by_rows = {"A_ub": normals, "b_ub": [offset] + [10**9] * 30 + [0] * 30 + [1] * 30}
    assert _parsed(bounded, 30).polytope.family == _parsed(by_rows, 30).polytope.family == family


def test_a_near_tie_below_the_solvers_tolerance_is_told_apart():
    square = RowPolytope(Rows(exact([[1, 1], [1, -1], [-1, 1], [-1, -1]]), exact([1] * 4)), Rows.none(2))
    for sign in (1, -1):
        assert square.lmo(np.array([-1, -1 + sign * 1e-12])) == pytest.approx([1, 0] if sign > 0 else [0, 1])


KNAPSACK = {"A_ub": [[3, 1, 2, 1.5, 2.5]], "b_ub": [4], "bounds": [0, 1]}


@pytest.fixture
def unlisted(monkeypatch):
    monkeypatch.setattr(polytopes, "MOST_LISTED", 0)
    monkeypatch.setattr(RowPolytope, "seems_to_have_many_vertices", lambda _: True)


def _problem(folder, target):
    path = folder / "problem.json"
    path.write_text(json.dumps({"set": KNAPSACK, "objective": {"A": np.eye(5).tolist(), "b": target}}))
    return path


def _run(target, short=None, answer=lambda gradient: linprog(gradient, **KNAPSACK).x):
    points = [np.zeros(5)]
    for k in range(20):
        step = 2 / (k + 2) * (0.8 if k == short else 1)
        points.append(points[-1] + step * (answer(points[-1] - target) - points[-1]))
    return points


TARGET = [0.9, 0.31, 0.77, 0.52, 0.66]


@pytest.mark.parametrize(
    ("options", "failed"),
    [
        ({}, []),
        ({"short": 15}, ["conformance/step"]),
        (
            {"answer": lambda gradient: linprog(gradient * [1, 1, 1, 1, 0.5], **KNAPSACK).x},
            ["conformance/oracle"],
        ),
    ],
)
def test_a_trace_is_judged_without_a_list(unlisted, cli, tmp_path, options, failed):
    np.save(tmp_path / "run.npy", _run(TARGET, **options))
    arguments = "--trace", tmp_path / "run.npy", "--method", "fw", "--rule", "open-loop", "--json"
    finished = cli("check", _problem(tmp_path, TARGET), *arguments)
    results = {result["claim"]: result for result in finished.json["results"]}
    violated = [claim for claim in results if results[claim]["verdict"] == "violated"]
    assert [claim for claim in violated if claim.startswith("conformance")] == failed
    assert finished.status == len(failed) and results["classic/fw-rate"]["verdict"] == "holds"
    for claim in failed:
        (tmp_path / "witness.json").write_text(json.dumps(results[claim]["witness"]))
        assert cli("replay", tmp_path / "witness.json").status == 1


def test_any_tied_answer_is_legal(unlisted, cli, tmp_path):
    target = np.array(KNAPSACK["A_ub"][0]) / 4  # the first gradient is normal to a facet
    for lean in (1e-4, -1e-4):

        def answer(gradient, lean=lean):
            return linprog(gradient + lean * np.arange(5) * (gradient == -target).all(), **KNAPSACK).x

        np.save(tmp_path / "run.npy", _run(target, answer=answer)[:2])
        problem = _problem(tmp_path, target.tolist())
        finished = cli("check", problem, "--trace", tmp_path / "run.npy", "--method", "fw", "--json")
        verdicts = {result["claim"]: result["verdict"] for result in finished.json["results"]}
        assert verdicts["conformance/oracle"] == "holds"


def test_its_constants_enclose_those_from_the_list(cli, tmp_path, request):
    listed = cli("constants", _problem(tmp_path, TARGET), "--json").json
    request.getfixturevalue("unlisted")
    found = cli("constants", _problem(tmp_path, TARGET), "--json").json
    assert found["vertices"] is None and found["dim"] == listed["dim"]
    for key in ("f_star", "beta", "diameter_sq"):
        assert Fraction(found[key]["lo"]) <= Fraction(listed[key]["lo"]) <= Fraction(found[key]["hi"])
    assert Fraction(found["f_star"]["hi"]) - Fraction(found["f_star"]["lo"]) < 1e-9


def _parsed(feasible_set, dim, **more):
    return parse_problem({"set": feasible_set, "objective": {"c": range(dim)}} | more, "p")


def test_a_large_transport_polytope_in_floats_is_read_and_reads_back():
    rows, columns = np.random.default_rng(0).dirichlet([3] * 7, 2)
    sums = np.vstack([np.kron(np.eye(7), np.ones(7)), np.kron(np.ones(7), np.eye(7))])
    system = {"A_eq": sums, "b_eq": np.append(rows, columns), "bounds": (0, None)}
    problem = _parsed(system, 49, start=np.outer(rows, columns).ravel())
    assert isinstance(problem.feasible_set, RowPolytope) and problem.feasible_set.dim == 36
    assert problem.polytope.contains(problem.start)
    assert floats(problem.start) == pytest.approx(np.outer(rows, columns).ravel(), abs=1e-14)
    assert parse_problem(problem.describe(), "p").describe() == problem.describe()


@pytest.mark.parametrize(
    ("changes", "start", "message"),
    [
        ({"b_ub": [-1]}, None, "is empty"),
        ({"bounds": [None, 1]}, None, "is unbounded"),
        ({}, [1] * 5, "outside"),
    ],
)
def test_bad_sets_and_starts_are_refused(unlisted, changes, start, message):
    with pytest.raises(InputError, match=message):
        _parsed(KNAPSACK | changes, 5, start=start)


@pytest.mark.parametrize(("dim", "family"), [(3, "inequalities"), (50, "simplex")])
def test_rows_that_are_bounds_make_a_large_set_a_family(dim, family):
    system = {"A_ub": -np.eye(dim), "b_ub": np.zeros(dim), "A_eq": np.ones((1, dim)), "b_eq": [1]}
    polytope = _parsed(system, dim).polytope
    assert (polytope.family, polytope.vertex_count) == (family, dim)

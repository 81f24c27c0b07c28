"""A sparse matrix stays sparse from every source, and gives the answers of its dense twin."""

import bz2
import json
import sys
import tracemalloc

import numpy as np
import pytest
import scipy.io
import scipy.sparse
from sklearn.datasets import dump_svmlight_file

import fwtheory
from fwtheory.constants import Constants
from fwtheory.constants.enclosed import EnclosedConstants
from fwtheory.exact.arrays import exact, floats
from fwtheory.exact.capped import summing_to
from fwtheory.formats.problem import matrices, parse_problem
from fwtheory.formats.trace import load_trace
from fwtheory.objectives import lanczos, sparse_hessian
from fwtheory.runtime.errors import InputError, Undecided


def scattered(rows, columns, density):
    random = np.random.default_rng(0)
    matrix = scipy.sparse.random(rows, columns, density, "csr", random_state=random)
    matrix.data = random.integers(1, 99, matrix.nnz) * random.choice([-1, 1], matrix.nnz) / 10
    return scipy.sparse.csr_array(matrix)


def banded(size, entries):
    reach = len(entries) // 2
    return scipy.sparse.diags_array(entries, offsets=range(-reach, reach + 1), shape=(size, size)).tocsr()


def problem_of(objective, dim, folder=None, family="l1-ball"):
    radius = {"radius": 2} if family.endswith("ball") else {}
    return parse_problem(
        {"set": {"family": family, "dim": dim, **radius}, "objective": objective}, "p", folder
    )


WIDE, B = scattered(30, 2100, 0.01), np.arange(30) / 4


@pytest.mark.parametrize("name", ["A.npz", "A.mat", "A.mtx", "A.mtx.bz2", "data"])
def test_every_source_gives_the_same_sparse_matrix(tmp_path, name):
    scipy.sparse.save_npz(tmp_path / "A.npz", WIDE.tocoo())
    scipy.io.savemat(tmp_path / "A.mat", {"A": WIDE})
    scipy.io.mmwrite(tmp_path / "A.mtx", WIDE)
    (tmp_path / "A.mtx.bz2").write_bytes(bz2.compress((tmp_path / "A.mtx").read_bytes()))
    dump_svmlight_file(WIDE, B, str(tmp_path / "data"), zero_based=False)
    problem = problem_of({"A": name, "b": "data"}, 2100, tmp_path)
    saved = parse_problem(json.loads(json.dumps(problem.describe())), "p")
    for f in (problem.objective, saved.objective):
        assert (f.matrix.floats != WIDE).nnz == 0
        assert floats(f.target).tolist() == B.tolist()


@pytest.mark.parametrize("kind", ["least squares", "huber", "logistic", "Q"])
def test_a_sparse_objective_is_its_dense_twin(monkeypatch, kind):
    matrix = banded(12, [-0.7, 2.5, -1.1]) if kind == "Q" else scattered(30, 12, 0.3)
    key = kind if kind in ("Q", "logistic") else "A"
    rest = {"least squares": {"b": B}, "huber": {"b": B, "huber": 1}}.get(kind, {})
    dense = problem_of({key: matrix.toarray(), **rest}, 12).objective
    monkeypatch.setattr(matrices, "SMALL_SIDE", 0)
    monkeypatch.setattr(sparse_hessian, "SMALL_SIDE", 0)
    sparse = problem_of({key: matrix, **rest}, 12).objective
    assert sparse.is_sparse and not dense.is_sparse
    block = np.arange(36).reshape(3, 12) % 5 / 4
    for name in ("values", "gradients", "curvatures"):
        assert getattr(sparse, name)(block) == pytest.approx(getattr(dense, name)(block))
        if dense.is_rational:
            assert getattr(sparse, name)(exact(block)).tolist() == getattr(dense, name)(exact(block)).tolist()
    for form, data in dense.requests().items():
        for name, array in data.items():
            assert sparse.requests()[form][name] == pytest.approx(array)
    bound, true = sparse.float_hessian(12), dense.float_hessian(12)
    assert bound.diagonal == pytest.approx(true.diagonal)
    assert (bound.row_norms >= true.row_norms * (1 - 1e-12)).all()
    for equations in (np.zeros((0, 12)), np.ones((1, 12))):
        spectrum = true.eigenvalues(np.arange(12), equations)
        assert bound.eigenvalues(np.arange(12), equations) == pytest.approx(spectrum[[0, -1]])


def test_a_tall_sparse_matrix_has_exact_constants(monkeypatch):
    objective = {"A": scattered(30, 3, 0.4), "b": B}
    dense = Constants(problem_of(objective, 3))
    monkeypatch.setattr(matrices, "SMALL_SIDE", 3)
    sparse = Constants(problem_of(objective, 3))
    assert sparse.objective.is_sparse
    assert (sparse.f_star, sparse.beta, sparse.unique) == (dense.f_star, dense.beta, dense.unique)


@pytest.mark.parametrize("steps", [5, 20, 400])
def test_the_extreme_eigenvalues_are_enclosed_however_early_it_stops(monkeypatch, steps):
    monkeypatch.setattr(lanczos, "_MOST_STEPS", steps)
    random = np.random.default_rng(1)
    for spectrum in (
        np.linspace(0, 1, 900) ** 4,
        np.append(random.random(899), 1.001),
        random.normal(size=900),
    ):
        outer, inner = lanczos.extremes(spectrum.__mul__, random.normal(size=900), 10.0)
        assert outer[0] - 1e-12 <= spectrum.min() <= inner[0] + 1e-12
        assert inner[1] - 1e-12 <= spectrum.max() <= outer[1] + 1e-12
    assert (outer == pytest.approx(inner)) == (steps == 400)


@pytest.mark.parametrize("key", ["A", "Q"])
def test_constants_and_runs_form_no_dense_matrix(key):
    objective = {"A": WIDE, "b": B} if key == "A" else {"Q": banded(2100, [-1.0, 4.0, -1.0])}
    problem = problem_of(objective, 2100)
    fwtheory.run(problem, "fw", rule="short", steps=1, exact=False)  # what it imports is not to count
    tracemalloc.start()
    beta = EnclosedConstants(problem).curvature.smoothness
    runs = [fwtheory.run(problem, "fw", steps=2, exact=is_exact).x for is_exact in (True, False)]
    with pytest.raises(Undecided, match="sparse matrix in full"):
        _ = Constants(problem).x_star
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 2100**2 * 8 / 2
    true = np.linalg.norm(WIDE.toarray(), 2) ** 2 if key == "A" else 4 + 2 * np.cos(np.pi / 2101)
    assert beta[0] <= true <= beta[1] <= 1.001 * beta[0]
    assert np.array(runs[0], dtype=float) == pytest.approx(runs[1])


@pytest.mark.parametrize(("middle", "is_convex"), [(6.0, True), (6 - 1e-6, False), (5.0, False)])
def test_convexity_of_a_sparse_q(middle, is_convex):
    objective = {"Q": banded(2100, [1.0, -4.0, middle, -4.0, 1.0])}
    assert problem_of(objective | {"convex": False}, 2100).objective.is_convex == is_convex
    if not is_convex:
        with pytest.raises(InputError, match="not positive semidefinite"):
            problem_of(objective, 2100)


def test_a_short_step_is_found_in_a_sparse_trace_and_replays():
    problem = problem_of({"A": WIDE, "b": B}, 2100)
    points = fwtheory.run(problem, "fw", steps=6, exact=False).x
    points[-1] = points[-2] + 0.9 * (points[-1] - points[-2])
    results = fwtheory.check(problem, "fw-rate", rule="open-loop", trace=scipy.sparse.csr_array(points))
    (witness,) = [result.witness for result in results if result.verdict == "violated"]
    assert witness["violation"]["step"] == 6
    assert len(witness["problem"]["objective"]["A"]["values"]) == WIDE.nnz
    assert "violated" in [result.verdict for result in fwtheory.replay(json.loads(json.dumps(witness)))]


@pytest.mark.parametrize("form", ["rows.mtx", "columns.mtx", "cells.mat", "x.json", "list"])
def test_sparse_traces(tmp_path, form):
    points = np.array([[1, 0, 0], [0, 0, 1], [0, 2 / 3, 1 / 3], [0.5, 1 / 3, 1 / 6]])
    listed, cells = scipy.sparse.coo_array(points), np.empty(4, dtype=object)
    rows = [scipy.sparse.csc_array(point[:, None]) for point in points]
    for index, row in enumerate(rows):
        cells[index] = row
    scipy.io.mmwrite(tmp_path / "rows.mtx", listed)
    scipy.io.mmwrite(tmp_path / "columns.mtx", listed.T)
    scipy.io.savemat(tmp_path / "cells.mat", {"x": cells})
    parts = {"rows": listed.row.tolist(), "columns": listed.col.tolist(), "values": listed.data.tolist()}
    (tmp_path / "x.json").write_text(json.dumps({"x": {"shape": [4, 3], **parts}}))
    assert (
        load_trace(rows if form == "list" else tmp_path / form, 3).points.numbers.tolist() == points.tolist()
    )


def test_libsvm_labels_sign_the_rows_of_a_logistic_loss(tmp_path):
    (tmp_path / "a.svm").write_text("# two classes\n2 1:0.5 2:1\n1 2:3\n")
    problem = problem_of({"logistic": "a.svm"}, 3, tmp_path)
    assert problem.objective.matrix.floats.tolist() == [[-0.5, -1, 0], [0, 3, 0]]
    assert "counted from 1, and reach 2 of the 3" in problem.notes[0]


GENERAL = "%%MatrixMarket matrix coordinate real general\n"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (GENERAL + "3 3 1\n1 1 1,5\n", "line 3: expected a row, a column, a number"),
        ("\x1b[1m" + GENERAL.replace("\n", "\x1b[0m\n") + "3 3 1\n1 1 1\n", "only real ones"),
        (GENERAL + "3 3 2\n1 1 1.5\n", "has 1 entries, and its sizes announce 2"),
        (GENERAL + "3 3 1\n0 1 1.5\n", "count from 1"),
        (GENERAL + "3 3 25000001\n", "limit of 25000000 numbers"),
        (GENERAL + "3 100001 1\n1 1 1\n", "100001 columns, and the limit is 100000"),
        (GENERAL + "3 600 1\n2 5 1e999\n", r"\[1\]\[4\]: is inf"),
        (GENERAL.replace("real", "complex") + "3 3 1\n1 1 1 1\n", "only real ones"),
        (GENERAL.replace("general", "symmetric") + "3 3 2\n1 2 1\n2 1 1\n", "has an entry twice"),
        ("1 1:0.5\n-1 2:0,5\n", "line 2: expected a label"),
        ("1 2:0.5 1:1\n", "sorted"),
        ("1 100001:1\n", "the limit is 100000"),
        ("1 1:1\n2 1:1\n3 3:1\n", "needs two classes"),
    ],
)
def test_bad_files_get_a_message(tmp_path, text, message):
    (tmp_path / "a.txt").write_text(text)
    with pytest.raises(InputError, match=f"objective.logistic.*{message}"):
        problem_of({"logistic": "a.txt"}, 3, tmp_path)


def test_an_entry_beyond_the_shape_gets_a_message():
    with pytest.raises(InputError, match=r"Q.columns\[0\]: '3' is not a whole number from 0 to 2"):
        problem_of({"Q": {"shape": [3, 3], "rows": [0], "columns": [3], "values": [1]}}, 3)


def test_a_missing_reader_is_named_with_its_command(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "sklearn.datasets", None)
    (tmp_path / "a.svm").write_text("1 1:0.5\n")
    with pytest.raises(InputError, match=r"pip install 'fwtheory\[libsvm\]'"):
        problem_of({"logistic": "a.svm"}, 3, tmp_path)


@pytest.mark.parametrize("scale", [0, 1e-4, 1, 1e6])
def test_the_projection_of_a_long_point_is_the_one_by_sorting(monkeypatch, scale):
    point = scale * np.random.default_rng(0).normal(size=3000)
    quick = summing_to(1, point)
    monkeypatch.setattr("fwtheory.exact.capped._MOST_SORTED", 3000)
    assert quick == pytest.approx(summing_to(1, point), abs=1e-9)

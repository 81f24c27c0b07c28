import json
from pathlib import Path

import numpy as np
import pytest
import scipy.io
import scipy.sparse
from scipy.optimize import Bounds, linprog

from fwtheory.exact.arrays import exact, floats
from fwtheory.formats.problem import matrices, parse_problem, read_problem
from fwtheory.runtime.errors import InputError

CASES = Path(__file__).parent / "cases"
A, B = np.random.default_rng(0).normal(size=(4, 3)), np.array([0, 0.1, -2, 3.5])
SIMPLEX = {"family": "simplex", "dim": 3}


def described(**objective):
    return parse_problem({"set": SIMPLEX, "objective": objective}, "p").describe()


def _table(header, rows, mark=","):
    return header + "".join(mark.join(map(str, row)) + "\n" for row in rows)


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    folder = tmp_path_factory.mktemp("arrays")
    np.save(folder / "A.npy", A)
    np.save(folder / "b.npy", B[:, None])
    np.save(folder / "objects.npy", np.array([A, None], dtype=object))
    np.savez(folder / "data.npz", A=A, b=B)
    np.savez_compressed(folder / "named.npz", X=A, y=B)
    scipy.sparse.save_npz(folder / "sparse.npz", scipy.sparse.coo_array(A))
    scipy.io.savemat(folder / "data.mat", {"A": scipy.sparse.csc_array(A), "b": B, "info": {"X": A}})
    scipy.io.mmwrite(folder / "A.mtx", scipy.sparse.coo_array(A))
    np.savetxt(folder / "A.txt", A, fmt="%s", header="the design")
    indexed = [[row, *entries] for row, entries in enumerate(A.tolist())]
    for name, text in {
        "indexed.csv": _table(",0,1,2\n", indexed),
        "numbered.csv": _table("0,1,2\n", A.tolist()),
        "german.csv": _table("Alter;Größe;Gewicht\n", A.tolist(), ";").replace(".", ","),
        "series.csv": _table("0\n", B[:, None].tolist()),
        "column.csv": "0\n0.1\n-2.0\n3.5\n",
        "row.csv": _table("", [B.tolist()]),
        "slip.csv": "1,2,3\n4,S,6\n",
    }.items():
        (folder / name).write_text(text, encoding="utf-8")

    def run(**objective):
        (folder / "p.json").write_text(json.dumps({"set": SIMPLEX, "objective": objective}))
        return read_problem(folder / "p.json").describe()

    return run


@pytest.mark.parametrize(
    ("matrix", "target"),
    [
        ("A.npy", "b.npy"),
        ("data.npz", "data.npz"),
        ("named.npz:X", {"file": "named.npz", "key": "y"}),
        ("sparse.npz", "row.csv"),
        ("data.mat", "data.mat"),
        ("data.mat:info.X", "column.csv"),
        ("A.mtx", "b.npy"),
        ("A.txt", "series.csv"),
        *((name, "b.npy") for name in ("indexed.csv", "numbered.csv", "german.csv")),
    ],
)
def test_every_file_gives_the_same_problem(read, matrix, target):
    assert read(A=matrix, b=target) == described(A=A.tolist(), b=B.tolist())


@pytest.mark.parametrize(
    ("matrix", "message"),
    [
        ("absent.npy", "there is no file"),
        ("named.npz", "has no array 'A'; expected X, y"),
        ("A.npy:A", "holds one array without a name"),
        ("objects.npy", "pickled objects"),
        ("slip.csv", "line 2, column 2: 'S' is not a number"),
    ],
)
def test_bad_files_name_the_key_and_the_cause(read, matrix, message):
    with pytest.raises(InputError, match=f"objective.A: .*{message}"):
        read(A=matrix, b="b.npy")


@pytest.mark.parametrize("name", ["data-text.mat", "data-v7.mat"])
def test_octaves_dense_sparse_and_diagonal_matrices(name):
    def objective(key):
        data = {"set": SIMPLEX | {"dim": 4}, "objective": {"Q": f"{name}:{key}", "c": name}}
        return parse_problem(data, "p", CASES / "octave").objective

    for key, column in (("Q", [1, 3, 1, 0]), ("Qs", [1, 3, 1, 0]), ("E", [0, 1, 0, 0])):
        assert objective(key).curvature(np.eye(4)[1]).tolist() == column
    assert objective("Q").describe()["c"] == ["-31/100", "-117/100", "-53/100", "-79/100"]


@pytest.mark.parametrize("form", [scipy.sparse.csr_matrix, scipy.sparse.lil_array, np.asfortranarray])
def test_sparse_and_boolean_arrays_from_python(form):
    assert described(A=form(A), b=form(B[:, None])) == described(A=A, b=B)
    assert described(A=form(A > 0), b=B) == described(A=(A > 0) * 1, b=B)


def test_a_sparse_diagonal_may_pass_the_limit_on_columns():
    data = {"set": SIMPLEX | {"dim": 2500}, "objective": {"Q": scipy.sparse.eye_array(2500)}}
    assert parse_problem(data, "p").describe()["objective"]["diagonal"] == [1] * 2500


@pytest.mark.parametrize(
    "written", [np.asarray, np.ndarray.tolist, np.float32, lambda a: a.astype(str).tolist()]
)
@pytest.mark.parametrize("keys", [("A", "b"), ("A", "b", "huber"), ("Q",), ("logistic",)])
def test_a_matrix_read_in_floats_is_the_one_read_exactly(monkeypatch, written, keys):
    parts = {
        "A": written(A),
        "b": B,
        "huber": 1,
        "Q": written(A.T @ A + np.triu(A[:3]) / 50),
        "logistic": written(A),
    }
    data = {"set": SIMPLEX, "objective": {key: parts[key] for key in keys}}
    eager = parse_problem(data, "p").objective
    monkeypatch.setattr(matrices, "_MOST_EAGER_ENTRIES", 0)
    problem = parse_problem(data, "p")
    point = np.array([0.25, -1, 3]) if "logistic" in keys else exact([1, -2, 5]) / 3
    for lazy in (problem.objective, parse_problem(json.loads(json.dumps(problem.describe())), "p").objective):
        assert lazy.is_large and not eager.is_large
        assert lazy.value(point) == eager.value(point)
        assert lazy.gradient(point).tolist() == eager.gradient(point).tolist()
        assert lazy.gradient(floats(point)) == pytest.approx(floats(eager.gradient(point)))


@pytest.mark.parametrize(
    "system",
    [
        json.loads((CASES / "floats" / "linprog-bounds.json").read_text())["set"],
        {"bounds": (-1, 2)},
        {"bounds": [(0, 1), (-2, 0.5), (3, 3)]},
        {"A_eq": [[1, 1, 1]], "b_eq": 1, "bounds": (0, None)},
        {"A_eq": [[1, 1, 1]], "b_eq": [1], "bounds": (0, 0.5)},
        {"A_eq": [[1, 1, 0], [0, 0, 1]], "b_eq": [1, 1], "bounds": (0, 1)},
        {"A_ub": scipy.sparse.csr_array([[1, 2, 3]]), "b_ub": [6], "A_eq": None, "bounds": None},
        {"A_ub": [[-1, -1, -1]], "b_ub": [1], "bounds": np.array([[-np.inf, 1], [-np.inf, 2], [0, 3]])},
    ],
)
def test_bounds_mean_what_they_do_in_linprog(system):
    polytope = parse_problem({"set": system, "objective": {"c": [1, 1, 1]}}, "p").polytope
    for direction in np.random.default_rng(0).normal(size=(8, 3)):
        assert polytope.lmo(direction) == pytest.approx(linprog(direction, **system).x)


def test_bounds_that_make_a_large_box_list_no_vertices():
    problem = parse_problem({"set": {"bounds": Bounds(0, 2)}, "objective": {"c": [1] * 50}}, "p")
    assert problem.polytope.vertex_count == 2**50


@pytest.mark.parametrize(
    ("system", "message"),
    [
        ({"A_eq": [[1, 1, 1]], "b_eq": [1]}, "x ≥ 0 is not implied"),
        ({"bounds": [0, None]}, "unbounded"),
        ({"bounds": [1, 0]}, "empty"),
        ({"bounds": [[0, 0, 0], [1, 1, 1]]}, r"bounds\[0\]: expected \[least, greatest\]"),
        ({"A_ub": [[1, 1, 1]], "b_ub": [1], "bounds": [[0, 1]] * 2}, "has 2 pairs, and the set has 3"),
    ],
)
def test_bad_bounds_name_the_cause(system, message):
    with pytest.raises(InputError, match=message):
        parse_problem({"set": system, "objective": {"c": [1, 1, 1]}}, "p")


@pytest.mark.parametrize("is_compressed", [False, True])
def test_an_object_hides_no_other_field_of_a_structure(tmp_path, is_compressed):
    date = scipy.io.matlab.MatlabObject(np.array([[(np.ones(1),)]], dtype=[("day", object)]), "date")
    saved = {"run": {"made": date, "A": A, "inner": {"b": B, "made": date}}, "alone": date}
    scipy.io.savemat(tmp_path / "d.mat", saved, do_compression=is_compressed)
    objective = {"A": "d.mat:run.A", "b": "d.mat:run.inner.b"}
    assert parse_problem({"set": SIMPLEX, "objective": objective}, "p", tmp_path).describe() == described(
        A=A, b=B
    )


@pytest.mark.parametrize("options", [{"legacy": "1.13"}, {"precision": 2, "suppress": True}])
@pytest.mark.parametrize("dtype", [np.float64, np.float32])
@pytest.mark.parametrize("rows", [4, 3400])
def test_numpys_print_options_change_no_number(options, dtype, rows):
    matrix = np.random.default_rng(0).normal(size=(rows, 3)).astype(dtype)

    def read():
        forms = [matrix, [list(row) for row in matrix]] if dtype is np.float64 else [matrix]
        return [described(A=form, b=[0] * rows, c=matrix[0]) for form in forms]

    expected = read()
    with np.printoptions(**options):
        assert read() == expected

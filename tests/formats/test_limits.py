"""Each limit holds for each form of file, and what is too large is refused before it is parsed."""

import numpy as np
import pytest
import scipy.io

from fwtheory.formats import cdd, limits, sizes
from fwtheory.formats.problem import parse_problem, references
from fwtheory.formats.trace import load_trace, reading
from fwtheory.runtime.errors import InputError

SIMPLEX = {"family": "simplex", "dim": 3}


@pytest.mark.parametrize(
    ("text", "count"),
    [
        ('{"x1": [1, -0.25, 1.5e-3, "1/3", .5, 1.E+4]}', 6),
        ("iter 10: f = 0.5, gap = 1e-3\n", 3),
        ("0,5;0,25;1\n" * 4, 12),
        ("1,0,0\n" * 400_000, 1_200_000),
    ],
    ids=["json", "printed", "decimal-commas", "long"],
)
def test_numbers_are_counted(text, count):
    assert sizes.count_numbers(text) == count


@pytest.mark.parametrize(
    "line",
    [
        '{"x": [1, 0, 0]}',
        "iter 7: f = 0.5, gap = 1e-3",
        "7 0.5 0.25",
        "[1. 0. 0.]",
        "1,0,0",
        '{"f": 1, "t": 2, "h": 3},',
    ],
)
def test_a_long_trace_in_text_is_refused_unread(tmp_path, monkeypatch, line):
    monkeypatch.setattr(limits, "MOST_TRACE_ENTRIES", 3000)
    monkeypatch.delattr(reading, "_of_any_text")
    (path := tmp_path / "trace").write_text(f"{line}\n" * 1200)
    with pytest.raises(InputError, match="limit of 3000 numbers in text"):
        load_trace(path, 3)


def test_a_trace_at_the_limit_may_have_a_header_and_step_numbers(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "MOST_TRACE_ENTRIES", 3000)
    header = ",".join(["t", *(f"x{index}" for index in range(1, 31))])
    (path := tmp_path / "trace").write_text("\n".join([header, *(f"{t}{',0.5' * 30}" for t in range(100))]))
    assert load_trace(path, 30).points.numbers.shape == (100, 30)


@pytest.mark.parametrize("form", ["a.npz", "a.mat", "python"])
def test_too_large_an_array_is_refused(tmp_path, form):
    matrix = np.zeros((25_001, 1000), np.int8)
    if form == "a.npz":
        np.savez_compressed(tmp_path / form, A=matrix)
    elif form == "a.mat":
        scipy.io.savemat(tmp_path / form, {"A": matrix}, do_compression=True)
    objective = {"A": matrix if form == "python" else form, "b": [0]}
    with pytest.raises(InputError, match=r"objective\.A: .*limit of 25000000 numbers"):
        parse_problem({"set": SIMPLEX, "objective": objective}, "p", tmp_path)


@pytest.mark.parametrize("form", ["a.npy", "a.csv", "list"])
@pytest.mark.parametrize(
    ("part", "key", "shape", "limit"),
    [
        ("set", "vertices", (20_001, 1), 20_000),
        ("set", "A_ub", (1, 2001), 2000),
        ("objective", "points", (201, 3), 200),
        ("objective", "c", (1, 100_001), 100_000),
    ],
)
def test_a_shape_is_refused_before_its_numbers_are_read(tmp_path, form, part, key, shape, limit):
    matrix = np.ones(shape, int)
    np.save(tmp_path / "a.npy", matrix)
    np.savetxt(tmp_path / "a.csv", matrix, "%d", ",")
    data = {"set": SIMPLEX, "objective": {"c": [1]}, part: {key: matrix.tolist() if form == "list" else form}}
    with pytest.raises(InputError, match=f"{key}: .*limit (is|of) {limit}"):
        parse_problem(data, "p", tmp_path)


@pytest.mark.parametrize(
    ("line", "count"), [("1,0,0\n", 200_000), ("1," * 3000 + "1\n", 200)], ids=["tall", "wide"]
)
def test_a_large_table_is_refused_before_it_is_split(tmp_path, monkeypatch, line, count):
    monkeypatch.delattr(references, "split_lines")
    (tmp_path / "v.csv").write_text(line * count)
    with pytest.raises(InputError, match=r"more than the limit of 20+ (rows|columns)"):
        parse_problem({"set": {"vertices": "v.csv"}, "objective": {"c": [1]}}, "p", tmp_path)


@pytest.mark.parametrize("count", ["20001", "*****"])
def test_a_long_cdd_file_is_refused_before_its_numbers_are_read(tmp_path, monkeypatch, count):
    monkeypatch.delattr(cdd, "_table")
    (path := tmp_path / "a.ext").write_text(f"begin\n{count} 2 rational\n" + "1 0\n" * 20_001 + "end\n")
    with pytest.raises(InputError, match="20000"):
        cdd.read_polytope(path)


def test_a_long_b_is_refused_before_its_numbers_are_read():
    objective = {"A": [[1, 1, 1]], "b": ["unread"] * 3}
    with pytest.raises(InputError, match="b: has 3 entries, and A has 1 rows"):
        parse_problem({"set": SIMPLEX, "objective": objective}, "p")


def test_a_long_integer_in_the_wrong_place_gets_a_message():
    with pytest.raises(InputError, match="unknown family '1000"):
        parse_problem({"set": {"family": 10**5000}, "objective": {"c": [1]}}, "p")

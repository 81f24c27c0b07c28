"""Sets from MPS and LP files."""

import sys

import pytest

from fwtheory.formats import model_file
from fwtheory.formats.problem import parse_problem
from fwtheory.formats.problem.reading import read_problem_or_polytope
from fwtheory.runtime.errors import InputError

LP = """\\ a triangle
Minimize
 cost: x + 2 y + 0 z
Subject To
 cap: x + 0.5 y <= 1.5
 least: x >= 0.1
 tie: z - y = 1
Bounds
 y <= 10
 z free
End
"""
MPS = """* a triangle
NAME          TRIANGLE
ROWS
 N  cost
 L  cap
 G  least
 E  tie
COLUMNS
    x         cost      1              cap       1
    x         least     1
    y         cap       0.5            tie       -1
    z         tie       1
RHS
    RHS       cap       1.5            least     0.1
    RHS       tie       1
BOUNDS
 UP BND       y         10
 FR BND       z
ENDATA
"""


def read(folder, text):
    (folder / "model").write_text(text)
    return parse_problem({"set": {"file": "model"}, "objective": {"c": [1, 1, 1]}}, "p", folder)


def corners(polytope):
    return sorted(" ".join(map(str, vertex)) for vertex in polytope.vertices)


@pytest.mark.parametrize("text", [LP, MPS], ids=["lp", "mps"])
def test_the_set_is_read_exactly(tmp_path, text):
    problem = read(tmp_path, text)
    assert corners(problem.polytope) == ["1/10 0 1", "1/10 14/5 19/5", "3/2 0 1"]
    assert "the coordinates are 'x', 'y', 'z'" in problem.notes[0]
    assert corners(read_problem_or_polytope(tmp_path / "model")) == corners(problem.polytope)


def test_a_range_has_two_sides(tmp_path):
    ranged = read(tmp_path, MPS.replace("BOUNDS", "RANGES\n    RNG       least     0.4\nBOUNDS"))
    assert corners(ranged.polytope) == ["1/10 0 1", "1/10 14/5 19/5", "1/2 0 1", "1/2 2 3"]


@pytest.mark.parametrize(
    ("text", "old", "new", "message"),
    [
        (LP, "End", "General\n y\nEnd", r"integer or semi-continuous variables \('y'\)"),
        (MPS, " UP BND       y         10", " BV BND       y", "integer or semi-continuous"),
        (LP, "x + 0.5 y", "0.5 y", "unbounded"),
        (LP, ">= 0.1", ">= 2", "empty"),
        (LP, "x >= 0.1", "[ x^2 ] <= 1", "with linear constraints"),
        (LP, "End", "", "cut short"),
        (LP, "1.5", "1,5", "line 5: '1,5' is not a number"),
        (LP, "0.5 y", "1e-15 y", "ignored"),
        (MPS, "ENDATA", "", "cut short"),
        (MPS, "0.5", "0,5", "line 11: '0,5' is not a number"),
        (MPS, "z         tie", "z         tye", "tye"),
    ],
    ids=lambda value: value[:12],
)
def test_bad_models_get_a_message(tmp_path, text, old, new, message):
    with pytest.raises(InputError, match=f"set.file: .*model: .*{message}"):
        read(tmp_path, text.replace(old, new))


def test_the_limit_on_rows_holds(tmp_path, monkeypatch):
    monkeypatch.setattr(model_file, "MOST_ROWS", 2)
    with pytest.raises(InputError, match="has 3 rows, and the limit is 2"):
        read(tmp_path, LP)


def test_a_missing_reader_is_named_with_its_command(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "highspy", None)
    with pytest.raises(InputError, match=r"pip install 'fwtheory\[lp\]'"):
        read(tmp_path, LP)

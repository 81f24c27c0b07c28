"""Logs with whatever stood around them in the terminal."""

import pytest

from fwtheory.formats.trace import load_trace
from fwtheory.runtime.errors import InputError

F, GAP = [1.5, 0.75, 0.625], [2.25, 0.5, 0.125]
LOG = "t,f,gap\n1,1.5,2.25\n2,0.75,0.5\n3,0.625,0.125\n"
VERBOSE = """\
Vanilla Frank-Wolfe Algorithm.
-------------------------------------------------------------
  Type     Iteration         Primal           Dual       Dual Gap
-------------------------------------------------------------\x1b[s
     I             1   1.500000e+00  -7.500000e-01   2.250000e+00\x1b[s
\x1b[u\x1b[K    FW             2   7.500000e-01   2.500000e-01   5.000000e-01\x1b[s
  Last             3   6.250000e-01   5.000000e-01   1.250000e-01
-------------------------------------------------------------
"""
ROWS = ["(1, 1.5, -0.75, 2.25, 0.0)", "(2, 0.75, 0.25, 0.5, 1.0e-5)", "(3, 0.625, 0.5, 0.125, 2.0e-5)"]
ROWS += [ROWS[-1]] * 2
COLUMN = " 0.5\n 0.25\n 0.25\n"


def read(tmp_path, text):
    (tmp_path / "log").write_text(text)
    return load_trace(tmp_path / "log", 3)


@pytest.mark.parametrize("table", [LOG, VERBOSE], ids=["csv", "verbose"])
@pytest.mark.parametrize(
    ("before", "after"),
    [
        (
            "julia> x, v = frank_wolfe(f, grad!, lmo, x0);\n",
            "\njulia> x\n3-element Vector{Float64}:\n" + COLUMN,
        ),
        ("", "3-element Vector{Float64}:\n" + COLUMN + "\njulia> "),
        (">>> x = solve(3)\n", ">>> x\narray([0.5 , 0.25, 0.25])\n>>> "),
        ("In [1]: solve()\n", "\nIn [2]: x\nOut[2]: array([0.5 , 0.25, 0.25])\n"),
        (">> solve\n", ">> x\n\nx =\n\n" + COLUMN),
        ("$ python solve.py 3\n", "[0.5  0.25 0.25]\n"),
        ("", "[0.5, 0.25,\n 0.25]\n"),
        ("", "\n" + COLUMN),
        ("", "Solution:\n0.5 0.25 0.25\n"),
    ],
)
def test_prompts_and_a_printed_vector_are_left_out(tmp_path, table, before, after):
    trace = read(tmp_path, before + table + after)
    assert trace.points is None and trace.steps.tolist() == [1, 2, 3]
    assert (trace.values["f"].numbers.tolist(), trace.values["gap"].numbers.tolist()) == (F, GAP)


@pytest.mark.parametrize(
    "text",
    [
        "julia> traj_data\n5-element Vector{Any}:\n " + "\n ".join(ROWS),
        "9-element Vector{Any}:\n " + "\n ".join([*ROWS[:2], "⋮", *ROWS[2:]]),
        f"Any[{', '.join(ROWS)}]\n",
        "\n".join(row.strip("()").replace(", ", "\t") for row in ROWS),
    ],
    ids=["shown", "shortened", "printed", "tabs"],
)
def test_a_trajectory_needs_no_header(tmp_path, text):
    trace = read(tmp_path, text)
    assert (trace.values["f"].numbers.tolist(), trace.values["gap"].numbers.tolist()) == (F, GAP)


def test_the_names_of_copt(tmp_path):
    text = ",trace_time,trace_fx,trace_step_size\n0,0.1,1.5,1.0\n1,0.2,0.75,0.5\n2,0.3,0.625,0.5\n"
    assert read(tmp_path, text).values["f"].numbers.tolist() == F
    assert read(tmp_path, text.replace("trace_fx", "Trace Fx")).values["f"].numbers.tolist() == F
    lists = {"trace_x": [[1, 0, 0], [0, 1, 0], [0, 0, 1]], "trace_fx": F, "trace_time": [0.1, 0.2, 0.3]}
    assert load_trace(lists, 3).points.numbers.tolist() == lists["trace_x"]


def test_a_vector_after_a_prompt_is_no_further_iterate(tmp_path):
    trace = read(tmp_path, ">>> solve()\n[1. 0. 0.]\n[0.5 0.5 0. ]\n>>> x\n[0.5 0.5 0. ]\n")
    assert len(trace) == 2 and "lines 2 to 3" in trace.notes[-1]


def test_a_message_with_arrows_does_not_cut_a_log(tmp_path):
    assert len(read(tmp_path, LOG.replace("3,0.625", ">>> second phase begins\n3,0.625"))) == 3


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (f"julia> a()\n{LOG}julia> b()\n{LOG}", "from line 2, and another from line 7"),
        ("9-element Vector{Vector{Float64}}:\n [1.0, 0.0, 0.0]\n ⋮\n [0.5, 0.5, 0.0]\n", "not printed"),
        (f"julia> a()\n{VERBOSE.replace('2.500000e-01', '')}julia> x\n{COLUMN}", "line 7: has 4 columns"),
        ("\n".join(ROWS).replace("0.25", "0.25*"), "line 2, column 3"),
    ],
    ids=["two runs", "iterates left out", "a damaged row", "a damaged trajectory"],
)
def test_what_cannot_be_read_is_refused(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, text)

"""One run of Frank-Wolfe, as different tools record it. The files in cases/octave were saved by Octave 7."""

import gzip
import io
import json
from pathlib import Path

import numpy as np
import pytest
import scipy.io
import scipy.sparse

from fwtheory.formats import text
from fwtheory.formats.trace import from_table, load_trace
from fwtheory.runtime.errors import InputError

CASES = Path(__file__).parent / "cases"


def _run(steps):
    hessian = np.array([[2, 1, 0, 0], [1, 3, 1, 0], [0, 1, 2, 0.5], [0, 0, 0.5, 4]])
    x, linear = np.eye(4)[0], np.array([-0.31, -1.17, -0.53, -0.79])
    for k in range(steps):
        gradient = hessian @ x + linear
        vertex = np.eye(4)[gradient.argmin()]
        yield k, x, float(x @ (gradient + linear) / 2), float(gradient @ (x - vertex))
        x = x + 2 / (k + 2) * (vertex - x)


LONG = np.array([x for _, x, _, _ in _run(101)])
RUN = list(_run(8))
X, F, GAP = (np.array([row[at] for row in RUN]) for at in (1, 2, 3))


def lines(form, header=""):
    return header + "".join(form(*row) + "\n" for row in RUN)


def saved(save, *arguments, **arrays):
    file = io.BytesIO()
    save(file, *arguments, **arrays)
    return file.getvalue()


@pytest.fixture
def read(tmp_path):
    def run(content, dim=4):
        (tmp_path / "trace").write_bytes(content.encode() if isinstance(content, str) else content)
        return load_trace(tmp_path / "trace", dim)

    return run


def encloses(recorded, true):
    return (
        recorded.numbers.shape == true.shape
        and (abs(recorded.numbers - true) <= recorded.radii + 1e-14).all()
    )


@pytest.mark.parametrize(
    ("name", "rows", "steps"),
    [
        ("comment-header.csv", slice(12), None),
        ("records.jsonl", slice(12), range(1, 13)),
        ("numpy.npz", slice(101), None),
        ("octave.mat", slice(101), None),
        ("every-tenth.json", slice(0, 101, 10), range(1, 102, 10)),
        ("every-tenth.txt", slice(0, 101, 10), None),
        ("no-first-row.txt", slice(1, 13), None),
    ],
)
def test_recorded_iterates(name, rows, steps):
    trace = load_trace(CASES / "traces" / name, 4)
    assert encloses(trace.points, LONG[rows])
    assert (trace.steps is None) if steps is None else trace.steps.tolist() == list(steps)
    assert trace.is_complete == (name != "every-tenth.json")


def test_a_log_with_as_many_columns_as_coordinates_is_not_read_as_iterates():
    trace = load_trace(CASES / "traces" / "values-only.csv", 4).until(8)
    assert trace.points is None
    assert encloses(trace.values["f"], F) and encloses(trace.values["gap"], GAP)
    assert encloses(trace.values["dual"], F - GAP)


@pytest.mark.parametrize(
    "name",
    [
        *("cell-text", "cell-v7", "struct-text", "struct-v6", "struct-array-text", "struct-array-v7"),
        *("workspace-text", "workspace-v7", "sparse-text", "sparse-v7", "single-text", "columns-v4"),
    ],
)
def test_what_octave_saves(name):
    trace = load_trace(CASES / "octave" / f"{name}.mat", 4)
    assert encloses(trace.points, LONG[: 12 if name.startswith("struct-array") else 13])


def _cells(x, mark=","):
    return mark.join(map(repr, x.tolist()))


_BY_COLUMN = {f"x{axis}": dict(enumerate(X[:, axis].tolist())) for axis in range(4)}
ITERATES = {
    "savez without names": saved(np.savez, X, F),
    "savez beside the data": saved(np.savez_compressed, xs=X, A=np.eye(4), x0=X[0]),
    "save_npz": saved(scipy.sparse.save_npz, scipy.sparse.csr_array(X)),
    "savemat of a structure": saved(scipy.io.savemat, {"history": {"x": X}, "Q": np.eye(4)}),
    "matrices": saved(np.save, X.reshape(-1, 2, 2)),
    "gzip": gzip.compress(saved(np.savetxt, X)),
    "to_csv with a column added": lines(lambda k, x, f, _: f"{k},{_cells(x)},{f}", ",0,1,2,3,f\n"),
    "to_csv with spaces": lines(lambda k, x, f, _: f"{k}, {_cells(x, ', ')}, {f}", ", x0, x1, x2, x3, f\n"),
    "to_csv of lists": lines(lambda k, x, f, _: f'{k},"{x.tolist()}",{f}', "t,x,f\n"),
    "to_string": lines(lambda k, x, *_: f"{k}  {_cells(x, '  ')}", "   0  1  2  3\n"),
    "to_json": json.dumps(_BY_COLUMN),
    "to_json, split": json.dumps({"columns": [0, 1, 2, 3], "index": list(range(8)), "data": X.tolist()}),
    "iterates by step": json.dumps(dict(enumerate(X.tolist()))),
    "nested": json.dumps({"config": {"n": 4}, "history": {"x": X.tolist()}}),
    "nested records": json.dumps({"n": 4, "history": [{"k": k, "x": x.tolist()} for k, x, *_ in RUN]}),
    "the chosen vertices beside": json.dumps({"x": X.tolist(), "i": [3, 1, 2, 0, 3, 1, 2]}),
    "print(k, x)": lines(lambda k, x, *_: f"{k} {x}"),
    "print, wrapped": lines(lambda k, x, *_: np.array2string(x, max_line_width=25)),
    "print(list(x))": lines(lambda k, x, *_: str(list(x))),
    "repr": repr(list(X)),
    "mat2str": "[" + ";".join(_cells(x, " ") for x in X) + "]",
    "labelled": lines(lambda k, x, f, _: f"iter {k}: f={f:.6f}, x={x}"),
    "a title that names values": lines(lambda k, x, *_: _cells(x), "# primal, dual, gap, time\na,b,c,d\n"),
}


@pytest.mark.parametrize("form", ITERATES)
def test_every_form_gives_the_iterates(read, form):
    trace = read(ITERATES[form])
    assert encloses(trace.points, X) and trace.is_complete
    assert trace.points.radii.max() < 1e-7


_RULE = "-" * 60 + "\n"
LOGS = {
    "savetxt": saved(np.savetxt, np.column_stack([range(8), F, GAP]), header="k f(x) gap"),
    "savez beside the result": saved(np.savez, x=X[-1], f_values=F, fw_gaps=GAP),
    "savemat": saved(scipy.io.savemat, {"obj": F, "dual_gap": GAP}),
    "to_string": lines(lambda k, x, f, gap: f"{k}  {f:.6f}  {gap:.6f}", "   objective  gap\n"),
    "decimal commas": lines(lambda k, x, f, gap: f"{k};{f};{gap}".replace(".", ","), "iter;loss;gap\n"),
    "an empty last column": lines(lambda k, x, f, gap: f"{k},{f},{gap},0.5,", "iter,f,gap,eta,time\n"),
    "ruled": lines(
        lambda k, x, f, gap: f"{'FW':>6} {k + 1:13} {f:14e} {gap:14e} {'Inf':>14}",
        f"STEPSIZE: Agnostic EPSILON: 1.0e-7\n{_RULE}  Type  Iteration  Primal  Dual Gap  It/sec\n{_RULE}",
    )
    + _RULE,
    "coloured": lines(lambda k, x, f, gap: f"{k}|{f:e}|{gap:e}", "\x1b[1mIt. |Loss |Gap\x1b[0m\n")
    + "Converged after 8 iterations.",
    "logging": lines(
        lambda k, x, f, gap: f"10:11:12,{k:03} INFO Iteration {k}, cost: {f:e}, FW gap: {gap:.3e}"
    ),
    "a counter": lines(lambda k, x, f, gap: f"[{k:3}/100] loss={f:.6f} gap={gap:.2e} lr=0.5") + "done in 3 s",
    "printed dicts": lines(lambda k, x, f, gap: str({"t": k, "f": f, "gap": gap})),
    "JSON Lines": lines(lambda k, x, f, gap: json.dumps({"step": k, "f": f, "gap": gap}), '{"seed": 1}\n'),
}


@pytest.mark.parametrize("form", LOGS)
def test_every_log_gives_the_values(read, form):
    trace = read(LOGS[form])
    assert trace.points is None and trace.is_complete
    assert encloses(trace.values["f"], F) and encloses(trace.values["gap"], GAP)


@pytest.mark.parametrize("name", ["gap (%)", "rel. gap", "relative gap", "gap (log10)", "best gap"])
def test_another_quantity_is_not_read_as_the_gap(read, name):
    assert list(read(lines(lambda k, x, f, gap: f"{k},{f},{100 * gap}", f"t,f,{name}\n")).values) == ["f"]
    assert list(read(lines(lambda k, x, f, gap: f"t={k}, f={f}, {name} = {100 * gap}")).values) == ["f"]


class _Frame(dict):
    """What the reader uses of a data frame."""

    index = range(0, 8, 3)
    columns = property(list)


@pytest.mark.parametrize(
    "source",
    [
        {"t": [0, 3, 6], "x": X[::3]},
        {"iter": np.array([1.0, 4, 7]), "iterates": list(X[::3])},
        {0: X[0], 3: X[3], 6: X[6]},
        [{"k": k, "x": x} for k, x, *_ in RUN[::3]],
        [{"f": f, "x": None if k % 3 else x} for k, x, f, _ in RUN],
        _Frame(zip("abcd", X[::3].T, strict=True)),
    ],
)
def test_python_values_keep_their_steps(source):
    trace = load_trace(source, 4)
    assert encloses(trace.points, X[::3]) and trace.steps.tolist() == [1, 4, 7]


def test_a_run_in_single_precision_from_a_start_in_doubles_is_single():
    assert encloses(load_trace([X[0], *X[1:].astype(np.float32)], 4).points, X)


def test_what_is_left_out_gets_a_note(read):
    assert "f has 7 entries" in load_trace({"x": X, "f": F[:-1]}, 4).notes[0]
    assert "no finite number in 1 of 3" in read("t,f\n0,1.5\n1,nan\n2,0.5").notes[0]
    assert "away.f is left out" in read("t,fw.f,away.f\n0,1.5,2\n1,0.5,1").notes[0]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("iter,f\n0,1.5\n2,0.5\n0,1.5", "'iter' goes from 2 to 0 in row 3"),
        (json.dumps({"t": [0, 10], "x": X.tolist()}), "t has 2 entries, and the trace has 8 rows"),
        (saved(np.savetxt, F), "to give only values, name the columns"),
        (saved(np.savez, mine=X, theirs=X), "may each be the iterates"),
        (saved(np.savez, x=np.array([X, None], dtype=object)), "pickled objects"),
        (saved(scipy.io.savemat, {"x": X})[:-9], "damaged MATLAB file"),
        (b"MATLAB 7.3 MAT-file", "the option -v7"),
        ((CASES / "octave" / "columns-binary.mat").read_bytes(), "Octave's own binary format.*-v7"),
        (gzip.compress(b"1,0,0,0\n" * 99, mtime=0)[:-9], "damaged gzip file"),
        ('{"x": [1, 0, 0, 0]}\n{"x": [0, 1, 0.', "line 2, .*ends too soon"),
    ],
    ids=lambda value: ascii(value)[:24],
)
def test_what_cannot_be_read_names_the_cause(read, content, message):
    with pytest.raises(InputError, match=f"trace: .*{message}"):
        read(content)


def test_an_oversized_table_is_refused_before_it_is_split(read, monkeypatch):
    monkeypatch.delattr(from_table, "split_lines")
    with pytest.raises(InputError, match=r"limit of 2000000 numbers in text; save it as \.npy"):
        read((",".join(["0.5"] * 500) + "\n") * 4100, 500)


def test_the_limit_on_size_holds_for_what_gzip_unpacks(read, monkeypatch):
    monkeypatch.setattr(text, "MOST_BYTES", 1000)
    with pytest.raises(InputError, match="larger than the limit"):
        read(gzip.compress(b"1,0,0,0\n" * 200))


TRAJECTORY = [
    (1, 3.0, -1.0, 4.0, 0.0),
    (2, 1.5, 0.25, 1.25, 0.1),
    (3, 1.25, 0.75, 0.5, 0.2),
    (3, 1.25, 0.75, 0.5, 0.3),
]


@pytest.mark.parametrize("dim", [4, 5, 9])
@pytest.mark.parametrize("form", ["text", "json", "tuples", "array"])
def test_rows_of_primal_dual_and_gap_need_no_header(tmp_path, form, dim):
    source = {"tuples": TRAJECTORY, "array": np.array(TRAJECTORY)}.get(form, tmp_path / "run")
    text = "\n".join(",".join(map(str, row)) for row in TRAJECTORY)
    (tmp_path / "run").write_text(json.dumps(TRAJECTORY) if form == "json" else text)
    trace = load_trace(source, dim)
    assert (trace.points, trace.times.tolist()) == (None, [1, 2, 3])
    assert trace.values["gap"].numbers.tolist() == [4, 1.25, 0.5]


def test_numbered_iterates_are_not_taken_for_such_rows():
    rows = np.array([[1, 1, 0, 0, 0], [2, 0.5, 0, 0.5, 0], [3, 0.25, 0, 0.25, 0.5], [4, 0.1, 0.2, 0.3, 0.4]])
    assert load_trace(rows, 5).points is not None

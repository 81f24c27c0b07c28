import io

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from fwtheory.exact.arrays import exact
from fwtheory.formats.trace import load_trace
from fwtheory.runtime.errors import InputError

POINTS = [[0, 1], [1, -0.25], [0.5, 0.125]]
reusing_the_folder = settings(suppress_health_check=[HealthCheck.function_scoped_fixture])


@pytest.fixture
def read(tmp_path):
    def run(content, dim=2, **options):
        (tmp_path / "trace").write_bytes(content.encode() if isinstance(content, str) else content)
        return load_trace(tmp_path / "trace", dim, **options).points

    return run


def npy(array):
    file = io.BytesIO()
    np.save(file, array)
    return file.getvalue()


@pytest.mark.parametrize(
    "content",
    [
        "0,1\n1,-0.25\n0.5,0.125\n",
        "\ufeffx,y\r\n\r\n0, 1\r\n1, −1/4\r\n,\r\n5e-1, .125,\r\n",
        "Run 3, seed 0, größe\n\nt;x1;x2\n1;0;1\n2;1;-0,25\n3;0,5;0,125\n".encode("cp1252"),
        "t\tx1\tx2\n0\t0\t1\n1\t1\t-0,25\n2\t0,5\t0,125\n".encode("utf-16"),
        "sep=;\n0;1\n1;-0,25\n0,5;0,125",
        '"0","1"\n"1","-0,25"\n"0,5","0,125"',
        "# made by Octave\n  0   1\n  1  -0.25\n0.5  0.125\n",
        "0 1\n1 -0,25\n0,5 0,125",
        "1,0,1\n2,1,-0.25\n3,0.5,0.125",
        "1.000e+00 0 1\n2.000e+00 1 -0.25\n3.000e+00 0.5 0.125",
        ",0,1\n0,0.0,1.0\n1,1.0,-0.25\n2,0.5,0.125",
        '"","V1","V2"\n"1",0,1\n"2",1,-0.25\n"3",0.5,0.125',
        "iter,f,x_2,x_1\n-,J,m,m\n0,9,1,0\n1,8,-0.25,1\n2,7,0.125,0.5",
        ",Results,\n,a,b\n,0,1\n,1,-0.25\n,0.5,0.125",
        "| a | b |\n|---|---|\n| 0 | 1 |\n| 1 | -0.25 |\n| 0.5 | 0.125 |",
        "[[ 0.  1. ]\n [ 1. -0.25]\n [ 0.5 0.125]]",
        "[0, 1]\n[1, -0.25]\n[0.5, 0.125]",
        '{"format": 1, "x": [[0, 1], [1, "-1/4"], [0.5, 0.125]], "f": [3, 2, 1]}',
        "[[0, 1], [1, -0.25], [0.5, 0.125]]",
        npy(np.array(POINTS)),
        npy(np.asfortranarray(POINTS, dtype=">f4")),
        npy(np.array(POINTS)[:, :, None]),
    ],
    ids=lambda content: ascii(content[:24]),
)
def test_every_layout_gives_the_same_iterates(read, content):
    assert read(content).numbers.tolist() == POINTS


@pytest.mark.parametrize(
    "content",
    [
        "1\n0.5\n0.25",
        "1\n0,5\n0,25",
        "t,x\n1,1\n2,0.5\n3,0.25",
        "1;1\n2;0,5\n3;0,25",
        '{"x": [1, 0.5, 0.25]}',
    ],
)
def test_one_coordinate(read, content):
    assert read(content, 1).numbers.tolist() == [[1], [0.5], [0.25]]


@pytest.mark.parametrize(("start", "count"), [([0, 1], 3), ([1, 0], 2)])
def test_the_start_settles_a_header_of_column_numbers(read, start, count):
    assert len(read("0,1\n1.0,0.0\n0.5,0.5", start=exact(start)).numbers) == count


@pytest.mark.parametrize(
    ("content", "dim", "message"),
    [
        ("x,y\n", 2, "no row of numbers"),
        ("0,1\n1.0,0.0\n0.5,0.5", 2, "line 1: is ambiguous"),
        ("0,5\n1,0", 1, "commas are ambiguous"),
        ("1,000\t2\n3\t2,500", 2, "line 1: the comma in '1,000' is ambiguous"),
        ("0.5;0,5\n1;1", 2, "line 1: the comma in '0,5' is ambiguous"),
        ("0,5,0,5\n0,2,0,8\n0,1,0,9", 2, "has 4 columns.*semicolons"),
        ("5,1,2,3\n1,2,3,4", 2, "has 4 columns.*transpose"),
        ("t,x,y\n0,1,1\n1,1,0\n0,0,0", 2, "'t' goes from 1 to 0 in row 3"),
        ("t,x\n1,0.5\n2,0.25", 2, "looks like an index"),
        ("x1,x2,x3\n1,0,0\n2,0,0", 2, "names 3 coordinates"),
        ("t,x1,x2\n1,0,\n2,1,", 2, "fewer columns than the header"),
        ("0,1\n1,0\n0.5", 2, "line 3: has 1 columns, and line 1 has 2"),
        ("O.5,1\n1,0\n1,0", 2, "line 1, column 1: 'O.5' is not a number"),
        ("#DIV/0!,1\n1,0\n1,0", 2, "line 1, column 1: '#DIV/0!' is not a number"),
        ("NA,NA\n1,0\n1,0", 2, "line 1, column 1: 'NA' is not a number"),
        ("1\n(0.25)", 1, r"line 2, column 1: '\(0.25\)' is not a number"),
        ("1,1\nnan,0", 2, "line 2, column 1: nan is not a finite number"),
        ("1,1\n,0", 2, "line 2, column 1: is empty"),
        ('{"iterates": []}', 2, "the key 'x' is missing"),
        ('{"format": 2, "x": []}', 2, "is newer"),
        ('{"x": [[0, NaN]]}', 2, r"x\[0\]\[1\]: NaN is not a finite"),
        (b"PK\3\4", 2, "a workbook"),
        (npy(np.array([[None, 1]])), 2, "pickled objects"),
        (npy(np.ones((2, 2)))[:-3], 2, "is damaged"),
        (npy(np.ones((2, 2), dtype=complex)), 2, "complex128"),
        (npy(np.ones(2)), 2, r"has shape \(2,\)"),
        (npy(np.array([[0, np.inf]])), 2, r"entry \[0, 1\]: inf"),
        ("0,1\n" * 1_000_002, 2, "more than the limit"),
    ],
    ids=lambda value: ascii(value)[:24],
)
def test_bad_and_ambiguous_traces_name_the_cause(read, content, dim, message):
    with pytest.raises(InputError, match=f"trace: .*{message}"):
        read(content, dim)


@pytest.mark.parametrize(
    "content", ["0,1\n1/3,2/3", "0 1\n1 0", '{"x": [[0, "1/3"]]}', npy(np.eye(2, dtype=int))]
)
def test_integers_and_fractions_are_exact(read, content):
    assert read(content).exact is not None and not read(content).radii.any()


@pytest.mark.parametrize(
    ("content", "radii"),
    [
        ("1,0.5\n0.33333333333333331,0", [3e-16, 1.2e-16, 8e-17, 5e-18]),
        ("1.000,0.500\n123.456,0.000", [5e-4] * 4),
        ("1,0.5\n123.457,0.00123457", [5e-6, 5e-7, 5e-4, 5e-9]),
        ("1,0.5\n0.3,0", [0.5, 0.05, 0.05, 0.05]),
        ("1,1/3\n0.25,0", [0, 0, 5e-3, 0]),
        ("0.125,0.14285714285714285\n0.333,0.5", [5e-4, 4e-17, 5e-4, 1.2e-16]),
    ],
)
def test_radii_follow_the_digits(read, content, radii):
    trace = read(content)
    assert trace.exact is None
    assert trace.radii.ravel().tolist() == pytest.approx(radii, rel=0.3, abs=0)


_WRITERS = {
    **{style: style.__mod__ for style in ("%.3f", "%.8f", "%g", "%.10g", "%.17g", "%.4e", "%.18e", "%r")},
    "round": lambda number: repr(round(number, 4)),
    "single": lambda number: str(np.float32(number)),
    "single, nine digits": lambda number: f"{np.float32(number):.9g}",
    "single, widened": lambda number: repr(float(np.float32(number))),
}


@pytest.mark.parametrize("writer", _WRITERS)
def test_radii_enclose_what_was_rounded(read, writer):
    for scale in (1e-9, 1e-2, 1, 1e3):
        true = np.random.default_rng(0).normal(size=(12, 3)) * [scale, scale / 50, scale * 7]
        true[:2] = np.round(true[:2] / scale) * scale
        trace = read("\n".join(",".join(map(_WRITERS[writer], row)) for row in true.tolist()), 3)
        assert (abs(trace.numbers - true) <= trace.radii).all()


@pytest.mark.parametrize(("stored", "computed"), [("f8", "f8"), ("f4", "f4"), ("f2", "f2"), ("f8", "f4")])
def test_an_arrays_radii_follow_its_precision(read, stored, computed):
    trace = read(npy((np.array([[1, 2]], dtype=computed) / 3).astype(stored)))
    assert abs(trace.numbers[0, 0] - 1 / 3) <= trace.radii[0, 0]
    assert float(trace.radii[0, 0]) <= np.finfo(computed).eps


@reusing_the_folder
@given(st.lists(st.sampled_from([*'01,;.\t\n\n -/"[]{#xt|', "0.5", "1,0\n"]), max_size=14), st.integers(1, 2))
def test_junk_is_read_or_refused_in_one_line(read, pieces, dim):
    try:
        trace = read("".join(pieces), dim)
    except InputError as error:
        assert "\n" not in str(error)
    else:
        assert trace.numbers.shape == trace.radii.shape == (len(trace.radii), dim)

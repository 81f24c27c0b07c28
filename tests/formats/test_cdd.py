from pathlib import Path

import pytest

from fwtheory.formats.cdd import read_polytope
from fwtheory.formats.problem import read_problem_or_polytope
from fwtheory.runtime.errors import InputError

ROWS = "0 1 0\n0 0 1\n1 -2 -1\n"
TRIANGLE = [["0", "0"], ["0", "1"], ["1/2", "0"]]


def vertices(tmp_path, text, name="shape.ine"):
    (tmp_path / name).write_text(text, encoding="utf-8")
    return [[str(entry) for entry in vertex] for vertex in read_polytope(tmp_path / name).vertices]


@pytest.mark.parametrize(
    "text",
    [
        f"H-representation\nbegin\n3 3 integer\n{ROWS}end\n",
        f"a title\n* comment\nbegin 3 3 rational\n# remark\n{ROWS}end\nminimize\n0 1 1\n",
        "begin\n3 3 real\n0. 1.0\n0\n0 0 1e0 .5\n−1 -1/2 * wrapped\nEND",
        f"*lrs\nH-representation\nbegin\n***** 3 rational\n{ROWS}end\n*Totals: facets=3\n",
        "H-representation\nnonnegative\nbegin\n1 3 integer\n1 -2 -1\nend",
        "V-representation\nbegin\n4 3 rational\n1 0 0\n2 1 0\n1 0 1\n1 1/8 1/8\nend",
        "begin\n3 3 rational\n1 0 0\n1 1/2 0\n1 0 1\nend\nhull",
    ],
)
def test_every_layout_gives_the_same_triangle(tmp_path, text):
    assert vertices(tmp_path, text) == TRIANGLE


def test_the_suffix_decides_where_the_file_does_not_say(tmp_path):
    assert vertices(tmp_path, "begin\n3 3 real\n1 0 0\n1 .5 0\n1 0 1\nend", "shape.ext") == TRIANGLE


@pytest.mark.parametrize(
    ("before", "after"),
    [("linearity 1 3", ""), ("linearity 1\n3", ""), ("", "linearity 1 3"), ("", "partial_enum 1 3")],
)
def test_linearity_makes_equalities(tmp_path, before, after):
    assert vertices(tmp_path, f"{before}\nbegin\n3 3 integer\n{ROWS}end\n{after}") == TRIANGLE[1:]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (ROWS, "has no line 'begin'"),
        (f"begin\n3 3 integer\n{ROWS}", "has no line 'end'"),
        (f"begin\n{ROWS}end", "line 2: expected the rows, columns and type"),
        (f"begin\n4 3 integer\n{ROWS}end", "line 2: 4 rows of 3 make 12 numbers, and 9"),
        (f"begin\n999999999 3 integer\n{ROWS}end", "line 2: rows: .* to 20000"),
        ("begin\n1 3 real\n\n1 x 0\nend", "line 4: 'x' is not a number"),
        (f"linearity 2 1\nbegin\n3 3 integer\n{ROWS}end", "line 1: linearity needs a count"),
        (f"linearity 1 4\nbegin\n3 3 integer\n{ROWS}end", "line 1: linearity: '4'"),
        (f"begin\n3 3 integer\n{ROWS}end\n" * 2, "line 7: a second 'begin'"),
        ("begin\n1 3 integer\n0 1 0\nend", "the set is unbounded"),
        ("begin\n2 2 integer\n-1 1\n0 -1\nend", "the set is empty"),
        ("V-representation\nbegin\n2 2 integer\n1 0\n0 1\nend", "line 5: the set is unbounded"),
        (
            "V-representation\nlinearity 1 2\nbegin\n2 2 integer\n1 0\n1 1\nend",
            "line 6: the set is unbounded",
        ),
    ],
)
def test_bad_files_name_the_place_and_the_cause(tmp_path, text, message):
    with pytest.raises(InputError, match=f"shape.ine: {message}"):
        vertices(tmp_path, text)


@pytest.mark.parametrize(
    ("name", "count"),
    [
        ("cubocta.ine", 12),
        ("dodeca.ine", 20),
        ("hexocta.ine", 26),
        ("cross6.ine", 12),
        ("kkd18_4.ine", 56),
        ("origin.ine", 1),
        ("ccp5.ext", 16),
        ("cyclic10-4.ext", 10),
        ("redcheck.ext", 4),
    ],
)
def test_cddlibs_polytopes_are_read(cdd_examples, name, count):
    assert read_polytope(cdd_examples / name).vertex_count == count


@pytest.mark.parametrize("name", ["ex1.ine", "nonfull.ine", "samplev1.ext", "infeas.ine"])
def test_cddlibs_other_polyhedra_are_refused(cdd_examples, name):
    with pytest.raises(InputError, match="empty" if name == "infeas.ine" else "unbounded"):
        read_polytope(cdd_examples / name)


def test_lrs_output_is_known_by_its_content():
    square = read_problem_or_polytope(Path(__file__).parent / "cases" / "floats" / "lrs-output.out")
    assert sorted(square.vertices.tolist()) == [[0, 0], [0, 1], [1, 0], [1, 1]]


@pytest.mark.parametrize(
    ("above_each_row", "after"),
    [
        ("V#1 R#0 B#1 h=0 facets  1 2 I#2 det= 2 in_det= 1 z= 0\n", ""),
        ("", "Vertex incidence\nbegin\n3 3 3\n1 2 : 1 2\n2 2 : 1 3\n3 2 : 2 3\nend\n"),
    ],
)
def test_tables_of_incidence_are_skipped(tmp_path, above_each_row, after):
    rows = "".join(f"{above_each_row} 1 {x} {y}\n" for x, y in TRIANGLE)
    text = f"V-representation\nbegin\n***** 3 rational\n{rows}end\n{after}"
    assert vertices(tmp_path, text, "shape.out") == TRIANGLE


LRS_BEGINNING = "*lrs:lrslib v.7.1\nshape\n{}V-representation\nbegin\n***** 3 rational\n 1 0 0\n"
LRS_REST = " 1 0 1\n 1 1/2 0\nend\n*Totals: vertices=3 rays=0 bases=3\n*Dictionary Cache: Tree Depth= 1\n"


def test_lrs_may_begin_again(tmp_path):
    beginning = LRS_BEGINNING.format("")
    notice = " 1 7\n*lrs:overflow possible: restarting with GMP arithmetic\n"
    assert vertices(tmp_path, (beginning + notice) * 2 + beginning + LRS_REST) == TRIANGLE


@pytest.mark.parametrize(
    "option", ["maxoutput  3", "maxdepth  1", "maxcobases  2", "mindepth  1", "truncate"]
)
def test_a_listing_that_lrs_cut_short_is_refused(tmp_path, option):
    with pytest.raises(InputError, match=f"option {option.split()[0]}, so this may be only a part"):
        vertices(tmp_path, LRS_BEGINNING.format(f"*{option}\n") + LRS_REST)


@pytest.mark.parametrize("option", ["maxoutput  4", "maxdepth  2", "maxcobases  9"])
def test_a_cap_that_lrs_did_not_reach_is_harmless(tmp_path, option):
    assert vertices(tmp_path, LRS_BEGINNING.format(f"*{option}\n") + LRS_REST) == TRIANGLE

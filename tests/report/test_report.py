import csv
import html
import json
import re
import subprocess
import sys
from xml.etree import ElementTree

import pytest

from fwtheory.report.mathml import typeset
from fwtheory.report.plane import draw_scene, scene_of
from fwtheory.report.plots import draw_figure
from fwtheory.report.prose import prose
from fwtheory.report.publishing import write_report
from fwtheory.report.solved import solved
from fwtheory.report.values import shown, tightness


def contents(folder):
    return {str(path.relative_to(folder)): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def page_of(document, folder):
    """All the pages, as one text."""
    write_report(document, folder)
    return "".join(path.read_text(encoding="utf-8") for path in sorted(folder.rglob("*.html")))


def test_the_pages_show_the_evidence_and_link_every_file(sample, tmp_path):
    document = sample()
    pages = page_of(document, tmp_path)
    for part in (
        "<mfrac>",
        "1,234",
        "0.99996",
        "143/2 = 71.5",
        "seed 0",
        "fwtheory replay",
        "×7",
        "Try --tol",
    ):
        assert part in pages
    linked = set()
    for page in tmp_path.rglob("*.html"):
        for link, anchor in re.findall(r'(?:href|src)="(?!data:)([^"#]*)#?([^"]*)"', page.read_text()):
            linked.add(target := (page.parent / link).resolve() if link else page)
            assert not anchor or f' id="{anchor}"' in target.read_text()
    assert linked == {path for path in tmp_path.rglob("*") if path.is_file()}
    assert json.loads((tmp_path / "results.json").read_bytes()) == document
    assert json.loads((tmp_path / "witnesses/w.json").read_bytes()) == {"a": 1}


def test_users_text_stays_text(sample, attack, tmp_path):
    page = page_of(sample(attack), tmp_path)
    assert "<script" not in page and html.unescape(page).count(attack) > 25
    for path in tmp_path.glob("figures/*"):
        assert not [node for node in ElementTree.parse(path).iter() if "script" in node.tag]
    cells = {
        cell
        for path in tmp_path.glob("data/*")
        for row in csv.reader(path.read_text(encoding="utf-8").splitlines())
        for cell in row
    }
    assert {"'" + attack, "-1.5", "-1/3", "1e-12"} <= cells and attack not in cells


def test_the_command_rebuilds_the_same_bytes(sample, cli, tmp_path):
    document = sample()
    document["results"][2] |= {"witness_file": "witnesses/p.json"}
    write_report(document, tmp_path / "a")
    finished = cli("report", tmp_path / "a/results.json", "--out", tmp_path / "b", "--json")
    assert (finished.status, finished.json["report"]) == (0, str(tmp_path / "b/index.html"))
    assert contents(tmp_path / "a") == contents(tmp_path / "b")


def test_a_second_run_removes_only_its_own_stale_figures(sample, tmp_path):
    write_report(sample(), tmp_path)
    for name in ("figures/mine.svg", "data/mine.csv"):
        (tmp_path / name).write_text("mine")
    write_report({"verdict": "holds", "results": []}, tmp_path)
    kept = {"figures/mine.svg", "data/mine.csv", "witnesses/w.json", "witnesses/a-printed.json"}
    assert set(contents(tmp_path)) == kept | {"index.html", "results.json", "fwtheory.sha256"}


def test_names_that_collide_or_climb_stay_apart_and_inside(tmp_path):
    results = [
        {"claim": "../A", "verdict": "violated", "witness": {"n": number}, "witness_file": "../x.json"}
        for number in range(2)
    ]
    write_report({"verdict": "violated", "results": results, "gap": float("nan")}, tmp_path / "out")
    assert {"out/witnesses/-A.json", "out/witnesses/a.json"} <= set(contents(tmp_path))
    assert [path.name for path in tmp_path.iterdir()] == ["out"]
    assert json.loads((tmp_path / "out/results.json").read_bytes())["gap"] is None


@pytest.mark.parametrize(
    ("top", "result", "message"),
    [
        ({"format": 2}, {}, "format: 2 is newer"),
        ({"verdict": "fine"}, {}, "verdict: expected holds or"),
        ({"results": {}}, {}, "results: expected a list"),
        ({"results": [{}]}, {}, "results[0].claim: is missing"),
        (
            {"sections": [{"title": "", "figures": [{"id": 1}]}]},
            {},
            "sections[0].figures[0].id: expected text",
        ),
        ({}, {"tightness": "1"}, "results[0].tightness: expected a number"),
        ({}, {"tightness": float("nan")}, "results[0].tightness: expected a finite number"),
        ({"extra": [{"gap": float("-inf")}]}, {}, "extra[0].gap: expected a finite number"),
        ({}, {"curve": {"t": [[1]]}}, "results[0].curve.t[0]: expected a number"),
        ({}, {"band": {"t": [1]}}, "results[0].band.low: is missing"),
        ({}, {"proof": [{"statement": 1}]}, "results[0].proof[0].statement: expected an object"),
        ({}, {"witness_file": "../problem.json"}, "results[0].witness_file:"),
    ],
)
def test_a_bad_results_file_gets_one_line(cli, tmp_path, top, result, message):
    path = tmp_path / "r.json"
    path.write_text(
        json.dumps({"verdict": "holds", "results": [{"claim": "", "verdict": "holds"} | result]} | top)
    )
    finished = cli("report", path)
    assert finished.status == 2 and finished.err.count("\n") == 1
    assert f"r.json: {message}" in finished.err
    assert list(tmp_path.iterdir()) == [path]


@pytest.mark.parametrize(
    "junk", [None, 3, "text", [], [3, None], [[None]], {"lo": 1, "hi": []}, {"start": [0, 0]}]
)
def test_a_malformed_witness_is_still_shown(tmp_path, junk):
    witness = dict.fromkeys(("problem", "violation", "iterates", "other"), junk)
    told = dict.fromkeys(("left", "right", "statement", "step", "values", "link", "number"), junk)
    certificate = dict.fromkeys(("scope", "steps", "sharpest", "proofs"), junk)
    proof = [{"statement": {}, "verdict": "violated"}]
    results = [
        {"claim": "c", "verdict": "violated", "witness": witness, "certificate": certificate},
        {
            "claim": "d",
            "verdict": "violated",
            "witness": {"violation": told | {"line": told}},
            "proof": proof,
        },
    ]
    assert "witnesses/c.json" in page_of({"verdict": "violated", "results": results}, tmp_path)


@pytest.mark.parametrize(
    "source",
    [
        "<script>1</script>",
        "<mtext><img/></mtext>",
        "</mrow><b>",
        '<!DOCTYPE a [<!ENTITY b "c">]><mi>&b;</mi>',
        pytest.param("<mrow>" * 3000 + "</mrow>" * 3000, id="deep"),
    ],
)
def test_foreign_markup_falls_back_on_the_text(source):
    assert typeset({"mathml": source, "text": "a < b"}) == "<code>a &lt; b</code>"


def test_mathml_loses_its_links_and_keeps_its_content():
    source = '<mi href="x" onclick="x">t</mi><mo><</mo><mfenced><mn>1</mn><mn>2</mn></mfenced>'
    markup = typeset({"mathml": source})
    assert "href" not in markup and "onclick" not in markup
    assert markup.striptags() == "t<(1,2)"


@pytest.mark.parametrize(
    ("x", "y"),
    [
        ([], []),
        ([1], [None]),
        ([0, 1], [0, 0]),
        ([1, 2], [-1, 1]),
        ([1, 2], [5e-324, 1e299]),
        ([1, 2], [1e-20]),
    ],
)
@pytest.mark.parametrize("scale", ["log", "linear"])
@pytest.mark.filterwarnings("error")
def test_awkward_series_are_drawn(x, y, scale):
    figure = {"x_label": "t", "y_label": "h", "x_scale": scale, "y_scale": scale}
    drawing = draw_figure(figure | {"series": [{"name": "_first", "x": x, "y": y}]})
    assert "_first" in "".join(ElementTree.fromstring(drawing.svg).itertext())


def test_the_plane_holds_the_optimal_face_and_the_optimum():
    problem = {"set": {"family": "hypercube", "dim": 2}, "objective": {"diagonal": [1, 1], "c": ["-1/4", 1]}}
    scene = scene_of(solved({"problem": problem | {"start": [1, 1]}}))
    assert scene.vertices.tolist() == [[0, 0], [1, 0], [1, 1], [0, 1]]
    assert sorted(scene.optimal_face.tolist()) == [[0, 0], [1, 0]]
    assert scene.optima.tolist() == [[0.25, 0]]


@pytest.mark.parametrize(("family", "edges"), [("hypercube", 12), ("simplex", 3)])
def test_a_set_in_space_is_drawn_by_its_edges(family, edges):
    problem = {"set": {"family": family, "dim": 3}, "objective": {"diagonal": [1, 1, 1], "c": [0, 0, 0]}}
    scene = scene_of(solved({"problem": problem | {"start": [1, 0, 0]}}))
    assert len(scene.edges) == edges and "projection" in draw_scene(scene).remark


def test_text_in_the_syntax_of_a_conjecture_reads_as_mathematics():
    assert prose("h <= 2*beta*D_K**2/(t+1)") == "h ≤ 2·β·D<sub>K</sub>²/(t+1)"
    assert prose('{"beta": 1} in my_file_a.py, <b>') == html.escape(
        '{"beta": 1} in my_file_a.py, <b>'
    ).replace("&quot;", "&#34;")


def test_rounding_never_hides_the_verdict():
    assert [tightness(value) for value in (1.0, 1.00002, 0.99998, 0.75)] == [
        "1",
        "1.00002",
        "0.99998",
        "0.75",
    ]
    assert tightness(1 - 3e-12) == "1 − 3e-12"
    assert shown({"lo": "1/3", "hi": "1/3"}) == "1/3 ≈ 0.3333333333"
    assert shown({"lo": "1/4", "hi": "1/2"}) == "from 0.25 to 0.5"


def test_importing_the_package_draws_in_no_templates():
    code = "import sys, fwtheory.report.publishing; sys.exit('jinja2' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0

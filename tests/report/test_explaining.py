"""A reader can retell a result from its page alone."""

import html
import json
import re
import shlex
from fractions import Fraction
from urllib.parse import unquote

import numpy as np
import pytest

from fwtheory import Claim, Line, adversary, prove
from fwtheory.claims.catalogue import catalogue
from fwtheory.claims.reasoning.argument import with_argument
from fwtheory.claims.results import Result, document, result_of
from fwtheory.claims.typeset import presentation
from fwtheory.report.glossary import TERMS
from fwtheory.report.plane import scene_of
from fwtheory.report.publishing import write_report
from fwtheory.report.solved import solved
from fwtheory.report.worked import iterate_lines
from fwtheory.runtime.errors import Cause, Reason
from fwtheory.runtime.ledger import Ledger
from fwtheory.symbols import D_K, beta, eta, gap, h, h_next, t


def words(markup):
    plain = re.sub(
        r"<style>.*?</style>|<[^>]*>", " ", re.sub(r"<sub>(.*?)</sub>", r"_\1", markup), flags=re.S
    )
    return " ".join(html.unescape(plain).split())


def page_of(folder, *results, **details):
    return write_report(document("verify", results, **details), folder).read_text()


def stated(claim, **fields):
    return Result(**presentation(catalogue()[claim]) | {"verdict": "holds"} | fields)


def test_an_erratum_shows_its_counterexample_cause_and_repair_on_both_pages(cli, problems, tmp_path):
    claims = "--claim", "theorem-3-printed", "--claim", "theorem-3"
    cli("check", problems / "pentagon-10.json", *claims, "--out", tmp_path)
    for name in ("theorem-3-printed", "theorem-3"):
        page = (tmp_path / f"pages/gw21-{name}.html").read_text()
        parts = re.search(r'<section class="erratum".*?</section>', page, re.S)[0].split("<h2>")[1:]
        counterexample, cause, repair = parts
        assert "printed-plane.svg" in counterexample and "50/101" in counterexample
        assert "optimal face alone" in cause and "Line 1 of the proof" in cause
        assert re.search("whole polytope.*As printed M ≥.*Repaired M ≥", words(repair))
        assert all(TERMS[name].meaning in words(page) for name in ("ψ", "ξ", "nep-fc", "quadratic growth"))


def test_every_erratum_of_the_catalogue_has_a_cause_and_a_repair():
    for claim in catalogue().values():
        if claim.id.startswith("gw21/") and claim.id.endswith("-printed"):
            assert {"summary", "cause", "repair"} <= set(presentation(claim)["commentary"]), claim.id


def test_the_walkthrough_is_a_game_against_the_public_adversary(tmp_path):
    result, game = stated("gw21/theorem-2"), adversary(11, 1)
    start, *steps, _ = (
        [np.array([float(Fraction(each)) for each in vector]) for vector in stage["vectors"].values()]
        for stage in result.commentary["stages"]
    )
    x = start[1]
    assert len(steps) == game.horizon and (x == game.start).all()
    for gradient, vertex, following in steps:
        assert gradient == pytest.approx(game.grad(x)) and (vertex == game.lmo(gradient)).all()
        x = following
    assert game.f(x) == pytest.approx(1 / 4)

    figure = {"id": "lower-bound-game", "title": "Steps", "x_label": "d", "y_label": "t"}
    figure |= {"x_scale": "log", "y_scale": "log", "series": [{"name": "fw", "x": [1, 2], "y": [1, 2]}]}
    page = page_of(tmp_path, result, sections=[{"title": "The game", "figures": [figure]}])
    assert page.count('<table class="vectors">') == 4 and 'href="index.html#the-game"' in page
    assert all(TERMS[name].meaning in words(page) for name in ("fc-fw", "open-loop"))


def test_the_picture_of_d_star_marks_the_corners_that_attain_it():
    problem = {"set": {"family": "hypercube", "dim": 3}, "start": [0, 0, 0]}
    problem["objective"] = {"diagonal": [1, 1, 1], "c": ["-1/2"] * 3}
    case = solved({"problem": problem, "violation": {"values": {"D_star": {}}}})
    assert {sum((first - second) ** 2) for first in case.cover for second in case.cover} == {0, 2}
    assert [row[0] for row in scene_of(case).rows()].count("vertex that attains D*") == 4
    assert solved({"problem": problem}).cover is None


@pytest.mark.parametrize(("count", "marks"), [(7, []), (8, ["1 iterate"]), (20, ["13 iterates"])])
def test_iterates_that_are_left_out_are_counted(count, marks):
    problem = {"set": {"vertices": [[0], [1]]}, "objective": {"Q": [[1]]}, "start": [1]}
    lines = iterate_lines(solved({"problem": problem, "iterates": [[1]] * count}))
    assert re.findall(r"(\d+ iterates?) left out", str([line["latex"] for line in lines])) == marks


def test_a_proof_for_every_t_reads_as_an_induction(tmp_path):
    bound = "h <= 2*beta*D_K**2/(t+1)"
    result = prove(method="fw", conjecture=bound, assume="t >= 2", all_steps=True)
    assert re.search(
        "no cited result.*Invariant.*Base At t = 2.*Step.*Conclusion.*Download the certificate",
        words(page_of(tmp_path / "alone", result)),
    )
    result.rests_on = ["Lemma 9"]
    assert re.search(
        "given 1 cited result.*takes as given: Lemma 9", words(page_of(tmp_path / "cited", result))
    )


def test_a_gap_shows_its_numbers(tmp_path):
    lines = [Line(h_next <= h - eta * gap + 2 * beta * eta**2 * D_K**2, "smooth"), Line(h <= gap, "convex")]
    statement = h <= 2 * beta * D_K**2 / (t + 1)
    claim = Claim(
        id="mine/rate", statement=statement, when=t >= 2, methods={"fw": ["open-loop"]}, proof=lines
    )
    result = with_argument(Result(**presentation(claim), verdict="holds"), claim)
    shown = re.search(r'<section class="hole.*?</section>', page_of(tmp_path, result), re.S)[0]
    numbers = result.argument_details["gap"]
    rows = [re.findall(r"<td.*?>(.*?)</td>", row) for row in shown.split("<tr>")[2:]]
    assert [(row[0], row[-1]) for row in rows] == [(str(step["t"]), step["h"]) for step in numbers["steps"]]
    assert f"left side {numbers['left']['lo']}" in words(shown) and "The weakest place" in shown


def test_a_proof_a_gap_and_an_open_run_each_look_different_from_a_pass(tmp_path):
    ledger = Ledger(held=1)
    ledger.leave_open(Reason(Cause.TOO_LITTLE, "why"), 149)
    results = [
        Result("pass", "holds", instances=2, checks=30),
        Result("proved", "holds", certificate={"all_steps": []}),
        Result("gap", "holds", certificate={"all_steps": []}, argument="gap"),
        result_of(ledger, claim="open"),
        Result("a-printed", "violated", expected="violated"),
    ]
    index = page_of(tmp_path, *results)
    first_screen = index[index.index("<header") : index.index("</header>")]
    assert 'href="#errata"' in first_screen and 'id="errata"' in index
    assert len(set(re.findall(r'<li class="(.*?)" title', first_screen))) == 5
    for name, told in {
        "pass": "Tested, not proved. It held in 30 checks on 2 instances",
        "proved": "Proved for every t.",
        "gap": "Its own proof has a gap.",
        "open": "Not all was judged: 1 of 150 steps judged",
    }.items():
        assert told in words((tmp_path / f"pages/{name}.html").read_text())


def test_a_witness_downloads_and_replays_from_any_folder(cli, problems, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "my claims.py").write_text(
        "from fwtheory import Claim\nfrom fwtheory.symbols import h, h_1\n"
        "BOLD = Claim(id='download/bold', statement=h <= h_1 / 2, methods={'fw': ['open-loop']})\n"
    )
    options = "--load", "my claims.py", "--claim", "download/bold", "--out", "my report"
    assert cli("check", problems / "pentagon-10.json", *options).status == 1
    page = (tmp_path / "my report/index.html").read_text()
    name, content = re.search(r'download="(.*?)" href="data:application/json,(.*?)"', page).groups()
    assert json.loads(unquote(content)) == json.loads((tmp_path / "my report/witnesses" / name).read_text())

    (tmp_path / "downloads").mkdir()
    monkeypatch.chdir(tmp_path / "downloads")
    in_place, of_copy = map(html.unescape, re.findall(r'<pre class="command">fwtheory (.*?)</pre>', page))
    assert cli(*shlex.split(in_place)).status == 1
    (tmp_path / "downloads" / name).write_text(unquote(content))
    (tmp_path / "my report").rename(tmp_path / "moved")
    assert cli(*shlex.split(of_copy)).status == 1


@pytest.mark.parametrize(
    ("checks", "told"),
    [((0, 0), "No line was judged"), ((3, 0), "1 of these 2 lines"), ((3, 3), "Each line was")],
)
def test_a_proof_says_how_many_of_its_lines_were_judged(tmp_path, checks, told):
    proof = [{"statement": {"text": "a <= b"}, "verdict": "holds", "checks": count} for count in checks]
    assert told in page_of(tmp_path, Result("c", "holds", proof=proof))


def test_a_claims_own_symbol_is_not_given_the_glossarys_meaning(tmp_path):
    own = {"text": "delta", "mathml": "<mi>δ</mi>", "meaning": "the oracle's accuracy"}
    page = words(page_of(tmp_path, Result("c", "holds", notation=[own], note="δ and β are fixed.")))
    assert "The oracle's accuracy." in page and TERMS["β"].meaning in page
    assert TERMS["δ"].meaning not in page

"""What the first screen and a result's page say."""

import html
import json
import re
from pathlib import Path

import pytest

from fwtheory.claims.results import Result, document
from fwtheory.report.publishing import publish, write_report
from fwtheory.report.solved import solved
from fwtheory.report.values import rounded, shown
from fwtheory.report.worked import problem_lines

PAPER = "Garber and Wolf, COLT 2021"


def words(markup):
    return " ".join(
        html.unescape(re.sub(r"<style>.*?</style>|<[^>]*>", " ", markup, flags=re.DOTALL)).split()
    )


def tiles(page):
    """Each tile's name, with its verdict and the pages that it links to."""
    found = re.findall(
        r'<li class="tile.*?<h3>(.*?)</h3>\s*<p class="verdict">(.*?)</p>(.*?)</li>', page, re.DOTALL
    )
    return {
        words(name): (words(verdict)[2:], re.findall(r"pages/(.*?)\.html", rest))
        for name, verdict, rest in found
    }


def test_each_claim_gets_the_verdict_of_its_standing(sample, tmp_path):
    found = tiles(write_report(sample(), tmp_path).read_text())
    assert {name: verdict for name, (verdict, _) in found.items()} == {
        "plain": "Held",
        "a/weak": "Held, but tested little",
        "a/printed": "Refuted as expected",
        "a/wrong": "Violated",
        "a/survivor": "Not refuted",
        "a/open": "Undecided",
        "a/idle": "Did not apply",
    }


def test_on_a_users_problem_an_erratum_is_a_violation(sample, tmp_path):
    found = tiles(write_report(sample(kind="check"), tmp_path).read_text())
    assert (found["a/printed"][0], found["a/survivor"][0]) == ("Violated", "Held")


def test_results_without_groups_are_gathered_under_the_papers_numbers(tmp_path):
    def saved(name, place, verdict="holds"):
        expected = "violated" if name.endswith("-printed") else "holds"
        return {"claim": name, "source": f"{PAPER}, {place}", "verdict": verdict, "expected": expected}

    results = [
        saved("classic/sfw-rate", "the proof of Theorem 7"),
        saved("gw21/lemma-1", "Lemma 1"),
        saved("gw21/lemma-1-numerical", "Lemma 1", "undecided"),
        saved("gw21/theorem-7", "Theorem 7"),
        saved("gw21/theorem-7-distance-printed", "proof of Theorem 7", "violated"),
        saved("gw21/theorem-3", "Theorem 3"),
        saved("gw21/theorem-3-printed", "Theorem 3", "violated"),
        saved("gw21/algebra-theorem-3", "proof of Theorem 3"),
    ]
    page = write_report({"verdict": "undecided", "results": results}, tmp_path).read_text()
    assert [(name, verdict, len(links)) for name, (verdict, links) in tiles(page).items()] == [
        ("Theorem 3", "False as printed", 3),
        ("Theorem 7", "Erratum in a proof", 2),
        ("Lemma 1", "Undecided", 2),
        ("classic/sfw-rate", "Held", 0),
    ]
    # The anchors of the first release, each on a link to the claim's page.
    for anchor in (result["claim"].replace("/", "-") for result in results):
        assert re.search(f'<a id="{anchor}"[^>]* href="pages/{anchor}.html"', page)
        assert (tmp_path / f"pages/{anchor}.html").exists()


def test_conformance_is_shelved_apart_from_the_guarantees(tmp_path):
    results = [{"claim": claim, "verdict": "holds"} for claim in ("gw21/lemma-1", "conformance/step")]
    page = write_report({"kind": "guard", "verdict": "holds", "results": results}, tmp_path).read_text()
    assert re.search("Conformance:.*step.*The paper.*lemma-1", words(page))


def test_a_page_shows_the_band_the_slopes_and_the_loosest_line(sample, tmp_path):
    write_report(sample(), tmp_path)
    page = words((tmp_path / "pages/plain.html").read_text())
    assert "measured −2.04 proven −1" in page and "loses most in line 1" in page
    assert "the tightest run bound range of the runs median" in words(
        (tmp_path / "figures/plain-band.svg").read_text()
    )
    assert (tmp_path / "data/plain-band.csv").read_text().splitlines()[2] == '2,0.1,0.3,0.9,0.9,""'


def test_a_counterexample_can_be_checked_by_hand(cli, problems, tmp_path):
    cli("check", problems / "pentagon-10.json", "--claim", "theorem-3-printed", "--out", tmp_path)
    [result] = json.loads((tmp_path / "results.json").read_text())["results"]
    page = (tmp_path / "index.html").read_text()
    witness = page[page.index('<section class="witness">') :]
    assert page.index("-plane.svg") < page.index("It fails at step") < page.index('class="values"')
    table = words(witness[witness.index('class="values"') : witness.index("</table>")])
    meanings = {entry["text"]: entry["meaning"] for entry in result["notation"]}
    assert all(meanings[name] in table for name in ("mu_face", "D_F", "M", "C", "alpha", "beta", "d"))
    assert "_slack" not in words(page) and "the first line that fails" in page
    latex = html.unescape(re.search(r'<pre class="command">(\\paragraph.*?)</pre>', page, re.DOTALL)[1])
    for part in (
        r"f(u) = \frac{1}{2}u_{1}^{2} + \frac{1}{2}u_{2}^{2}",
        "x^{*} = (0, 0)",
        r"\beta = 1$",
        "$t = 2$",
    ):
        assert part in latex
    assert latex.isascii() and latex.count("{") == latex.count("}") and latex.count("$") % 2 == 0


def test_a_certificate_is_saved_and_says_what_it_proves(tmp_path):
    sharpest = {"name": "C", "statement": "h <= C/t", "lo": "2/3", "hi": "2/3", "steps": []}
    certificate = {"scope": "Steps 2 and 3, and no later one.", "steps": [2, 3], "sharpest": sharpest}
    result = Result("mine", "holds", "proof", certificate=certificate)
    publish("prove", [result], tmp_path, notes=["beta was rounded up"])
    page = words((tmp_path / "index.html").read_text())
    assert json.loads(Path(result.replay.split()[-1]).read_text()) == certificate
    for part in (
        "and no later one",
        "t = 3",
        "0.666666 0.666667",
        result.replay,
        "Note: beta was rounded up",
    ):
        assert part in page


@pytest.mark.parametrize(("afresh", "told"), [(True, "found afresh"), (False, "from its stored case")])
def test_an_erratum_says_where_its_counterexample_came_from(tmp_path, afresh, told):
    result = Result("a-printed", "violated", expected="violated", witness={"a": 1}, found_afresh=afresh)
    page = words(write_report(document("verify", [result], verdict="holds"), tmp_path).read_text())
    assert "1 statement is false as printed" in page and f"The counterexample {told}" in page


def test_only_a_narrow_enclosure_is_named_as_a_root():
    assert shown({"lo": "1.41421356237309504880", "hi": "1.41421356237309504881"}, 4) == "√2 ≈ 1.414"
    assert shown({"lo": "1.41421", "hi": "1.41422"}, 4) == "≈ 1.414"
    assert (rounded(None, "up"), shown({"lo": "1e-350", "hi": "1e-350"})) == ("–", "≈ 1e-350")


@pytest.mark.parametrize(
    ("second", "told"),
    [
        ({"tightness": 0.3}, "loses most in line 2, which no run brought above 0.3"),
        ({"tightness": 1, "on_tightest": 0.5}, "tightest run, the proof loses most in line 2, at 0.5"),
        ({"tightness": 1}, "no single one is slack"),
    ],
)
def test_a_proof_says_where_it_loses_its_constant(tmp_path, second, told):
    line = {"statement": {"text": "a <= b"}, "verdict": "holds", "tightness": 1, "on_tightest": 1}
    result = Result("c", "holds", instances=2, proof=[line, line | second])
    assert told in words(write_report(document("verify", [result]), tmp_path).read_text())


def test_the_first_page_lists_the_errata_and_why_a_claim_failed(tmp_path):
    fault = {"violation": {"step": 3, "expected": "a full step", "found": "half of one"}}
    results = [
        Result("a-printed", "violated", expected="violated", note="Too bold.", found_afresh=True),
        Result("b-printed", "violated", expected="violated", found_afresh=False),
        Result("c", "violated", witness=fault),
    ]
    page = words(write_report(document("verify", results), tmp_path).read_text())
    assert "a-printed Too bold. found afresh b-printed from its stored case" in page
    assert "at step 3; expected a full step; found half of one" in page


def test_a_sharpest_constant_is_shown_with_its_proof_and_its_counterexample(tmp_path):
    certificate = {"sharpest": {"name": "C", "lo": "1.4985", "hi": "3/2"}}
    results = [
        Result("conjecture", "holds", "proof", certificate=certificate),
        Result("conjecture", "violated", expected="violated", witness={"a": 1}),
    ]
    page = words(write_report(document("prove", results, verdict="holds"), tmp_path).read_text())
    assert re.search("C is at least 1.4985 and at most 1.5.*Proved.*What is proved.*The counterexample", page)


@pytest.mark.parametrize(
    ("objective", "written"),
    [
        ({"A": [[2]], "b": [1], "huber": "1/2"}, r"f(u) = \phi (2u - 1)"),
        ({"A": [[2]], "b": [1], "huber": "1/2"}, r"\frac{1}{2}|r| - \frac{1}{8} & \text{otherwise}"),
        (
            {"points": [[0], [1]], "gradients": [[0], [1]], "values": [0, "1/2"], "smoothness": 2},
            r"p_{2} = 1, \quad f(p_{2}) = \frac{1}{2}, \quad \nabla f(p_{2}) = 1",
        ),
        ({"Q": [[1]], "c": [f"1/{3**60}"]}, "is as in the problem file"),
    ],
)
def test_the_objective_of_a_counterexample_is_written_out_or_pointed_to(objective, written):
    case = solved({"problem": {"set": {"vertices": [[0], [1]]}, "objective": objective, "start": [1]}})
    assert any(written in line["latex"] for line in problem_lines(case))


def test_a_check_leads_with_its_problem_and_names_what_it_left_out(tmp_path):
    results = [Result("first", "holds"), Result("second", "holds")]
    found = document("check", results, sections=[{"title": "The constants"}], unchecked={"third": "no time"})
    assert re.search("The constants.*first.*third no time", words(write_report(found, tmp_path).read_text()))

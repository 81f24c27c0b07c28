"""Reads the lines back from the figures, and compares them with the result's data, the CSV and the tables."""

import csv
import io
import json
import math
import re
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pytest
from matplotlib.ticker import MaxNLocator

from fwtheory import Claim
from fwtheory.bounds.common import stored
from fwtheory.bounds.gw21.experiments.figures import gap_figure
from fwtheory.bounds.gw21.experiments.hypercube import contenders, instance
from fwtheory.bounds.gw21.experiments.study import Study, race, tables
from fwtheory.checking.comparison import comparison_tasks
from fwtheory.checking.comparison_table import comparison_section
from fwtheory.claims.case import Case
from fwtheory.claims.catalogue import catalogue, find_claim
from fwtheory.claims.results import Result, document, result_of
from fwtheory.claims.tally import Tally
from fwtheory.constants.enclosed import EnclosedConstants
from fwtheory.report import pictures, plots
from fwtheory.report.assets import Assets
from fwtheory.report.drawing import Drawing
from fwtheory.report.publishing import write_report
from fwtheory.report.standing import headline
from fwtheory.report.values import rational
from fwtheory.runtime.errors import Cause, InputError, Reason
from fwtheory.runtime.ledger import Ledger
from fwtheory.search.confirming import judged_on_runs
from fwtheory.search.examiner import decide
from fwtheory.strategies.drawing import explore
from fwtheory.symbols import gap, h, h_next, t

ESCAPE = "gw21/theorem-2-escape"
FW = {"fw": ["open-loop"]}
DESCENT = ("lj15/away-step", "lj15/corrective-step", "gm16/dicg-step", "pnaj20/backtracking-step")
TOO_SLOW = """
def too_slow(start, grad, lmo, steps):
    xs = [start]
    for t in range(1, steps + 1):
        xs.append(xs[-1] + 0.01 / (t + 1) * (lmo(grad(xs[-1])) - xs[-1]))
    return xs
"""


class Drawn(NamedTuple):
    """By the names in the legend, the points of each line in the units of the axes, and its colour."""

    lines: dict
    colours: dict
    labels: tuple
    y_limits: tuple
    texts: list


def read_back(axes, labels, legend):
    def values(axis, places):
        is_log = not isinstance(axis.get_major_locator(), MaxNLocator)
        return 10.0 ** np.array(places, float) if is_log else np.array(places, float)

    lines, colours = {}, {}
    for artist, name in legend:
        if hasattr(artist, "get_xydata"):
            points, colours[name] = artist.get_xydata(), artist.get_color()
        elif hasattr(artist, "get_segments"):
            points = np.vstack([each for each in artist.get_segments() if len(each)])
        else:
            points = np.vstack([path.vertices for path in artist.get_paths()])
        points = points[np.isfinite(points).all(axis=1)]
        lines[name] = np.c_[values(axes.xaxis, points[:, 0]), values(axes.yaxis, points[:, 1])]
    texts = [each.get_text() for each in axes.texts]
    return Drawn(lines, colours, labels, tuple(values(axes.yaxis, axes.get_ylim())), texts)


@pytest.fixture
def drawn(monkeypatch):
    """Each figure's SVG becomes its number in this list."""
    figures = []

    def finish(axes, labels, legend, remark=""):
        figures.append(read_back(axes, labels, legend))
        return Drawing(str(len(figures) - 1), 1, 1, remark)

    monkeypatch.setattr(plots, "finish", finish)
    return figures


def columns_of(text):
    names, *rows = csv.reader(io.StringIO(text))
    return {name: [float(row[at]) if row[at] else None for row in rows] for at, name in enumerate(names)}


def assert_line(line, x, y, floor=-math.inf):
    """Only what is not positive may be missing, from a logarithmic axis."""
    points = np.array([point for point in zip(x, y, strict=True) if point[1] is not None]).reshape(-1, 2)
    points[:, 1] = np.maximum(points[:, 1], floor)
    if len(line) < len(points):
        points = points[points[:, 1] > 0]
    np.testing.assert_allclose(line, points, rtol=1e-9)


def assert_true_to(result, drawn):
    """Gives the figures of the sides and of the tightness."""
    assets, figures = Assets(lambda name: True), []
    for make, check in ((pictures.curve_picture, assert_curve), (pictures.band_picture, assert_band)):
        picture = make(result, assets)
        figures.append(picture and drawn[int(picture.drawing.svg)])
        if picture:
            check(result, figures[-1], columns_of(assets.files[picture.csv]))
    if result.band:
        shown = result.band["tightest" if result.witness else "high"]
        assert max(value or 0 for value in shown) == result.tightness
    if result.curve:
        assert_sides(result)
    return figures


def assert_curve(result, figure, table):
    curve = result.curve
    assert figure.labels[0] == curve["axis"] and table[curve["axis"]] == curve["t"]
    for (name, line), key in zip(figure.lines.items(), ("actual", "bound"), strict=True):
        assert_line(line, curve["t"], curve[key])
        assert table[name] == curve[key]


def assert_band(result, figure, table):
    band, floor = result.band, figure.y_limits[0] if 0 < figure.y_limits[0] < 0.01 else -math.inf
    assert table == band and figure.labels[1] == "tightness"
    (run,) = (line for name, line in figure.lines.items() if name.startswith("the "))
    assert_line(run, band["t"], band["tightest"], floor)
    assert figure.y_limits[1] > result.tightness
    for step, high in zip(band["t"], band["high"], strict=True):
        if high is not None and (area := figure.lines.get("range of the runs")) is not None:
            assert area[np.isclose(area[:, 0], step), 1].max() == pytest.approx(max(high, floor))
    assert set(figure.texts) <= {"runs"} | {f"{count:,}" for count in band["runs"]}


def assert_sides(result):
    """The actual value is on its side of the bound, and at a violation the sides are the witness's."""
    curve, violation = result.curve, (result.witness or {}).get("violation", {})
    sign = {"upper": 1, "lower": -1, "equation": 0}[curve["sense"]]
    for step, actual, bound in zip(curve["t"], curve["actual"], curve["bound"], strict=True):
        if step == violation.get("step") and violation.get("link", 1) == curve["link"]:
            ends = [
                [float(rational(violation[side][end])) for end in ("lo", "hi")] for side in ("left", "right")
            ]
            assert sorted([actual, bound]) == pytest.approx(sorted(map(np.mean, ends)))
            assert sign * (actual - bound) >= 0
        elif None not in (actual, bound):
            assert sign * (actual - bound) <= 1e-9 * abs(bound)
    assert not violation or curve["t"][-1] == violation["step"]


def first_result(claim):
    """On the first of its cases that it applies to."""
    tally = Tally(claim)

    def visit(case):
        if not tally.problems.decided:
            can_be_cut = claim.expected == "holds" and claim.is_plain_run and claim.id != ESCAPE
            is_long = can_be_cut and (case.steps or 99) > 12
            tally.add(decide(replace(claim, proof=()), replace(case, steps=12) if is_long else case))

    if claim.known_cases:
        visit(next(iter(claim.known_cases())))
    for sample in claim.samples:
        for count in (2, 20):
            if not tally.problems.decided:
                explore(visit, sample.cases, count, 0)
    return tally.result()


# The algebra of a proof is all of one form, which has no plot, and it is slow.
@pytest.mark.parametrize("name", [name for name in catalogue() if not re.search("algebra-(?!lemma-3)", name)])
def test_each_claim_of_the_catalogue_is_drawn_as_its_result_has_it(name, drawn):
    claim = find_claim(name)
    result = first_result(claim)
    assert result.curve
    figures = assert_true_to(result, drawn)
    assert claim.axis_label or figures == [None, None]


@pytest.mark.parametrize("name", DESCENT)
def test_the_measured_decrease_is_the_actual_value(name):
    claim = find_claim(name)
    assert (claim.side_of_bound, claim.sense, claim.plotted.rhs) == ("left", "lower", h - h_next)


@pytest.mark.parametrize(
    ("fields", "side", "sense"),
    [
        ({"statement": 2 / t >= h}, "left", "upper"),
        ({"statement": h >= 1 / t}, "right", "lower"),
        ({"statement": h <= gap}, "right", "upper"),
        ({"statement": h <= gap, "bound_side": "left"}, "left", "lower"),
    ],
)
def test_a_claim_says_which_side_is_its_bound(fields, side, sense):
    claim = Claim(id="mine", methods=FW, **fields)
    assert (claim.side_of_bound, claim.sense) == (side, sense)
    with pytest.raises(InputError, match="bound_side"):
        replace(claim, bound_side="top")


def test_a_band_counts_the_runs_at_each_step(drawn):
    claim = Claim(id="mine", statement=h <= gap, methods=FW)
    tally = Tally(claim)
    for name, steps in (("pentagon-10", 2), ("sharp-triangle", 4), ("pentagon-10", 1)):
        tally.add(decide(claim, Case(stored(name), steps=steps)))
    result = tally.result()
    _, band = assert_true_to(result, drawn)
    assert result.band["runs"][0] == 3 and result.band["runs"][-1] == 1
    assert band.texts[:0:-1] == list(map(str, result.band["runs"]))
    assert len(band.lines["median"]) == result.band["runs"].count(3)


def test_an_erratum_shows_one_case_and_keeps_its_violations_apart(drawn, tmp_path):
    result = judged_on_runs(find_claim("mass-shift-printed"), 10, 0)
    assert_true_to(result, drawn)
    assert result.tightness == pytest.approx(result.curve["actual"][-1] / result.curve["bound"][-1])
    assert result.is_stored_case and result.found_afresh and result.tightness_spread[10] > 1
    results = [Result("gw21/mass-shift", "holds", group=result.group), result]
    page = write_report(document("verify", results, verdict="holds"), tmp_path).read_text()
    assert re.search(r'<h3><a [^>]*href="pages/gw21-mass-shift-printed.html"', page)
    page = (tmp_path / "pages/gw21-mass-shift-printed.html").read_text()
    assert f'class="violations"><ol><li>{result.tightness_spread[10]}<' in page


def test_a_narrow_violation_fills_much_of_its_axis(drawn):
    band = {"t": [1, 2], "tightest": [0.2, 1.003], "runs": [0, 0]}
    result = Result("c", "violated", band=band | dict.fromkeys(("low", "middle", "high"), (None, None)))
    pictures.band_picture(result, Assets(lambda name: True))
    low, high = drawn[0].y_limits
    assert low < 1 < 1.003 < high and 0.003 / (high - low) > 0.1


def test_a_curve_ends_at_the_precision():
    claim = find_claim("theorem-1b-numerical")
    outcomes = []
    explore(lambda case: outcomes.append(decide(claim, case)), claim.samples[0].cases, 6, 0)
    tally = Tally(claim)
    tally.add(noisy := next(outcome for outcome in outcomes if outcome.blurred))
    curve = tally.result().curve
    assert curve["is_cut"] and len(noisy.curve) > len(noisy.blurred) - 1
    for step, actual in zip(curve["t"], curve["actual"], strict=True):
        assert actual is None or abs(actual) > noisy.run.step(step)["epsilon"]


@pytest.mark.parametrize("text", ["h <= 4", "h >= 4"])
def test_a_released_result_is_drawn_without_a_guess_at_its_bound(text, drawn):
    curve = {"t": [1, 2], "actual": [1, 2], "bound": [4, 4], "x_scale": "log", "y_scale": "log"}
    pictures.curve_picture(Result("c", "holds", statement=[{"text": text}], curve=curve), Assets(bool))
    assert list(drawn[0].lines) == ["left side", "right side"]


def saved_in(folder):
    saved = json.loads((folder / "results.json").read_text())
    return saved, [Result(**each) for each in saved["results"]]


def test_each_command_draws_the_run_that_it_tells_of(cli, problems, drawn, tmp_path):
    (tmp_path / "slow.py").write_text(TOO_SLOW)
    false = ("--conjecture", "h <= beta*D_K**2/(10*t)", "--method", "fw")
    commands = {
        "check": (problems / "pentagon-10.json", *false),
        "replay": (tmp_path / "check/witnesses/conjecture.json",),
        "hunt": (*false, "--workers", 1),
        "prove": (*false, "--steps", 2),
        "verify": ("gap-certificate", "--examples", 3),
        "guard": ("--python", f"{tmp_path / 'slow.py'}:too_slow", "--method", "fw", "--examples", 5),
    }
    for command, arguments in commands.items():
        finished = cli(command, *arguments, "--out", tmp_path / command)
        assert finished.status == (command != "verify"), finished
        results = [each for each in saved_in(tmp_path / command)[1] if each.curve]
        assert command == "verify" or any(each.witness for each in results)
        for result in results:
            assert_true_to(result, drawn)


def test_a_check_gives_the_verdict_as_printed_too(cli, problems, drawn, tmp_path):
    finished = cli("check", problems / "pentagon-10.json", "--claim", "theorem-3", "--out", tmp_path)
    (result,) = saved_in(tmp_path)[1]
    assert finished.status == 0 and result.verdict == "holds"
    assert result.printed == {"claim": "gw21/theorem-3-printed", "verdict": "violated", "step": 2}
    heading = re.search("<h1.*?</h1>", (tmp_path / "index.html").read_text())[0]
    assert "holds as repaired, and fails as printed (101 of 101 steps judged)" in heading
    assert "held" not in heading


def test_the_headline_of_a_trace_says_how_much_was_judged():
    steps = Ledger("step")
    steps.decide(True)
    steps.leave_open(Reason(Cause.TOO_CLOSE, "too few digits"), 149)
    results = [result_of(steps, claim="conformance/step"), Result("rate", "holds", checks=151)]
    assert headline("check", results[0].verdict, results)[1].endswith("(1 of 150 steps judged)")
    results[0] = Result("late", "undecided")
    assert headline("check", "undecided", results)[1].endswith("(1 of 2 claims judged, in 151 checks)")


def test_the_comparison_of_the_methods_agrees_with_its_table(drawn):
    tasks = comparison_tasks([EnclosedConstants(stored("pentagon-10"))], 10)
    found = {each.name: each for task in tasks for each in task.attempts[0]().items}
    (section,) = comparison_section(found)
    plots.draw_figure(section["figures"][0])
    lines, rows = drawn[0].lines, [row for row in section["tables"][0]["rows"] if row[4]]
    target = lines["the table's target"][0, 1]
    assert rows
    for title, _, _, actual, end, _ in rows:
        steps, errors = lines[title].T
        assert end.startswith(f"at step {round(steps[-1]):,},") and end.endswith(f" {errors[-1]:.2g}")
        within = steps[errors <= target]
        assert actual == (f"{round(within[0]):,}" if len(within) else f"> {round(steps[-1]):,}")


def test_an_experiment_has_one_statistic_and_one_colour_for_a_method(drawn):
    def set_up(run):
        problem = instance(0, run)
        return problem, [each._replace(steps=5 + run) for each in contenders(problem.beta)[:2]]

    entries = race("test", 1, set_up)
    for shown in (entries.values(), [entries["away-fw"]]):
        plots.draw_figure(gap_figure("all", shown, "primal_gap", "iterations"))
    assert drawn[0].colours["AFW"] == drawn[1].colours["AFW"] != drawn[0].colours["FW"]
    for label, primal_gap, _, iterations, *_ in tables(Study("", {}, entries, [], []))[1]["rows"]:
        assert drawn[0].lines[label][-1] == pytest.approx([iterations, primal_gap])

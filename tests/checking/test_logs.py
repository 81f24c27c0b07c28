"""Traces that lack rows, or hold only values."""

import json
from pathlib import Path

import numpy as np
import pytest
from checking.support import LASSO, failed, run, values, verdicts, with_short_step

import fwtheory
from fwtheory.claims.results import overall

TRACES, EXAMPLES = Path(__file__).parent / "data" / "traces", Path(__file__).parents[2] / "examples" / "check"
POINTS = run(LASSO, 200)
LOG = values(LASSO, POINTS)
TENTHS = np.arange(1, 202, 10)


def check(trace, claim=None, problem=LASSO, **options):
    return fwtheory.check(problem, claim, trace=trace, **{"method": "fw"} | options)


def replays(results):
    witnesses = [json.loads(json.dumps(result.witness)) for result in results if result.witness]
    return witnesses and all(fwtheory.replay(each)[0].verdict == "violated" for each in witnesses)


@pytest.mark.parametrize(
    ("trace", "status", "words"),
    [
        (TRACES / "every-tenth.json", 0, "11 of 101 iterates"),
        (TRACES / "every-tenth.txt", 3, "rows seem to be missing"),
        (TRACES / "no-first-row.txt", 3, "the first row seems to be x₂"),
        (EXAMPLES / "log.csv", 0, "holds only f"),
        *(
            (TRACES / name, 0, "")
            for name in ("comment-header.csv", "records.jsonl", "octave.mat", "numpy.npz")
        ),
    ],
    ids=lambda value: getattr(value, "name", ""),
)
def test_one_correct_run_in_many_forms(cli, trace, status, words):
    finished = cli("check", EXAMPLES / "problem.json", "--trace", trace, "--claim", "fw-rate")
    assert (finished.status, words in finished.out) == (status, True)


@pytest.mark.parametrize("start", [LASSO["start"], None], ids=["start", "no-start"])
@pytest.mark.parametrize(
    ("rows", "words"),
    [
        (slice(None, None, 7), "x₁, x₈, x₁₅"),
        (slice(1, None, 10), "x₂, x₁₂, x₂₂"),
        (np.delete(np.arange(60), 30), "from row 30 on they match x₃₀, x₃₂"),
    ],
)
def test_missing_rows_are_named_as_the_cause(start, rows, words):
    [result] = check(POINTS[rows], problem=LASSO | {"start": start})
    assert (result.verdict, words in result.message) == ("undecided", True), result.message


@pytest.mark.parametrize("rows", [range(1, 20), [0, *range(20)], [*range(20), 19]])
def test_a_slip_at_either_end_is_mended(rows):
    results = check(POINTS[list(rows)], "fw-rate")
    assert (overall(results), results[0].checks) == ("holds", 19)


def test_a_gap_logged_a_step_late_is_not_blamed():
    log = {"f": LOG["f"][1:], "gap": LOG["f"][:-1] - LOG["f"].min() + 0.1}
    assert check(log, "gap-certificate")[0].verdict == "undecided"


def test_missing_rows_of_a_method_with_memory():
    points = run(LASSO, 30, "away-fw", "line-search")
    assert "x₁, x₄, x₇" in check(points[::3], method="away-fw")[0].message
    assert "x₂" in check(points[1:], problem=LASSO | {"start": None}, method="away-fw")[0].message


def test_a_wrong_schedule_from_the_given_start_is_not_excused():
    assert failed(check(run(LASSO, 20, rule="2/(t+2)"), "fw-rate", rule="open-loop")) == {
        "conformance/step": 1
    }


def test_numbered_rows_are_judged_at_their_steps():
    found = verdicts(check({"t": TENTHS, "x": POINTS[TENTHS - 1]}))
    assert (found["classic/fw-rate"], found["conformance/step"]) == ("holds", "not-applicable")
    results = check({"t": [1, 10**5], "x": POINTS[[0, 0]]})
    assert failed(results)["classic/fw-rate"] == 10**5
    assert replays(results)


def test_a_numbered_row_outside_the_set():
    results = check({"t": [1, 10, 20], "x": POINTS[[0, 9, 19]] * [[1], [9], [1]]})
    assert failed(results) == {"conformance/feasible": 9}
    assert replays(results)


def test_consecutive_rows_show_their_steps_even_if_counted_from_the_first_step():
    times = np.array([20, 21, 22, 40, 41])
    assert verdicts(check({"t": times - 1, "x": POINTS[times - 1]}, "fw-rate"))["conformance/step"] == "holds"
    results = check({"t": times, "x": with_short_step(LASSO, 50, 40)[times - 1]}, "fw-rate")
    assert failed(results) == {"conformance/step": 40}
    assert replays(results)


def test_the_problem_supplies_a_declared_first_row():
    assert (
        verdicts(check({"t": np.arange(2, 30), "x": POINTS[1:29]}, "fw-rate"))["conformance/start"] == "holds"
    )


def test_a_log_of_values():
    found = verdicts(check(LOG))
    assert {found[name] for name in ("classic/fw-rate", "classic/gap-certificate", "jaggi13/gap-rate")} == {
        "holds"
    }
    only_gaps = verdicts(check({"gap": LOG["gap"]}))
    assert (only_gaps["jaggi13/gap-rate"], only_gaps["classic/gap-certificate"]) == (
        "holds",
        "not-applicable",
    )


@pytest.mark.parametrize(
    ("log", "rule", "fault"),
    [
        ({"f": LOG["f"] - 1000}, None, "conformance/values"),
        ({"gap": -LOG["gap"]}, None, "conformance/values"),
        ({"f": LOG["f"], "dual": LOG["f"]}, None, "conformance/values"),
        ({"f": LOG["f"], "gap": LOG["gap"] / 1000}, None, "classic/gap-certificate"),
        ({"t": [1, 10**6], "f": LOG["f"][[0, 0]]}, None, "classic/fw-rate"),
        ({"f": LOG["f"]}, "line-search", "conformance/descent"),
    ],
)
def test_a_wrong_log_is_violated_and_replays(log, rule, fault):
    results = check(log, rule=rule)
    assert fault in failed(results)
    assert replays(results)


def test_a_guessed_method_is_never_blamed():
    assert overall(check({"t": [1, 10**6], "f": LOG["f"][[0, 0]]}, method=None)) == "undecided"


def test_rows_on_which_no_rate_is_judged_are_no_pass():
    assert overall(check({"t": TENTHS, "x": POINTS[TENTHS - 1]}, rule="1/t")) == "undecided"


def test_the_log_of_an_unnamed_method():
    assert overall(check({"t": TENTHS, "f": LOG["f"][TENTHS - 1]}, method="any")) == "holds"
    results = check({"t": [1, 10**6], "f": LOG["f"][[0, 0]]}, method="any")
    assert list(failed(results)) == ["conformance/progress"]
    assert replays(results)


@pytest.mark.parametrize(
    "changes",
    [{"t": [2, 1]}, {"t": None}, {"columns": {}}, {"columns": {"f": []}}, {"x": [[1]]}, {"method": 3}],
)
def test_a_damaged_witness_of_a_log_is_bad_input(changes):
    witness = check({"t": [1, 10**6], "f": LOG["f"][[0, 0]]}, "fw-rate")[0].witness
    with pytest.raises(fwtheory.InputError):
        fwtheory.replay(witness | changes)


def ledger_of(results, claim):
    return next(result.ledgers[0] for result in results if result.claim == claim)


@pytest.mark.parametrize(
    ("entry", "verdict"), [(np.inf, "violated"), (np.nan, "undecided"), (None, "undecided")]
)
def test_a_log_that_blows_up_at_its_very_end_is_no_pass(entry, verdict):
    records = [{"f": value} for value in [*LOG["f"][:-2], entry, entry]]
    results = check(records, "fw-rate")
    counts = ledger_of(results, "conformance/values")
    assert (overall(results), counts["open"] + counts["violated"]) == (verdict, 2)
    assert verdict != "violated" or replays(results)


def test_rows_that_are_not_finite_are_counted():
    f, gap = LOG["f"].copy(), LOG["gap"].copy()
    f[50], gap[0], gap[-1] = np.nan, np.inf, np.nan
    results = check({"f": f, "gap": gap}, "fw-rate")
    counts = ledger_of(results, "conformance/values")
    assert (overall(results), counts["open"], counts["excused"]) == ("holds", 1, 2)
    f[50:150] = np.nan
    assert overall(check({"f": f}, "fw-rate")) == "undecided"


def test_a_column_may_be_logged_less_often():
    sparse = [value if t % 10 == 0 else None for t, value in enumerate(LOG["f"][:-5])]
    assert overall(check({"f": sparse, "gap": LOG["gap"][:-5]}, "fw-rate")) == "holds"


SQUARE = {
    "set": {"family": "hypercube", "dim": 2},
    "objective": {"diagonal": [2, 2], "c": [-1, -1]},
    "start": [0, 0],
}


@pytest.mark.parametrize(
    ("method", "rule", "verdict"),
    [
        ("away-fw", None, "violated"),
        ("pairwise-fw", None, "violated"),
        ("fw", "sufficient", "violated"),
        ("fw", "descent", "undecided"),
    ],
)
def test_a_log_that_rests_is_no_pass(method, rule, verdict):
    log = {"t": [1, 500, 2000, 4000], "f": [0, -0.2, -0.2, -0.2]}
    results = check(log, problem=SQUARE, method=method, rule=rule)
    assert verdicts(results)["conformance/stall"] == verdict
    assert verdict != "violated" or replays(results)


@pytest.mark.parametrize(
    "log",
    [
        {"f": [*LOG["f"][:20], *[LOG["f"][20]] * 12]},
        {"f": LOG["f"][[0, 1, *[2, 3] * 20]]},
        {"gap": LOG["gap"][[0] * 30]},
        {"t": [1, 2, 20, 40], "x": POINTS[[0, 1, 1, 1]]},
    ],
    ids=["frozen", "cycling", "gap", "points"],
)
def test_a_rest_within_a_loose_rate_is_undecided(log):
    found = verdicts(check(log, "fw-rate" if "gap" not in log else "gap-rate"))
    assert (found["conformance/stall"], "violated" in found.values()) == ("undecided", False)


def test_a_rest_at_the_optimum_holds():
    assert overall(check({"f": [0.0] + [-0.5] * 40}, problem=SQUARE, rule="line-search")) == "holds"


@pytest.mark.parametrize(
    ("last_gap", "precision", "verdict"),
    [
        ("-1.19209e-07", None, "holds"),
        ("-1.2345678912345e-07", None, "undecided"),
        ("-1.2345678912345e-07", "single", "holds"),
        ("-1.19209e-07", "double", "violated"),
        ("-1.19209e-02", None, "violated"),
        ("-1.19209e-02", "single", "violated"),
    ],
)
def test_the_rounding_of_single_precision_is_no_alarm(last_gap, precision, verdict):
    log = {"f": ["0", "-0.500000", "-0.500000"], "gap": ["2.00000", "0", last_gap]}
    results = check(log, problem=SQUARE, rule="line-search", precision=precision)
    assert overall(results) == verdict
    assert verdict != "violated" or replays(results)
    assert verdict != "undecided" or any("--precision single" in result.message for result in results)

"""Hints, witnesses and the user's own problems, under the options that declare a code's habits."""

import json
from functools import partial

import numpy as np
import pytest
from guard import styles
from guard.catching import Entry
from guard.faults import FAULTS
from guard.twins import RIGHT, WRONG, portfolios, search
from guard.verdicts import failures
from hypothesis import strategies as st

from fwtheory import InputError, check, replay
from fwtheory.guard import check_oracle, guard
from fwtheory.strategies import problems

CODES = {entry.name: entry for entry in (*RIGHT, *WRONG, *FAULTS)}
TRIANGLE = {
    "vertices": [[0, 0], [1, 0], [0, 1]],
    "Q": [[2, 0], [0, 1]],
    "c": [-1, -0.3],
    "beta": 2,
    "steps": 9,
}


def hint(code, method, rule=None, examples=12, **options):
    """That on the first check that fails."""
    session = Entry("", code, method, rule, options=options).session(examples=examples)
    list(session.attempts())
    return next(iter(session.hints().values()), None)


@pytest.mark.parametrize(
    ("code", "method", "rule", "flags"),
    [
        ("stops at a gap of 1e-8", "fw", "line-search", "--tol 1e-08"),
        ("stops at a relative gap of 1e-4", "fw", "line-search", "--rel-tol 0.0001"),
        ("stops by f_tol", "fw", "line-search", "--f-tol 1e-05"),
        ("steps of 1/t", "fw", None, "--rule 1/t"),
        ("steps of 2/(t+2)", "fw", "short", "--rule '2/(t+2)'"),
        ("counts its steps", "fw", None, "--rule line-search"),
        ("Armijo", "fw", "line-search", "--rule sufficient"),
        ("lazy moves", "fw", "short", "--method lazy-fw --rule short"),
        ("tidies its active set", "away-fw", None, "--method pairwise-fw --rule line-search"),
        ("conjugate moves", "fw", "line-search", "--method conjugate-fw --rule line-search"),
        ("boosted moves", "fw", "line-search", "--method any"),
        ("blended moves with a factor of 2", "blended-pairwise-fw", None, "--lazy-factor 2"),
        ("lazy away-fw", "away-fw", None, "--lazy-factor 2"),
        ("a first estimate of 0.01", "fw", "sufficient", "--own-estimate"),
    ],
)
def test_an_alarm_names_the_declaration_that_would_end_it(code, method, rule, flags):
    assert f"declare it with {flags} (" in hint(CODES[code].code, method, rule, examples=20).text


def test_other_hints():
    def single(grad, lmo, start, steps):
        return (x.astype(np.float32) for x in styles.averaging(grad, lmo, start, steps))

    def for_the_ball(grad, start, steps):
        return styles.averaging(grad, lambda g: np.eye(len(g))[g.argmin()], start, steps)

    assert hint(styles.min_norm, "fw", "line-search", objective="distance").brief == "see --own-start"
    assert "must start at a vertex" in hint(styles.min_norm, "away-fw", objective="distance").text
    assert hint(single, "fw", "1/t").brief == "see --dtype float32"
    assert hint(for_the_ball, "fw", "1/t", sets=["box", "simplex"]).brief == "see --sets simplex"
    assert "--rule 'sqrt(1/t)'" in hint(partial(styles.averaging, size=lambda t: t**-0.5), "fw").text
    assert (
        hint(partial(styles.until_nothing_changes, x_tol=0.01), "fw", "line-search").brief
        == "see --x-tol 0.01"
    )
    absolute = CODES["oracle ties within an absolute margin"].code
    assert "only at an extreme scale" in hint(absolute, "fw", examples=10).text


@pytest.mark.parametrize("name", ["oracle maximises", "armijo step exceeds 1", "takes one step too few"])
def test_a_plain_fault_gets_no_hint(name):
    assert hint(CODES[name].code, CODES[name].method, CODES[name].rule) is None


@pytest.mark.parametrize(
    "name",
    [
        "line search is 1 percent long",
        "short step is 3 percent short",
        "away step is capped at the weight",
        "oracle is right only to a thousandth",
        "oracle ties within an absolute margin",
        "backtracking has an absolute slack",
        "stops at a gap of 1e-8: at twice that",
        "a distance from the barycentre: no step above ½",
        "a search that lowers f: twice the best step",
        "a first estimate of 0.01: which only grows",
        "blended moves with a factor of 2: uses 20",
        "never steps away",
        "rho is read one step late",
        "steps of 1/t: 1/(t+1)",
        "lazy moves: its threshold for the gap",
        "blocks that rest, at unit scale: each below the whole tolerance",
        "conjugate directions: a stale weight in place of the clipped one",
    ],
)
def test_no_option_is_offered_for_a_fault(name):
    faulty = CODES[name]
    session = faulty.session(examples=max(faulty.first_catch(seed=0)[0], 16))
    list(session.attempts())
    assert not [each.text for each in session.hints().values() if "--" in each.text]


def test_a_step_that_never_lowers_f_is_offered_no_laxer_rule():
    assert hint(CODES["a search that lowers f: twice the best step"].code, "fw", "line-search") is None


@pytest.mark.parametrize(
    ("name", "method", "rule", "habit"),
    [
        ("blended moves with a factor of 2", "blended-pairwise-fw", "line-search", {"lazy_factor": 2}),
        ("a first estimate of 100, and values of f", "fw", "sufficient", {"own_estimate": True}),
    ],
)
def test_a_saved_run_is_held_to_a_declaration_too(name, method, rule, habit):
    entry = CODES[name]
    undeclared = entry._replace(options={}).session()
    trace = next(tried.trace for tried in undeclared.attempts() if tried.findings.fault)
    judged = partial(check, trace.problem, trace=trace.points[:30], method=method, rule=rule)
    assert "violated" in {result.verdict for result in judged()}
    assert "violated" not in {result.verdict for result in judged(**habit)}


def test_the_hint_is_in_the_message():
    with pytest.raises(AssertionError, match=r"hint: +The steps fit the rule 1/t"):
        guard(styles.averaging, method="fw", examples=4)


def test_a_tolerance_that_excuses_every_stop_is_no_pass():
    quitter = partial(styles.with_tolerance, most=1)
    with pytest.raises(AssertionError, match=r"conformance/stop +undecided"):
        guard(quitter, method="fw", rule="line-search", x_tol=10, sets=["simplex"], examples=6)


@pytest.mark.parametrize(
    "name",
    [
        "stops at a gap of 1e-8: after one step",
        "Brent's search: probes past the vertex",
        "least squares from 0: clips the residual",
        "a distance from the barycentre: no step above ½",
        "separable costs: searches on the total time",
        "the logistic loss: searches a parabola",
        "the huber loss: searches a parabola",
        "conjugate moves: understates the gap",
        "Algorithm 3: sums its batch",
        "lazy away-fw: uses 20",
        "a first estimate of 0.01: which only grows",
        "conjugate directions: clips at ½",
        "top-K oracle: inserts one place off",
        "spectrahedron oracle: by magnitude",
        "on the nuclear-norm ball: of radius 1",
    ],
)
def test_a_failure_replays_and_reproduces(name):
    faulty, right = CODES[name], CODES[name.split(":")[0]]
    number, short = faulty.first_catch(seed=0)
    result = next(each for each in faulty.session(examples=number).run() if each.claim.endswith(f"/{short}"))
    replayed = replay(json.loads(json.dumps(result.witness, allow_nan=False)))
    assert (replayed[0].claim, replayed[0].verdict) == (result.claim, "violated")
    source = result.witness["reproducer"].replace("problems=", "timeout=None, problems=")
    exec(source, namespace := {"implementation": faulty.code})
    with pytest.raises(AssertionError, match=f"{result.claim} is violated"):
        namespace["test_regression"]()
    namespace["implementation"] = right.code
    namespace["test_regression"]()


def test_an_interior_start_is_taken_where_the_method_allows_one():
    inside = [TRIANGLE | {"start": [1 / 3, 1 / 3]}]
    assert guard(styles.averaging, method="fw", rule="1/t", problems=inside)[1].verdict == "holds"
    assert "conformance/step" in failures(styles.averaging, method="fw", problems=inside)
    with pytest.raises(InputError, match="not a vertex"):
        guard(styles.tidying, method="pairwise-fw", problems=inside)


def test_the_packages_own_strategies_serve():
    results = guard(search(styles.armijo), method="fw", rule="sufficient", strategy=problems(), examples=6)
    assert results[0].instances == 6 or f"{6 - results[0].instances} drawn problems" in results[0].message


def test_a_strategys_failure_is_shrunk_within_the_strategy():
    witness = failures(styles.averaging, method="fw", strategy=portfolios, examples=8)["conformance/step"]
    assert witness["problem"]["set"] == {"family": "simplex", "dim": 2}


def test_no_waiver_hides_an_answer_outside_the_set():
    def oracle(g, lmo):
        return 1.5 * lmo(g) if g.any() else 1 / 0

    waived = dict.fromkeys(("conformance/reply", "oracle/extreme"), "known")
    with pytest.raises(AssertionError, match="oracle/feasible is violated"):
        check_oracle(oracle, sets=["cross-polytope"], examples=2, known_failures=waived)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"tol": -1}, "tol: expected a number"),
        ({"rel_tol": 1}, "rel_tol: expected a number"),
        ({"tol": float("nan")}, "tol: expected a number"),
        ({"own_start": "yes"}, "own_start"),
        ({"rate_factor": 8}, "only the method any"),
        ({"lazy_factor": 2}, "lazy_factor: it is for the methods lazy-fw"),
        ({"method": "lazy-fw", "lazy_factor": 0.5}, "lazy_factor: expected a number from 1 to 100"),
        ({"own_estimate": True}, "under the rule sufficient"),
        ({"rule": "sufficient", "own_estimate": 1}, "own_estimate: expected True or False"),
        ({"objective": "cubic"}, "objective: expected one of"),
        ({"rule": "3/t"}, "must lie in"),
        ({"method": "away-fw", "sets": ["l2-ball"]}, "use the method any"),
        ({"strategy": 3}, "expected a Hypothesis strategy"),
        ({"strategy": st.integers()}, "strategy"),
        ({"strategy": st.builds(lambda: 1 / 0)}, "ZeroDivisionError"),
        ({"strategy": st.nothing()}, "strategy"),
        ({"strategy": portfolios(), "sets": ["box"]}, "cannot be given with it"),
        ({"problems": [TRIANGLE | {"start": [1, 1]}]}, "start"),
        ({"problems": [TRIANGLE], "objective": "distance"}, "does not have the form distance"),
    ],
)
def test_bad_declarations(options, words):
    with pytest.raises(InputError, match=words):
        guard(styles.averaging, **{"method": "fw"} | options)


def test_a_function_that_needs_a_form_is_told_the_option():
    with pytest.raises(InputError, match="--objective least-squares"):
        guard(styles.lasso, method="fw")

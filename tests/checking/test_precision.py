"""Runs as people save them: a fault is found where it stands clear of the rounding, and nothing else is."""

from dataclasses import replace

import numpy as np
import pytest
from checking.saved_runs import SavedRun, results_of

import fwtheory
from fwtheory.checking.readings import as_recorded
from fwtheory.checking.request import make_request
from fwtheory.claims.results import ledger_in, overall
from fwtheory.conformance.examination import examine
from fwtheory.formats.rounding import decimal_radii
from fwtheory.formats.trace import load_trace
from fwtheory.methods.registry import traits_of
from fwtheory.runtime.errors import Cause, InputError
from fwtheory.traces.checks import ORACLE, STALL, STEP, Habits

LASSO = SavedRun("l1-ball", 300, steps=80)
SMALL = SavedRun("simplex", 8, rule="short", steps=30)


def conformance(problem, trace, method="fw", rule="short", **options):
    request = make_request(problem, trace=trace, method=method, rule=rule, **options)
    return {result.claim: result for result in results_of(replace(request, questions=[]))}


def findings_on(run, points, known):
    problem = make_request(run.problem() | {"start": points[0]}).problem
    plain = as_recorded(problem, load_trace(points, run.dim), run.method, Habits())
    return examine(plain.reread(rule=run.rule, traits=traits_of(run.method)), known)


@pytest.mark.parametrize(("dtype", "form"), [("float32", "npy"), ("float64", "%.6g"), ("float32", "%.6f")])
@pytest.mark.parametrize("fault", ["", "frozen", "short steps", "skipped step"])
def test_a_lasso_is_judged_with_few_digits(dtype, form, fault, tmp_path):
    step = 70 if fault == "skipped step" else 5
    results = replace(LASSO, dtype=dtype, form=form, fault=fault, fault_step=step).results(tmp_path)
    assert overall(results) == ("violated" if fault else "holds")
    assert [each.witness["violation"]["step"] for each in results if each.witness] == [step] * bool(fault)
    assert {ledger_in(each, "step").asked for each in results[1:]} == {80}


def test_a_skipped_step_of_a_rounded_run_replays(tmp_path):
    run = replace(LASSO, dim=100, form="%.6g", fault="skipped step", fault_step=70)
    [witness] = [result.witness for result in run.results(tmp_path) if result.witness]
    assert fwtheory.replay(witness)[0].verdict == "violated"


def test_a_frozen_run_with_too_few_digits_is_no_pass(tmp_path):
    results = replace(LASSO, method="away-fw", form="%.3f", fault="frozen", fault_step=20).results(tmp_path)
    steps = ledger_in(next(each for each in results if each.claim == STEP), "step")
    assert steps.verdict == "undecided"
    assert steps.main_reason.cause is Cause.FEW_DIGITS


@pytest.mark.parametrize(("gain", "shift"), [(-15, 0), (15, 0), (0, 1e3), (0, 1e6)])
@pytest.mark.parametrize("fault", ["", "short steps"])
def test_scale_and_distance_from_the_origin_change_no_verdict(gain, shift, fault, tmp_path):
    results = SavedRun("hull", 5, steps=20, gain=gain, shift=shift, fault=fault).results(tmp_path)
    assert overall(results) == ("violated" if fault else "holds")


def test_an_array_of_rounded_numbers_is_read_with_their_digits():
    points = SMALL.iterates().points
    assert overall(conformance(SMALL.problem(), points.round(7)).values()) == "holds"
    assert decimal_radii(points, 3) is None
    assert decimal_radii(np.array([0.03125, 0.96875]), 3) is None
    assert decimal_radii(np.array([0.012345, 12.345]), 3) == pytest.approx([5e-7, 5e-4])


def test_hidden_single_precision_is_named_and_can_be_declared():
    points = SMALL.iterates().points * (1 + 1e-7 * np.random.default_rng(0).normal(size=(31, 8)))

    def results(**options):
        return conformance(SMALL.problem(), points, **options).values()

    assert overall(results()) == "undecided"
    assert any("--precision single" in result.message for result in results())
    assert overall(results(precision="single")) == "holds"
    assert overall(results(precision="double")) == "violated"
    points[20] = points[19]
    assert overall(results()) == "violated"


def test_rounded_data_is_named_and_can_be_declared():
    problem, points = SMALL.problem(), SMALL.iterates().points
    problem["objective"]["A"] = problem["objective"]["A"].round(5)
    results = conformance(problem, points).values()
    assert overall(results) == "undecided"
    assert any("--data-digits 6" in result.message for result in results)
    assert overall(conformance(problem, points, data_digits=6).values()) == "holds"
    halved = replace(SMALL, fault="short steps").iterates().points
    assert conformance(problem, halved)[STEP].verdict == "violated"


@pytest.mark.parametrize("options", [{"precision": "half"}, {"data_digits": 0}])
def test_a_precision_that_makes_no_sense_is_refused(options):
    with pytest.raises(InputError, match=next(iter(options))):
        make_request(SMALL.problem(), trace=[[1]], **options)


@pytest.mark.parametrize("method", ["fw", "pairwise-fw", "away-fw"])
def test_the_steps_after_a_known_failure_are_judged(method):
    run = SavedRun("simplex", 20, method, steps=12, fault="short steps", fault_step=6)
    points = run.iterates().points
    idling = np.vstack([points[:1], points])
    ended = findings_on(run, idling, ())
    assert [fault.check for fault in ended.faults] == [STALL]
    assert str(ended.ledgers[STEP]) == "0 of 13 steps judged; 13 open: after a fault"
    assert [(f.check, f.step) for f in findings_on(run, idling, [STALL]).faults] == [(STALL, 1), (STEP, 7)]
    assert findings_on(run, idling, [STALL, STEP]).ledgers[ORACLE].held == 12


def test_a_known_failure_that_hides_the_weights_leaves_the_rest_open():
    run = SavedRun("simplex", 20, "pairwise-fw", steps=12)
    points = run.iterates().points
    points[3] = 1 / 20
    steps = findings_on(run, points, [ORACLE, "conformance/descent"]).ledgers[STEP]
    assert str(steps) == "2 of 12 steps judged; 1 excused; 9 open: after a fault"


def test_a_sufficient_step_must_lower_f():
    problem = {"set": {"vertices": [[-1], [1]]}, "objective": {"Q": [[1]]}}
    assert conformance(problem, [[1.0], [-1.0]] * 3, rule="sufficient")[STEP].verdict == "violated"


def test_numbers_near_the_end_of_the_floats_get_a_verdict():
    problem = {"set": {"vertices": [[-1], [0]]}, "objective": {"Q": [[1]], "c": ["1e300"]}, "start": [0]}
    witness = {"format": 1, "kind": "trace", "claim": ORACLE, "method": "fw", "rule": "open-loop"}
    witness |= {"problem": problem, "iterates": [[0.0], [-1.0], [-0.4]], "steps": 2}
    assert fwtheory.replay(witness)[0].verdict == "violated"

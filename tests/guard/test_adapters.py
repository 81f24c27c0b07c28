"""Released packages get an alarm for each of their real faults, and for nothing else."""

from functools import partial

import pytest
from guard.catching import Entry

from fwtheory import InputError
from fwtheory.adapters import faq
from fwtheory.guard import guard

pytest.importorskip("copt")
pytest.importorskip("ot")
from fwtheory.adapters import copt, pot

pytestmark = pytest.mark.filterwarnings("ignore")
BALL, BIRKHOFF = {"sets": ["cross-polytope"]}, {"sets": ["birkhoff"]}
FAQ = BIRKHOFF | {"objective": "distance", "own_start": True}


def alarms(code, method, rule, examples=20, **options):
    """What each check that failed found. Every other must have held."""
    session = Entry("", code, method, rule, options=options).session(examples=examples)
    found = {fault.check: fault.found for tried in session.attempts() for fault in tried.findings.faults}
    for result in session.results():
        if result.verdict == "undecided":  # only since an alarm hides the later steps
            assert {reason["cause"] for reason in result.ledgers[0]["reasons"]} == {"after a fault"}
        elif result.claim not in found:
            assert result.verdict == "holds", (result.claim, result.message)
    return {check.removeprefix("conformance/"): text for check, text in found.items()}


@pytest.mark.parametrize("rule", ["open-loop", "short"])
def test_copts_plain_method_passes_with_its_default_tolerance(rule):
    assert not alarms(copt.with_default_tolerance, "fw", rule, tol=1e-12)


def test_copts_pairwise_method_stalls():
    catch = Entry("", copt.pairwise, "pairwise-fw", "short", options=BALL).first_catch(seed=0)
    assert catch[1] == "stall"


def test_copts_backtracking_raises_a_small_objective():
    found = alarms(copt.with_default_tolerance, "fw", "sufficient", tol=1e-12, **BALL)
    assert list(found) == ["descent"]


def test_copts_simplex_oracle_leaves_the_set():
    assert "feasible" in alarms(copt.simplex_frank_wolfe, "fw", None, sets=["simplex"])


def test_copts_nuclear_oracle_fails_on_a_zero_gradient():
    found = alarms(copt.frank_wolfe, "fw", None, examples=18, sets=["nuclear-ball"])
    assert "ARPACK" in found["reply"]


def test_pot_stops_early_on_a_small_objective():
    code = partial(pot.conditional_gradient, positive_costs=True, stopThr=0)
    assert list(alarms(code, "fw", "sufficient", **BIRKHOFF)) == ["stop"]


def test_pot_with_its_defaults_stands_still_on_negative_costs_and_passes_on_positive_ones():
    assert list(alarms(pot.conditional_gradient, "fw", "sufficient", f_tol=1e-9, **BIRKHOFF)) == ["stall"]
    assert not alarms(
        pot.conditional_gradient, "fw", "sufficient", f_tol=1e-9, objective="separable", **BIRKHOFF
    )


def test_scipys_faq_passes_with_its_default_tolerance_and_no_other():
    assert not alarms(faq.quadratic_assignment, "fw", "line-search", examples=40, x_tol=0.052, **FAQ)
    laxer = partial(faq.quadratic_assignment, tol=0.06)
    assert list(alarms(laxer, "fw", "line-search", examples=40, x_tol=0.052, **FAQ)) == ["stop"]


@pytest.mark.parametrize("adapter", [pot.conditional_gradient, faq.quadratic_assignment])
def test_an_adapter_names_the_sets_that_it_needs(adapter):
    with pytest.raises(InputError, match="limited to birkhoff"):
        guard(adapter, method="fw", rule="descent", sets=["hull"])

"""Generated problems find the faults of two released packages, and pass what is right in them."""

from functools import partial

import pytest
from guard.verdicts import failures

from fwtheory import InputError
from fwtheory.guard import guard

pytest.importorskip("copt")
pytest.importorskip("ot")
from fwtheory.adapters import copt, pot

BALL, BIRKHOFF = ["cross-polytope"], ["birkhoff"]
NO_THRESHOLDS = {"stopThr": 0, "stopThr2": 0}


@pytest.mark.parametrize("rule", ["open-loop", "short"])
def test_copts_plain_method_passes(rule):
    results = guard(copt.frank_wolfe, method="fw", rule=rule, examples=60)
    assert {result.verdict for result in results} == {"holds"}


def test_copts_pairwise_method_stalls():
    found = failures(copt.pairwise, method="pairwise-fw", rule="short", sets=BALL)
    assert "without a move" in found["conformance/stall"]["violation"]["found"]


def test_copts_backtracking_raises_a_small_objective():
    found = failures(copt.frank_wolfe, method="fw", rule="descent", sets=BALL, examples=40)
    assert "a rise of" in found["conformance/descent"]["violation"]["found"]


def test_copts_simplex_oracle_leaves_the_set():
    assert "conformance/feasible" in failures(
        copt.simplex_frank_wolfe, method="fw", sets=["simplex"], examples=40
    )


def test_pot_stops_early_on_a_small_objective():
    code = partial(pot.conditional_gradient, positive_costs=True, stopThr=0)
    found = failures(code, method="fw", rule="descent", sets=BIRKHOFF, examples=20)
    assert set(found) == {"conformance/stop"}


def test_pot_stands_still_on_negative_costs():
    code = partial(pot.conditional_gradient, **NO_THRESHOLDS)
    assert failures(code, method="fw", rule="descent", sets=BIRKHOFF, examples=20)


def test_pot_passes_without_those_two_causes():
    code = partial(pot.conditional_gradient, positive_costs=True, **NO_THRESHOLDS)
    assert not failures(code, method="fw", rule="descent", sets=BIRKHOFF, examples=20)


def test_an_adapter_names_the_sets_that_it_needs():
    with pytest.raises(InputError, match="limited to birkhoff"):
        guard(pot.conditional_gradient, method="fw", rule="descent", sets=["hull"])

"""Theorem 7: the rate of Algorithm 3, and the steps of its proof that can be run."""

from hypothesis import given
from hypothesis.strategies import integers, just

from fwtheory import assert_holds, refutes, verifies
from fwtheory.bounds.gw21.settings.samples import LISTED_PROBLEMS, SEEDS, noisy_cases, sharp_wedges
from fwtheory.bounds.gw21.theorem_7 import (
    DISTANCE,
    DISTANCE_PRINTED,
    FIRST_STEP,
    SFW_RATE,
    THEOREM_7,
    THEOREM_7_LONG,
)
from fwtheory.bounds.shared.samples import SMALL_PROBLEMS

METHODS = {"nep-sfw": ["open-loop"]}
BOTH_METHODS = {"sfw": ["open-loop"], "nep-sfw": ["open-loop"]}


@verifies(THEOREM_7, share=0.4)
@given(noisy_cases(METHODS, LISTED_PROBLEMS, steps=integers(3, 7)))
def test_theorem_7(case):
    """The rate of Algorithm 3."""
    assert_holds(THEOREM_7, case)


@verifies(THEOREM_7_LONG, share=0.08)
@given(noisy_cases(METHODS, SMALL_PROBLEMS, steps=integers(50, 150), inputs={"seed": SEEDS}))
def test_long_runs(case):
    """The rate of Algorithm 3, over long runs."""
    assert_holds(THEOREM_7_LONG, case)


@verifies(SFW_RATE, share=0.15)
@given(noisy_cases(BOTH_METHODS, SMALL_PROBLEMS, steps=integers(3, 7)))
def test_sfw_rate(case):
    """The rate of stochastic Frank-Wolfe."""
    assert_holds(SFW_RATE, case)


@verifies(DISTANCE, share=0.15)
@given(noisy_cases(METHODS, SMALL_PROBLEMS | sharp_wedges(), steps=integers(2, 4)))
def test_distance(case):
    """The distance bound d_t in the proof of Theorem 7."""
    assert_holds(DISTANCE, case)


@refutes(DISTANCE_PRINTED, share=0.15)
@given(noisy_cases(METHODS, SMALL_PROBLEMS | sharp_wedges(), steps=integers(2, 4)))
def test_distance_as_printed(case):
    """The distance bound d_t in the proof of Theorem 7, as printed."""
    assert_holds(DISTANCE_PRINTED, case)


@verifies(FIRST_STEP, share=0.3)
@given(noisy_cases(METHODS, SMALL_PROBLEMS | sharp_wedges(), steps=just(1)))
def test_first_step(case):
    """The first step of Algorithm 3."""
    assert_holds(FIRST_STEP, case)

"""Theorem 5: how many steps and stochastic gradients Algorithm 3 needs, with the constants of its proof."""

from hypothesis import given

from fwtheory import Sample, assert_holds, refutes, verifies
from fwtheory.bounds.gw21.settings.samples import (
    SEEDS,
    TO_EPSILON,
    loosely_smooth,
    noisy_cases,
    sharp_wedges,
    with_largest_epsilon,
)
from fwtheory.bounds.gw21.theorem_5 import COUNT, COUNT_PRINTED, THEOREM_5
from fwtheory.bounds.shared.samples import SMALL_PROBLEMS, TO_THE_HORIZON
from fwtheory.strategies import mixture

METHODS = {"nep-sfw": ["open-loop"]}


@verifies(THEOREM_5)
@given(
    mixture(
        Sample(noisy_cases(METHODS, SMALL_PROBLEMS, steps=TO_THE_HORIZON, inputs=TO_EPSILON), share=0.06),
        Sample(
            with_largest_epsilon(
                noisy_cases(METHODS, sharp_wedges(), steps=TO_THE_HORIZON, inputs={"seed": SEEDS})
            ),
            share=0.03,
        ),
    )
)
def test_theorem_5(case):
    """The complexity of Algorithm 3."""
    assert_holds(THEOREM_5, case)


@verifies(COUNT)
@given(
    mixture(
        Sample(
            noisy_cases(METHODS, loosely_smooth(SMALL_PROBLEMS), steps=TO_THE_HORIZON, inputs=TO_EPSILON),
            share=0.04,
        ),
        Sample(noisy_cases(METHODS, SMALL_PROBLEMS, steps=TO_THE_HORIZON, inputs=TO_EPSILON), share=0.08),
    )
)
def test_count(case):
    """The count of gradients in the proof of Theorem 5."""
    assert_holds(COUNT, case)


@refutes(COUNT_PRINTED)
@given(
    mixture(
        Sample(
            noisy_cases(METHODS, loosely_smooth(SMALL_PROBLEMS), steps=TO_THE_HORIZON, inputs=TO_EPSILON),
            share=0.04,
        ),
        Sample(noisy_cases(METHODS, SMALL_PROBLEMS, steps=TO_THE_HORIZON, inputs=TO_EPSILON), share=0.08),
    )
)
def test_count_as_printed(case):
    """The count of gradients in the proof of Theorem 5, as printed."""
    assert_holds(COUNT_PRINTED, case)

"""Each step of Algorithm 3 against the pseudocode, on sampled batches."""

from hypothesis import given
from hypothesis.strategies import integers

from fwtheory import assert_holds, verifies
from fwtheory.bounds.gw21.algorithm_3 import ALGORITHM_3_STEPS
from fwtheory.bounds.gw21.settings.samples import SEEDS, noisy_cases
from fwtheory.bounds.shared.samples import POSITIVE_STEPS, SMALL_PROBLEMS

METHODS = {"nep-sfw": ["open-loop"]}


@verifies(ALGORITHM_3_STEPS, share=0.2)
@given(
    noisy_cases(
        METHODS, SMALL_PROBLEMS, steps=integers(2, 12), inputs={"seed": SEEDS, "etas": POSITIVE_STEPS}
    )
)
def test_algorithm_3(case):
    """Each step follows Algorithm 3."""
    assert_holds(ALGORITHM_3_STEPS, case)

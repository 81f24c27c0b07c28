"""Observation 1: the weight that moves can be raised to exactly R. This checks the proof's construction."""

from hypothesis import given
from hypothesis.strategies import integers

from fwtheory import assert_holds, verifies
from fwtheory.bounds.gw21.observation_1 import OBSERVATION_1
from fwtheory.bounds.shared.samples import POSITIVE_SHARES
from fwtheory.strategies import cases, problems

METHODS = {
    "nep-fc": [],
    "nep-fc-model": [],
    "fc-fw": [],
    "fw": ["open-loop"],
    "nep-fw": ["open-loop", "safeguarded"],
}


@verifies(OBSERVATION_1, share=0.8)
@given(cases(METHODS, problems(), steps=integers(2, 6), inputs={"R_share": POSITIVE_SHARES}))
def test_observation_1(case):
    """Raising the moved weight to exactly R."""
    assert_holds(OBSERVATION_1, case)

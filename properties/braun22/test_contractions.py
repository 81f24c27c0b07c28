"""Three lemmas on sequences, which turn the gain of one step into a rate."""

from hypothesis import given

from fwtheory import assert_holds, verifies
from fwtheory.bounds.braun22.contractions import LINEAR, MIXED, POWER
from fwtheory.strategies import sequences


@verifies(MIXED, share=0.06)
@given(sequences(MIXED, longest=24))
def test_mixed(case):
    """A contraction that is linear at first."""
    assert_holds(MIXED, case)


@verifies(LINEAR, share=0.06)
@given(sequences(LINEAR, longest=24))
def test_linear(case):
    """A linear contraction."""
    assert_holds(LINEAR, case)


@verifies(POWER, share=0.06)
@given(sequences(POWER, longest=24))
def test_power(case):
    """A contraction by a power of the error."""
    assert_holds(POWER, case)

"""A linear oracle adds one vertex a step, and on the simplex few vertices are not enough."""

from hypothesis import given
from hypothesis.strategies import integers

from fwtheory import assert_holds, verifies
from fwtheory.bounds.lan13.sparsity import SPARSITY
from fwtheory.bounds.shared.samples import least_norm_problems
from fwtheory.strategies import cases

METHODS = {
    "fc-fw": [],
    "fw": ["open-loop", "line-search", "short"],
    "away-fw": ["line-search", "short"],
    "pairwise-fw": ["line-search", "short"],
}


@verifies(SPARSITY, share=0.2)
@given(cases(METHODS, least_norm_problems(), steps=integers(2, 10)))
def test_sparsity(case):
    """The lower bound from sparsity."""
    assert_holds(SPARSITY, case)

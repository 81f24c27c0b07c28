"""Sections 1 and 1.2: three ways to a nearest extreme point, each against a search of all the vertices."""

from hypothesis import given

from fwtheory import assert_holds, verifies
from fwtheory.bounds.gw21.oracles import NEP_NORM_UNIFORM, NEP_ZERO_ONE, REGULARISED
from fwtheory.bounds.gw21.settings.samples import PLAIN_ZERO_ONE
from fwtheory.strategies import norm_uniform_polytopes, oracle_queries, polytopes, zero_one_polytopes


@verifies(REGULARISED)
@given(oracle_queries(polytopes(large=False)))
def test_regularised(case):
    """The regularised linear problem is a nearest-point problem."""
    assert_holds(REGULARISED, case)


@verifies(NEP_ZERO_ONE)
@given(oracle_queries(zero_one_polytopes() | PLAIN_ZERO_ONE))
def test_zero_one(case):
    """On a 0-1 polytope, one linear call finds a nearest vertex."""
    assert_holds(NEP_ZERO_ONE, case)


@verifies(NEP_NORM_UNIFORM)
@given(oracle_queries(norm_uniform_polytopes()))
def test_norm_uniform(case):
    """On a norm-uniform set, one linear call finds a nearest vertex."""
    assert_holds(NEP_NORM_UNIFORM, case)

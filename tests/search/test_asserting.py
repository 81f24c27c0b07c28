"""A user's own Hypothesis tests, without the plugin."""

from dataclasses import replace

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from hypothesis.errors import FailedHealthCheck, Unsatisfiable

from fwtheory import Assumption, Claim, InputError, assert_holds, refutes, replay, verifies
from fwtheory.strategies import cases, hypercubes, problems, stored_cases
from fwtheory.strategies.drawing import examples
from fwtheory.symbols import d, gap, h

FW = {"fw": ["open-loop"]}
SQUARES = cases(FW, problems(hypercubes(max_dim=2), kinds=["linear"]), steps=st.integers(1, 3))
TRUE = Claim(id="true", statement=h <= gap, methods=FW)
FALSE = Claim(id="false", statement=h <= gap / 2, methods=FW)
NOWHERE = replace(TRUE, assumes=[Assumption("a large dimension", d >= 9)])
BRIEFLY = settings(max_examples=5, deadline=None, database=None, derandomize=True)


def asserting(claim, drawn=SQUARES):
    @BRIEFLY
    @given(drawn)
    def test(case):
        assert_holds(claim, case)

    return test


def test_a_true_claim_passes_and_a_false_one_fails_with_a_witness():
    asserting(TRUE)()
    with pytest.raises(AssertionError, match="false is violated at step 1") as failure:
        asserting(FALSE)()
    assert replay(failure.value.witness, claim=FALSE)[0].verdict == "violated"


def test_nothing_passes_that_decided_nothing():
    (case,) = examples(SQUARES, 1, seed=0)
    with pytest.raises((Unsatisfiable, FailedHealthCheck)):
        asserting(NOWHERE, st.just(case))()
    with pytest.raises(AssertionError, match=r"not-applicable.*a large dimension"):
        assert_holds(NOWHERE, case)
    with pytest.raises(InputError, match="case: expected"):
        assert_holds(TRUE, [1, 2])


def test_the_decorators_pass_only_on_the_expected_verdict():
    verifies(TRUE, share=0.01)(asserting(TRUE))()
    refutes(erratum := replace(FALSE, expected="violated"))(asserting(erratum))()
    with pytest.raises(AssertionError, match="expected holds, found violated"):
        verifies(FALSE)(asserting(FALSE))()
    with pytest.raises(AssertionError, match="expected violated, found holds"):
        refutes(no_erratum := replace(TRUE, expected="violated"), share=0.01)(asserting(no_erratum))()


def test_a_body_that_asserts_nothing_fails():
    with pytest.raises(AssertionError, match="expected holds"):
        verifies(TRUE, share=0.01)(given(SQUARES)(lambda case: None))()
    with pytest.raises(InputError, match="never calls assert_holds"):
        verifies("cube-d-star")(given(stored_cases("cube-d-star"))(lambda case: None))()


def test_an_explicit_example_is_decided():
    small = Claim(id="small", statement=d <= 2, methods=FW)
    (cube,) = examples(cases(FW, problems(hypercubes(min_dim=3))), 1, seed=0)
    with pytest.raises(AssertionError, match="found violated"):
        verifies(small, share=0.01)(example(cube)(asserting(small)))()


def test_a_misused_decorator_says_so():
    with pytest.raises(InputError, match="needs @given"):
        verifies(TRUE)(lambda case: None)
    with pytest.raises(InputError, match="needs @verifies"):
        refutes(TRUE)

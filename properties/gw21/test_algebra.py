"""The steps of each proof that are pure algebra. They need no run, so each step is a stored case."""

from hypothesis import given

from fwtheory import assert_holds, verifies
from fwtheory.strategies import stored_cases


@verifies("algebra-lemma-3")
@given(stored_cases("algebra-lemma-3"))
def test_lemma_3(case):
    assert_holds("algebra-lemma-3", case)


@verifies("algebra-lemma-4")
@given(stored_cases("algebra-lemma-4"))
def test_lemma_4(case):
    assert_holds("algebra-lemma-4", case)


@verifies("algebra-observation-1")
@given(stored_cases("algebra-observation-1"))
def test_observation_1(case):
    assert_holds("algebra-observation-1", case)


@verifies("algebra-theorem-1")
@given(stored_cases("algebra-theorem-1"))
def test_theorem_1(case):
    assert_holds("algebra-theorem-1", case)


@verifies("algebra-theorem-2")
@given(stored_cases("algebra-theorem-2"))
def test_theorem_2(case):
    assert_holds("algebra-theorem-2", case)


@verifies("algebra-theorem-3")
@given(stored_cases("algebra-theorem-3"))
def test_theorem_3(case):
    assert_holds("algebra-theorem-3", case)


@verifies("algebra-theorem-4")
@given(stored_cases("algebra-theorem-4"))
def test_theorem_4(case):
    assert_holds("algebra-theorem-4", case)


@verifies("algebra-theorem-5")
@given(stored_cases("algebra-theorem-5"))
def test_theorem_5(case):
    assert_holds("algebra-theorem-5", case)


@verifies("algebra-theorem-6")
@given(stored_cases("algebra-theorem-6"))
def test_theorem_6(case):
    assert_holds("algebra-theorem-6", case)


@verifies("algebra-theorem-7")
@given(stored_cases("algebra-theorem-7"))
def test_theorem_7(case):
    assert_holds("algebra-theorem-7", case)

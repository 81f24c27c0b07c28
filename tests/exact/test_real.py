import mpmath
import pytest
from flint import fmpq
from hypothesis import given
from hypothesis import strategies as st

from fwtheory.exact import real
from fwtheory.exact.arrays import rational
from fwtheory.exact.real import Interval, between, ends
from fwtheory.runtime.errors import NotApplicable, Undecided

rationals = st.fractions(-50, 50, max_denominator=1000).map(rational)


@st.composite
def enclosed(draw):
    lo, inside, hi = sorted(draw(st.tuples(rationals, rationals, rationals)))
    return inside, between(lo, hi)


def holds(enclosure, number):
    lo, hi = ends(enclosure)
    return lo <= number <= hi


@given(enclosed(), enclosed(), st.integers(0, 5))
def test_arithmetic_encloses_the_true_value(left, right, exponent):
    (a, around_a), (b, around_b) = left, right
    assert holds(around_a + around_b, a + b)
    assert holds(around_a - around_b, a - b)
    assert holds(around_a * around_b, a * b)
    assert holds(real.power(around_a, exponent), a**exponent)
    assert holds(real.minimum(around_a, around_b), min(a, b))
    assert holds(real.maximum(around_a, around_b), max(a, b))
    assert holds(real.ceiling(around_a), a.ceil())


@pytest.mark.parametrize("name", ["sqrt", "exp", "log"])
@given(number=rationals.filter(lambda number: number > 0), effort=st.integers(0, 1))
def test_functions_agree_with_mpmath(name, number, effort):
    lo, hi = ends(getattr(real, name)(number, effort))
    with mpmath.workprec(2000):
        truth = getattr(mpmath, name)(mpmath.mpf(int(number.p)) / int(number.q))
        low, high = (mpmath.mpf(int(end.p)) / int(end.q) for end in (lo, hi))
        assert lo == hi or low <= truth <= high
        assert abs(high - truth) + abs(truth - low) <= (1 + abs(truth)) * 2.0 ** (10 - real.precision(effort))


def test_rational_values_stay_exact():
    assert real.sqrt(fmpq(4, 9)) == fmpq(2, 3)
    assert real.exp(fmpq(0)) == 1
    assert real.log(fmpq(1)) == 0
    assert real.sqrt(fmpq(2)) * fmpq(0) == 0


def test_undefined_and_unknown_are_told_apart():
    with pytest.raises(NotApplicable):
        real.power(fmpq(0), -1)
    with pytest.raises(Undecided):
        real.power(Interval(fmpq(-1), fmpq(1)), -1)
    with pytest.raises(NotApplicable):
        real.log(fmpq(0))
    with pytest.raises(Undecided):
        real.sqrt(Interval(fmpq(-1), fmpq(1)))


def test_huge_exponents_cost_nothing():
    assert ends(real.exp(fmpq(-(10**30))))[0] == 0
    with pytest.raises(Undecided):
        real.exp(fmpq(10**30))


@pytest.mark.parametrize("make", [Interval, between])
def test_an_enclosure_with_crossed_ends_is_an_internal_error(make):
    with pytest.raises(AssertionError, match="crossed"):
        make(fmpq(1), fmpq(0))


def test_an_enclosure_is_divided():
    assert real.ends(Interval(fmpq(1), fmpq(3)) / -2) == (fmpq(-3, 2), fmpq(-1, 2))
    with pytest.raises(Undecided, match="may be zero"):
        Interval(fmpq(1), fmpq(3)) / Interval(fmpq(0), fmpq(1))

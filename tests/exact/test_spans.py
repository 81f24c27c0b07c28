"""Code that is run on intervals encloses what it gives on any numbers in them."""

import pytest
from flint import fmpq
from hypothesis import given
from hypothesis import strategies as st

from fwtheory.exact.real import between, ends
from fwtheory.exact.spans import Span, every_way, number_of
from fwtheory.runtime.errors import Undecided

FUNCTIONS = [
    lambda a, b, c: max(a, b, c) - min(a, b),
    lambda a, b, c: sorted([a, b, c])[1] ** 3,
    lambda a, b, c: a * a if a - b >= c else 7 - abs(b * c),
    lambda a, b, c: (a == b) + 2 * bool(c) + 4 * (a <= c) + 8 * (b != c),
    lambda a, b, c: a / (1 + b**2) + 1 / (9 + c),
]
quarters = st.integers(-6, 6).map(lambda count: fmpq(count, 4))
slack = st.sampled_from([fmpq(0), fmpq(1, 4), fmpq(1)])


def results(function, numbers):
    return every_way(lambda way: number_of(function(*(Span(each, way) for each in numbers))), 0)


@given(st.sampled_from(FUNCTIONS), st.lists(st.tuples(quarters, slack, slack), min_size=3, max_size=3))
def test_one_of_the_ways_encloses_the_true_result(function, drawn):
    points = [point for point, _, _ in drawn]
    truth = function(*points)
    assert results(function, points) == [truth]
    found = results(function, [between(point - below, point + above) for point, below, above in drawn])
    assert any(lo <= truth <= hi for lo, hi in map(ends, found))


def test_too_many_ways_are_left_open():
    with pytest.raises(Undecided, match="too many"):
        results(lambda *entries: sum(map(bool, entries)), [between(fmpq(-1), fmpq(1))] * 7)

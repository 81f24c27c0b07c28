"""Lemma 3: the recursion behind every O(1/t) rate."""

from collections.abc import Iterator

from flint import fmpq
from hypothesis import strategies as st

from fwtheory.claims.case import Case
from fwtheory.claims.claim import Claim, Sample
from fwtheory.claims.frames import Frame, Run
from fwtheory.claims.symbols import quantity, t
from fwtheory.exact.arrays import ONE, ZERO
from fwtheory.strategies.runs import unit_fractions
from fwtheory.support.errors import NotApplicable

from .common import PAPER

a = quantity("a", "the sequence, with a_{t+1} at most (1 − 2/(t+1)) a_t + b_t/(t+1)²", display="a_t")
b = quantity("b", "the term added at step t", display="b_t")
b_sum = quantity("b_sum", "b_1 + … + b_{t−1}", display="Σb")
b_max = quantity("b_max", "the largest b_t", display="M")
RECURSION = (1 - 2 / (t + 1)) * a + b / (t + 1) ** 2


def _sequence(run: Run) -> Iterator[Frame]:
    """`terms` are the b_t, and each of `shares` is the part of its bound that a_{t+1} takes."""
    first, terms, shares = (run.case.inputs.get(name) for name in ("first", "terms", "shares"))
    if not (isinstance(terms, list) and isinstance(shares, list) and len(terms) == len(shares)):
        raise NotApplicable("it needs a sequence, not a problem")
    if (
        not all(isinstance(n, fmpq) and n >= 0 for n in (first, *terms, *shares))
        or max(shares, default=0) > 1
    ):
        raise NotApplicable("it needs non-negative numbers, and shares of at most 1")
    frame = Frame(t=ONE, a=first, b_sum=ZERO, b_max=max(terms, default=ZERO))
    yield frame
    for term, share in zip(terms, shares, strict=True):
        following = share * Frame(frame, b=term).evaluate(RECURSION)
        frame = Frame(frame, t=frame["t"] + 1, a=following, b_sum=frame["b_sum"] + term)
        yield frame


@st.composite
def _sequences(draw: st.DrawFn) -> Case:
    sizes = st.one_of(st.just(0), st.integers(0, 1000)).map(fmpq)
    steps = draw(
        st.lists(st.tuples(sizes, st.one_of(st.just(ONE), unit_fractions())), min_size=1, max_size=30)
    )
    return Case(
        inputs={"first": draw(sizes), "terms": [s[0] for s in steps], "shares": [s[1] for s in steps]}
    )


LEMMA_3 = Claim(
    id="gw21/lemma-3",
    title="The recursion",
    source=f"{PAPER}, Lemma 3",
    statement=(a <= b_sum / t**2, a <= b_max / (t + 1)),
    when=t >= 2,
    needs_problem=False,
    observe=_sequence,
    known_cases=lambda: [Case(inputs={"first": ONE, "terms": [ZERO] * 9 + [ONE], "shares": [ONE] * 10})],
    samples=[Sample(_sequences())],
)
CLAIMS = (LEMMA_3,)

"""Lemma 3: the recursion behind every O(1/t) rate."""

from fwtheory.claims.case import Case
from fwtheory.claims.claim import Claim, Sample
from fwtheory.claims.symbols import quantity, t
from fwtheory.exact.arrays import ONE, ZERO
from fwtheory.settings.sequences import Recurrence, sequences

from . import PAPER

a = quantity("a", "the sequence, with a_{t+1} at most (1 − 2/(t+1)) a_t + b_t/(t+1)²", display="a_t")
b = quantity("b", "the term added at step t", display="b_t")
b_sum = quantity("b_sum", "b_1 + … + b_{t−1}", display="Σb")
b_max = quantity("b_max", "the largest b_t", display="M")
RECURSION = (1 - 2 / (t + 1)) * a + b / (t + 1) ** 2


LEMMA_3 = Claim(
    id="gw21/lemma-3",
    title="The recursion",
    source=f"{PAPER}, Lemma 3",
    group="Lemma 3",
    statement=(a <= b_sum / t**2, a <= b_max / (t + 1)),
    when=t >= 2,
    needs_problem=False,
    setting=Recurrence(RECURSION),
    known_cases=lambda: [Case(inputs={"first": ONE, "terms": [ZERO] * 9 + [ONE], "shares": [ONE] * 10})],
    samples=[Sample(sequences())],
)
CLAIMS = (LEMMA_3,)

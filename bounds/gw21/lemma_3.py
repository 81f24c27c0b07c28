"""Lemma 3: the recursion behind every O(1/t) rate."""

from typing import Any

from sympy import log, symbols

from fwtheory.claims.algebra import AtMost, Goals, ProofStep, Same, Statements
from fwtheory.claims.lemmas import sequence_lemma
from fwtheory.claims.symbols import after, eta, quantity, sum_before, t

from ..shared.properties import drawn_by
from . import PAPER
from .settings.recursion import last_term_alone

a = quantity("a", "the sequence, with a_{t+1} at most (1 − 2/(t+1)) a_t + b_t/(t+1)²", display="a_t")
b = quantity("b", "the term added at step t", display="b_t")
b_sum = quantity("b_sum", "b_1 + … + b_{t−1}", display="Σb")
b_max = quantity("b_max", "a bound on every b_t", display="M")
RECURSION = (1 - 2 / (t + 1)) * a + b / (t + 1) ** 2

k, s = symbols("k s", positive=True)


def added_term(one_step: Any, error: Any) -> Any:
    """The b_t with which a one-step bound on `error`, at η = 2/(t+1), is Lemma 3's recursion."""
    return ((one_step.subs(eta, 2 / (t + 1)) - RECURSION.subs({a: error, b: 0})) * (t + 1) ** 2).factor()


def _product(read: Statements) -> Goals:
    factor, product = RECURSION.subs({a: 1, b: 0}), 2 / (t * (t + 1))
    yield Same(product.subs(t, 2), factor.subs(t, 2))
    yield Same(product.subs(t, t + 1), product * factor.subs(t, t + 1))


def _sum(read: Statements) -> Goals:
    solution = s / (t * (t - 1))
    following = solution.subs({s: s + t * b / (t + 1), t: t + 1}, simultaneous=True)
    yield Same(RECURSION.subs(t, 1), following.subs({s: 0, t: 1}))
    yield Same(RECURSION.subs(a, solution).subs(t, 1 + k), following.subs(t, 1 + k))


def _weights(read: Statements) -> Goals:
    heaviest = (t - 1) / t
    yield AtMost(k / (k + 1), heaviest.subs(t, k + 1 + s))
    yield Same(read.bound("lemma-3"), (heaviest / (t - 1)).cancel() * b_sum / t)


def _bounded_terms(read: Statements) -> Goals:
    summed = read.bound("lemma-3").subs(b_sum, (t - 1) * b_max)
    yield Same(summed, (1 - 1 / t**2) * read.bound("lemma-3", 1))


def _harmonic_sum(read: Statements) -> Goals:
    slack = log(1 + s) - s / (1 + s)  # log(k+1) − log k − 1/(k+1), at s = 1/k
    yield Same(slack.subs(s, 0), 0)
    yield AtMost(0, slack.diff(s))


HARMONIC_SUM = ProofStep("1/(k+1) ≤ log(k+1) − log k, so the harmonic sum is at most log t", _harmonic_sum)
_ALGEBRA = (
    ProofStep("The product of the factors 1 − 2/(i+1) is 2/(k(k+1)), by induction", _product),
    ProofStep("The sum of k b_k/(k+1), over t(t−1), solves the recursion, by induction", _sum),
    ProofStep("Each weight k/(k+1) is at most (t−1)/t, which gives the first bound", _weights),
    ProofStep("With every b_k at most M, the first bound gives the second", _bounded_terms),
)


LEMMA_3 = sequence_lemma(
    recurrence=(after(a) <= RECURSION, b <= b_max),
    conclusion=(a <= b_sum / t**2, a <= b_max / (t + 1)),
    assume=t >= 2,
    where={b_sum: sum_before(b)},
    id="gw21/lemma-3",
    title="The recursion",
    source=f"{PAPER}, Lemma 3",
    group="Lemma 3",
    known_cases=last_term_alone,
    samples=drawn_by("gw21.test_lemma_3:test_lemma_3"),
    algebra=_ALGEBRA,
)
CLAIMS = (LEMMA_3,)

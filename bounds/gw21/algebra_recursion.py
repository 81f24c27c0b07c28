"""The algebra of Lemma 3, and of Theorems 1 and 2."""

from collections.abc import Iterator
from typing import Any

from sympy import Min, Rational, log, symbols

from fwtheory.claims.algebra import AtMost, ProofStep, Same, Statements, arm
from fwtheory.claims.symbols import D_L, D_star, alpha, beta, d, dist, eta, h, h_1, t

from .lemma_3 import RECURSION, a, b, b_max, b_sum
from .theorem_1b import alpha_used
from .theorem_2 import m

Goals = Iterator[Same | AtMost]
k, s, w, x = symbols("k s w x", positive=True)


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


def _term(read: Statements) -> Any:
    return added_term(read.bound("lemma-1"), h)


def _first_part(read: Statements) -> Goals:
    yield Same(read.bound("theorem-1a"), read.bound("lemma-3", 1).subs(b_max, _term(read).subs(dist, D_L)))


def _second_part(read: Statements) -> Goals:
    term, stated = _term(read), read.bound("theorem-1b")
    start = Min(2 * h_1 / alpha_used, D_L**2)
    # The part of b_k that comes from dist², once h_k ≤ M/(k+1), without the 1/(k+1).
    decaying = term.subs(D_star, 0).subs(dist**2, 2 / alpha_used * term.subs(dist**2, start))
    steady = read.bound("lemma-3", 1).subs(b_max, term.subs(dist, 0))
    yield Same(stated, steady + read.bound("lemma-3").subs(b_sum, decaying * log(t)))


def _harmonic_sum(read: Statements) -> Goals:
    slack = log(1 + x) - x / (1 + x)  # log(k+1) − log k − 1/(k+1), at x = 1/k
    yield Same(slack.subs(x, 0), 0)
    yield AtMost(0, slack.diff(x))


def _first_term(read: Statements) -> Goals:
    used = read.where("theorem-1b", alpha_used)
    term = _term(read).subs({D_star: 0, dist**2: s})
    yield Same(s, 2 / arm(used, Min, beta) * term / 2)
    yield Same(arm(used, Min, alpha), alpha)


def _blocks(read: Statements) -> Goals:
    when = read.claim("theorem-2").when
    yield Same(when.lhs.subs(t, k), when.rhs.subs(d, m + 1 + k * k))
    # Summed over k weights w that add up to 1, the right side is ‖w‖² and the left is 1.
    yield AtMost(2 * w - 1 / k, k * w**2)


def _quarter(read: Statements) -> Goals:
    yield Same((1 - x) ** 2 / 2 + x**2 / 2 - read.bound("theorem-2"), (x - Rational(1, 2)) ** 2)


HARMONIC_SUM = ProofStep("1/(k+1) ≤ log(k+1) − log k, so the harmonic sum is at most log t", _harmonic_sum)
STEPS = {
    "Lemma 3": (
        ProofStep("The product of the factors 1 − 2/(i+1) is 2/(k(k+1)), by induction", _product),
        ProofStep("The sum of k b_k/(k+1), over t(t−1), solves the recursion, by induction", _sum),
        ProofStep("Each weight k/(k+1) is at most (t−1)/t, which gives the first bound", _weights),
        ProofStep("With every b_k at most M, the first bound gives the second", _bounded_terms),
    ),
    "Theorem 1": (
        ProofStep("Lemmas 1 and 3, with dist ≤ D_L, give the first bound", _first_part),
        ProofStep("Putting that back into the recursion gives the second bound", _second_part),
        HARMONIC_SUM,
        ProofStep("The term k = 1 fits the sum just where α ≤ 2β", _first_term),
    ),
    "Theorem 2": (
        ProofStep("There is room for k blocks of k ones, whose mixtures have norm at least 1", _blocks),
        ProofStep("The least value of ½(1−γ)² + ½γ² is the bound", _quarter),
    ),
}

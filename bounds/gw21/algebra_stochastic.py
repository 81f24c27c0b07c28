"""The algebra of Lemma 4, and of Theorems 7 and 5."""

from typing import Any

from sympy import Max, Min, Piecewise, log, sqrt, symbols

from fwtheory.claims.algebra import AtMost, ProofStep, Same, Statements, arm, outermost, without_ceiling
from fwtheory.claims.symbols import D_K, D_star, alpha, beta, dist, eta, h, t
from fwtheory.settings.noise import G, batch, h_mean

from .algebra_recursion import HARMONIC_SUM, Goals, added_term
from .lemma_3 import b_max, b_sum
from .lemma_4 import d_t, reach
from .theorem_5 import T, epsilon, epsilon_most, gradient_order, last_batch, oracle_order

ell, s, w = symbols("ell s w", positive=True)
_WITH_THE_BATCHES = ("7", "7-long", "7-distance", "7-first-step", "5", "5-count")


def _least_batch(read: Statements, name: str) -> Any:
    return without_ceiling(read.where(name, batch))


def _noise_term(read: Statements) -> Goals:
    noiseless = read.bound("lemma-1").subs({h: h_mean, D_star: 0, dist**2: reach})
    yield Same(read.bound("lemma-4"), noiseless + eta * D_K * G / sqrt(_least_batch(read, "lemma-4")))


def _two_ways(read: Statements) -> Goals:
    stated, error = read.where("lemma-4", reach), read.bound("lemma-1").subs(h, 0)
    yield Same(error.subs(dist**2, d_t), beta * eta**2 / 2 * arm(stated, Min, d_t))
    yield Same(arm(stated, Min, D_K), D_K**2)


def _terms(formula: Any) -> tuple[Any, ...]:
    """Of max{A, min{B, C}}: A, B, C, and what stands for the minimum where D* = 0."""
    finer = outermost(formula, Piecewise)
    (least, _), (without_optimum, _) = finer.args
    largest = outermost(formula, Max)
    (coarse,) = (term for term in largest.args if term != finer)
    terms = coarse, arm(least, Min, D_star), arm(least, Min, alpha), without_optimum
    return tuple(formula.xreplace({largest: term}) for term in terms)


def _asked(read: Statements, length_sq: Any) -> Any:
    """The batch that Lemma 4 asks for."""
    return _least_batch(read, "lemma-4").subs({eta: 2 / (t + 1), reach: length_sq})


def _term(read: Statements, length_sq: Any) -> Any:
    return added_term(read.bound("lemma-4"), h_mean).subs(reach, length_sq)


def _coarse_rate(read: Statements) -> Goals:
    coarse = read.bound("classic/sfw-rate")
    yield Same(_least_batch(read, "classic/sfw-rate"), _asked(read, D_K**2))
    yield Same(coarse, read.bound("lemma-3", 1).subs(b_max, _term(read, D_K**2)))
    yield Same(read.bound("theorem-7-distance"), 2 / alpha * coarse)


def _batch_identity(read: Statements) -> Goals:
    distance = read.bound("theorem-7-distance")
    asked = [_asked(read, length_sq) for length_sq in (D_K**2, D_star**2, distance, distance)]
    for name in _WITH_THE_BATCHES:
        yield from map(Same, _terms(_least_batch(read, f"theorem-{name}")), asked)


def _batch_suffices(read: Statements) -> Goals:
    distance, stated = read.bound("theorem-7-distance"), _least_batch(read, "theorem-7")
    yield Same(stated, _asked(read, Min(D_K**2, Max(D_star**2, distance))))
    yield AtMost(_asked(read, read.where("lemma-4", reach).subs(d_t, distance)), stated)


def _decaying(read: Statements) -> Any:
    """The part of b_k that comes from d_k, without its 1/(k+1)."""
    return _term(read, read.bound("theorem-7-distance") * (t + 1))


def _fine_rate(read: Statements) -> Goals:
    steady = read.bound("lemma-3", 1).subs(b_max, _term(read, D_star**2))
    for name in ("theorem-7", "theorem-7-long"):
        yield Same(read.bound(name), steady + read.bound("lemma-3").subs(b_sum, _decaying(read) * log(t)))


def _first_step(read: Statements) -> Goals:
    # h ≤ βD*²/2 + ws, at a distance s from the optimal set, where h ≥ αs²/2.
    yield AtMost(w * s, alpha * s**2 / 4 + w**2 / alpha)
    slope = beta * D_K + G / sqrt(_asked(read, D_K**2).subs(t, 1))
    oracle_error = read.bound("lemma-1").subs({eta: 1, dist: 0})
    yield Same(read.bound("theorem-7-first-step"), 2 * (oracle_error + slope**2 / alpha))


def _first_step_fits(read: Statements) -> Goals:
    allowed = _term(read, D_star**2) + _decaying(read) * log(2)
    yield AtMost(read.bound("theorem-7-first-step"), read.bound("lemma-3").subs({b_sum: allowed, t: 2}))


def _horizons(read: Statements, name: str = "theorem-5") -> tuple[Any, Any, Any]:
    """The two terms of T, with `ell` for the logarithm in the second, and that logarithm's argument."""
    stated = without_ceiling(read.where(name, T))
    logarithm = outermost(stated, log)
    return arm(stated, Max, D_star), arm(stated, Max, alpha).xreplace({logarithm: ell}), logarithm.args[0]


def _halves(read: Statements) -> Goals:
    rate, half = read.bound("theorem-7"), read.bound("theorem-5") / 2
    for name in ("theorem-5", "theorem-5-count"):
        first, second, ratio = _horizons(read, name)
        yield Same(rate.subs(D_K, 0).subs(t, first - 1), half)
        yield Same(rate.subs({D_star: 0, log(t): ell}).subs(t, second), half)
        yield Same(second**2, ratio * ell)
        yield Same(ratio.subs(epsilon, read.where(name, epsilon_most)), 4)


def _reaches_epsilon(read: Statements) -> Goals:
    target = {epsilon: read.where("theorem-5", epsilon_most) / (1 + s)}
    error = read.bound("theorem-7").subs(t, read.where("theorem-5", T) + w - Min(w, 1))
    yield AtMost(error.xreplace(target), read.bound("theorem-5").xreplace(target))


def _count(read: Statements) -> Goals:
    count, stated = read.bound("theorem-5", 1), read.bound("theorem-5-count")
    for size, total in zip(_terms(_least_batch(read, "theorem-5")), _terms(stated), strict=True):
        yield Same(count.subs(last_batch, size.subs(t, T - 1) + 1), total)


def _same_order(term: Any, order: Any) -> Same:
    ratio = term.subs(ell, 1) / order
    return Same(ratio, ratio.subs(dict.fromkeys(ratio.free_symbols, 1)))


def _oracle_exponents(read: Statements) -> Goals:
    (first, second, _), order = _horizons(read), read.where("theorem-5", oracle_order)
    yield _same_order(first, arm(order, Max, D_star))
    yield _same_order(second, arm(order, Max, alpha))


def _gradient_exponents(read: Statements) -> Goals:
    (first, second, _), order = _horizons(read), read.where("theorem-5", gradient_order)
    coarse, by_optimum, by_growth, _ = _terms(read.bound("theorem-5-count") - T)
    largest = outermost(order, Max)
    # The theorem's three terms, by the power of 1/ε: 3/2, 5/2 and 3.
    orders = sorted(largest.args, key=lambda term: -term.as_coeff_exponent(epsilon)[1])
    counts = coarse.subs(T, second), by_growth.subs(T, second), by_optimum.subs(T, first)
    for count, term in zip(counts, orders, strict=True):
        yield _same_order(count, order.xreplace({largest: term}))
    yield AtMost(coarse.subs(D_K, D_star + s), by_optimum.subs(D_K, D_star + s))


STEPS = {
    "Lemma 4": (
        ProofStep("The oracle's answer is charged to D*² + d_t as in Lemma 1, or to D_K²", _two_ways),
        ProofStep("With the least batch, the noise adds as much as Lemma 1's last term", _noise_term),
    ),
    "Theorem 7": (
        ProofStep("Lemmas 4 and 3 give the rate with D_K, and from it d_t", _coarse_rate),
        ProofStep("The terms of m_t are Lemma 4's batches for D_K², D*² and d_t", _batch_identity),
        ProofStep("So m_t as a whole is at least what Lemma 4 asks", _batch_suffices, only_tested=True),
        ProofStep("Lemmas 4 and 3, with that d_t, give the bound", _fine_rate),
        HARMONIC_SUM,
        ProofStep("The first step's own bound follows from quadratic growth", _first_step),
        ProofStep("It fits within the slack log 2 − ½ of the harmonic sum", _first_step_fits),
    ),
    "Theorem 5": (
        ProofStep("Each term of T brings one term of Theorem 7 to ε/2", _halves),
        ProofStep("From step T on, Theorem 7's bound is at most ε", _reaches_epsilon, only_tested=True),
        ProofStep("T batches of the last size, rounded up, give the count of gradients", _count),
        ProofStep("T has the theorem's exponents", _oracle_exponents),
        ProofStep("The count of gradients has the theorem's exponents", _gradient_exponents),
    ),
}

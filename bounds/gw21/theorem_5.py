"""Theorem 5: how many steps and stochastic gradients Algorithm 3 needs, with the constants of its proof."""

from dataclasses import replace
from typing import Any

from sympy import Max, Min, Piecewise, Rational, ceiling, log, sqrt, symbols

from fwtheory.claims.algebra import (
    AtMost,
    Goals,
    ProofStep,
    Same,
    Statements,
    arm,
    outermost,
    without_ceiling,
)
from fwtheory.claims.claim import Claim, Free
from fwtheory.claims.symbols import D_K, D_star, alpha, beta, h_1, quantity, t

from ..common import QUADRATIC_GROWTH, on_stored
from ..shared.properties import drawn_by
from . import PAPER, commentary
from .algorithm_3 import ALGORITHM_3, TELLING
from .lemma_4 import least_batch
from .settings.noise import OWN_RUNS, G, h_max, h_mean
from .settings.sampling import (
    RUNS_DIFFERED,
    SAMPLED_NOTE,
    CountedToTheEnd,
    SampledAtTheEnd,
    gradients,
    last_batch,
)
from .theorem_7 import BATCHES, batch_terms

epsilon = quantity("target", "the expected error to reach", display="epsilon")
epsilon_most = quantity("epsilon_most", "the largest ε that the theorem allows", display="epsilon_max")
epsilon_share = quantity("epsilon_share", "ε as a share of the largest error", display="s_ε")
T = quantity("T", "the step by which the proof reaches ε")
oracle_order = quantity("oracle_order", "the theorem's order of T, without logarithms", display="O_T")
gradient_order = quantity("gradient_order", "its order of n_grad, without logarithms", display="O_grad")

_RATIO = 64 * beta**2 * D_K**2 / (alpha * epsilon)
_TARGET = {
    **BATCHES,
    epsilon_most: 16 * beta**2 * D_K**2 / alpha,
    # Any ε up to the largest will do. This one is telling, unless that would make T very large.
    epsilon: Min(epsilon_most, Max(epsilon_share * h_max, epsilon_most / 250)),
    epsilon_share: Free(default=Rational(1, 10), least=0, most=1),
    T: ceiling(Max(8 * beta * D_star**2 / epsilon, sqrt(_RATIO * log(_RATIO)))),
}
ell, s, w = symbols("ell s w", positive=True)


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
    for size, total in zip(batch_terms(least_batch(read, "theorem-5")), batch_terms(stated), strict=True):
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
    coarse, by_optimum, by_growth, _ = batch_terms(read.bound("theorem-5-count") - T)
    largest = outermost(order, Max)
    # The theorem's three terms, by the power of 1/ε: 3/2, 5/2 and 3.
    orders = sorted(largest.args, key=lambda term: -term.as_coeff_exponent(epsilon)[1])
    counts = coarse.subs(T, second), by_growth.subs(T, second), by_optimum.subs(T, first)
    for count, term in zip(counts, orders, strict=True):
        yield _same_order(count, order.xreplace({largest: term}))
    yield AtMost(coarse.subs(D_K, D_star + s), by_optimum.subs(D_K, D_star + s))


_ALGEBRA = (
    ProofStep("Each term of T brings one term of Theorem 7 to ε/2", _halves),
    ProofStep("From step T on, Theorem 7's bound is at most ε", _reaches_epsilon, only_tested=True),
    ProofStep("T batches of the last size, rounded up, give the count of gradients", _count),
    ProofStep("T has the theorem's exponents", _oracle_exponents),
    ProofStep("The count of gradients has the theorem's exponents", _gradient_exponents),
)

THEOREM_5 = Claim(
    id="gw21/theorem-5",
    title="The complexity of Algorithm 3",
    commentary=commentary.THEOREM_5,
    source=f"{PAPER}, Theorem 5",
    group="Theorem 5",
    note="At the step T of its proof, with each batch the ceiling of the formula.",
    statement=(h_mean <= epsilon, gradients <= T * last_batch),
    methods=ALGORITHM_3,
    assumes=[OWN_RUNS, QUADRATIC_GROWTH],
    where={
        **_TARGET,
        oracle_order: Max(beta * D_star**2 / epsilon, beta * D_K / sqrt(alpha * epsilon)),
        gradient_order: beta
        * G**2
        * Max(
            D_K**2 * D_star**2 / epsilon**3,
            D_K / (alpha * epsilon) ** Rational(3, 2),
            D_K**3 / (sqrt(alpha) * epsilon ** Rational(5, 2)),
        ),
    },
    evidence="statistical",
    evidence_note=SAMPLED_NOTE,
    milestones={**RUNS_DIFFERED, "ε was below the first error": epsilon < h_1},
    axes="linear",
    setting=SampledAtTheEnd(),
    known_cases=on_stored(*TELLING),
    samples=drawn_by("gw21.test_theorem_5:test_theorem_5"),
    algebra=_ALGEBRA,
)

_FOR_THE_GROWTH = alpha**2 * G**2 * T**5 / (64 * beta**4 * D_K**2)
_FINER = Min(G**2 * D_K**2 * T**3 / (beta**2 * D_star**4), _FOR_THE_GROWTH)
_COUNT = Max(G**2 * T**3 / (beta**2 * D_K**2), Piecewise((_FINER, D_star**2 > 0), (_FOR_THE_GROWTH, True)))
COUNT = Claim(
    id="gw21/theorem-5-count",
    title="The count of gradients in the proof of Theorem 5",
    commentary=commentary.THEOREM_5_COUNT,
    source=f"{PAPER}, proof of Theorem 5",
    group="Theorem 5",
    note="Repaired: batches are whole numbers, which adds T. The count does not depend on the noise drawn.",
    statement=gradients <= _COUNT + T,
    methods=ALGORITHM_3,
    assumes=THEOREM_5.assumes,
    where=_TARGET,
    axes="linear",
    setting=CountedToTheEnd(),
    known_cases=on_stored("gentle-slope"),
    samples=drawn_by("gw21.test_theorem_5:test_count"),
)
COUNT_PRINTED = replace(
    COUNT,
    id="gw21/theorem-5-count-printed",
    title="The count of gradients in the proof of Theorem 5, as printed",
    note="False where the formula asks for less than one gradient a step. The theorem's orders stand.",
    statement=gradients <= _COUNT,
    expected="violated",
    samples=drawn_by("gw21.test_theorem_5:test_count_as_printed"),
)
CLAIMS = (THEOREM_5, COUNT, COUNT_PRINTED)

"""Theorem 4, first part: under strict complementarity the rate depends on the optimal face alone."""

from functools import partial
from typing import Any

from sympy import Max, Min, Rational, exp, log, sqrt

from fwtheory.claims.algebra import AtMost, Goals, ProofStep, Same, Statements, arm, in_case
from fwtheory.claims.claim import Claim
from fwtheory.claims.symbols import (
    D_F,
    alpha,
    beta,
    d,
    delta_inv,
    dim_F,
    eta,
    h,
    h_1,
    mu,
    mu_face,
    quantity,
    rho,
    t,
)

from ..common import (
    ALGORITHM_2,
    QUADRATIC_GROWTH,
    START_NOT_OPTIMAL,
    STRICT_COMPLEMENTARITY,
    exponent_share,
    on_stored,
)
from ..shared.properties import drawn_by
from . import PAPER
from .induction import BASE, at_error, base_case, induction_steps, stated_rate
from .lemma_2 import R
from .linear_rates import SLACK, C, C_slack, M_slack, induction, until_optimal
from .mass_shift import KAPPA, STRICT_LINE, kappa

M_1 = quantity("M_1", "the time constant of the first phase")
BOUND = C * exp(-(t - 1) / (4 * M_1))


_RATE = partial(stated_rate, "theorem-4a", M_1)


def strict_terms(read: Statements) -> tuple[Any, Any]:
    """The weight that must move off the face, and within it."""
    stated = read.bound("mass-shift-strict")
    return stated.subs(kappa, 0), stated.subs(delta_inv, 0)


def _kappa(read: Statements) -> Goals:
    on_face = at_error(read.bound("mass-shift").subs({d: dim_F, mu: mu_face}), h)
    for name in ("mass-shift-strict", "theorem-4a", "theorem-4b"):
        yield Same(strict_terms(read)[1].subs(kappa, in_case(read.where(name, kappa), 0)), on_face)


def _moved(read: Statements) -> Goals:
    rate, (off_face, within) = _RATE(read), strict_terms(read)
    yield Same(arm(rate.moved, Max, kappa), 2 * within.subs(h, rate.bound))
    yield Same(arm(rate.moved, Max, delta_inv), sqrt(2 * off_face.subs(h, rate.bound)))


def _cases(read: Statements) -> Goals:
    rate = _RATE(read)
    yield AtMost(Min(read.bound("mass-shift-strict").subs(h, rate.bound), 1), Min(rate.moved, 1))


_ALGEBRA = (
    ProofStep(BASE, partial(base_case, "theorem-4a")),
    ProofStep("√(κh) is the bound on the weight that must move within the face", _kappa),
    ProofStep("R is 2√(κh) or √(2h/δ), whichever is larger", _moved),
    ProofStep("min{1, h/δ + √(κh)} is at most R", _cases, only_tested=True),
    *induction_steps(_RATE, "M₁"),
)

THEOREM_4A = Claim(
    id="gw21/theorem-4a",
    title="The linear rate under strict complementarity",
    source=f"{PAPER}, Theorem 4",
    group="Theorem 4",
    note="Tightness compares exponents.",
    statement=h <= BOUND,
    methods=ALGORITHM_2,
    assumes=[START_NOT_OPTIMAL, QUADRATIC_GROWTH, STRICT_COMPLEMENTARITY],
    where={
        **KAPPA,
        C: C_slack * h_1,
        M_1: M_slack * Max(4 * beta / alpha + 8 * beta * D_F**2 * Max(2 * kappa, delta_inv), Rational(1, 2)),
        rho: Min(sqrt(2 * Max(2 * kappa, delta_inv) * BOUND), 1) / (2 * M_1),
        R: sqrt(Min(2 * Max(2 * kappa, delta_inv) * BOUND, 1)),
        eta: 1 / (2 * M_1),
        C_slack: SLACK,
        M_slack: SLACK,
    },
    proof=until_optimal(STRICT_LINE, *induction(BOUND, M_1)),
    algebra=_ALGEBRA,
    tightness=exponent_share(BOUND, C),
    horizon=4 * M_1 * log(10) + 1,
    milestones={"the bound fell tenfold": 10 * BOUND <= C},
    axes="semi-log",
    known_cases=on_stored("square-stall"),
    samples=drawn_by("gw21.test_theorem_4a:test_theorem_4a"),
)
CLAIMS = (THEOREM_4A,)

"""Theorem 3: the linear rate of Algorithm 2."""

from dataclasses import replace
from typing import Any

from sympy import Max, Min, Rational, exp, log, sqrt

from fwtheory.claims.claim import Claim
from fwtheory.claims.symbols import D_F, alpha, beta, d, eta, h, h_1, mu, mu_face, quantity, rho, t

from ..common import (
    ALGORITHM_2,
    GROWTH,
    NO_RISE,
    QUADRATIC_GROWTH,
    START_NOT_OPTIMAL,
    exponent_share,
    on_stored,
)
from ..shared.properties import drawn_by
from . import PAPER, commentary
from .lemma_2 import R
from .linear_rates import SLACK, C, C_slack, M_slack, algebra_of, by_lemma_2, induction, until_optimal
from .mass_shift import shift_line

M = quantity("M", "the time constant of the rate")
BOUND = C * exp(-(t - 1) / (4 * M))


def least_m(conditioning: Any) -> Any:
    return Max(beta / alpha * (4 + 8 * d * conditioning**2 * D_F**2), Rational(1, 2))


def _parameters(conditioning: Any) -> dict[Any, Any]:
    return {
        C: C_slack * h_1,
        M: M_slack * least_m(conditioning),
        rho: Min(sqrt(2 * d * conditioning**2 / alpha * BOUND), 1) / (2 * M),
        R: sqrt(Min(2 * d * conditioning**2 / alpha * BOUND, 1)),
        eta: 1 / (2 * M),
        C_slack: SLACK,
        M_slack: SLACK,
    }


THEOREM_3 = Claim(
    id="gw21/theorem-3",
    title="The linear rate of Algorithm 2",
    commentary=commentary.THEOREM_3,
    source=f"{PAPER}, Theorem 3",
    group="Theorem 3",
    note="Repaired: μ is that of the whole polytope. Tightness compares exponents.",
    statement=h <= BOUND,
    methods=ALGORITHM_2,
    assumes=[START_NOT_OPTIMAL, QUADRATIC_GROWTH],
    where=_parameters(mu),
    proof=(*until_optimal(shift_line(mu), GROWTH, by_lemma_2(), *induction(BOUND, M)), NO_RISE),
    algebra=algebra_of("theorem-3"),
    tightness=exponent_share(BOUND, C),
    horizon=4 * M * log(10) + 1,
    milestones={"the bound fell tenfold": 10 * BOUND <= C},
    axes="semi-log",
    known_cases=on_stored("pentagon-10", "square-stall"),
    samples=drawn_by("gw21.test_theorem_3:test_theorem_3"),
)
THEOREM_3_PRINTED = replace(
    THEOREM_3,
    id="gw21/theorem-3-printed",
    title="Theorem 3, as printed",
    note="False with the μ of the optimal face.",
    where=_parameters(mu_face),
    proof=(*until_optimal(shift_line(mu_face), GROWTH, by_lemma_2(), *induction(BOUND, M)), NO_RISE),
    expected="violated",
    milestones={},
    known_cases=on_stored("pentagon-10"),
    samples=drawn_by("gw21.test_theorem_3:test_as_printed"),
)
CLAIMS = (THEOREM_3, THEOREM_3_PRINTED)

"""Theorem 4, first part: under strict complementarity the rate depends on the optimal face alone."""

from sympy import Max, Min, Rational, exp, log, sqrt

from fwtheory.claims.claim import Claim
from fwtheory.claims.symbols import (
    D_F,
    alpha,
    beta,
    delta_inv,
    eta,
    h,
    h_1,
    quantity,
    rho,
    t,
)

from ..common import (
    ALGORITHM_2,
    GROWTH,
    NO_RISE,
    QUADRATIC_GROWTH,
    START_NOT_OPTIMAL,
    STRICT_COMPLEMENTARITY,
    exponent_share,
    on_stored,
)
from ..shared.properties import drawn_by
from . import PAPER, commentary
from .lemma_2 import R
from .linear_rates import SLACK, C, C_slack, M_slack, algebra_of, by_lemma_2, induction, until_optimal
from .mass_shift import KAPPA, STRICT_LINE, kappa

M_1 = quantity("M_1", "the time constant of the first phase")
BOUND = C * exp(-(t - 1) / (4 * M_1))


THEOREM_4A = Claim(
    id="gw21/theorem-4a",
    title="The linear rate under strict complementarity",
    commentary=commentary.THEOREM_4A,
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
    proof=(*until_optimal(STRICT_LINE, GROWTH, by_lemma_2(), *induction(BOUND, M_1)), NO_RISE),
    algebra=algebra_of("theorem-4a"),
    tightness=exponent_share(BOUND, C),
    horizon=4 * M_1 * log(10) + 1,
    milestones={"the bound fell tenfold": 10 * BOUND <= C},
    axes="semi-log",
    known_cases=on_stored("square-stall"),
    samples=drawn_by("gw21.test_theorem_4a:test_theorem_4a"),
)
CLAIMS = (THEOREM_4A,)

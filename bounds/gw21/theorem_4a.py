"""Theorem 4, first part: under strict complementarity the rate depends on the optimal face alone."""

from sympy import Max, Min, Rational, exp, log, sqrt

from fwtheory.claims.claim import Claim
from fwtheory.claims.symbols import D_F, alpha, beta, delta_inv, h, h_1, quantity, rho, t

from ..common import ALGORITHM_2, QUADRATIC_GROWTH, START_NOT_OPTIMAL, STRICT_COMPLEMENTARITY
from . import PAPER
from .linear_rates import SLACK, SLACK_INPUTS, C, C_slack, M_slack, exponent_share, linear_rate_samples
from .mass_shift import KAPPA, kappa

M_1 = quantity("M_1", "the time constant of the first phase")
BOUND = C * exp(-(t - 1) / (4 * M_1))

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
        C_slack: SLACK,
        M_slack: SLACK,
    },
    tightness=exponent_share(BOUND, C),
    horizon=4 * M_1 * log(10) + 1,
    milestones={"the bound fell tenfold": 10 * BOUND <= C},
    axes="semi-log",
    samples=linear_rate_samples(SLACK_INPUTS, strict=True),
)
CLAIMS = (THEOREM_4A,)

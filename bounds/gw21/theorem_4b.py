"""Theorem 4, second part: from step τ on, the rate no longer depends on δ."""

from dataclasses import replace

from hypothesis import strategies as st
from sympy import Max, Min, Piecewise, Rational, ceiling, exp, log

from fwtheory.claims.claim import Assumption, Claim, Free, Sample
from fwtheory.claims.symbols import D_F, alpha, beta, delta, delta_inv, dim_F, h, quantity, rho, t
from fwtheory.exact.arrays import rational
from fwtheory.strategies import cases
from fwtheory.strategies.planted import two_phase_problems

from ..common import ALGORITHM_2, on_stored
from . import PAPER
from .linear_rates import C, M_slack, exponent_share
from .mass_shift import kappa
from .theorem_4a import M_1, THEOREM_4A

M_2 = quantity("M_2", "the time constant of the second phase")
tau = quantity("tau", "the step at which the second phase begins", signed=True)
delay = quantity("delay", "how long after its earliest step the second phase begins")
EARLIEST = 4 * M_1 * log(C / (delta**2 * kappa)) + 1
BOUND = delta**2 * kappa * exp(-(t - tau) / (4 * M_2))
SECOND_RHO = Min(2 * delta * kappa * exp(-(t - tau) / (8 * M_2)), 1) / (2 * M_2)
_DELAYS = {"delay": st.integers(0, 3).map(rational)}

THEOREM_4B = Claim(
    id="gw21/theorem-4b",
    title="The second phase under strict complementarity",
    source=f"{PAPER}, Theorem 4",
    group="Theorem 4",
    note="Repaired: τ is an integer, and at least 1. M₂ is a maximum, whose “max” is missing in print. "
    "Tightness compares exponents.",
    statement=h <= BOUND,
    when=t >= tau,
    methods=ALGORITHM_2,
    assumes=[
        *THEOREM_4A.assumes,
        Assumption("an optimal face of positive dimension", dim_F > 0),
        Assumption("2κ ≤ 1/δ", 2 * kappa <= delta_inv),
    ],
    where={
        **THEOREM_4A.where,
        M_2: M_slack * Max(4 * beta / alpha + 16 * beta * kappa * D_F**2, Rational(1, 2)),
        tau: ceiling(Max(EARLIEST, 1) + delay),
        rho: Piecewise((THEOREM_4A.where[rho], t < tau), (SECOND_RHO, True)),
        delay: Free(default=0, least=0, most=1000),
    },
    tightness=exponent_share(BOUND, delta**2 * kappa),
    horizon=tau + 4 * M_2 * log(10),
    milestones={
        "the second phase followed a first one": EARLIEST > 1,
        "the bound fell tenfold": delta**2 * kappa >= 10 * BOUND,
    },
    axes="semi-log",
    known_cases=on_stored("square-near-corner", "square-two-phases"),
    samples=[
        Sample(cases(ALGORITHM_2, two_phase_problems(), steps=st.integers(3, 12), inputs=_DELAYS), 0.92),
        Sample(cases(ALGORITHM_2, two_phase_problems(well_conditioned=True), steps=st.none()), 0.08),
    ],
)
THEOREM_4B_PRINTED = replace(
    THEOREM_4B,
    id="gw21/theorem-4b-printed",
    title="The second part of Theorem 4, as printed",
    note="False where the least admissible τ is below 1: the bound has then decayed before the first step.",
    where={**THEOREM_4B.where, tau: EARLIEST + delay},
    expected="violated",
    milestones={},
    known_cases=on_stored("square-near-corner"),
    samples=(),
)
CLAIMS = (THEOREM_4B, THEOREM_4B_PRINTED)

"""Theorem 4, second part: from step τ on, the rate no longer depends on δ."""

from dataclasses import replace
from typing import Any

from sympy import Eq, Max, Min, Piecewise, Rational, ceiling, exp, log, sqrt

from fwtheory.claims.claim import Assumption, Claim, Free, Line
from fwtheory.claims.symbols import (
    D_F,
    after,
    alpha,
    beta,
    delta,
    delta_inv,
    dim_F,
    eta,
    h,
    h_next,
    quantity,
    rho,
    t,
)

from ..common import ALGORITHM_2, GROWTH, NO_RISE, exponent_share, on_stored, share_line
from ..shared.properties import drawn_by
from . import PAPER, commentary
from .lemma_2 import R
from .linear_rates import C, M_slack, algebra_of, by_lemma_2, induction, until_optimal
from .mass_shift import STRICT_LINE, kappa
from .theorem_4a import BOUND as FIRST_BOUND
from .theorem_4a import M_1, THEOREM_4A

M_2 = quantity("M_2", "the time constant of the second phase")
tau = quantity("tau", "the step at which the second phase begins", signed=True)
delay = quantity("delay", "how long after its earliest step the second phase begins")
EARLIEST = 4 * M_1 * log(C / (delta**2 * kappa)) + 1
BOUND = delta**2 * kappa * exp(-(t - tau) / (4 * M_2))
SECOND_RHO = Min(2 * delta * kappa * exp(-(t - tau) / (8 * M_2)), 1) / (2 * M_2)
_SECOND = t >= tau


def _phase(bound: Any, time_constant: Any, when: Any) -> tuple[Line, ...]:
    enough, choice = induction(bound, time_constant, when)
    needed = beta * (4 * bound / alpha + 4 * R**2 * D_F**2)
    return (
        enough,
        share_line(needed, time_constant * bound, "M is large enough", when, derived=True),
        Line(2 * time_constant >= 1, "and η is at most 1", when, derived=True),
        choice,
    )


_PROOF = (
    Line(tau >= 1, "the induction starts from an iterate x_τ", Eq(t, 1), tightness=None, derived=True),
    *until_optimal(STRICT_LINE, GROWTH, by_lemma_2()),
    NO_RISE,
    *until_optimal(*_phase(FIRST_BOUND, M_1, t < tau)),
    Line(
        h <= FIRST_BOUND, "so the first phase keeps the first bound", t <= tau, h / FIRST_BOUND, derived=True
    ),
    share_line(FIRST_BOUND, BOUND, "which ends below δ²κ", Eq(t, tau), derived=True),
    share_line(h_next, after(BOUND), "so the second induction can start", Eq(t + 1, tau), derived=True),
    *until_optimal(*_phase(BOUND, M_2, _SECOND)),
)


def _by_phase(symbol: Any, second: Any) -> Any:
    return Piecewise((THEOREM_4A.where[symbol], t < tau), (second, True))


THEOREM_4B = Claim(
    id="gw21/theorem-4b",
    title="The second phase under strict complementarity",
    commentary=commentary.THEOREM_4B,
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
        rho: _by_phase(rho, SECOND_RHO),
        R: _by_phase(R, sqrt(Min(4 * kappa * BOUND, 1))),
        eta: _by_phase(eta, 1 / (2 * M_2)),
        delay: Free(default=0, least=0, most=1000),
    },
    proof=_PROOF,
    algebra=algebra_of("theorem-4b"),
    tightness=exponent_share(BOUND, delta**2 * kappa),
    horizon=tau + 4 * M_2 * log(10),
    milestones={
        "the second phase followed a first one": EARLIEST > 1,
        "the bound fell tenfold": delta**2 * kappa >= 10 * BOUND,
    },
    axes="semi-log",
    known_cases=on_stored("square-near-corner", "square-stall"),
    samples=drawn_by("gw21.test_theorem_4b:test_theorem_4b"),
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
    samples=drawn_by("gw21.test_theorem_4b:test_as_printed"),
)
CLAIMS = (THEOREM_4B, THEOREM_4B_PRINTED)

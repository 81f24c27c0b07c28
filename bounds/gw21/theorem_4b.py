"""Theorem 4, second part: from step τ on, the rate no longer depends on δ."""

from dataclasses import replace
from functools import partial
from typing import Any

from sympy import Eq, Max, Min, Piecewise, Rational, ceiling, exp, log, sqrt

from fwtheory.claims.algebra import Goals, ProofStep, Same, Statements, arm, in_case, without_ceiling
from fwtheory.claims.claim import Assumption, Claim, Free, Line
from fwtheory.claims.symbols import D_F, alpha, beta, delta, delta_inv, dim_F, eta, h, quantity, rho, t

from ..common import ALGORITHM_2, exponent_share, on_stored, share_line
from ..shared.properties import drawn_by
from . import PAPER
from .induction import EXPONENTIAL, induction_steps, stated_rate
from .lemma_2 import R
from .linear_rates import C, M_slack, induction, until_optimal
from .mass_shift import STRICT_LINE, kappa
from .theorem_4a import M_1, THEOREM_4A, strict_terms

M_2 = quantity("M_2", "the time constant of the second phase")
tau = quantity("tau", "the step at which the second phase begins", signed=True)
delay = quantity("delay", "how long after its earliest step the second phase begins")
EARLIEST = 4 * M_1 * log(C / (delta**2 * kappa)) + 1
BOUND = delta**2 * kappa * exp(-(t - tau) / (4 * M_2))
SECOND_RHO = Min(2 * delta * kappa * exp(-(t - tau) / (8 * M_2)), 1) / (2 * M_2)
_SECOND = t >= tau
_PROOF = until_optimal(
    Line(tau >= 1, "the induction starts from an iterate x_τ", when=Eq(t, 1), tightness=None),
    share_line(h, BOUND, "the first phase ends below δ²κ", when=(_SECOND, t < Max(tau, 1) + 1)),
    STRICT_LINE._replace(when=_SECOND),
    Line(delta_inv * h <= sqrt(kappa * h), "the error stays below δ²κ", when=_SECOND),
    *induction(BOUND, M_2, when=_SECOND),
)
_RATE = partial(stated_rate, "theorem-4b", M_2)


def _handover(read: Statements) -> Goals:
    begins = without_ceiling(read.where("theorem-4b", tau)).subs(delay, 0)
    yield Same(read.bound("theorem-4a").subs(t, arm(begins, Max, C)), read.bound("theorem-4b").subs(t, tau))
    yield Same(arm(begins, Max), 1)
    yield from map(Same, _first_phase_terms(read, "theorem-4b"), _first_phase_terms(read, "theorem-4a"))


def _first_phase_terms(read: Statements, name: str) -> list[Any]:
    penalty, constant = read.where(name, rho), read.where(name, M_1)
    penalty = in_case(penalty, 0) if penalty.has(Piecewise) else penalty
    varying = arm(penalty, Min, t), arm(constant, Max, beta)
    terms = [arm(part, Max, symbol) for part in varying for symbol in (kappa, delta_inv)]
    return [read.where(name, C), arm(penalty, Min), arm(constant, Max), *terms]


def _moved(read: Statements) -> Goals:
    rate, (off_face, within) = _RATE(read), strict_terms(read)
    at_handover = {h: rate.bound.subs(t, tau), delta_inv: 1 / delta}
    yield Same(off_face.subs(at_handover), within.subs(at_handover))
    yield Same(rate.moved, 2 * within.subs(h, rate.bound))


_ALGEBRA = (
    ProofStep("At the earliest τ, the first phase's bound is the second's", _handover),
    ProofStep("From there on h/δ ≤ √(κh), and R is 2√(κh)", _moved),
    *induction_steps(_RATE, "M₂"),
    EXPONENTIAL,
)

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
        R: sqrt(Min(4 * kappa * BOUND, 1)),
        eta: 1 / (2 * M_2),
        delay: Free(default=0, least=0, most=1000),
    },
    proof=_PROOF,
    algebra=_ALGEBRA,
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

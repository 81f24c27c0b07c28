"""The algebra of Observation 1, and of the linear rates of Theorems 3, 4 and 6."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

from sympy import Max, Min, Piecewise, Rational, exp, log, sqrt, symbols

from fwtheory.claims.algebra import AtMost, ProofStep, Same, Statements, arm, in_case, without_ceiling
from fwtheory.claims.symbols import (
    alpha,
    beta,
    d,
    delta,
    delta_inv,
    dim_F,
    dist,
    eta,
    h,
    h_1,
    mu,
    mu_face,
    rho,
    shift,
    t,
)

from .algebra_recursion import Goals
from .lemma_2 import R
from .linear_rates import C, C_slack, M_slack
from .mass_shift import kappa
from .observation_1 import gamma, optimum_weight, z_weight
from .theorem_3 import M
from .theorem_4a import M_1
from .theorem_4b import M_2, delay, tau
from .theorem_6 import rho_share

p, q, x, z = symbols("p q x z", positive=True)


def _construction(read: Statements) -> tuple[Any, Any, Any]:
    share = read.where("observation-1", gamma)
    of_z, of_optimum = (read.where("observation-1", symbol) for symbol in (z_weight, optimum_weight))
    return share, of_z.subs(gamma, share), of_optimum.subs(gamma, share)


def _in_general(*goals: Same | AtMost) -> Goals:
    """For all 0 < R′ < R < 1."""
    values = {shift: p / (1 + p + q), R: (p + q) / (1 + p + q)}
    return (type(goal)((goal.left - goal.right).subs(values), 0) for goal in goals)


def _new_weights(read: Statements) -> Goals:
    share, _, _ = _construction(read)
    total = Same((1 - share) * shift + share, read.bound("observation-1"))
    return _in_general(AtMost(0, share), AtMost(share, 1), total)


def _new_point(read: Statements) -> Goals:
    share, of_z, of_optimum = _construction(read)
    # In any one coordinate, with x for x*: the vertices keep (1 − γ)(x* − R′z).
    rebuilt = Same((1 - share) * (x - shift * z) + R * (of_z * z + of_optimum * x), x)
    return _in_general(AtMost(0, of_z), AtMost(0, of_optimum), Same(of_z + of_optimum, 1), rebuilt)


class Rate(NamedTuple):
    """A linear rate as its claim states it, with ρ = η · min{R, 1} taken apart."""

    bound: Any
    time_constant: Any
    least: Any
    floor: Any
    step: Any
    moved: Any


def _rate(name: str, time_constant: Any, read: Statements) -> Rate:
    penalty, stated = read.where(name, rho), read.where(name, time_constant).subs(M_slack, 1)
    if penalty.has(Piecewise):  # the second phase
        penalty = in_case(penalty, 1)
    step = arm(penalty, Min)
    moved = arm(penalty, Min, t if penalty.has(t) else dist) / step
    return Rate(read.bound(name), time_constant, arm(stated, Max, beta), arm(stated, Max), step, moved)


_THEOREM_3, _THEOREM_6 = partial(_rate, "theorem-3", M), partial(_rate, "theorem-6", M)
_FIRST_PHASE, _SECOND_PHASE = partial(_rate, "theorem-4a", M_1), partial(_rate, "theorem-4b", M_2)
RateOf = Callable[[Statements], Rate]


def _at_error(expression: Any, error: Any) -> Any:
    """With the largest distance that quadratic growth allows."""
    return expression.subs(dist, sqrt(2 * h / alpha)).subs(h, error)


def _induction(rate_of: RateOf, read: Statements) -> Goals:
    rate = rate_of(read)
    error = h if rate.moved.has(dist) else rate.bound
    following = _at_error(read.bound("lemma-2").subs(R, rate.moved), error)
    yield Same(read.where("lemma-2", eta).subs(rho, eta * R), eta)
    yield Same(following, (1 - eta + rate.least * eta**2) * error)
    yield Same(rate.step.subs({rate.time_constant: rate.floor, rho_share: 1}), 1)


def _factor(rate: Rate, share: Any = 1) -> Any:
    step = rate.step.subs(rho_share, share)
    return 1 - step + rate.time_constant * step**2


def _promised(rate: Rate) -> Any:
    """1 − x, where the bound falls by exp(−x) a step."""
    return 1 + log(rate.bound.subs(t, t + 1) / rate.bound)


def _contraction(rate_of: RateOf, read: Statements) -> Goals:
    yield Same(_factor(rate := rate_of(read)), _promised(rate))


def _exponential(read: Statements) -> Goals:
    slack = exp(-x) - (1 - x)
    yield from (Same(slack.subs(x, 0), 0), Same(slack.diff(x).subs(x, 0), 0), AtMost(0, slack.diff(x, 2)))


def _base(name: str, read: Statements) -> Goals:
    first = read.bound(name).subs(t, 1)
    yield Same(first.subs(C, read.where(name, C)).subs(C_slack, 1) if first.has(C) else first, h_1)


def _moved_in_theorem_3(read: Statements) -> Goals:
    rate = _THEOREM_3(read)
    yield Same(rate.moved, _at_error(read.bound("mass-shift"), rate.bound))


def _moved_in_theorem_6(read: Statements) -> Goals:
    yield Same(_THEOREM_6(read).moved, read.bound("mass-shift"))


def _contraction_in_theorem_6(read: Statements) -> Goals:
    rate, shares = _THEOREM_6(read), read.where("theorem-6", rho_share)
    least, most = (Rational(int(end.numerator), int(end.denominator)) for end in (shares.least, shares.most))
    yield Same(_factor(rate, least), _promised(rate))
    yield AtMost(_factor(rate, (least + p * most) / (1 + p)), _promised(rate))
    yield Same(most, 2 * least)  # so that a search by halving meets the interval


def _strict_terms(read: Statements) -> tuple[Any, Any]:
    """The weight that must move off the face, and within it."""
    stated = read.bound("mass-shift-strict")
    return stated.subs(kappa, 0), stated.subs(delta_inv, 0)


def _kappa(read: Statements) -> Goals:
    on_face = _at_error(read.bound("mass-shift").subs({d: dim_F, mu: mu_face}), h)
    for name in ("mass-shift-strict", "theorem-4a", "theorem-4b"):
        yield Same(_strict_terms(read)[1].subs(kappa, in_case(read.where(name, kappa), 0)), on_face)


def _moved_in_first_phase(read: Statements) -> Goals:
    rate, (off_face, within) = _FIRST_PHASE(read), _strict_terms(read)
    yield Same(arm(rate.moved, Max, kappa), 2 * within.subs(h, rate.bound))
    yield Same(arm(rate.moved, Max, delta_inv), sqrt(2 * off_face.subs(h, rate.bound)))


def _cases_of_first_phase(read: Statements) -> Goals:
    rate = _FIRST_PHASE(read)
    yield AtMost(Min(read.bound("mass-shift-strict").subs(h, rate.bound), 1), Min(rate.moved, 1))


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


def _moved_in_second_phase(read: Statements) -> Goals:
    rate, (off_face, within) = _SECOND_PHASE(read), _strict_terms(read)
    at_handover = {h: rate.bound.subs(t, tau), delta_inv: 1 / delta}
    yield Same(off_face.subs(at_handover), within.subs(at_handover))
    yield Same(rate.moved, 2 * within.subs(h, rate.bound))


def _induction_steps(rate_of: RateOf, constant: str) -> tuple[ProofStep, ...]:
    return (
        ProofStep(f"Lemma 2 gives the factor 1 − η + {constant}η², with η ≤ 1", partial(_induction, rate_of)),
        ProofStep(f"At η = 1/(2{constant}) that factor matches the exponent", partial(_contraction, rate_of)),
    )


_EXPONENTIAL = ProofStep("1 − x ≤ exp(−x)", _exponential)
_BASE, _MOVED = "The bound holds at t = 1", "ρ is η times the bound on the weight that must move"
STEPS = {
    "Observation 1": (
        ProofStep("γ is in [0, 1], and the new Δ_i add up to R", _new_weights),
        ProofStep("The new z is a convex combination, and with it the weights give x*", _new_point),
    ),
    "Theorem 3": (
        ProofStep(_BASE, partial(_base, "theorem-3")),
        ProofStep(_MOVED, _moved_in_theorem_3),
        *_induction_steps(_THEOREM_3, "M"),
        _EXPONENTIAL,
    ),
    "Theorem 4": (
        ProofStep(_BASE, partial(_base, "theorem-4a")),
        ProofStep("√(κh) is the bound on the weight that must move within the face", _kappa),
        ProofStep("R is 2√(κh) or √(2h/δ), whichever is larger", _moved_in_first_phase),
        ProofStep("min{1, h/δ + √(κh)} is at most R", _cases_of_first_phase, only_tested=True),
        *_induction_steps(_FIRST_PHASE, "M₁"),
        ProofStep("At the earliest τ, the first phase's bound is the second's", _handover),
        ProofStep("From there on h/δ ≤ √(κh), and R is 2√(κh)", _moved_in_second_phase),
        *_induction_steps(_SECOND_PHASE, "M₂"),
        _EXPONENTIAL,
    ),
    "Theorem 6": (
        ProofStep(_BASE, partial(_base, "theorem-6")),
        ProofStep(_MOVED, _moved_in_theorem_6),
        _induction_steps(_THEOREM_6, "M")[0],
        ProofStep("For ρ in [ρ*/2, ρ*] that factor is at most 1 − 3/(16M)", _contraction_in_theorem_6),
        _EXPONENTIAL,
    ),
}

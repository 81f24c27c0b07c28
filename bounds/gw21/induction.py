"""The algebra that the proofs of the linear rates share."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

from sympy import Max, Min, Piecewise, exp, log, sqrt, symbols

from fwtheory.claims.algebra import AtMost, Goals, ProofStep, Same, Statements, arm, in_case
from fwtheory.claims.symbols import alpha, beta, dist, eta, h, h_1, rho, t

from .lemma_2 import R
from .linear_rates import C, C_slack, M_slack, rho_share


class Rate(NamedTuple):
    """A linear rate as its claim states it, with ρ = η · min{R, 1} taken apart."""

    bound: Any
    time_constant: Any
    least: Any
    floor: Any
    step: Any
    moved: Any


def stated_rate(name: str, time_constant: Any, read: Statements) -> Rate:
    penalty, stated = read.where(name, rho), read.where(name, time_constant).subs(M_slack, 1)
    if penalty.has(Piecewise):  # the second phase
        penalty = in_case(penalty, 1)
    step = arm(penalty, Min)
    moved = arm(penalty, Min, t if penalty.has(t) else dist) / step
    return Rate(read.bound(name), time_constant, arm(stated, Max, beta), arm(stated, Max), step, moved)


RateOf = Callable[[Statements], Rate]


def at_error(expression: Any, error: Any) -> Any:
    """With the largest distance that quadratic growth allows."""
    return expression.subs(dist, sqrt(2 * h / alpha)).subs(h, error)


def _induction(rate_of: RateOf, read: Statements) -> Goals:
    rate = rate_of(read)
    error = h if rate.moved.has(dist) else rate.bound
    following = at_error(read.bound("lemma-2").subs(R, rate.moved), error)
    yield Same(read.where("lemma-2", eta).subs(rho, eta * R), eta)
    yield Same(following, (1 - eta + rate.least * eta**2) * error)
    yield Same(rate.step.subs({rate.time_constant: rate.floor, rho_share: 1}), 1)


def factor(rate: Rate, share: Any = 1) -> Any:
    step = rate.step.subs(rho_share, share)
    return 1 - step + rate.time_constant * step**2


def promised(rate: Rate) -> Any:
    """1 − x, where the bound falls by exp(−x) a step."""
    return 1 + log(rate.bound.subs(t, t + 1) / rate.bound)


def _contraction(rate_of: RateOf, read: Statements) -> Goals:
    yield Same(factor(rate := rate_of(read)), promised(rate))


def _exponential(read: Statements) -> Goals:
    x = symbols("x", positive=True)
    slack = exp(-x) - (1 - x)
    yield from (Same(slack.subs(x, 0), 0), Same(slack.diff(x).subs(x, 0), 0), AtMost(0, slack.diff(x, 2)))


def base_case(name: str, read: Statements) -> Goals:
    first = read.bound(name).subs(t, 1)
    yield Same(first.subs(C, read.where(name, C)).subs(C_slack, 1) if first.has(C) else first, h_1)


def induction_steps(rate_of: RateOf, constant: str) -> tuple[ProofStep, ...]:
    return (
        ProofStep(f"Lemma 2 gives the factor 1 − η + {constant}η², with η ≤ 1", partial(_induction, rate_of)),
        ProofStep(f"At η = 1/(2{constant}) that factor matches the exponent", partial(_contraction, rate_of)),
    )


EXPONENTIAL = ProofStep("1 − x ≤ exp(−x)", _exponential)
BASE, MOVED = "The bound holds at t = 1", "ρ is η times the bound on the weight that must move"

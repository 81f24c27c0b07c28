"""Theorem 1, second part: under quadratic growth the start's share decays like log t / t²."""

from dataclasses import replace
from typing import Any

from sympy import Min, log

from fwtheory.claims.claim import Assumption, Claim, Sample
from fwtheory.claims.symbols import D_L, D_star, alpha, beta, h, h_1, quantity, t
from fwtheory.strategies import cases

from ..common import QUADRATIC_GROWTH, on_stored
from . import PAPER
from .theorem_1a import METHODS

alpha_used = quantity("alpha_used", "α, or 2β where α is larger", display="alpha_0")


def bound(growth: Any) -> Any:
    start_term = Min(2 * h_1 / growth, D_L**2)
    return 2 * beta * D_star**2 / (t + 1) + 8 * beta**2 / growth * (D_star**2 + start_term) * log(t) / t**2


THEOREM_1B = Claim(
    id="gw21/theorem-1b",
    title="The rate of Algorithm 1 under quadratic growth",
    source=f"{PAPER}, Theorem 1",
    group="Theorem 1",
    note="Repaired: the proof needs α ≤ 2β. A larger α is replaced by 2β, which is a valid constant too.",
    statement=h <= bound(alpha_used),
    when=t >= 2,
    where={alpha_used: Min(alpha, 2 * beta)},
    methods=METHODS,
    assumes=[QUADRATIC_GROWTH, Assumption("β > 0", beta > 0)],
    known_cases=on_stored("sharp-triangle"),
    samples=[Sample(cases(METHODS))],
)
THEOREM_1B_PRINTED = replace(
    THEOREM_1B,
    id="gw21/theorem-1b-printed",
    title="The second part of Theorem 1, as printed",
    note="False for α far above β: the proof applies a bound for t ≥ 2 at t = 1.",
    statement=h <= bound(alpha),
    where={},
    expected="violated",
    samples=(),
)
CLAIMS = (THEOREM_1B, THEOREM_1B_PRINTED)

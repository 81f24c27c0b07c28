"""Theorem 1, second part: under quadratic growth the start's share decays like log t / t²."""

from dataclasses import replace
from typing import Any

from sympy import Eq, Min, log

from fwtheory.claims.algebra import by_its_lines
from fwtheory.claims.claim import Assumption, Claim, Line
from fwtheory.claims.symbols import D_L, D_star, alpha, beta, dist, h, h_1, quantity, sum_before, t

from ..common import QUADRATIC_GROWTH, on_stored
from ..shared.properties import drawn_by
from . import PAPER, commentary
from .theorem_1a import DISTANCES, METHODS, distances, recursion

alpha_used = quantity("alpha_used", "α, or 2β where α is larger", display="alpha_0")
M = quantity("M_start", "the constant of the first part, with the start's distance for D_L", display="M")
harmonic = quantity("harmonic", "the sum of 1/(k+1) over k < t", display="Σ_k (k+1)^-1")


def bound(growth: Any) -> Any:
    start_term = Min(2 * h_1 / growth, D_L**2)
    return 2 * beta * D_star**2 / (t + 1) + 8 * beta**2 / growth * (D_star**2 + start_term) * log(t) / t**2


def _sums(growth: Any) -> dict[Any, Any]:
    return {
        **DISTANCES,
        M: 2 * beta * (D_star**2 + Min(2 * h_1 / growth, D_L**2)),
        harmonic: sum_before(1 / (t + 1)),
    }


def _proof(growth: Any, *line_a: Line) -> tuple[Line, ...]:
    return (
        recursion()[0],
        Line(dist**2 <= 2 * h / growth, "quadratic growth"),
        Line(dist**2 <= Min(2 * h_1 / growth, D_L**2), "f never rises"),
        *line_a,
        Line(distances <= 2 * M / growth * harmonic, "the sum of (a) over k < t", when=t >= 2, derived=True),
        Line(harmonic <= log(t), "the harmonic sum", when=t >= 2, derived=True),
        recursion()[1],
    )


THEOREM_1B = Claim(
    id="gw21/theorem-1b",
    title="The rate of Algorithm 1 under quadratic growth",
    commentary=commentary.THEOREM_1B,
    source=f"{PAPER}, Theorem 1",
    group="Theorem 1",
    note="Repaired: the proof needs α ≤ 2β. A larger α is replaced by 2β, which is a valid constant too.",
    statement=h <= bound(alpha_used),
    when=t >= 2,
    where={alpha_used: Min(alpha, 2 * beta), **_sums(alpha_used)},
    proof=_proof(
        alpha_used,
        Line(h <= M / (t + 1), "(a), for k ≥ 2: the first part", when=t >= 2, derived=True),
        Line(dist**2 <= M / alpha_used, "(a), for k = 1: the repair α ≤ 2β", when=Eq(t, 1), derived=True),
    ),
    algebra=(by_its_lines("theorem-1b", "The lines give the second bound"),),
    methods=METHODS,
    assumes=[QUADRATIC_GROWTH, Assumption("β > 0", beta > 0)],
    known_cases=on_stored("sharp-triangle"),
    samples=drawn_by("gw21.test_theorem_1b:test_theorem_1b"),
)
THEOREM_1B_PRINTED = replace(
    THEOREM_1B,
    id="gw21/theorem-1b-printed",
    title="The second part of Theorem 1, as printed",
    note="False for α far above β: the proof applies a bound for t ≥ 2 at t = 1.",
    statement=h <= bound(alpha),
    where=_sums(alpha),
    proof=_proof(alpha, Line(h <= M / (t + 1), "(a): the first part, for every k from 1 on")),
    expected="violated",
    samples=drawn_by("gw21.test_theorem_1b:test_as_printed"),
)
CLAIMS = (THEOREM_1B, THEOREM_1B_PRINTED)

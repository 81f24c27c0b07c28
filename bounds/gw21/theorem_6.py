"""Theorem 6: the linear rate of Algorithm 2 with an adaptive ρ."""

from dataclasses import replace
from typing import Any

from sympy import Min, Rational, exp, log, sqrt

from fwtheory.claims.claim import Claim, Free, Line
from fwtheory.claims.symbols import d, dist, eta, h, h_1, h_next, mu, mu_face, quantity, rho, t

from ..common import (
    ALGORITHM_2,
    GROWTH,
    NO_RISE,
    QUADRATIC_GROWTH,
    START_NOT_OPTIMAL,
    exponent_share,
    on_stored,
    share_line,
)
from ..shared.inputs import SEARCHED, searched
from ..shared.properties import drawn_by
from . import PAPER, commentary
from .lemma_2 import R
from .linear_rates import algebra_of, by_lemma_2, rho_share, until_optimal
from .mass_shift import shift_line
from .theorem_3 import least_m

M = quantity("M_ideal", "the time constant of the rate", display="M^*")
BOUND = h_1 * exp(-3 * (t - 1) / (16 * M))
_OF_THE_SEARCH = (
    "the search tries a ρ that is small enough",
    "the search tries a ρ that is large enough",
    "in the search, the progress of a step",
    "the weights add up to 1",
)


def _parameters(conditioning: Any) -> dict[Any, Any]:
    return {
        M: least_m(conditioning),
        rho: rho_share * Min(sqrt(d) * conditioning * dist, 1) / (2 * M),
        R: Min(sqrt(d) * conditioning * dist, 1),
        eta: rho_share / (2 * M),
        **SEARCHED,
        rho_share: Free(default=1, least=Rational(1, 2), most=1),
    }


def _proof(conditioning: Any) -> tuple[Line, ...]:
    by_search = share_line(
        3 * h / (16 * M), h - h_next, "the search tries a ρ in [ρ*/2, ρ*] too", searched > 0
    )
    lines = until_optimal(
        shift_line(conditioning),
        by_lemma_2(searched <= 0),
        GROWTH,
        by_search._replace(uses=_OF_THE_SEARCH),
        share_line(3 * h / (16 * M), h - h_next, "(a) to (c): η is in [1/(4M*), 1/(2M*)]", derived=True),
    )
    return *lines, NO_RISE


THEOREM_6 = Claim(
    id="gw21/theorem-6",
    title="The linear rate of Algorithm 2 with an adaptive ρ",
    commentary=commentary.THEOREM_6,
    source=f"{PAPER}, Theorem 6",
    group="Theorem 6",
    note="Repaired: μ is that of the whole polytope. Checked for ρ in [ρ*/2, ρ*], and for the best of "
    "ρ = 1, ½, ¼, … at each step. Tightness compares exponents.",
    statement=h <= BOUND,
    methods=ALGORITHM_2,
    assumes=[START_NOT_OPTIMAL, QUADRATIC_GROWTH],
    where=_parameters(mu),
    proof=_proof(mu),
    algebra=algebra_of("theorem-6"),
    allows_search=True,
    tightness=exponent_share(BOUND, h_1),
    horizon=16 * M * log(10) / 3 + 1,
    milestones={"the bound fell tenfold": h_1 >= 10 * BOUND},
    axes="semi-log",
    known_cases=on_stored("pentagon-200", "square-stall"),
    samples=drawn_by("gw21.test_theorem_6:test_theorem_6"),
)
THEOREM_6_PRINTED = replace(
    THEOREM_6,
    id="gw21/theorem-6-printed",
    title="Theorem 6, as printed",
    note="False with the μ of the optimal face: the method may never move.",
    where=_parameters(mu_face),
    proof=_proof(mu_face),
    allows_search=False,
    expected="violated",
    milestones={},
    known_cases=on_stored("pentagon-200"),
    samples=drawn_by("gw21.test_theorem_6:test_as_printed"),
)
CLAIMS = (THEOREM_6, THEOREM_6_PRINTED)

"""Theorem 6: the linear rate of Algorithm 2 with an adaptive ρ."""

from dataclasses import replace
from typing import Any

from hypothesis import strategies as st
from sympy import Min, exp, log, sqrt

from fwtheory.claims.case import Case
from fwtheory.claims.claim import Claim, Free, Sample
from fwtheory.claims.symbols import d, dist, h, h_1, mu, mu_face, quantity, rho, t
from fwtheory.exact.arrays import HALF, ONE
from fwtheory.strategies.runs import unit_fractions

from ..common import ALGORITHM_2, QUADRATIC_GROWTH, START_NOT_OPTIMAL, on_stored
from . import PAPER
from .linear_rates import exponent_share, linear_rate_samples
from .theorem_3 import M, least_m

rho_share = quantity("rho_share", "ρ_t as a share of the ideal ρ*")
BOUND = h_1 * exp(-3 * (t - 1) / (16 * M))
_CHOICES_OF_RHO = st.one_of(
    st.just({"search": ONE}), unit_fractions().map(lambda position: {"rho_share": (1 + position) / 2})
)


def _parameters(conditioning: Any) -> dict[Any, Any]:
    return {
        M: least_m(conditioning),
        rho: rho_share * Min(sqrt(d) * conditioning * dist, 1) / (2 * M),
        rho_share: Free(default=1, least=HALF, most=1),
    }


def _with_choice(case: Case, choice: dict[str, Any]) -> Case:
    return replace(case, inputs=choice)


THEOREM_6 = Claim(
    id="gw21/theorem-6",
    title="The linear rate of Algorithm 2 with an adaptive ρ",
    source=f"{PAPER}, Theorem 6",
    group="Theorem 6",
    note="Repaired: μ is that of the whole polytope. Checked for ρ in [ρ*/2, ρ*], and for the best of "
    "ρ = 1, ½, ¼, … at each step. Tightness compares exponents.",
    statement=h <= BOUND,
    methods=ALGORITHM_2,
    assumes=[START_NOT_OPTIMAL, QUADRATIC_GROWTH],
    where=_parameters(mu),
    allows_search=True,
    tightness=exponent_share(BOUND, h_1),
    horizon=16 * M * log(10) / 3 + 1,
    milestones={"the bound fell tenfold": h_1 >= 10 * BOUND},
    axes="semi-log",
    known_cases=on_stored("pentagon-200"),
    samples=[
        Sample(st.builds(_with_choice, each.cases, _CHOICES_OF_RHO), each.share)
        for each in linear_rate_samples({})
    ],
)
THEOREM_6_PRINTED = replace(
    THEOREM_6,
    id="gw21/theorem-6-printed",
    title="Theorem 6, as printed",
    note="False with the μ of the optimal face: the method may never move.",
    where=_parameters(mu_face),
    allows_search=False,
    expected="violated",
    milestones={},
    samples=(),
)
CLAIMS = (THEOREM_6, THEOREM_6_PRINTED)

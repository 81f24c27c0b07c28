"""Lemma 2: one step of Algorithm 2."""

from hypothesis import strategies as st
from sympy import Max

from fwtheory.claims.claim import Claim, Free, Sample
from fwtheory.claims.symbols import D_F, beta, dist, eta, h, h_next, quantity, rho, shift
from fwtheory.settings.inputs import ANY_RHO, RHO_INPUTS
from fwtheory.strategies.runs import cases, unit_fractions

from ..common import ALGORITHM_2
from . import PAPER

R = quantity("R", "a bound on the weight that must move")
R_share = quantity("R_share", "how far R lies from its least value toward 1")
ERROR = eta**2 * beta * (2 * dist**2 + 4 * R**2 * D_F**2)

LEMMA_2 = Claim(
    id="gw21/lemma-2",
    title="One step of Algorithm 2",
    source=f"{PAPER}, Lemma 2",
    group="Lemma 2",
    note="For any ρ in [0, 1], the nearest optimum, and the decomposition that the method keeps. "
    "Tightness is the share of the last term used.",
    statement=h_next <= (1 - eta) * h + ERROR,
    methods=ALGORITHM_2,
    where={
        **ANY_RHO,
        R: R_share + (1 - R_share) * Max(shift, rho),
        eta: rho / R,
        R_share: Free(default=0, least=0, most=1),
    },
    tightness=(h_next - (1 - eta) * h) / ERROR,
    axes="semi-log",
    samples=[
        Sample(
            cases(ALGORITHM_2, steps=st.integers(1, 8), inputs={**RHO_INPUTS, "R_share": unit_fractions()})
        )
    ],
)
CLAIMS = (LEMMA_2,)

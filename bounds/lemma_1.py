"""Lemma 1: one step of Algorithm 1."""

from hypothesis import strategies as st

from fwtheory.claims.claim import Claim, Sample
from fwtheory.claims.symbols import D_star, beta, dist, eta, h, h_next
from fwtheory.strategies.runs import cases, unit_fractions

from .common import LINE_5_RULES, PAPER, cycled, ramp

METHODS = {"nep-fw": (*LINE_5_RULES, "open-loop")}
ERROR = beta * eta**2 / 2 * (dist**2 + D_star**2)

LEMMA_1 = Claim(
    id="gw21/lemma-1",
    title="One step of Algorithm 1",
    source=f"{PAPER}, Lemma 1",
    note="For any step sizes in [0, 1], with or without line 5. "
    "Tightness is the share of the last term used.",
    statement=h_next <= (1 - eta) * h + ERROR,
    methods=METHODS,
    where={eta: cycled("etas", default=lambda step: 2 / (step["t"] + 1))},
    tightness=(h_next - (1 - eta) * h) / ERROR,
    known_cases=lambda: [ramp(5, "nep-fw")],
    samples=[Sample(cases(METHODS, inputs={"etas": st.lists(unit_fractions(), min_size=1, max_size=4)}))],
)
CLAIMS = (LEMMA_1,)

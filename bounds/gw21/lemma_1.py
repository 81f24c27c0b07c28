"""Lemma 1: one step of Algorithm 1."""

from fwtheory.claims.claim import Claim, Sample
from fwtheory.claims.symbols import D_star, beta, dist, eta, h, h_next
from fwtheory.settings.inputs import ANY_ETA, STEP_SIZES, ramp
from fwtheory.strategies.runs import cases

from ..common import LINE_5_RULES
from . import PAPER

METHODS = {"nep-fw": (*LINE_5_RULES, "open-loop")}
ERROR = beta * eta**2 / 2 * (dist**2 + D_star**2)

LEMMA_1 = Claim(
    id="gw21/lemma-1",
    title="One step of Algorithm 1",
    source=f"{PAPER}, Lemma 1",
    group="Lemma 1",
    note="For any step sizes in [0, 1], with or without line 5. "
    "Tightness is the share of the last term used.",
    statement=h_next <= (1 - eta) * h + ERROR,
    methods=METHODS,
    where=ANY_ETA,
    tightness=(h_next - (1 - eta) * h) / ERROR,
    known_cases=lambda: [ramp(5, "nep-fw")],
    samples=[Sample(cases(METHODS, inputs={"etas": STEP_SIZES}))],
)
CLAIMS = (LEMMA_1,)

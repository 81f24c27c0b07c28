"""Lemma 4: one step of Algorithm 3, in expectation."""

from typing import Any

from hypothesis import strategies as st
from sympy import Min, ceiling

from fwtheory.claims.claim import Claim, Sample
from fwtheory.claims.frames import Step
from fwtheory.claims.symbols import D_K, D_star, beta, eta, quantity
from fwtheory.exact.real import enclose
from fwtheory.exact.short import round_up
from fwtheory.strategies.runs import unit_fractions

from .common import PAPER, cycled
from .expectations import EXACT_NOTE, EXPECTED_DISTANCE, EXPECTED_ERROR, NOISE_MATTERED, carried
from .noisy import ALGORITHM_3, LISTED_PROBLEMS, OWN_RUNS, G, batch, h_mean, noisy_cases, telling_cases

h_mean_next = quantity("h_mean_next", "the expected error after the step", display="Eh_t+1")
d_t = quantity("d_t", "an upper bound on the expected squared distance from x_t to the optimal set")
reach = quantity("reach", "the squared length that the step's error is charged to", display="M_t")
ERROR = beta * eta**2 * reach
STEP_SIZES = st.lists(unit_fractions().filter(bool), min_size=1, max_size=3)


def _distance_bound(step: Step) -> Any:
    """The true value rounded up, but not so near 0 that the batch would be endless."""
    return round_up(max(enclose(step["dist_mean"])[1], step["D_K_sq"] / 1000), 10)


LEMMA_4 = Claim(
    id="gw21/lemma-4",
    title="One step of Algorithm 3",
    source=f"{PAPER}, Lemma 4",
    note="For any step sizes in (0, 1], with the least batch allowed. Tightness is the share of the last "
    "term used.",
    statement=h_mean_next <= (1 - eta) * h_mean + ERROR,
    methods=ALGORITHM_3,
    assumes=[OWN_RUNS],
    where={
        **EXPECTED_ERROR,
        **EXPECTED_DISTANCE,
        h_mean_next: lambda step: step.run.step(step.t + 1)["h_mean"],
        eta: cycled("etas", default=lambda step: 2 / (step["t"] + 1)),
        d_t: _distance_bound,
        reach: Min(D_star**2 + d_t, D_K**2),
        batch: ceiling((2 * G * D_K / (beta * eta * reach)) ** 2),
    },
    tightness=(h_mean_next - (1 - eta) * h_mean) / ERROR,
    evidence_note=EXACT_NOTE,
    milestones=NOISE_MATTERED,
    observe=carried,
    known_cases=lambda: telling_cases(steps=6),
    samples=[Sample(noisy_cases(ALGORITHM_3, LISTED_PROBLEMS, st.integers(3, 6), etas=STEP_SIZES), 0.8)],
)
CLAIMS = (LEMMA_4,)

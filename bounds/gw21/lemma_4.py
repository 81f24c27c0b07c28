"""Lemma 4: one step of Algorithm 3, in expectation."""

from typing import Any

from sympy import Min, ceiling, sqrt

from fwtheory.claims.algebra import Goals, ProofStep, Same, Statements, arm, without_ceiling
from fwtheory.claims.claim import Claim
from fwtheory.claims.symbols import D_K, D_star, beta, dist, eta, h, quantity

from ..common import on_stored
from ..shared.inputs import ANY_ETA
from ..shared.properties import drawn_by
from . import PAPER
from .algorithm_3 import ALGORITHM_3, TELLING
from .settings.expectations import EXACT_NOTE, NOISE_MATTERED, Expected, distance_bound, h_mean_next
from .settings.noise import OWN_RUNS, G, batch, h_mean

d_t = quantity("d_t", "an upper bound on the expected squared distance from x_t to the optimal set")
reach = quantity("reach", "the squared length that the step's error is charged to", display="M_t")
ERROR = beta * eta**2 * reach


def least_batch(read: Statements, name: str) -> Any:
    return without_ceiling(read.where(name, batch))


def _noise_term(read: Statements) -> Goals:
    noiseless = read.bound("lemma-1").subs({h: h_mean, D_star: 0, dist**2: reach})
    yield Same(read.bound("lemma-4"), noiseless + eta * D_K * G / sqrt(least_batch(read, "lemma-4")))


def _two_ways(read: Statements) -> Goals:
    stated, error = read.where("lemma-4", reach), read.bound("lemma-1").subs(h, 0)
    yield Same(error.subs(dist**2, d_t), beta * eta**2 / 2 * arm(stated, Min, d_t))
    yield Same(arm(stated, Min, D_K), D_K**2)


_ALGEBRA = (
    ProofStep("The oracle's answer is charged to D*² + d_t as in Lemma 1, or to D_K²", _two_ways),
    ProofStep("With the least batch, the noise adds as much as Lemma 1's last term", _noise_term),
)

LEMMA_4 = Claim(
    id="gw21/lemma-4",
    title="One step of Algorithm 3",
    source=f"{PAPER}, Lemma 4",
    group="Lemma 4",
    note="For any step sizes in (0, 1], with the least batch allowed. Tightness is the share of the last "
    "term used.",
    statement=h_mean_next <= (1 - eta) * h_mean + ERROR,
    methods=ALGORITHM_3,
    any_schedule=True,
    assumes=[OWN_RUNS],
    where={
        **ANY_ETA,
        d_t: distance_bound,
        reach: Min(D_star**2 + d_t, D_K**2),
        batch: ceiling((2 * G * D_K / (beta * eta * reach)) ** 2),
    },
    tightness=(h_mean_next - (1 - eta) * h_mean) / ERROR,
    evidence_note=EXACT_NOTE,
    milestones=NOISE_MATTERED,
    setting=Expected(),
    known_cases=on_stored(*TELLING, steps=6),
    samples=drawn_by("gw21.test_lemma_4:test_lemma_4"),
    algebra=_ALGEBRA,
)
CLAIMS = (LEMMA_4,)

"""Theorem 7: the rate of Algorithm 3, and the steps of its proof that can be run."""

from dataclasses import replace

from hypothesis import strategies as st
from sympy import Eq, Max, Min, Piecewise, ceiling, log

from fwtheory.claims.claim import Claim, Sample
from fwtheory.claims.symbols import D_K, D_star, alpha, beta, t
from fwtheory.settings.expectations import EXACT_NOTE, NOISE_MATTERED, Expected, dist_mean
from fwtheory.settings.noise import (
    LISTED_PROBLEMS,
    OWN_RUNS,
    SMALL_PROBLEMS,
    G,
    batch,
    h_mean,
    noisy_cases,
)
from fwtheory.settings.sampling import RUNS_DIFFERED, SAMPLED_NOTE, SEEDS, Sampled

from ..common import QUADRATIC_GROWTH, on_stored
from . import PAPER
from .algorithm_3 import ALGORITHM_3, telling_cases

_FOR_THE_SET = (G * (t + 1) / (beta * D_K)) ** 2
_FOR_THE_OPTIMUM = (G * D_K * (t + 1) / (beta * D_star**2)) ** 2
_FOR_THE_GROWTH = (alpha * G * (t + 1) ** 2 / (8 * beta**2 * D_K)) ** 2
# A term that divides by D* = 0 is +∞.
_FINER = Piecewise((Min(_FOR_THE_OPTIMUM, _FOR_THE_GROWTH), D_star**2 > 0), (_FOR_THE_GROWTH, True))
BATCHES = {batch: ceiling(Max(_FOR_THE_SET, _FINER))}
_BOTH_METHODS = {"sfw": ("open-loop",), **ALGORITHM_3}
_SOME_STEPS = st.integers(3, 7)

THEOREM_7 = Claim(
    id="gw21/theorem-7",
    title="The rate of Algorithm 3",
    source=f"{PAPER}, Theorem 7",
    group="Theorem 7",
    note="With η_t = 2/(t+1) and the least batches allowed, over the first steps.",
    statement=h_mean <= 4 * beta * D_star**2 / (t + 1) + 32 * beta**2 / alpha * D_K**2 * log(t) / t**2,
    when=t >= 2,
    methods=ALGORITHM_3,
    assumes=[OWN_RUNS, QUADRATIC_GROWTH],
    where=BATCHES,
    evidence_note=EXACT_NOTE,
    milestones={**NOISE_MATTERED, "α exceeded 4β": alpha > 4 * beta, "D* was 0": D_star**2 <= 0},
    setting=Expected(),
    known_cases=lambda: telling_cases(steps=6),
    samples=[Sample(noisy_cases(ALGORITHM_3, LISTED_PROBLEMS, _SOME_STEPS), 0.8)],
)
THEOREM_7_LONG = replace(
    THEOREM_7,
    id="gw21/theorem-7-long",
    title="The rate of Algorithm 3, over long runs",
    note="A run ends early where the next step would take too many samples to decide.",
    evidence="statistical",
    evidence_note=SAMPLED_NOTE,
    milestones={**RUNS_DIFFERED, "the runs reached step 50": t >= 50},
    setting=Sampled(),
    known_cases=lambda: telling_cases(steps=100),
    samples=[Sample(noisy_cases(ALGORITHM_3, SMALL_PROBLEMS, st.integers(50, 150), seed=SEEDS), 0.08)],
)
SFW_RATE = replace(
    THEOREM_7,
    id="classic/sfw-rate",
    title="The rate of stochastic Frank-Wolfe",
    source=f"{PAPER}, Section 2.3 and the proof of Theorem 7",
    group="Stochastic Frank-Wolfe",
    note="The proof of Theorem 7 starts from this bound. It holds with the linear oracle too.",
    statement=h_mean <= 4 * beta * D_K**2 / (t + 1),
    methods=_BOTH_METHODS,
    assumes=[OWN_RUNS],
    where={batch: ceiling(_FOR_THE_SET)},
    milestones=NOISE_MATTERED,
    samples=[Sample(noisy_cases(_BOTH_METHODS, SMALL_PROBLEMS, _SOME_STEPS), 0.15)],
)
DISTANCE = replace(
    THEOREM_7,
    id="gw21/theorem-7-distance",
    title="The distance bound d_t in the proof of Theorem 7",
    source=f"{PAPER}, proof of Theorem 7",
    note="Repaired: from t = 2 on. The first step has a bound of its own.",
    statement=dist_mean <= 8 * beta * D_K**2 / (alpha * (t + 1)),
    milestones=NOISE_MATTERED,
    setting=Expected(most_steps=5),
    samples=[Sample(noisy_cases(ALGORITHM_3, SMALL_PROBLEMS, st.integers(2, 4)), 0.15)],
)
DISTANCE_PRINTED = replace(
    DISTANCE,
    id="gw21/theorem-7-distance-printed",
    title="The distance bound d_t in the proof of Theorem 7, as printed",
    note="False at t = 1 for α above 4β: it comes from a bound for t ≥ 2. The theorem itself stands.",
    when=None,
    expected="violated",
    milestones={},
    known_cases=on_stored("sharp-triangle"),
)
FIRST_STEP = replace(
    THEOREM_7,
    id="gw21/theorem-7-first-step",
    title="The first step of Algorithm 3",
    source=f"A repair of the proof of Theorem 7 in {PAPER}",
    note="Not in the paper. It takes the place of d₁, and so extends the proof to every α.",
    statement=h_mean <= beta * D_star**2 + 9 * beta**2 * D_K**2 / (2 * alpha),
    when=Eq(t, 2),
    milestones={},
    axes="linear",
    setting=Expected(most_steps=1),
    samples=[Sample(noisy_cases(ALGORITHM_3, SMALL_PROBLEMS, st.just(1)), 0.3)],
)
CLAIMS = (THEOREM_7, THEOREM_7_LONG, SFW_RATE, DISTANCE, DISTANCE_PRINTED, FIRST_STEP)

"""Theorem 7: the rate of Algorithm 3, and the steps of its proof that can be run."""

from dataclasses import replace
from typing import Any

from sympy import Eq, Max, Min, Piecewise, ceiling, log, sqrt, symbols

from fwtheory.claims.algebra import AtMost, Goals, ProofStep, Same, Statements, arm, outermost
from fwtheory.claims.claim import Claim
from fwtheory.claims.symbols import D_K, D_star, alpha, beta, dist, eta, t

from ..common import QUADRATIC_GROWTH, on_stored
from ..shared.properties import drawn_by
from . import PAPER, commentary
from .algorithm_3 import ALGORITHM_3, TELLING
from .lemma_3 import HARMONIC_SUM, added_term, b_max, b_sum
from .lemma_4 import d_t, least_batch, reach
from .settings.expectations import EXACT_NOTE, NOISE_MATTERED, Expected, dist_mean
from .settings.noise import (
    OWN_RUNS,
    G,
    batch,
    h_mean,
)
from .settings.sampling import RUNS_DIFFERED, SAMPLED_NOTE, Sampled

_FOR_THE_SET = (G * (t + 1) / (beta * D_K)) ** 2
_FOR_THE_OPTIMUM = (G * D_K * (t + 1) / (beta * D_star**2)) ** 2
_FOR_THE_GROWTH = (alpha * G * (t + 1) ** 2 / (8 * beta**2 * D_K)) ** 2
# A term that divides by D* = 0 is +∞.
_FINER = Piecewise((Min(_FOR_THE_OPTIMUM, _FOR_THE_GROWTH), D_star**2 > 0), (_FOR_THE_GROWTH, True))
BATCHES = {batch: ceiling(Max(_FOR_THE_SET, _FINER))}
_BOTH_METHODS = {"sfw": ("open-loop",), **ALGORITHM_3}
_WITH_THE_BATCHES = ("7", "7-long", "7-distance", "7-first-step", "5", "5-count")


def batch_terms(formula: Any) -> tuple[Any, ...]:
    """Of max{A, min{B, C}}: A, B, C, and what stands for the minimum where D* = 0."""
    finer = outermost(formula, Piecewise)
    (least, _), (without_optimum, _) = finer.args
    largest = outermost(formula, Max)
    (coarse,) = (term for term in largest.args if term != finer)
    terms = coarse, arm(least, Min, D_star), arm(least, Min, alpha), without_optimum
    return tuple(formula.xreplace({largest: term}) for term in terms)


def _asked(read: Statements, length_sq: Any) -> Any:
    """The batch that Lemma 4 asks for."""
    return least_batch(read, "lemma-4").subs({eta: 2 / (t + 1), reach: length_sq})


def _term(read: Statements, length_sq: Any) -> Any:
    return added_term(read.bound("lemma-4"), h_mean).subs(reach, length_sq)


def _coarse_rate(read: Statements) -> Goals:
    coarse = read.bound("classic/sfw-rate")
    yield Same(least_batch(read, "classic/sfw-rate"), _asked(read, D_K**2))
    yield Same(coarse, read.bound("lemma-3", 1).subs(b_max, _term(read, D_K**2)))
    yield Same(read.bound("theorem-7-distance"), 2 / alpha * coarse)


def _batch_identity(read: Statements) -> Goals:
    distance = read.bound("theorem-7-distance")
    asked = [_asked(read, length_sq) for length_sq in (D_K**2, D_star**2, distance, distance)]
    for name in _WITH_THE_BATCHES:
        yield from map(Same, batch_terms(least_batch(read, f"theorem-{name}")), asked)


def _batch_suffices(read: Statements) -> Goals:
    distance, stated = read.bound("theorem-7-distance"), least_batch(read, "theorem-7")
    yield Same(stated, _asked(read, Min(D_K**2, Max(D_star**2, distance))))
    yield AtMost(_asked(read, read.where("lemma-4", reach).subs(d_t, distance)), stated)


def _decaying(read: Statements) -> Any:
    """The part of b_k that comes from d_k, without its 1/(k+1)."""
    return _term(read, read.bound("theorem-7-distance") * (t + 1))


def _fine_rate(read: Statements) -> Goals:
    steady = read.bound("lemma-3", 1).subs(b_max, _term(read, D_star**2))
    for name in ("theorem-7", "theorem-7-long"):
        yield Same(read.bound(name), steady + read.bound("lemma-3").subs(b_sum, _decaying(read) * log(t)))


def _first_step(read: Statements) -> Goals:
    s, w = symbols("s w", positive=True)
    # h ≤ βD*²/2 + ws, at a distance s from the optimal set, where h ≥ αs²/2.
    yield AtMost(w * s, alpha * s**2 / 4 + w**2 / alpha)
    slope = beta * D_K + G / sqrt(_asked(read, D_K**2).subs(t, 1))
    oracle_error = read.bound("lemma-1").subs({eta: 1, dist: 0})
    yield Same(read.bound("theorem-7-first-step"), 2 * (oracle_error + slope**2 / alpha))


def _first_step_fits(read: Statements) -> Goals:
    allowed = _term(read, D_star**2) + _decaying(read) * log(2)
    yield AtMost(read.bound("theorem-7-first-step"), read.bound("lemma-3").subs({b_sum: allowed, t: 2}))


_ALGEBRA = (
    ProofStep("Lemmas 4 and 3 give the rate with D_K, and from it d_t", _coarse_rate),
    ProofStep("The terms of m_t are Lemma 4's batches for D_K², D*² and d_t", _batch_identity),
    ProofStep("So m_t as a whole is at least what Lemma 4 asks", _batch_suffices, only_tested=True),
    ProofStep("Lemmas 4 and 3, with that d_t, give the bound", _fine_rate),
    HARMONIC_SUM,
    ProofStep("The first step's own bound follows from quadratic growth", _first_step),
    ProofStep("It fits within the slack log 2 − ½ of the harmonic sum", _first_step_fits),
)

THEOREM_7 = Claim(
    id="gw21/theorem-7",
    title="The rate of Algorithm 3",
    commentary=commentary.THEOREM_7,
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
    known_cases=on_stored(*TELLING, steps=6),
    samples=drawn_by("gw21.test_theorem_7:test_theorem_7"),
    algebra=_ALGEBRA,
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
    known_cases=on_stored(*TELLING, steps=100),
    samples=drawn_by("gw21.test_theorem_7:test_long_runs"),
)
SFW_RATE = replace(
    THEOREM_7,
    id="classic/sfw-rate",
    title="The rate of stochastic Frank-Wolfe",
    commentary=None,
    source=f"{PAPER}, Section 2.3 and the proof of Theorem 7",
    group="Stochastic Frank-Wolfe",
    algebra=(),
    note="The proof of Theorem 7 starts from this bound. It holds with the linear oracle too.",
    statement=h_mean <= 4 * beta * D_K**2 / (t + 1),
    methods=_BOTH_METHODS,
    assumes=[OWN_RUNS],
    where={batch: ceiling(_FOR_THE_SET)},
    milestones=NOISE_MATTERED,
    samples=drawn_by("gw21.test_theorem_7:test_sfw_rate"),
)
DISTANCE = replace(
    THEOREM_7,
    id="gw21/theorem-7-distance",
    title="The distance bound d_t in the proof of Theorem 7",
    commentary=commentary.THEOREM_7_DISTANCE,
    source=f"{PAPER}, proof of Theorem 7",
    note="Repaired: from t = 2 on. The first step has a bound of its own.",
    statement=dist_mean <= 8 * beta * D_K**2 / (alpha * (t + 1)),
    milestones=NOISE_MATTERED,
    setting=Expected(most_steps=5),
    samples=drawn_by("gw21.test_theorem_7:test_distance"),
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
    samples=drawn_by("gw21.test_theorem_7:test_distance_as_printed"),
)
FIRST_STEP = replace(
    THEOREM_7,
    id="gw21/theorem-7-first-step",
    title="The first step of Algorithm 3",
    commentary=None,
    source=f"A repair of the proof of Theorem 7 in {PAPER}",
    note="Not in the paper. It takes the place of d₁, and so extends the proof to every α.",
    statement=h_mean <= beta * D_star**2 + 9 * beta**2 * D_K**2 / (2 * alpha),
    when=Eq(t, 2),
    milestones={},
    axes="linear",
    setting=Expected(most_steps=1),
    samples=drawn_by("gw21.test_theorem_7:test_first_step"),
)
CLAIMS = (THEOREM_7, THEOREM_7_LONG, SFW_RATE, DISTANCE, DISTANCE_PRINTED, FIRST_STEP)

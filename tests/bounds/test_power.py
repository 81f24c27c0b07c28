"""Each check refutes a broken method or a falsified statement."""

from dataclasses import replace

import pytest
from sympy import Eq, Lt, Rational, sqrt

from fwtheory.bounds.gw21 import lemma_2, lemma_3, observation_1, theorem_2, theorem_3, theorem_4a, theorem_4b
from fwtheory.bounds.gw21.settings.game import game
from fwtheory.claims.case import Case
from fwtheory.claims.catalogue import catalogue, find_claim
from fwtheory.claims.symbols import (
    D_K,
    D_L,
    D_star,
    beta,
    d,
    delta_inv,
    dim_F,
    dist,
    eta,
    gap,
    h,
    h_next,
    mu,
    shift,
    t,
)
from fwtheory.methods.adapter import Adapter
from fwtheory.methods.base import Method
from fwtheory.methods.corrective import nep_fully_corrective, nep_model_corrective
from fwtheory.methods.frank_wolfe import frank_wolfe, nep_frank_wolfe
from fwtheory.methods.penalties import no_penalty
from fwtheory.methods.rules import open_loop
from fwtheory.verification import verify_claim

ALMOST = Rational(99, 100)


def tuned(run, **changes):
    """`run`, with some of its tuning replaced by functions of that tuning."""

    def broken(oracles):
        changed = {name: change(oracles.tuning) for name, change in changes.items()}
        return Adapter(run).call(oracles._replace(tuning=replace(oracles.tuning, **changed)).by_name())

    return broken


ignores_the_penalty = frank_wolfe
halves_the_penalty = tuned(nep_frank_wolfe, beta=lambda tuning: tuning.beta / 2)
skips_line_5 = tuned(nep_frank_wolfe, rule=lambda _: open_loop)
creeps = tuned(nep_frank_wolfe, rule=lambda _: lambda segment: segment.eta / 100)
never_corrects = tuned(nep_fully_corrective, inner_solver=lambda _: lambda f, hull, weights: weights)
corrects_without_penalty = tuned(nep_fully_corrective, penalty=lambda _: no_penalty)
overdamped = tuned(nep_model_corrective, beta=lambda tuning: 1000 * tuning.beta)

BROKEN_METHODS = [
    ("algorithm-1", halves_the_penalty),
    ("algorithm-1", skips_line_5),
    ("algorithm-2", corrects_without_penalty),
    ("algorithm-2", never_corrects),
    ("lemma-1", ignores_the_penalty),
    ("theorem-1a", creeps),
    ("theorem-1b", creeps),
    ("theorem-2-escape", creeps),
    ("lemma-2", never_corrects),
    ("theorem-3", overdamped),
    ("theorem-4a", overdamped),
    ("theorem-4b", overdamped),
    ("theorem-6", overdamped),
    ("fw-rate", creeps),
]
FALSIFIED = [
    ("lemma-1", h_next <= (1 - eta) * h + ALMOST * beta * eta**2 / 2 * (dist**2 + D_star**2)),
    ("lemma-1", h_next <= (1 - eta) * h + beta * eta**2 / 2 * dist**2),
    ("theorem-1a", h <= Rational(74, 100) * 2 * beta * (D_star**2 + D_L**2) / (t + 1)),
    ("lemma-2", h_next <= (1 - eta) * h + lemma_2.ERROR / 100),
    ("lemma-3", lemma_3.a <= ALMOST * lemma_3.b_sum / t**2),
    ("mass-shift", shift <= ALMOST * sqrt(d) * mu * dist),
    ("mass-shift-strict", shift <= delta_inv * h),
    ("fw-rate", h <= beta * D_K**2 / (t + 1) ** 2),
    ("gap-certificate", h <= ALMOST * gap),
    ("cube-d-star", Eq(D_star**2, dim_F)),
]


def refutes(claim, run=None):
    method = run and Method("broken", "", (), run)
    # Shrinking is tested elsewhere, and would take most of the time here.
    return verify_claim(claim, examples=250, method=method, shrink=False).verdict == "violated"


@pytest.mark.parametrize(("name", "run"), BROKEN_METHODS)
def test_a_broken_method_is_refuted(name, run):
    assert refutes(find_claim(name), run)


@pytest.mark.parametrize(("name", "statement"), FALSIFIED, ids=str)
def test_a_falsified_statement_is_refuted(name, statement):
    assert refutes(replace(find_claim(name), statement=statement))


@pytest.mark.parametrize("symbol", ["gamma", "z_weight", "optimum_weight"])
def test_a_wrong_construction_is_refuted(symbol):
    claim, symbol = observation_1.OBSERVATION_1, getattr(observation_1, symbol)
    assert refutes(replace(claim, where={**claim.where, symbol: ALMOST * claim.where[symbol]}))


@pytest.mark.parametrize(
    ("claim", "constant"),
    [
        (theorem_3.THEOREM_3, theorem_3.M),
        (theorem_4a.THEOREM_4A, theorem_4a.M_1),
        (theorem_4b.THEOREM_4B, theorem_4b.M_2),
    ],
)
def test_too_small_a_time_constant_is_refuted(claim, constant):
    assert refutes(replace(claim, where={**claim.where, constant: claim.where[constant] / 100}))


def test_the_lower_bound_fails_for_a_nep_oracle_and_for_a_larger_constant():
    small = replace(theorem_2.THEOREM_2, known_cases=lambda: [Case(game(902, 1), steps=29)], samples=())
    assert not refutes(small)
    assert refutes(small, nep_frank_wolfe)
    assert refutes(replace(small, statement=h >= Rational(26, 100)))


def test_the_lower_bound_without_its_game_applies_to_no_other_problem():
    bare = replace(theorem_2.THEOREM_2, assumes=(), known_cases=None, samples=())
    assert verify_claim(bare, examples=5).verdict == "not-applicable"


@pytest.mark.parametrize(
    "claim", [c for c in catalogue().values() if c.expected == "holds"], ids=lambda c: c.id
)
def test_the_opposite_of_every_claim_is_refuted(claim):
    relation = claim.relations[0]
    opposite = Lt(*relation.args, evaluate=False) if isinstance(relation, Eq) else relation.negated
    assert refutes(replace(claim, statement=opposite))

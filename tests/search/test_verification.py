"""What `verify` finds with no stored case and no set-up."""

from dataclasses import replace

import pytest
from sympy import Rational, exp

from fwtheory import Claim, Free, Sample, replay
from fwtheory.bounds.common import on_stored
from fwtheory.claims.catalogue import find_claim
from fwtheory.claims.conjecture import conjecture_claim
from fwtheory.search.corpus import was_hunted
from fwtheory.strategies import cases, hypercubes, problems
from fwtheory.symbols import D_K, beta, d, h, h_1, quantity, t
from fwtheory.verification import verify_claim, verify_with_exhibits

FW = {"fw": ("open-loop",)}
ON_CUBES = [Sample(cases(FW, problems(hypercubes(max_dim=3))))]
c = quantity("c", "a constant")


def rate(constant, **fields):
    statement = h <= constant * beta * D_K**2 / (t + 1)
    return Claim(**{"id": "mine", "statement": statement, "methods": FW, "when": t >= 2} | fields)


@pytest.mark.parametrize("name", ["theorem-1b", "theorem-3", "theorem-4b", "theorem-6", "mass-shift"])
def test_a_printed_theorem_falls_in_a_users_own_typing(name):
    bare = {"samples": (), "known_cases": None, "tightness": "ratio", "proof": (), "expected": "holds"}
    claim = replace(find_claim(f"{name}-printed"), id="mine", **bare)
    result = verify_claim(claim, shrink=False)
    assert result.verdict == "violated" and result.trials > 0
    assert replay(result.witness, claim=claim)[0].verdict == "violated"


@pytest.mark.parametrize("name", ["theorem-5-count", "theorem-7-distance", "cube-d-star"])
def test_an_erratum_beyond_the_search_in_floats_is_found_afresh(name):
    assert verify_claim(find_claim(f"{name}-printed")).found_afresh is True


def test_an_erratum_says_whether_it_was_found_afresh():
    erratum = find_claim("mass-shift-printed")
    assert verify_claim(erratum).found_afresh is True
    stored_only = verify_claim(replace(find_claim("theorem-6-printed"), samples=ON_CUBES), examples=5)
    assert (stored_only.verdict, stored_only.found_afresh) == ("violated", False)


def test_a_constant_that_is_too_small_at_the_second_step_gets_a_small_witness():
    witness = verify_claim(rate(Rational(7, 5))).witness
    assert witness["violation"]["step"] == 2 and len(witness["problem"]["set"]["vertices"]) <= 3


def test_a_linear_rate_that_is_too_fast_falls_without_a_measure_of_its_own():
    claim = Claim(id="mine", statement=h <= h_1 * exp(-(t - 1) / 1000), methods={"fw": ("line-search",)})
    assert verify_claim(claim, examples=25, shrink=False).verdict == "violated"


def test_some_runs_of_a_rate_reach_the_thousandth_step():
    late = rate(2, samples=ON_CUBES, statement=h <= 2 * beta * D_K**2 / (t + (t / 400) ** 60))
    assert verify_claim(late, examples=25, shrink=False).witness["violation"]["step"] > 400


@pytest.mark.parametrize("samples", [(), ON_CUBES])
def test_a_free_parameter_is_drawn_at_both_ends(samples):
    for statement in (c > 0, c < 2):
        claim = rate(1, statement=statement, where={c: Free(1, 0, 2)}, samples=samples)
        assert verify_claim(claim, examples=50).witness["inputs"]["c"] in (0, 2)


def test_a_free_parameter_is_tried_at_its_ends_on_known_cases_too():
    claim = rate(c, where={c: Free(2, 0, 2)}, statement=c > 0, known_cases=on_stored("gentle-slope"))
    result = verify_claim(claim, examples=1)
    assert result.witness["inputs"] == {"c": 0} and result.trials == 0


def test_the_corpus_is_replayed_and_spares_the_search_only_for_the_statement_hunted():
    hunted = find_claim("theorem-1a")
    changed = replace(hunted, statement=hunted.plotted.lhs <= hunted.plotted.rhs * Rational(7, 10), proof=())
    assert was_hunted(hunted) and not was_hunted(changed)
    result = verify_claim(replace(changed, known_cases=None), examples=1)
    assert result.verdict == "violated" and result.trials == 0


def test_a_true_rate_gets_a_proof():
    assert "proved for every t" in verify_claim(rate(2), examples=2).message


@pytest.mark.parametrize(
    ("method", "rule", "conjecture", "condition"),
    [
        ("fw", "open-loop", "best_gap <= C_f/(t+1)", "t >= 3"),
        ("away-fw", "line-search", "h_next <= (1 - sigma*width**2/(beta*D_K**2))*h", "sigma > 0"),
        ("pairwise-fw", "line-search", "n_good >= (t-1)/2", "h > 0"),
        ("pairwise-fw", "short", "pair_gap <= 3*gap", "n_active >= 2"),
        ("fw", "short", "norm(x_next - x_star) <= norm(x - x_star)", "dot(grad, x - v) > 0"),
        ("fw", "line-search", "gap_next <= gap*(nonzeros + n_vertices)*step", "r_inner > 0"),
    ],
)
def test_the_search_in_floats_covers_the_fields_names(method, rule, conjecture, condition):
    result = verify_claim(conjecture_claim(conjecture, condition, method, rule), shrink=False)
    assert result.verdict == "violated" and result.instances == 1 and result.trials > 0


@pytest.mark.parametrize("confinement", [{"samples": ON_CUBES}, {"sets": "hypercube"}])
def test_the_search_stays_within_a_claims_own_problems(confinement):
    claim = Claim(id="mine", statement=d >= D_K**2, methods=FW)
    assert verify_claim(claim, examples=10).verdict == "violated"
    result = verify_claim(replace(claim, **confinement), examples=10)
    assert result.verdict == "holds" and list(result.coverage["family"]) == ["hypercube"]


def test_a_seed_repeats():
    first, again, other = (
        verify_claim(rate(2, when=(t >= 13, t < 20)), examples=4, seed=seed) for seed in (1, 1, 2)
    )
    assert first == again != other


def test_a_crash_is_undecided_and_says_whose_fault_it_is(monkeypatch):
    result, _ = verify_with_exhibits(rate(c, where={c: lambda step: 1 // 0}), examples=1, seed=0)
    assert result.verdict == "undecided" and "test_verification.py" in result.message
    monkeypatch.setattr("fwtheory.search.examiner.judge", None)
    result, _ = verify_with_exhibits(rate(2), examples=1, seed=0)
    assert result.verdict == "undecided" and "The fault is fwtheory's" in result.message

"""The stochastic claims pass the reference, fail what is wrong, and never pass what they could not test."""

import json
from dataclasses import replace

import pytest
from flint import fmpq
from sympy import Rational

from fwtheory.bounds.common import stored
from fwtheory.bounds.gw21.lemma_4 import ERROR, h_mean_next
from fwtheory.bounds.gw21.settings.noise import h_mean
from fwtheory.bounds.gw21.stochastic.noise import Noise
from fwtheory.checking.verdicts import result_of
from fwtheory.claims.case import Case
from fwtheory.claims.catalogue import catalogue, find_claim
from fwtheory.claims.frames import Run
from fwtheory.claims.judge import judge
from fwtheory.claims.symbols import eta
from fwtheory.claims.witness import case_of
from fwtheory.formats.problem import parse_problem
from fwtheory.methods.adapter import Adapter
from fwtheory.methods.base import Iterate, Method
from fwtheory.methods.stochastic import nep_stochastic_frank_wolfe, stochastic_frank_wolfe
from fwtheory.verification import verify_claim

STOCHASTIC = [c for c in catalogue().values() if "nep-sfw" in c.methods and c.expected == "holds"]
EXPECTATIONS = ["lemma-4", "theorem-7", "theorem-7-long", "theorem-5", "sfw-rate", "theorem-7-distance"]


def refutes(claim, run=None):
    method = run and Method("broken", "", (), run)
    return verify_claim(claim, method=method, shrink=False).verdict == "violated"


def results_on(problem, steps):
    return [result_of(Run(claim, Case(problem, steps=steps))) for claim in STOCHASTIC]


def tuned(**changes):

    def broken(oracles):
        changed = {name: change(oracles.tuning) for name, change in changes.items()}
        return Adapter(nep_stochastic_frank_wolfe).call(
            oracles._replace(tuning=replace(oracles.tuning, **changed)).by_name()
        )

    return broken


@pytest.mark.parametrize("claim", STOCHASTIC, ids=lambda claim: claim.id)
def test_it_holds_on_few_examples(claim):
    assert verify_claim(claim, examples=5, seed=7).verdict == "holds"


@pytest.mark.parametrize("name", [*EXPECTATIONS, "theorem-7-first-step"])
def test_a_biased_oracle_is_caught(name, monkeypatch):
    # Half of the hits come as misses. Every stochastic gradient is still within G.
    fair = Noise.share
    monkeypatch.setattr(Noise, "share", lambda noise, hits, size: fair(noise, hits / min(size, 2), size))
    assert refutes(find_claim(name))


@pytest.mark.parametrize(
    ("name", "run"),
    [
        ("algorithm-3", stochastic_frank_wolfe),
        ("algorithm-3", tuned(beta=lambda tuning: tuning.beta / 2)),
        ("algorithm-3", tuned(batch_size=lambda _: lambda t: 2)),
        *((name, tuned(batch_size=lambda _: lambda t: 1)) for name in EXPECTATIONS),
        *(
            (name, tuned(batch_size=lambda tuning: lambda t: 10 * tuning.batch_size(t)))
            for name in ("theorem-5", "theorem-5-count")
        ),
    ],
)
def test_a_broken_method_is_refuted(name, run):
    assert refutes(find_claim(name), run)


def test_a_smaller_error_term_in_lemma_4_is_refuted():
    assert refutes(replace(find_claim("lemma-4"), statement=h_mean_next <= (1 - eta) * h_mean + ERROR / 5))


def constant_bound(value):
    claim = replace(find_claim("theorem-7-long"), statement=h_mean <= value)
    return claim, Case(stored("square-two-phases"), steps=1, inputs={"seed": fmpq(3)})


def test_a_sampled_bound_is_undecided_near_the_true_mean_and_decided_on_either_side():
    _, case = constant_bound(1)
    true = Rational(judge(Run(find_claim("theorem-7"), case)).curve[0][1])
    verdicts = [
        judge(Run(*constant_bound(true * share))).verdict for share in (Rational(2, 3), 1, Rational(3, 2))
    ]
    assert verdicts == ["violated", "undecided", "holds"]


@pytest.mark.parametrize("name", ["theorem-7", "theorem-7-long"])
def test_a_witness_replays_to_the_same_numbers(name):
    claim = find_claim(name)
    claim = replace(claim, statement=h_mean <= claim.statement.rhs / 200, known_cases=None)
    witness = json.loads(json.dumps(verify_claim(claim, shrink=False).witness))
    assert "jumps" in witness["inputs"]
    assert result_of(Run(claim, case_of(witness, "witness"))).witness["violation"] == witness["violation"]


@pytest.mark.parametrize("name", ["cube-plane", "pentagon-200", "simplex-edge"])
def test_the_default_noise_decides_every_claim(name):
    results = results_on(stored(name), steps=10)
    assert {result.verdict for result in results} == {"holds"}


@pytest.mark.parametrize("method", ["sfw", "nep-sfw"])
def test_the_command_runs_either_method(cli, problems, method):
    finished = cli("check", problems / "square-two-phases.json", "--method", method, "--steps", 8, "--json")
    verdicts = {result["claim"]: result["verdict"] for result in finished.json["results"]}
    assert finished.status == 0
    assert verdicts["classic/sfw-rate"] == "holds"
    assert verdicts["gw21/theorem-7"] == ("holds" if method == "nep-sfw" else "not-applicable")


@pytest.mark.parametrize("scale", ["1e-9", "1e9", "1e200"])
@pytest.mark.parametrize("slope", ["1e-7", "1", "1e7"])
def test_extreme_problems_are_checked_or_set_aside_but_never_undecided(scale, slope):
    problem = {"set": {"vertices": [[0], [scale]]}, "objective": {"Q": [[1]], "c": [slope]}, "start": [scale]}
    results = {r.claim: r.verdict for r in results_on(parse_problem(problem, ""), steps=4)}
    assert set(results.values()) <= {"holds", "not-applicable"}
    assert results["gw21/theorem-7"] == "holds"


@pytest.mark.parametrize("claim", STOCHASTIC, ids=lambda claim: claim.id)
def test_a_recorded_trace_is_not_passed(claim):
    problem = stored("square-two-phases")
    outcome = judge(Run(claim, Case(problem), iterates=[Iterate(problem.start)] * 5))
    assert outcome.verdict == "not-applicable"


@pytest.mark.parametrize(
    "inputs",
    [
        {"jumps": []},
        {"jumps": fmpq(1)},
        {"jumps": [[fmpq(1)]]},
        {"jumps": [[fmpq(1), fmpq(1)], [fmpq(1)]]},
        {"chance": fmpq(0)},
        {"chance": [fmpq(1, 2)]},
    ],
    ids=str,
)
def test_malformed_noise_is_named(inputs):
    outcome = judge(Run(find_claim("theorem-7"), Case(stored("square-two-phases"), inputs=inputs)))
    assert outcome.verdict == "not-applicable"
    assert next(iter(inputs)) in outcome.reason

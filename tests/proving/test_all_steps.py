"""Proofs for every t, found without lines, and what `replay` makes of changed ones."""

import copy
import importlib.util
import inspect
import json
from types import SimpleNamespace

import pytest
import z3
from flint import fmpq

from fwtheory import Claim, prove, replay
from fwtheory.claims.conjecture import conjecture_claim
from fwtheory.methods.registry import method_name
from fwtheory.proving import deciding_all
from fwtheory.proving.checker.coverage import Player
from fwtheory.proving.checker.established import Rejected
from fwtheory.proving.checker.generic.in_t import Varies, evaluated, fitted, step_from
from fwtheory.proving.checker.terms import OutsideModel
from fwtheory.proving.inducting import search
from fwtheory.runtime.errors import InputError, Undecided
from fwtheory.symbols import D_K, beta, h, quantity, t
from tests.proving import looping_methods, own_methods

RATE = "h <= 2*beta*D_K**2/(t+1)"


def proof_of(method, statement, assume="t >= 2", rule=None):
    claim = conjecture_claim(statement, assume, method_name(method), rule)
    [(name, [rule])] = claim.methods.items()
    return search.prove(claim, Player(name, rule)).proof


@pytest.mark.parametrize(
    ("method", "rule", "statement"),
    [
        ("fw", "line-search", "h <= 2*beta*D_K**2/(t+2)"),
        ("fw", "4/(t+3)", "h <= 8*beta*D_K**2/(t+2)"),
        ("fw", "1/t", "h_next <= beta*D_K**2*(1 + log(t))/(2*t)"),
        ("fw", "short", "h <= before(h) <= h_1"),
        ("fw", None, "best_gap <= 27/4*beta*D_K**2/(t+1)"),
        ("fw", None, "gap <= 3*beta*D_K**2/sqrt(t)"),
        ("fw", None, "h_next <= (1 - eta)*h + beta*eta**2*D_K**2/2"),
        ("nep-fw", None, "h <= 2*beta*(D_star**2 + D_L**2)/(t+1)"),
        (own_methods.heavy_ball, None, RATE),
        (own_methods.heavy_ball, None, "dot(g, v - x) <= 0"),
        (own_methods.in_place, None, RATE),
        (own_methods.own_steps, None, RATE),
        (own_methods.gradient_carried_over, None, RATE),
        (looping_methods.weighted_momentum, None, RATE),
        (looping_methods.with_a_helper, None, "h <= 4*beta*D_K**2/(t+1)"),
    ],
)
def test_it_is_proved_and_replays(method, rule, statement):
    result = prove(method=method, rule=rule, conjecture=statement, assume="t >= 2", all_steps=True, steps=1)
    assert (result.verdict, result.evidence, result.rests_on) == ("holds", "proof", [])
    saved = json.loads(json.dumps(result.certificate))
    assert replay(saved, method=None if isinstance(method, str) else method)[0].evidence == "proof"


@pytest.mark.parametrize(
    ("method", "rule", "statement"),
    [
        ("fw", None, "h <= 4000*beta*D_K**2/(t+1)**2"),
        ("fw", None, "h <= 2*beta*D_K**2/(t+1) - beta*D_K**2/5000"),
        ("fw", None, "h <= 1.49*beta*D_K**2/(t+1)"),
        ("fw", None, "h_next <= h"),
        ("fw", None, "h < 2*beta*D_K**2/(t+1)"),
        ("fw", None, "h <= 2*D_K**2/(t+1)"),
        ("fw", "max(2/(t+1), 1/400)", RATE),
        ("fw", "1/t**2", "h <= 100*beta*D_K**2/(t+1)"),
        ("nep-fw", None, "h <= 50*beta*D_star**2/(t+1)"),
    ],
)
def test_a_false_statement_is_not_proved(method, rule, statement):
    with pytest.raises((Undecided, OutsideModel)):
        proof_of(method, statement, rule=rule)


@pytest.mark.parametrize("name", [name for name in dir(looping_methods) if name.startswith("late_")])
def test_a_method_that_changes_late_is_not_proved(name):
    method = getattr(looping_methods, name)
    assert prove(method=method, conjecture=RATE, assume="t >= 2", steps=3).verdict == "holds"
    with pytest.raises(OutsideModel, match=r"looping_methods.py, line \d+: the method"):
        proof_of(method, RATE)


@pytest.mark.parametrize(
    ("method", "statement"), [(looping_methods.late_branch, RATE), ("fw", "h <= 20*beta*D_K**2/(t+1)**2")]
)
def test_a_late_failure_gets_a_witness(method, statement):
    result = prove(method=method, conjecture=statement, assume="t >= 2", all_steps=True, steps=2)
    assert result.verdict == "violated"
    assert result.witness["violation"]["step"] > 30


def test_a_file_that_changed_after_its_import_is_not_read(tmp_path):
    file = tmp_path / "changed.py"
    file.write_text(text := inspect.getsource(looping_methods), encoding="utf-8")
    spec = importlib.util.spec_from_file_location("changed", file)
    spec.loader.exec_module(module := importlib.util.module_from_spec(spec))
    file.write_text(text.replace("eta(t) if t < 300", "eta(t) if t > 0"), encoding="utf-8")
    with pytest.raises(OutsideModel, match="no source file that matches"):
        proof_of(module.late_branch, RATE)


def test_conditions_that_no_step_meets_prove_nothing():
    with pytest.raises(Rejected, match="no step"):
        proof_of("fw", RATE, ["t >= 5", "t <= 4"])


def test_the_declared_sign_of_a_variable_is_not_taken_on_trust():
    def falling(start, grad, lmo, eta):
        x, k = start, 0
        while True:
            yield {"x": x, "left": (500 - k) * (x - start).dot(x - start)}
            k += 1
            x = x + eta(k) * (lmo(grad(x)) - x)

    left = quantity("left", "declared not to be negative")
    bounded = h <= 2 * beta * D_K**2 / (t + 1) + beta * left
    claim = Claim(id="sign", methods={falling: ["open-loop"]}, statement=bounded, when=t >= 2)
    with pytest.raises(Undecided):
        search.prove(claim, Player(method_name(falling), "open-loop"))


@pytest.fixture(scope="module")
def three_halves():
    return prove("classic/fw-rate-sharp", all_steps=True)


def test_the_sharp_rate_needs_a_potential_and_reads_as_an_induction(three_halves):
    [account] = three_halves.account
    parts = [passage["part"] for passage in account["passages"]]
    assert list(dict.fromkeys(parts)) == ["invariant", "base", "step", "conclusion"]
    assert "variance" in account["passages"][0]["formulas"][0]["text"]


@pytest.fixture(scope="module")
def certificate():
    return prove(method="fw", conjecture=RATE, assume="t >= 2", all_steps=True).certificate


def _first_multiplier(entry, value):
    entry["multipliers"][next(iter(entry["multipliers"]))] = value


CHANGES = {
    "statement": lambda saved, proof: saved.update(conjecture="h <= 1.9*beta*D_K**2/(t+1)"),
    "assumption": lambda saved, proof: saved.update(assume=[]),
    "rule": lambda saved, proof: saved.update(rule="1/t"),
    "method": lambda saved, proof: saved.update(method="nep-fw"),
    "weaker invariant": lambda saved, proof: proof["invariants"][0].update(invariant="h <= beta*D_K**2"),
    "stronger invariant": lambda saved, proof: proof["invariants"][0].update(invariant="h <= 0"),
    "no invariant": lambda saved, proof: proof.update(invariants=[]),
    "no base": lambda saved, proof: proof["invariants"][0].update(base=[]),
    "base": lambda saved, proof: _first_multiplier(proof["invariants"][0]["base"][0], "7"),
    "multiplier": lambda saved, proof: _first_multiplier(proof["lemmas"][0], "1/t"),
    "pole": lambda saved, proof: _first_multiplier(proof["lemmas"][0], "1/(t - 900)**2"),
    "lemma": lambda saved, proof: proof["lemmas"][0].update(lemma="h_next <= 0"),
    "no lemma": lambda saved, proof: proof.update(lemmas=[]),
    "start": lambda saved, proof: proof.update(start=3),
    "no part": lambda saved, proof: saved.update(all_steps=[]),
}


@pytest.mark.parametrize("change", CHANGES)
def test_a_changed_certificate_fails(certificate, change):
    saved = copy.deepcopy(certificate)
    CHANGES[change](saved, saved["all_steps"][0]["proof"])
    [result] = replay(saved)
    assert result.verdict == "undecided"


def test_a_lemma_that_needs_a_negative_multiplier_late_fails(certificate):
    saved = copy.deepcopy(certificate)
    lemma = {"lemma": "0 <= (900 - t)*D_K**2", "multipliers": {"nonnegative D_K": "900 - t"}}
    saved["all_steps"][0]["proof"]["lemmas"].append(lemma)
    assert replay(saved)[0].verdict == "undecided"
    lemma.update(lemma="0 <= (900 + t)*D_K**2", multipliers={"nonnegative D_K": "900 + t"})
    assert replay(saved)[0].verdict == "holds"


@pytest.mark.parametrize("key", ["start", "lemmas", "invariants", "early"])
@pytest.mark.parametrize("value", [None, "text", {"a": 1}])
def test_a_malformed_certificate_is_bad_input(certificate, key, value):
    saved = copy.deepcopy(certificate)
    saved["all_steps"][0]["proof"][key] = value
    with pytest.raises(InputError, match=key):
        replay(saved)


def test_the_command_saves_queries_that_another_solver_can_read(cli, tmp_path):
    stated = ("--method", "fw", "--conjecture", RATE, "--assume", "t >= 2")
    assert cli("prove", *stated, "--all-steps", "--out", tmp_path).status == 0
    assert cli("replay", tmp_path / "certificates/conjecture.json").status == 0
    queries = list(tmp_path.glob("certificates/*.smt2"))
    assert len(queries) == 2
    for query in queries:
        solver = z3.Solver()
        solver.from_file(str(query))
        assert solver.check() == z3.unsat


def test_a_free_constant_is_proved_for_every_t():
    conjecture = "h <= C*beta*D_K**2/(t+1)"
    result = prove(method="fw", conjecture=conjecture, assume="t >= 2", all_steps=True, steps=2)
    assert (result.certificate["sharpest"]["hi"], result.message) == ("3/2", "proved for every t")


def test_the_search_for_a_constant_ends_at_the_strongest_that_is_proved(monkeypatch):
    family = SimpleNamespace(claim=lambda value: value)

    def proved_from_two(value):
        return SimpleNamespace(verdict="holds" if value >= 2 else "undecided")

    monkeypatch.setattr(deciding_all, "prove_all_steps", proved_from_two)
    assert deciding_all.sharpest_for_all_steps(family, 1, fmpq(14, 9))[0] == 2
    assert deciding_all.sharpest_for_all_steps(family, -1, fmpq(14, 9)) is None


def test_a_comparison_in_t_names_the_step_from_which_it_is_settled():
    step = step_from(2)
    assert (step - fmpq(1001, 2)) ** 2 > 0
    with pytest.raises(Varies) as raised:
        _ = (step - 500) ** 2 > 0
    assert raised.value.step == 501
    with pytest.raises(Varies):
        evaluated(1 / (t - 70), step)
    assert fitted([fmpq(2, k + 1) for k in range(2, 10)], 2) == 2 / (step + 1)

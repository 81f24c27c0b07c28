"""Lemmas on sequences: typed, searched, proved and replayed."""

import json
from fractions import Fraction
from itertools import pairwise

import pytest

import fwtheory
from fwtheory import Free, InputError, Line, sequence_lemma
from fwtheory.symbols import after, beta, h, h_1, h_next, quantity, sum_before, t

SQUARE = "a - after(a) >= c*a**2"
CLASSIC = "after(a) <= (1 - eta)*a + C*eta**2/2"
# A recurrence, a true conclusion, a false one, and conditions.
LEMMAS = [
    (SQUARE, "a <= 1/(c*t)", "a <= 0.8/(c*t)", ["c > 0"]),
    (CLASSIC, "a <= 2*C/(t+1)", "a <= 1.5*C/(t+1)", ["t >= 2"]),
    ("a_next <= (1 - q)*a", "a <= a_1*(1-q)**(t-1)", "a <= a_1*(1-q)**t", ["0 < q < 1"]),
    ("after(a) <= a - c*b", "c*sum_before(b) + a <= at(a, 1)", "c*sum_before(b) + 2*a <= at(a, 1)", []),
    ("a == before(a)/2 + 1", "a <= max(a_1, 2)", "a <= max(a_1, 1.9)", []),
    ("after(a) <= a - a**2/c", "a <= c/t", "a <= c/t**2", []),
    ("after(a) <= a/2 if t >= 3", "a <= at(a, 3)", "a <= at(a, 2)", ["t >= 3"]),
]


@pytest.mark.parametrize(("recurrence", "true", "false", "assume"), LEMMAS)
def test_a_true_lemma_is_proved_and_its_twin_is_refuted(recurrence, true, false, assume):
    lemma = sequence_lemma(recurrence, true, assume=assume)
    assert fwtheory.verify(lemma, examples=8).verdict == "holds"
    proof = fwtheory.prove(lemma)
    assert proof.evidence == "proof"
    saved = json.loads(json.dumps(proof.certificate))
    assert fwtheory.replay(saved)[0].evidence == "proof"
    assert fwtheory.replay(saved | {"conjecture": false})[0].verdict == "undecided"
    refuted = fwtheory.prove(sequence_lemma(recurrence, false, assume=assume))
    assert fwtheory.replay(json.loads(json.dumps(refuted.witness)))[0].verdict == "violated"


def test_a_witness_obeys_the_recurrence_beyond_the_step_that_fails():
    witness = fwtheory.verify(sequence_lemma(SQUARE, "a <= 1/(c*t**2)", assume="c > 0"), examples=20).witness
    c, terms = Fraction(witness["inputs"]["c"]), list(map(Fraction, witness["inputs"]["a"]))
    step = witness["violation"]["step"]
    assert terms[step - 1] > 1 / (c * step**2) and len(terms) == step + 8
    assert all(0 <= later <= each - c * each**2 for each, later in pairwise(terms))


@pytest.mark.parametrize(
    "inputs", [{"a": [5]}, {"a": [5] * 12}, {"a": 5}, {"a": [[5]] * 12}, {"a": [-5] * 12}, {}]
)
def test_sequences_that_break_the_recurrence_or_stop_refute_nothing(inputs):
    saved = {"format": 1, "claim": "conjecture", "recurrence": [SQUARE], "conjecture": "a <= 1/(c*t)"}
    assert fwtheory.replay(saved | {"inputs": {"c": 1, **inputs}})[0].verdict == "not-applicable"


@pytest.mark.slow
def test_any_exponent_is_searched():
    recurrence, assume = "h - after(h) >= c*h**(1+a)", ["c > 0", "a > 0"]
    true, false = (
        sequence_lemma(recurrence, f"h <= (c + {k}*c*(t-1))**(-1/a)", assume=assume) for k in ("a", "2*a")
    )
    assert fwtheory.verify(true, examples=8).verdict == "holds"
    assert fwtheory.verify(false, examples=30).verdict == "violated"


def test_a_recurrence_that_nothing_obeys_is_no_pass():
    lemma = sequence_lemma(["after(a) >= a + 1", "after(a) <= a"], "a <= 0")
    assert fwtheory.verify(lemma, examples=3).verdict in ("undecided", "not-applicable")
    assert fwtheory.prove(lemma).verdict == "undecided"


def test_a_lemma_in_sympy():
    b, q = quantity("b"), quantity("q")
    recurrence = [Line(h_next <= q * h + b), b <= beta]
    given = {"where": {q: Free("1/2", 0, 1)}, "sequences": [h, b], "id": "mine/sum"}
    assert fwtheory.prove(sequence_lemma(recurrence, h <= h_1 + sum_before(b), **given)).evidence == "proof"
    false = sequence_lemma(recurrence, after(h) <= h_1 + t * beta / 2, **given)
    witness = fwtheory.verify(false, examples=30).witness
    assert fwtheory.replay(witness, claim=false)[0].verdict == "violated"


@pytest.mark.parametrize(
    ("recurrence", "conclusion", "message"),
    [
        (SQUARE, "a <= 1/(c*k)", "the index is t"),
        (SQUARE, "a <= a_0", "a_0 would be a constant"),
        ("a <= c", "a <= 2*c", "no sequence"),
        (SQUARE, "sum_before(c*b) <= 1", "unclear whether b"),
        ("after(a) <=", "a <= 1", "recurrence 1: column"),
        (SQUARE, h <= 1, "all as text"),
        ([], "a <= 1", "expected a relation"),
    ],
)
def test_what_would_be_another_lemma_is_refused(recurrence, conclusion, message):
    with pytest.raises(InputError, match=message):
        sequence_lemma(recurrence, conclusion)


@pytest.mark.parametrize("command", ["verify", "hunt", "prove"])
def test_on_the_command_line(cli, command, tmp_path):
    typed = "--recurrence", SQUARE, "--assume", "c > 0", "--conjecture", "a <= 1/(2*c*t)"
    assert cli(command, *typed, "--out", tmp_path).status == 1
    [witness] = tmp_path.glob("witnesses/*.json")
    assert cli("replay", witness).status == 1
    assert "a_{t+1}" in (tmp_path / "results.json").read_text()
    assert cli(command, *typed, "lemma-1").status == 2

"""What `prove` and `replay` say is all of what was shown."""

import json
from dataclasses import replace

import pytest
from sympy import Rational

from fwtheory import Claim, InputError, check, prove, replay
from fwtheory.symbols import D_K, beta, eta, gap, h, h_next, quantity, t

RATE = Claim(
    id="mine/rate",
    statement=h <= 2 * beta * D_K**2 / (t + 1),
    when=t >= 2,
    methods={"fw": ["line-search", "sufficient"]},
)
EDGE = {"set": {"vertices": [[-1], [0]]}, "objective": {"Q": [[1]], "c": [0]}, "start": [0], "beta": 1}
STANDING_STILL = [[0], *[[-1]] * 5]


def words(finished):
    return " ".join(finished.out.split())


def test_a_rule_outside_the_model_is_open_and_named():
    result = prove(RATE, steps=2)
    assert (result.verdict, result.evidence) == ("undecided", "exact")
    assert result.ledgers[0]["text"] == "1 of 2 rules judged; 1 open: outside the model"
    assert "fw under sufficient is outside the model" in result.message
    [again] = replay(result.certificate, claim=RATE)
    assert "only for fw under line-search" in again.message
    assert again.certificate["scope"].endswith("later steps or fw under sufficient.")
    assert prove(RATE, rule="line-search", steps=2).verdict == "holds"


def test_no_share_of_the_rules_is_enough():
    rules = [f"1/(t+{shift})" for shift in range(10)]
    claim = Claim(id="many", statement=h <= gap, methods={"fw": [*rules, "sufficient"]})
    result = prove(claim, steps=1)
    assert (result.verdict, result.instances, result.undecided) == ("undecided", 10, 1)


def test_a_rule_narrows_every_method_and_drops_none():
    claim = Claim(id="two", statement=h <= gap, methods={name: ["short"] for name in ("fw", "away-fw")})
    result = prove(claim, rule="short", steps=1)
    assert result.verdict == "undecided" and "away-fw" in result.message


@pytest.mark.parametrize("step_size", [Rational(1, 10), lambda step: step.run.number(1) / 10])
def test_a_schedule_cannot_be_overridden_in_silence(step_size):
    claim = Claim(
        id="small-rise",
        statement=h_next <= h + beta * D_K**2 / 100,
        where={eta: step_size},
        any_schedule=True,
        methods={"fw": ["open-loop"]},
    )
    with pytest.raises(InputError, match="both set the step"):
        prove(claim, rule="1/t", steps=2)
    assert "η = 1/10, 1/10" in prove(claim, steps=2).certificate["scope"]
    assert prove(claim, rule="1/10", steps=2).verdict == "holds"


def test_both_commands_print_the_statement_and_all_that_it_needs(cli, tmp_path):
    asked = ["--conjecture", "h <= 0.01*beta*D_K**2", "--assume", "gap <= 0.01*beta*D_K**2", "--steps", 1]
    proved = cli("prove", "--method", "nep-fw", "--rule", "open-loop", *asked, "--out", tmp_path)
    for finished in (proved, cli("replay", tmp_path / "certificates" / "conjecture.json")):
        assert finished.status == 0
        assert "h <= 0.01*beta*D_K**2, assuming gap <= 0.01*beta*D_K**2" in words(finished)
        for need in ("η = 2/(t+1)", "must be a vertex", "not proved for β = 0"):
            assert need in words(finished)


def test_a_refutation_shows_its_assumptions(cli):
    finished = cli(
        "prove", "--method", "fw", "--conjecture", "h <= gap/9", "--assume", "t >= 2", "--steps", 2
    )
    assert finished.status == 1 and "t >= 2" in finished.out


def test_the_scope_gives_the_definitions():
    c = quantity("c")
    claim = replace(RATE, statement=h <= c * gap, where={c: 3}, methods={"fw": ["1/t"]})
    assert "h <= c*gap, where c = 3, assuming t >= 2" in prove(claim, steps=2).certificate["scope"]


def test_a_certificate_cannot_borrow_a_name_or_count_a_rule_twice():
    certificate = prove(conjecture="h <= gap", method="fw", steps=1).certificate
    with pytest.raises(InputError, match="is not the conjecture in the file"):
        replay(certificate | {"claim": "gw21/theorem-1b-printed"})
    [result] = replay(certificate | {"covers": {"fw": ["open-loop"] * 2}})
    assert (result.verdict, result.instances) == ("holds", 1)
    assert result.certificate == certificate


@pytest.mark.parametrize(
    ("conjecture", "heading"),
    [("c*h <= beta*D_K**2", "At least, by a proof"), ("h <= c*beta*D_K**2", "At most, by a proof")],
)
def test_the_page_says_which_end_is_proved(tmp_path, conjecture, heading):
    prove(conjecture=conjecture, method="fw", assume="t >= 2", steps=2, out=tmp_path)
    assert heading in (tmp_path / "index.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("conjecture", "assume"),
    [
        ("h <= beta*D_K**2", "gap <= exp(800*t)*h"),
        ("h <= C*beta*D_K**2", "gap <= exp(800*t)*h"),
        ("h <= gap/(log(t*t)-2*log(t))", ()),
        ("h <= C*gap/(log(t*t)-2*log(t))", ()),
        ("h <= gap", "log(t*t) <= 2*log(t) + 0*exp(exp(99*t))"),
    ],
)
def test_numbers_out_of_reach_leave_it_undecided(conjecture, assume):
    result = prove(conjecture=conjecture, assume=assume, method="fw", steps=2)
    assert result.verdict == "undecided" and result.ledgers[0]["open"] == 1


def test_recorded_iterates_are_blamed_for_a_broken_rate(cli, tmp_path):
    [result, *_] = check(EDGE, "classic/fw-rate", method="fw", rule="open-loop", trace=STANDING_STILL)
    assert "iterates are at fault, not the theorem" in result.witness["violation"]["hint"]
    del result.witness["violation"]
    (saved := tmp_path / "witness.json").write_text(json.dumps(result.witness))
    assert "iterates are at fault, not the theorem" in cli("replay", saved).out


def test_a_conjecture_may_be_at_fault_itself():
    asked = {"conjecture": "h <= gap/9", "method": "fw", "rule": "open-loop"}
    [recorded, *_] = check(EDGE, **asked, trace=STANDING_STILL)
    assert "unless they are a true run of fw" in recorded.witness["violation"]["hint"]
    assert "hint" not in check(EDGE, **asked)[0].witness["violation"]

from fractions import Fraction

import pytest

from fwtheory import Claim, prove, replay
from fwtheory.proving import deciding
from fwtheory.symbols import D_K, beta, eta, h, t

# In units of βD², from a program solved in floats. The first four agree with PEPit.
WORST_CASES = [
    ("open-loop", "h", 2, 0.5),
    ("open-loop", "h", 3, 0.31262),
    ("open-loop", "h", 4, 0.22785),
    ("open-loop", "h", 11, 0.07829),
    ("open-loop", "gap", 4, 0.40528),
    ("4/(t+3)", "h", 4, 0.27434),
    ("1/t", "h", 3, 0.28345),
]
LEMMA_1 = "h_next <= (1-eta)*h + {}*beta*eta**2*(dist**2 + D_star**2)"


def decided(statement, method="fw", rule=None, assume=(), steps=3):
    """Whatever backs the verdict must give it again."""
    result = prove(conjecture=statement, method=method, rule=rule, assume=assume, steps=steps)
    if result.verdict in ("holds", "violated"):
        assert replay(result.witness or result.certificate)[0].verdict == result.verdict
    assert (result.verdict == "holds") == (result.evidence == "proof")
    return result


@pytest.mark.parametrize(("rule", "quantity", "step", "worst"), WORST_CASES)
def test_a_constant_is_decided_on_both_sides_of_the_worst_case(rule, quantity, step, worst):
    for factor, verdict in ((1.002, "holds"), (0.98, "violated")):
        statement = f"{quantity} <= {factor * worst:.6f}*beta*D_K**2"
        assert decided(statement, rule=rule, assume=f"t == {step}", steps=step).verdict == verdict


@pytest.mark.parametrize(
    ("method", "rule", "statement", "assume"),
    [
        ("fw", None, "h <= 1.5*beta*D_K**2/(t+1)", "t >= 2"),
        ("fw", "1/t", "h <= 0.6*beta*D_K**2*(1 + log(t))/t", "t >= 2"),
        ("fw", "1/t", "dist <= D_K", ()),
        ("fw", "1/2", "h <= h_1/2**(t-1) + beta*D_K**2/7", ()),
        ("fw", None, "h <= best_gap + 2*beta*D_K**2/t", ()),
        ("fw", None, "h <= min(gap, 2*beta*D_K**2/(t+1))", "t >= 2"),
        ("fw", None, "h/(beta*D_K**2) <= 2/(t+1)", "t >= 2"),
        ("fw", None, "gap_next <= 1.22*beta*D_K**2/t", ()),
        ("fw", "line-search", "h_next <= h <= best_gap", ()),
        ("fw", "line-search", "h <= 1.15*beta*D_K**2/(t+1)", "t == 3"),
        ("fw", "short", "h_next <= h - eta*gap + beta*eta**2*D_K**2/2", ()),
        ("fw", "short", "dist <= D_L", ()),
        ("nep-fw", "4/(t+3)", LEMMA_1.format(0.5), ()),
        ("nep-fw", None, "h <= 1.56*beta*(D_star**2 + D_L**2)/(t+1)", "t >= 2"),
    ],
)
def test_true_statements_are_proved(method, rule, statement, assume):
    assert decided(statement, method, rule, assume).verdict == "holds"


@pytest.mark.parametrize(
    ("method", "rule", "statement", "assume", "step"),
    [
        ("fw", None, "h <= 2*beta*D_K**2/(t+1)", (), 1),
        ("fw", None, "h_next <= h", "t >= 2", 2),
        ("fw", None, "h <= best_gap", (), 2),
        ("fw", None, "h < 2*beta*D_K**2/(t+1)", "t >= 2", 2),
        ("fw", None, "h <= 0.26*beta*D_K**2", ["t == 3", "dist <= D_K/4"], 3),
        ("fw", "line-search", "h <= 1.1*beta*D_K**2/(t+1)", "t == 3", 3),
        ("fw", "short", "h <= 1.09*beta*D_K**2/(t+1)", "t == 3", 3),
        ("fw", "safeguarded", "h <= 1.52*beta*D_K**2/(t+1)", "t >= 2", 3),
        ("nep-fw", "open-loop", LEMMA_1.format(0.49), (), 1),
        ("nep-fw", "open-loop", "h_next <= (1-eta)*h + beta*eta**2/2*(dist**2 + 0.4*D_star**2)", (), 1),
        ("nep-fw", None, "h <= 2*beta*D_star**2/(t+1)", "t >= 2", 2),
        ("fw", None, "D_K <= 2*D_L", "t == 2", 2),
    ],
)
def test_false_statements_are_refuted(method, rule, statement, assume, step):
    assert decided(statement, method, rule, assume).witness["violation"]["step"] == step


def test_theorem_1a_is_proved_to_step_12_and_no_more_is_implied(cli):
    finished = cli("prove", "theorem-1a", "--json")
    (result,) = finished.json["results"]
    assert (finished.status, result["verdict"], result["evidence"]) == (0, "holds", "proof")
    assert result["certificate"]["steps"] == list(range(2, 13))
    assert "Nothing is proved of later steps" in result["certificate"]["scope"]


def test_a_proof_names_the_methods_that_it_leaves_out():
    assert prove("fw-rate", method="fw", steps=2).certificate["scope"].endswith("later steps or fc-fw.")


def test_a_claim_is_proved_for_its_own_step_sizes():
    stated = {"id": "mine", "statement": h <= beta * D_K**2 * 3 / 10, "when": t >= 3}
    own = Claim(**stated, methods={"fw": ["open-loop"]}, where={eta: 1 / t})
    assert prove(own, steps=3).verdict == "holds"
    assert prove(Claim(**stated, methods={"fw": ["open-loop"]}), steps=3).verdict == "violated"


@pytest.mark.parametrize(
    ("arguments", "reason"),
    [
        (["--method", "away-fw", "--conjecture", "h <= gap"], "cannot follow away-fw"),
        (["--method", "fw", "--rule", "descent", "--conjecture", "h <= gap"], "descent"),
        (["--method", "fw", "--conjecture", "h <= gap*d"], "not d"),
        (["--method", "fw", "--conjecture", "h <= D_K**2/t"], "scale alike"),
        (["--method", "fw", "--conjecture", "h <= beta*D_K*dist"], "multiplies"),
        (["--method", "fw", "--conjecture", "h <= gap", "--assume", "t > 20"], "asserts nothing"),
        (["theorem-3"], "cannot follow nep-fc"),
    ],
)
def test_outside_the_model_it_exits_3_and_says_why(cli, arguments, reason):
    finished = cli("prove", *arguments)
    assert finished.status == 3
    assert reason in finished.out


def test_a_relaxation_alone_refutes_nothing(monkeypatch):
    monkeypatch.setattr(deciding, "searched_refutation", lambda *_: None)
    result = decided("h <= 1.18*beta*D_K**2/(t+1)", rule="short", assume="t == 3")
    assert (result.verdict, result.witness) == ("undecided", None)
    assert "t = 3 is neither proved nor refuted" in result.message


@pytest.mark.parametrize(
    "arguments",
    [
        [],
        ["lemma-1", "--conjecture", "h <= gap"],
        ["lemma-1", "--steps", 0],
        ["lemma-1", "--method", "fw"],
        ["--conjecture", "h <= gap"],
        ["--method", "fw", "--rule", "2/t", "--conjecture", "h <= gap"],
        ["--method", "fw", "--conjecture", "h <= K*gap", "--free", "h"],
    ],
    ids=str,
)
def test_bad_input_gets_one_line(cli, arguments):
    finished = cli("prove", *arguments)
    assert (finished.status, finished.err.count("\n")) == (2, 1)


@pytest.mark.parametrize(
    ("method", "statement", "step", "sharpest"),
    [
        ("fw", "h <= C*beta*D_K**2/(t+1)", 3, 4 * 0.312617),
        ("fw", "C*h <= beta*D_K**2", 3, 1 / 0.312617),
        ("fw", "h <= beta*D_K**2/(t + C)", 3, 1 / 0.312617 - 3),
        ("fw", "dist <= C*D_K", 2, 1),
        ("fw", "h_next <= (1-eta)*h + C*beta*eta**2*D_K**2", 2, 0.5),
        ("nep-fw", LEMMA_1.format("C"), 2, 0.5),
    ],
)
def test_a_free_constant_is_enclosed(method, statement, step, sharpest):
    result = decided(statement, method, "open-loop", f"t == {step}")
    found = result.certificate["sharpest"]
    lo, hi = Fraction(found["lo"]), Fraction(found["hi"])
    assert sharpest * 0.995 < lo <= sharpest * 1.0001 and sharpest * 0.9999 <= hi < sharpest * 1.005
    assert replay(found["witness"])[0].verdict == "violated"


def test_the_command_prints_the_interval_of_each_step(cli):
    conjecture = ["--conjecture", "h <= K*beta*D_K**2/(t+1)", "--free", "K", "--assume", "t >= 2"]
    finished = cli("prove", "--method", "fw", *conjecture, "--steps", 3)
    assert finished.status == 0
    assert "t = 2   [1.49" in finished.out and "t = 3   [1.24" in finished.out


def test_a_step_at_which_no_constant_will_do_is_named():
    result = decided("h <= C*beta*D_K**2/t", steps=2)
    assert (result.verdict, result.message) == ("violated", "no value of C was proved at t = 1")

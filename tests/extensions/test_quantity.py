"""A quantity from outside the package: one entry, on every kind of run."""

import json
import math
from fractions import Fraction

import numpy as np
import pytest
import sympy

import fwtheory
from fwtheory import Claim, InputError
from fwtheory.claims import quantities
from fwtheory.symbols import D_K, beta, define, dot, grad, h, norm, quantity, t, x

SQUARE = {
    "set": {"family": "hypercube", "dim": 2},
    "objective": {"diagonal": [1, 2], "c": ["-1/3", "-1/2"]},
    "start": [1, 1],
}
FW = {"fw": ["open-loop"]}
OPEN_LOOP = ("--method", "fw", "--rule", "open-loop")
# The first step changes both coordinates by 1, so the largest change is less than its length.
TRUE, FALSE = "longest <= eta", "longest >= norm(x_next - x)"
CODE = """
def solve(start, grad, lmo, steps):
    xs = [start]
    for t in range(1, steps + 1):
        xs.append(xs[-1] + 2 / (t + 1) * (lmo(grad(xs[-1])) - xs[-1]))
    return xs
"""


@pytest.fixture(autouse=True)
def forget_the_names():
    tables = [getattr(quantities, name) for name in ("NAMES", "OF_STEP", "OF_RUN", "FORMULAS", "AHEAD")]
    saved = [table.copy() for table in tables]
    yield
    for table, before in zip(tables, saved, strict=True):
        table.clear()
        table.update(before)


@pytest.fixture
def mine(recipe):
    return recipe("Add a quantity")


@pytest.fixture
def problem(tmp_path):
    path = tmp_path / "square.json"
    path.write_text(json.dumps(SQUARE))
    return path


def iterates(steps):
    points = [np.ones(2)]
    for step in range(1, steps + 1):
        vertex = (points[-1] * [1, 2] < [1 / 3, 1 / 2]).astype(float)
        points.append(points[-1] + 2 / (step + 1) * (vertex - points[-1]))
    return np.array(points)


def result_on(claim, finished):
    return next(result for result in finished.json["results"] if result["claim"] == claim)


def decided(statement, **options):
    claim = Claim(id="a", statement=statement, methods=FW)
    return fwtheory.check(SQUARE, claim, rule="open-loop", **({"steps": 4} | options))[0]


def test_names_lists_it(cli, mine):
    listed = {each["name"]: each for each in cli("names", "--load", mine, "--json").json["names"]}
    assert listed["longest"]["meaning"] == "the largest change of a coordinate"


@pytest.mark.parametrize("on_trace", [False, True])
def test_it_is_judged_on_a_reference_run_and_on_a_trace(cli, mine, problem, tmp_path, on_trace):
    np.save(tmp_path / "run.npy", iterates(6))
    run = ("--trace", tmp_path / "run.npy") if on_trace else ("--steps", 6)
    common = ("check", problem, "--load", mine, *OPEN_LOOP, *run, "--json")

    of_claim = result_on("mine/slope", cli(*common, "--claim", "mine/slope"))
    assert (of_claim["verdict"], of_claim["checks"]) == ("holds", 7)
    true = result_on("conjecture", cli(*common, "--conjecture", TRUE))
    assert (true["verdict"], true["checks"]) == ("holds", 6)
    assert true["evidence"] == ("numerical" if on_trace else "exact")

    false = result_on("conjecture", cli(*common, "--conjecture", FALSE))
    assert (false["verdict"], false["witness"]["violation"]["step"]) == ("violated", 1)
    (tmp_path / "witness.json").write_text(json.dumps(false["witness"]))
    assert cli("replay", tmp_path / "witness.json", "--load", mine).status == 1


def test_the_search_refutes_a_conjecture_about_it(cli, mine):
    asked = ("--conjecture", "longest >= norm(x_next - x)/sqrt(2)", "--seconds", 20, "--seed", 1)
    finished = cli("hunt", "--load", mine, *OPEN_LOOP, *asked, "--json")
    assert finished.status == 1
    assert len(result_on("conjecture", finished)["witness"]["problem"]["start"]) > 2


def test_the_guard_holds_a_code_to_a_claim_about_it(cli, mine, tmp_path):
    false = "\nshort = Claim(id='mine/short', statement=longest <= 0, methods={'fw': ['open-loop']})\n"
    mine.write_text(mine.read_text() + false)
    (tmp_path / "plain_code.py").write_text(CODE)
    code = f"{tmp_path / 'plain_code.py'}:solve"
    finished = cli("guard", "--load", mine, *OPEN_LOOP, "--examples", 3, "--python", code, "--json")
    assert result_on("mine/slope", finished)["verdict"] == "holds"
    assert result_on("mine/short", finished)["verdict"] == "violated"


def test_a_function_agrees_with_the_formula_for_it():
    by_code = define("by_code", "", lambda x, grad, D_K: Fraction(1, 3) * (x @ grad) + 0.1 * grad @ grad)
    assert decided(sympy.Eq(by_code, dot(x, grad) / 3 + norm(grad) ** 2 / 10)).verdict == "holds"
    length = define("length", "", lambda grad: np.linalg.norm(grad))
    near = sympy.Rational(1, 10**40)
    assert decided((length <= norm(grad) + near, length >= norm(grad) - near)).verdict == "holds"
    assert decided(length <= norm(grad) - near).verdict == "violated"


@pytest.mark.parametrize("options", [{}, {"trace": iterates(4)}])
def test_a_function_may_give_a_vector(options):
    doubled = define("doubled", "", lambda x: np.maximum(2 * x, 0), kind="vector")
    assert decided(dot(doubled, x) <= 2 * norm(x) ** 2, **options).verdict == "holds"
    assert decided(dot(doubled, x) <= norm(x) ** 2, **options).verdict == "violated"


def test_a_branch_that_rounding_could_take_raises_no_alarm():
    rounded = iterates(4)
    rounded[1, 0] += 1e-16  # x₂ is 0
    support = define("support", "", lambda x, t: sum(entry != 0 for entry in x) if t == 2 else 0)
    assert decided(support <= 0, trace=rounded).verdict != "violated"


def test_one_of_constants_alone_can_be_assumed():
    scale = define("scale", "", beta * D_K**2)
    claim = Claim(id="a", statement=h <= scale, assumes=[("a small scale", scale <= 1)], methods=FW)
    assert fwtheory.check(SQUARE, claim, steps=2)[0].message.endswith("a small scale")


def test_a_formula_reaches_the_prover():
    rate = define("rate", "", beta * D_K**2 / (t + 1))
    claim = Claim(id="a", statement=h <= 2 * rate, when=t >= 2, methods=FW)
    assert fwtheory.prove(claim, steps=2).evidence == "proof"


def test_a_claim_keeps_its_own_symbol_of_the_same_name():
    define("c", "", lambda h: 100 * h)
    own = quantity("c")
    claim = Claim(id="a", statement=own <= h, where={own: h / 2}, methods=FW)
    assert fwtheory.check(SQUARE, claim, steps=2)[0].verdict == "holds"


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("gap", "", h), "is taken"),
        (("two words", "", h), "cannot stand in a formula"),
        (("a", "", lambda nothing: 0), "its parameter nothing is none of"),
        (("a", "", quantity("other")), "it uses other"),
        (("a", "", "h + 1"), "expected a formula"),
    ],
)
def test_a_bad_entry_is_refused(arguments, message):
    with pytest.raises(InputError, match=message):
        define(*arguments)


@pytest.mark.parametrize(
    ("function", "message"),
    [(lambda h: math.sqrt(h), "use numpy.sqrt"), (lambda x: x, "one number"), (lambda x: x[9], "IndexError")],
)
def test_a_failing_function_is_named_with_its_line(function, message):
    with pytest.raises(InputError, match=rf"test_quantity.py, line \d+: faulty: .*{message}"):
        decided(define("faulty", "", function) <= 1)

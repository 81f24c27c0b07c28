"""A constant from outside the package: one entry, under every command."""

import json
import math
from fractions import Fraction

import numpy as np
import pytest
import sympy

import fwtheory
from fwtheory import Claim, InputError
from fwtheory.claims import quantities
from fwtheory.constants.table import TABLE
from fwtheory.symbols import constant, gap, h

TRIANGLE = {
    "set": {"vertices": [[0, 0], [3, 0], [0, 4]]},
    "objective": {"diagonal": [1, 1], "c": [-1, -1]},
    "start": [0, 4],
}
DISK = {"set": {"family": "l2-ball", "dim": 2, "radius": 2}, "objective": TRIANGLE["objective"]}
OPEN_LOOP = ("--method", "fw", "--rule", "open-loop")
FALSE = ("--conjecture", "gap <= G_1*D_K")


@pytest.fixture(autouse=True)
def forget_the_names():
    tables = [TABLE, quantities.NAMES, quantities.OF_RUN, quantities.RESTS_ON]
    saved = [table.copy() for table in tables]
    yield
    for table, before in zip(tables, saved, strict=True):
        table.clear()
        table.update(before)


@pytest.fixture
def mine(recipe):
    return recipe("Add a constant")


@pytest.fixture
def problem(tmp_path):
    path = tmp_path / "triangle.json"
    path.write_text(json.dumps(TRIANGLE))
    return path


def result_on(claim, finished):
    return next(result for result in finished.json["results"] if result["claim"] == claim)


def decided(statement, problem=TRIANGLE):
    claim = Claim(id="a", statement=statement, methods={"fw": ["open-loop"]})
    return fwtheory.check(problem, claim, steps=3)[0]


def test_names_and_constants_list_it(cli, mine, problem):
    listed = {each["name"]: each for each in cli("names", "--load", mine, "--json").json["names"]}
    assert listed["G_1"]["meaning"] == "the 1-norm of the first gradient"
    assert ["G_1", "4"] in map(str.split, cli("constants", problem, "--load", mine).out.splitlines())


def test_one_of_the_set_is_listed_for_a_polytope_alone(cli, mine, tmp_path):
    constant("R_sq", "", lambda vertices: max(v @ v for v in vertices))
    (tmp_path / "segment.ext").write_text("V-representation\nbegin\n2 2 rational\n1 -1/2\n1 1/3\nend\n")
    found = cli("constants", tmp_path / "segment.ext", "--load", mine, "--json").json
    assert found["R_sq"] == {"lo": "1/4", "hi": "1/4"} and "G_1" not in found


@pytest.mark.parametrize("on_trace", [False, True])
def test_check_judges_it_and_the_witness_replays(cli, mine, problem, tmp_path, on_trace):
    np.save(tmp_path / "run.npy", np.array([[0, 4], [3, 0], [1, 8 / 3]]))
    run = ("--trace", tmp_path / "run.npy") if on_trace else ("--steps", 2)
    common = ("check", problem, "--load", mine, *OPEN_LOOP, *run, "--json")

    true = cli(*common, "--claim", "mine/gap")
    assert (result_on("mine/gap", true)["verdict"], result_on("mine/gap", true)["checks"]) == ("holds", 3)
    assert true.json["constants"]["G_1"] == {"lo": "4", "hi": "4", "evidence": "exact"}

    false = result_on("conjecture", cli(*common, "--conjecture", "h <= G_1"))
    assert (false["verdict"], false["witness"]["violation"]["step"]) == ("violated", 1)
    (tmp_path / "witness.json").write_text(json.dumps(false["witness"]))
    assert cli("replay", tmp_path / "witness.json", "--load", mine).status == 1
    assert cli("replay", tmp_path / "witness.json").status != 0


def test_verify_tests_a_claim_about_it(cli, mine, tmp_path):
    finished = cli(
        "verify", "--load", mine, "--examples", 5, "--seed", 0, "--out", tmp_path / "out", "--json"
    )
    result = result_on("mine/gap", finished)
    assert (result["verdict"], result["evidence"]) == ("holds", "exact") and result["checks"] > 0


def test_hunt_refutes_a_conjecture_about_it(cli, mine):
    finished = cli("hunt", "--load", mine, *OPEN_LOOP, *FALSE, "--seconds", 20, "--seed", 1, "--json")
    assert finished.status == 1
    assert "G_1" in result_on("conjecture", finished)["witness"]["violation"]["values"]


def test_it_may_ask_for_the_optimum_and_the_gradient():
    drop = constant("drop", "", lambda f, grad, start, x_star, beta: f(start) - f(x_star) + beta / 3)
    assert decided(h <= drop - sympy.Rational(1, 3)).verdict == "holds"
    assert decided(h < drop - sympy.Rational(1, 3)).verdict == "violated"


def test_an_enclosure_is_used_on_its_safe_side():
    loose = constant("loose", "", lambda: (Fraction(1, 10), 100))
    verdicts = [decided(h <= factor * loose).verdict for factor in (100, 1, sympy.Rational(1, 100))]
    assert verdicts == ["holds", "undecided", "violated"]


def test_where_it_is_undefined_nothing_is_held():
    assert decided(h <= constant("never", "", lambda: None)).verdict == "not-applicable"


def test_on_a_curved_set_it_is_numerical():
    reach = constant("reach", "", lambda lmo: np.linalg.norm(lmo([1, 0])))
    found = fwtheory.compute_constants(DISK)["reach"]
    assert 2 - 1e-9 < found.lo < 2 < found.hi < 2 + 1e-9
    assert decided(gap <= 100 * reach, DISK).verdict == "holds"
    assert decided(gap <= reach / 100, DISK).verdict == "violated"


def test_a_name_that_the_summary_uses_replaces_nothing():
    constant("kappa", "", lambda: 7)
    found = fwtheory.compute_constants(TRIANGLE)
    assert found["own_kappa"].lo == 7 != found["kappa"].lo


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("beta", "", lambda: 1), "is taken"),
        (("a", "", lambda nothing: 0), "its parameter nothing is none of"),
        (("a", "", 3), "expected a function"),
    ],
)
def test_a_bad_entry_is_refused(arguments, message):
    with pytest.raises(InputError, match=message):
        constant(*arguments)


@pytest.mark.parametrize(
    ("function", "message"),
    [
        (lambda start: math.sqrt(start @ start), "not exact"),
        (lambda: 0.5, "not exact"),
        (lambda start: start, "must return a number"),
        (lambda: (2, 1), "first number is the larger"),
        (lambda start: start[9], "IndexError"),
    ],
)
def test_a_failing_function_is_named_with_its_line(function, message):
    with pytest.raises(InputError, match=rf"test_constant.py, line \d+: the constant faulty .*{message}"):
        decided(h <= constant("faulty", "", function))


OWN = """
import numpy as np

class Softplus:
    beta = 2
    value = staticmethod(lambda x: np.logaddexp(0, x).sum())
    gradient = staticmethod(lambda x: 1 / (1 + np.exp(-x)))

problem = {"objective": Softplus(), "set": {"family": "hypercube", "dim": 2}, "start": [0, 0]}
"""


def test_it_is_found_beside_a_declared_constant(cli, mine, tmp_path):
    (tmp_path / "own.py").write_text(OWN)
    found = cli("constants", f"{tmp_path / 'own.py'}:problem", "--load", mine, "--json").json
    assert found["beta"] == {"lo": "2", "hi": "2", "evidence": "declared"}
    assert Fraction(found["G_1"]["lo"]) < 1 < Fraction(found["G_1"]["hi"])

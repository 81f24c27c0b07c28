"""Each name of the language against a value worked out by hand, and the families of sets."""

import itertools
import json
from fractions import Fraction

import numpy as np
import pytest
from flint import fmpq
from sympy import Eq, exp

import fwtheory
from fwtheory import Claim, symbols
from fwtheory.claims.conjecture import conjecture_claim, echo
from fwtheory.claims.families import all_families, in_family
from fwtheory.claims.symbols import NAMES
from fwtheory.exact.arrays import exact
from fwtheory.exact.real import ends
from fwtheory.formulas.vectors import Blurred, combination, inner_product
from fwtheory.symbols import h, h_1, h_next, quantity, sum_before, t

# Open-loop steps go through (0, 1), (1, 0), (1/3, 2/3) and (2/3, 1/3). The optimum is (1/2, 1/2).
EDGE = {"set": {"family": "simplex", "dim": 2}, "objective": {"diagonal": [1, 1]}, "start": [0, 1]}
# The start loses all its weight in a drop step.
TRIANGLE = {
    "set": {"vertices": [[-4, 2], [-1, 0], [4, 0]]},
    "objective": {"diagonal": [1, 1], "c": [0, 2]},
    "start": [-4, 2],
}


def result(text, *assume, problem=EDGE, method="fw", steps=6):
    return fwtheory.check(problem, conjecture_claim(text, assume, method), steps=steps)[0]


@pytest.mark.parametrize(
    ("expression", "at", "value"),
    [
        ("gap", 3, "2/9"),
        ("gap_next", 2, "2/9"),
        ("best_gap", 2, "1"),
        ("best_gap", 6, "3/25"),
        ("pair_gap", 3, "1/3"),
        ("step", 3, "1/2"),
        ("n_active", 2, "1"),
        ("n_active", 5, "2"),
        ("n_good", 4, "3"),
        ("n_vertices + nonzeros", 1, "4"),
        ("C_f", 1, "2"),
        ("sigma", 1, "1"),
        ("width**2", 1, "2"),
        ("r_inner**2", 1, "1/2"),
        ("dot(grad, x - v)", 3, "2/9"),
        ("norm(x - x_star)**2", 3, "1/18"),
        ("norm(x_next - (x + eta*(v - x)))", 3, "0"),
        ("norm(2*x)*norm(x/2)", 3, "5/9"),
        ("floor(t/2) + ceil(t/2)*10 + abs(1 - t)*100", 3, "221"),
    ],
)
def test_a_name_has_its_value(expression, at, value):
    assert result(f"{expression} == {value}", f"t == {at}").verdict == "holds"
    assert result(f"{expression} == {value} + 1e-30", f"t == {at}").verdict == "violated"


def test_a_drop_step_is_not_good():
    found = result("n_good == t - 1", problem=TRIANGLE, method="away-fw")
    after = found.witness["violation"]["step"]
    counts = [
        result(f"n_active == {count}", f"t == {at}", problem=TRIANGLE, method="away-fw").verdict
        for at, count in ((after - 1, 3), (after, 2))
    ]
    assert counts == ["holds", "holds"]


def test_a_late_step_needs_no_deep_recursion():
    assert result("best_gap <= gap and n_active == 2", "t == 1500", steps=1500).verdict == "holds"


def test_cauchy_and_schwarz_hold_with_equality():
    assert result("dot(x, grad) <= norm(x)*norm(grad)").verdict == "holds"
    assert result("dot(x, grad) < norm(x)*norm(grad)").verdict == "violated"


def test_a_sum_over_the_earlier_steps():
    total = quantity("total")
    claim = Claim(
        id="sum", statement=Eq(total, t * (t - 1) / 2), where={total: sum_before(t)}, methods={"fw": []}
    )
    assert fwtheory.check(EDGE, claim)[0].verdict == "holds"


def test_blurred_vectors_enclose_every_product():
    random = np.random.default_rng(0)
    for _ in range(50):
        centres, moves = random.integers(-5, 6, (2, 3)), random.uniform(-1, 1, (2, 3)) / 4
        left, right = (combination([(fmpq(-2), Blurred(exact(row), fmpq(1, 2)))]) for row in centres)
        lo, hi = ends(inner_product(left, right))
        assert float(lo) <= 4 * (centres + moves)[0] @ (centres + moves)[1] <= float(hi)


def test_a_violation_names_its_link_and_gives_every_value():
    found = result("0 <= h <= gap <= beta*D_K**2/t**3")
    violation = json.loads(json.dumps(found.witness))["violation"]
    assert (violation["link"], violation["step"]) == (3, 2)
    assert {name: value["lo"] for name, value in violation["values"].items() if name != "D_K"} == {
        "gap": "1",
        "beta": "1",
        "t": "2",
    }
    assert (
        Fraction(violation["values"]["D_K"]["lo"]) ** 2 < 2 < Fraction(violation["values"]["D_K"]["hi"]) ** 2
    )
    assert fwtheory.replay(found.witness)[0].verdict == "violated"


def test_a_linear_rate_is_measured_by_its_exponent():
    def tightness(statement):
        claim = Claim(id="rate", statement=statement, methods={"fw": ["1/2"]})
        ramp = {"set": {"family": "hypercube", "dim": 1}, "objective": {"c": [1]}, "start": [1]}
        return fwtheory.check(ramp, claim, steps=30)[0].tightness

    # The error halves at each step.
    assert tightness(h <= h_1 * exp(-(t - 1) / 1000)) == pytest.approx(1 / 1000 / np.log(2))
    assert tightness(h_next <= h * 99 / 100) == pytest.approx(np.log(0.99) / np.log(0.5))
    assert tightness(h <= h_1 / 2 ** (t - 1)) == pytest.approx(1)


def test_the_names_are_one_language(cli):
    listed = {entry["name"] for entry in cli("names", "--json").json["names"]}
    assert listed == set(NAMES) and all(getattr(symbols, name) is NAMES[name] for name in listed)
    assert "pyramidal width" in cli("names").out


def test_a_conjecture_is_echoed_with_its_meanings():
    told = echo(conjecture_claim("h <= mu*delta", "t >= 2", "fw", "1/t", "hypercube"))
    assert all(part in told for part in ("1/t", "t >= 2", "hypercube", "is sigma", "strict complementarity"))


SETS = {
    "hypercube": {"family": "hypercube", "dim": 2},
    "box": {"family": "box", "lower": [0, -1], "upper": [2, 1]},
    "simplex": {"family": "simplex", "dim": 3},
    "scaled-simplex": {"vertices": [[2, 0], [0, 2]]},
    "simplex-product": {"family": "simplex-product", "sizes": [2, 3]},
    "cross-polytope": {"family": "l1-ball", "dim": 2, "radius": 3},
    "birkhoff": {"family": "birkhoff", "size": 3},
    "zero-one": {"vertices": [[0, 0], [1, 0], [0, 1]]},
}
WIDER = {
    "hypercube": {"box", "zero-one"},
    "simplex": {"scaled-simplex", "simplex-product", "zero-one"},
    "simplex-product": {"zero-one"},
    "birkhoff": {"zero-one"},
}


@pytest.mark.parametrize(("name", "is_listed"), list(itertools.product(SETS, (False, True))))
def test_a_set_is_in_its_families_however_it_is_described(name, is_listed):
    dims = {"simplex": 3, "simplex-product": 5, "birkhoff": 9}
    objective = {"c": [1] * dims.get(name, 2)}
    polytope = fwtheory.load_problem({"set": SETS[name], "objective": objective}).feasible_set
    if is_listed:
        polytope = fwtheory.load_problem(
            {"set": {"vertices": polytope.vertices}, "objective": objective}
        ).feasible_set
    assert set(SETS) <= set(all_families()) and in_family(polytope, "hull")
    assert {family for family in SETS if in_family(polytope, family)} == {name} | WIDER.get(name, set())


def test_a_claim_says_nothing_of_other_sets():
    claim = conjecture_claim("h < 0", (), "fw", sets="hypercube")
    assert fwtheory.check(TRIANGLE, claim)[0].verdict == "not-applicable"
    (found,) = fwtheory.check({"set": SETS["hypercube"], "objective": {"c": [1, 1]}}, claim)
    assert found.verdict == "violated" and found.witness["sets"] == ["hypercube"]
    assert fwtheory.replay(found.witness | {"problem": TRIANGLE})[0].verdict == "not-applicable"

"""A claim either works, or is refused when it is made."""

from fractions import Fraction

import pytest
import sympy
from sympy import Min, Rational, log, sqrt

import fwtheory
from fwtheory import Assumption, Claim, Free, InputError, Line, Sample
from fwtheory.symbols import D_K, beta, dim_F, dist, eta, gap, h, h_next, quantity, rho, step, t, x

FW = {"fw": ["open-loop"]}
c, g = quantity("c"), quantity("g")
WEDGE = {
    "set": {"vertices": [[-1, 0], [1, 0], ["1/3", 1]]},
    "objective": {"diagonal": [1, 1], "c": [0, 1]},
    "start": ["1/3", 1],
}


def made(**fields):
    return Claim(**{"id": "mine", "statement": h <= gap, "methods": FW} | fields)


def verdict(claim, problem=WEDGE, **options):
    (result,) = fwtheory.check(problem, claim, **{"steps": 20} | options)
    return result.verdict


@pytest.mark.parametrize(
    ("fields", "cause"),
    [
        ({"expected": "hold"}, "'holds' or 'violated'"),
        ({"methods": {"nep-fc": ["safeguarded"]}}, "takes no step rule"),
        ({"methods": {"fw": ["open-lop"]}}, "no rule 'open-lop'"),
        ({"methods": {"frank": []}}, "unknown method"),
        ({"methods": {"fw": "open-loop"}}, "expected a list"),
        ({"methods": ["fw"]}, "expected a dict"),
        ({"methods": {"fw": ["3/t"]}}, "must lie in [0, 1]"),
        ({"functions": "concave"}, "expected convex or nonconvex"),
        ({"methods": {"fw": ["1/t"]}, "where": {eta: 1 / t}}, "both set the step"),
        ({"methods": {}, "statement": h_next <= h}, "needs methods"),
        ({"where": {eta: 4 / (t + 1)}}, "is 2 at t = 1"),
        ({"where": {eta: 1 - t / 500}}, "must lie in [0, 1]"),
        ({"where": {eta: Fraction(-1, 2)}}, "must lie in [0, 1]"),
        ({"where": {eta: Free(1, 0, 2)}}, "must lie in [0, 1]"),
        ({"where": {eta: 1 / (t - 1)}}, "undefined at t = 1"),
        ({"where": {eta: 1 / sqrt(t)}}, "irrational"),
        ({"where": {eta: c / t, c: log(t + 1) / 2}}, "irrational"),
        ({"where": {eta: dist / D_K}}, "irrational"),
        ({"where": {eta: Min(1, h_next)}}, "cannot depend on h_next"),
        ({"where": {eta: step}}, "cannot depend on step"),
        ({"methods": {"nep-fc": []}, "where": {rho: h_next}}, "cannot depend on h_next"),
        ({"where": {g: Min(g, gap)}}, "defined by itself"),
        ({"where": {g: c + 1, c: g / 2}}, "defined by itself"),
        ({"where": {beta: 2 * beta}}, "defined by itself"),
        ({"where": {D_K: 1}}, "cannot be redefined"),
        ({"where": {"c": 1}}, "keys are symbols"),
        ({"where": {c: None}}, "expected a number"),
        ({"where": {c: Free(3, 0, 2)}}, "in that order"),
        ({"where": {c: Free(1, 0, float("inf"))}}, "not a finite number"),
        ({"assumes": [Assumption("a vertex", dim_F == 0)]}, "use sympy.Eq"),
        ({"assumes": [Assumption("late", t >= 2)]}, "belongs under when"),
        ({"assumes": [beta > 0]}, "list of Assumption"),
        ({"assumes": Assumption("β > 0", beta > 0)}, "expected a list"),
        ({"when": t == 2}, "use sympy.Eq"),
        ({"statement": x <= 1}, "is a vector"),
        ({"tightness": "tight"}, "tightness"),
        ({"sets": ["cubes"]}, "no family 'cubes'"),
        ({"samples": [Sample(None)]}, "list of Sample"),
        ({"proof": [Line(h == gap)]}, "use sympy.Eq"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_it_is_refused_with_the_cause(fields, cause):
    with pytest.raises(InputError) as error:
        made(**fields)
    assert str(error.value).startswith("mine: ") and cause in str(error.value)


@pytest.mark.parametrize("small", [Fraction(1, 10**6), Rational(1, 10**6), 1e-6, "1/1000000"])
def test_every_kind_of_number_defines_a_symbol(small):
    rate = h <= 2 * beta * D_K**2 / (t + 1)
    assert verdict(made(statement=rate, when=t >= 2)) == "holds"
    assert verdict(made(statement=rate, when=t >= 2, where={beta: small})) == "violated"


def test_a_step_that_leaves_the_range_in_mid_run_is_bad_input():
    with pytest.raises(InputError, match=r"must lie in \[0, 1\]"):
        verdict(made(statement=dist <= D_K, where={eta: 4 * gap}))


def test_a_step_whose_digits_grow_goes_on_in_floats():
    claim = made(statement=h_next <= h, where={eta: Min(1, gap / (beta * D_K**2))})
    assert verdict(claim, steps=5) == "holds"
    (result,) = fwtheory.check(WEDGE, claim, steps=100)
    assert (result.verdict, result.evidence) == ("holds", "numerical")


def test_an_undefined_relation_hides_no_other():
    at_the_optimum = {"set": {"family": "hypercube", "dim": 1}, "objective": {"c": [1]}, "start": [1]}
    assert verdict(made(statement=(gap / h >= 1, h > 0)), at_the_optimum) == "violated"
    assert verdict(made(statement=(h_next <= 100, t <= 20))) == "violated"


def test_a_relation_that_is_never_defined_is_no_pass():
    assert verdict(made(statement=(h <= gap, log(1 - t) <= h))) == "not-applicable"


def test_a_users_symbol_may_share_the_name_of_a_standard_one():
    width, own_x = quantity("width"), quantity("x")
    assert verdict(made(statement=sympy.Eq(width * own_x, -6), where={width: 3, own_x: -2})) == "holds"
    assert verdict(made(statement=sympy.Symbol("D_K") ** 2 <= 3)) == "violated"


def test_conditions_may_be_joined():
    assert verdict(made(statement=t <= 3, when=(t >= 2) & (t <= 3))) == "holds"
    assert verdict(made(statement=t <= 3, when=(t >= 2, t <= 4))) == "violated"


def test_a_schedule_is_known_however_it_is_written():
    claim = made(statement=sympy.Eq(step, 4 / (t + 3)), methods={"fw": ["4/(t + 3)"]})
    assert verdict(claim) == verdict(claim, method="fw", rule="1/(t/4+0.75)") == "holds"
    assert verdict(claim, method="fw", rule="1/t") == "not-applicable"
    assert verdict(made(any_schedule=True), method="fw", rule="1/t") == "holds"

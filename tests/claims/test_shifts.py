"""A substitution for t moves all that depends on the step, or is refused."""

import pickle
from dataclasses import replace

import pytest
import sympy
from sympy import Eq, Rational

import fwtheory
from fwtheory import Claim, Free, InputError, Line
from fwtheory.symbols import D_K, after, beta, dot, eta, gap, grad, h, h_next, quantity, rho, sum_before, t, x

EDGE = {"set": {"family": "hypercube", "dim": 1}, "objective": {"diagonal": [1], "c": ["-1/3"]}}
FW = {"fw": ["open-loop"]}
a, b, c = quantity("a"), quantity("b"), quantity("c")
WAYS = {
    "pair": lambda bound: bound.subs(t, t + 1),
    "dict": lambda bound: bound.subs({t: t + 1}),
    "list": lambda bound: bound.subs([(t, t + 1)]),
    "simultaneous": lambda bound: bound.subs({t: t + 1}, simultaneous=True),
    "xreplace": lambda bound: bound.xreplace({t: t + 1}),
    "twice": lambda bound: bound.subs(t, t + 2).subs(t, t - 1),
}


def verdict(statement, rule=None, **more):
    claim = Claim(id="a", statement=statement, **{"methods": FW} | more)
    [result] = fwtheory.check(EDGE, claim, method="fw", rule=rule, steps=4)
    return result.verdict


@pytest.mark.parametrize("shift", WAYS.values(), ids=WAYS)
def test_eta_and_defined_quantities_move(shift):
    where = {a: b * eta + t, b: c * t**2, c: Free(3, 1, 5)}
    assert (
        verdict(Eq(shift(beta * a), beta * (c * (t + 1) ** 2 * 2 / (t + 2) + t + 1)), where=where) == "holds"
    )
    assert verdict(Eq(shift(eta), eta)) == "violated"


@pytest.mark.parametrize(("factor", "expected"), [(Rational(3, 4), "violated"), (1, "holds")])
def test_an_induction_step_in_eta_is_judged_at_the_next_step(factor, expected):
    bound = factor * beta * D_K**2 * eta
    line = Line((1 - eta) * bound + beta * eta**2 * D_K**2 / 2 <= bound.subs(t, t + 1))
    assert verdict(h <= gap, proof=[line]) == expected


def test_the_schedule_is_that_of_the_run():
    following = Eq(eta.subs(t, t + 1), 4 / (t + 4))
    assert verdict(following, "4/(t+3)", methods={"fw": ["4/(t+3)"]}) == "holds"
    assert verdict(following, where={eta: 4 / (t + 3)}) == "holds"
    both = {"fw": ["open-loop", "4/(t+3)"]}
    assert verdict(following, "4/(t+3)", methods=both) == "holds"
    assert verdict(following, "open-loop", methods=both) == "violated"
    changed = replace(Claim(id="a", statement=following, methods=FW), methods={"fw": ["4/(t+3)"]})
    assert fwtheory.check(EDGE, changed, steps=4)[0].verdict == "holds"


def test_a_quantity_that_looks_ahead_moves_further():
    where = {a: eta.subs(t, t + 1) - eta}
    assert verdict(Eq(a.subs(t, t + 1), 2 / (t + 3) - 2 / (t + 2)), where=where) == "holds"


def test_fixed_steps_cases_and_sums_move_too():
    assert verdict(Eq(eta.subs(t, 3), Rational(1, 2))) == "holds"
    cases = {a: sympy.Piecewise((0, t <= 2), (eta, True))}
    assert verdict(Eq(a.subs(t, t + 1), 2 / (t + 2)), when=t >= 2, where=cases) == "holds"
    total = {a: sum_before(1 / eta.subs(t, t + 1) - 1 / eta)}
    assert verdict(Eq(a, (t - 1) / 2), where=total) == "holds"


def test_a_shifted_bound_is_proved_as_its_formula_is():
    claim = Claim(id="a", statement=h_next <= (beta * D_K**2 * eta).subs(t, t + 1), methods=FW)
    assert fwtheory.prove(pickle.loads(pickle.dumps(claim)), steps=2).evidence == "proof"
    assert r"\eta_{t+1}" in fwtheory.check(EDGE, claim, steps=2)[0].statement[0]["latex"]


@pytest.mark.parametrize("shift", WAYS.values(), ids=WAYS)
@pytest.mark.parametrize(
    ("bound", "where"),
    [(h / t, {}), (dot(grad, x), {}), (a, {a: gap / t}), (a, {a: sum_before(eta)}), (rho, {rho: h})],
)
def test_what_depends_on_the_iterates_moves_too(shift, bound, where):
    assert verdict(Eq(shift(bound), b), where=where | {b: after(c), c: bound}) == "holds"
    assert verdict(Eq(shift(bound), bound), where=where) == "violated"


def test_a_recursion_is_refused():
    with pytest.raises(InputError, match="defined by itself"):
        Claim(id="a", statement=h <= a, where={a: b + 1, b: a.subs(t, t - 1)}, methods=FW)


def test_a_shift_by_hand_is_kept_where_it_is_plain():
    assert (h / t).subs(t, t + 1).subs(h, h_next) == h_next / (t + 1)
    assert (h / t).xreplace({t: t + 1, h: h_next}) == h_next / (t + 1)
    assert (h / t).subs({t: t + 1, h: h_next}, simultaneous=True) == h_next / (t + 1)
    with pytest.raises(InputError, match="unclear"):
        eta.subs(t, t + 1).subs(eta, 2 / (t + 1))


def test_replace_is_refused_only_where_it_would_leave_something_behind():
    assert (beta / t).replace(t, t + 1) == beta / (t + 1)
    with pytest.raises(InputError, match="write subs"):
        (eta / t).replace(t, t + 1)

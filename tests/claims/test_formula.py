import math

import pytest
import sympy
from flint import fmpq
from sympy import Eq, Max, Min, Piecewise, Rational, exp, log, sqrt

from fwtheory import Claim, InputError
from fwtheory.claims.frames import Frame
from fwtheory.exact.real import Interval, Real, midpoint
from fwtheory.formulas.compiling import APPROXIMATE, comparison, compiled
from fwtheory.symbols import D_K, D_L, alpha, d, dist, h, mu, t

VALUES = {"t": fmpq(3), "h": fmpq(1, 7), "alpha": fmpq(5, 2), "D_K_sq": fmpq(2), "d": fmpq(2)}


@pytest.mark.parametrize(
    "expression",
    [
        2 * D_K**2 / (t + 1),
        D_K**3 / sqrt(t) - h,
        Min(h, 1 / alpha) * log(t) + Max(t, D_K),
        exp(-(t - 1) / (4 * alpha)),
        (1 - h) ** t + t ** Rational(1, 3) + 2**alpha,
        Piecewise((h, t < 3), (alpha, True)),
        sympy.ceiling(D_K * t) + abs(h - 1) + exp(1),
    ],
    ids=str,
)
def test_both_arithmetics_agree_with_sympy(expression):
    truth = float(expression.subs({t: 3, h: Rational(1, 7), alpha: Rational(5, 2), D_K: sqrt(2)}))
    in_floats = {name: float(value) for name, value in VALUES.items()}
    assert math.isclose(midpoint(compiled(expression)(VALUES, 0)), truth, rel_tol=1e-14)
    assert math.isclose(compiled(expression, APPROXIMATE)(in_floats, 0), truth, rel_tol=1e-14)


def truth(relation, **values):
    return comparison(relation).decide(Frame(values))[0]


def test_equality_holds_and_the_smallest_excess_does_not():
    assert truth(h <= 1 / t, h=fmpq(1, 3), t=fmpq(3)) is True
    assert truth(h < 1 / t, h=fmpq(1, 3), t=fmpq(3)) is False
    assert truth(h <= 1 / t, h=fmpq(1, 3) + fmpq(1, 10**400), t=fmpq(3)) is False
    assert truth(Eq(h, t), h=fmpq(1), t=fmpq(2)) is False


def test_equal_irrationals_are_decided():
    assert truth(h <= sqrt(d) * mu * dist, h=fmpq(2), d=fmpq(2), mu_sq=fmpq(1), dist_sq=fmpq(2)) is True
    assert truth(2 * dist <= D_K, dist_sq=fmpq(2), D_K_sq=fmpq(8)) is True
    assert truth(2 * dist < D_K, dist_sq=fmpq(2), D_K_sq=fmpq(8)) is False


def test_precision_rises_until_it_decides():
    just_above_root_two = fmpq(math.isqrt(2 * 10**200) + 1, 10**100)
    assert truth(h <= D_K, h=just_above_root_two, D_K_sq=fmpq(2)) is False


@pytest.mark.parametrize(("error", "expected"), [(1, True), (2, None), (3, None), (4, False)])
def test_an_enclosure_is_used_on_its_safe_side(error, expected):
    assert truth(h <= D_L**2, h=fmpq(error), D_L_sq=Interval(fmpq(1), fmpq(3))) is expected


def test_a_real_is_refined_only_when_needed():
    asked = []

    def refine(effort):
        asked.append(effort)
        return Interval(fmpq(effort), fmpq(10))

    assert truth(h <= D_L**2, h=fmpq(2), D_L_sq=Real(refine)) is True
    assert asked == [0, 1, 2]


@pytest.mark.parametrize("statement", [h <= 0.5 * t, h <= sympy.sin(t), h == t, h + t, (), h >= 0], ids=str)
def test_what_cannot_be_checked_is_refused_at_once(statement):
    with pytest.raises(InputError):
        Claim(id="mine", statement=statement)

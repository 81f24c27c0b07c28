"""Rational functions of t, which take the place of the rationals in a generic step."""

import math
from collections.abc import Callable, Sequence
from functools import reduce
from operator import add, mul
from typing import Any

import sympy
from flint import fmpq, fmpq_mat, fmpq_poly, fmpz

from fwtheory.formulas.notation import t as step_symbol
from fwtheory.proving.checker.terms import OutsideModel

_ONE = fmpq_poly([1])
_FAR = 10**12
_MOST_DEGREE = 60


class Varies(OutsideModel):
    """What was asked has no one answer for all the steps. It may have one from `step` on."""

    def __init__(self, step: int, what: str = "a sign changes") -> None:
        super().__init__(f"{what} at t = {step - 1:,}" if step <= _FAR else f"{what} at a very late step")
        self.step = step


class InT:
    """top(t)/bottom(t) for the whole numbers t ≥ `first`, at none of which it has a pole.

    A constant is always an fmpq instead. `==` asks whether two are the same function. An order comparison
    answers only if it comes out alike at all these steps, and else raises Varies, as does a division by what
    is zero at one of them.
    """

    __slots__ = ("bottom", "first", "top")

    def __init__(self, top: fmpq_poly, bottom: fmpq_poly, first: int) -> None:
        self.top, self.bottom, self.first = top, bottom, first

    def _reduced(self, top: fmpq_poly, bottom: fmpq_poly) -> Any:
        common = top.gcd(bottom) * bottom[bottom.degree()]
        top, bottom = top // common, bottom // common
        if max(top.degree(), bottom.degree()) > _MOST_DEGREE:
            raise OutsideModel(f"a formula in t has a degree above {_MOST_DEGREE}")
        if top.degree() <= 0 and bottom.degree() == 0:
            return top[0]
        return InT(top, bottom, self.first)

    def __add__(self, other: Any) -> Any:
        top, bottom = _parts(other)
        return self._reduced(self.top * bottom + top * self.bottom, self.bottom * bottom)

    def __mul__(self, other: Any) -> Any:
        top, bottom = _parts(other)
        return self._reduced(self.top * top, self.bottom * bottom)

    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self) -> "InT":
        return InT(-self.top, self.bottom, self.first)

    def __sub__(self, other: Any) -> Any:
        return self + -other

    def __rsub__(self, other: Any) -> Any:
        return -self + other

    def __truediv__(self, other: Any) -> Any:
        return self * (fmpq(1) / other)

    def __rtruediv__(self, other: Any) -> Any:
        self._always(lambda sign: sign != 0, "a divisor is zero")
        return self._reduced(self.bottom, self.top) * other

    def __pow__(self, exponent: int) -> Any:
        return reduce(mul, [self if exponent > 0 else 1 / self] * abs(exponent), fmpq(1))

    def __abs__(self) -> "InT":
        return -self if self < 0 else self

    def __eq__(self, other: object) -> bool:
        return isinstance(other, InT) and (self.top, self.bottom) == (other.top, other.bottom)

    def __hash__(self) -> int:
        return hash(str(self))

    def __lt__(self, other: Any) -> bool:
        return _is_positive(other - self)

    def __gt__(self, other: Any) -> bool:
        return _is_positive(self - other)

    def __le__(self, other: Any) -> bool:
        return not self > other

    def __ge__(self, other: Any) -> bool:
        return not self < other

    def _always(self, test: Callable[[int], bool], what: str) -> bool:
        """What the test says of the sign. Between two roots the sign cannot change."""
        signed = self.top * self.bottom
        at_last = test(_sign(signed[signed.degree()]))
        shifted = signed(fmpq_poly([self.first, 1])).coeffs()
        if all(each * shifted[0] > 0 for each in shifted):
            return at_last
        steps = {self.first}
        roots: Any = signed.numer().complex_roots()
        for root, _ in roots:
            low, high = float(root.real.lower()), float(root.real.upper())
            if high >= _FAR:
                raise Varies(_FAR + 1, what)
            if high >= 0:
                steps.update(range(max(math.floor(max(low, 0)) - 1, self.first), math.ceil(high) + 2))
        if differing := [step for step in steps if test(_sign(signed(step))) != at_last]:
            raise Varies(max(differing) + 1, what)
        return at_last

    def __str__(self) -> str:
        """In the syntax of a conjecture."""
        (above, over), (below, under) = _factors(self.top), _factors(self.bottom)
        scale = above / below
        top = [str(abs(scale.p))] * (abs(scale.p) != 1 or not over) + over
        bottom = [str(scale.q)] * (scale.q != 1) + under
        written = "-" * (scale < 0) + "*".join(top)
        if len(bottom) > 1:
            return f"{written}/({'*'.join(bottom)})"
        return "/".join([written, *bottom])


def step_from(first: int) -> Any:
    """t itself."""
    return InT(fmpq_poly([0, 1]), _ONE, first)


def value_at(function: Any, step: Any) -> Any:
    """At a rational, or at another function of t."""
    if not isinstance(function, InT):
        return function
    return _polynomial(function.top.coeffs(), step) / _polynomial(function.bottom.coeffs(), step)


def leading(function: Any) -> tuple[Any, int]:
    """c and k, where it behaves as c·tᵏ for large t."""
    top, bottom = _parts(function)
    return top[max(top.degree(), 0)], top.degree() - bottom.degree()


def evaluated(formula: Any, step: Any) -> Any:
    """A SymPy formula in t alone, with `step` for t."""
    if formula == step_symbol:
        return step
    if formula.is_Rational:
        return fmpq(int(formula.p), int(formula.q))
    if formula.is_Pow and formula.exp.is_Integer:
        base = evaluated(formula.base, step)
        if base == 0 and formula.exp < 0:
            raise OutsideModel(f"{formula} divides by zero")
        return base ** int(formula.exp)
    joins: dict[Any, Any] = {sympy.Add: add, sympy.Mul: mul, sympy.Min: min, sympy.Max: max}
    if type(formula) not in joins:
        raise OutsideModel(f"{formula} is not a rational function of t")
    return reduce(joins[type(formula)], (evaluated(part, step) for part in formula.args))


def fitted(values: Sequence[fmpq], first: int) -> Any:
    """A guess at the function that takes these values from t = `first` on, or None."""
    for degree in range((len(values) - 2) // 2 + 1):
        powers = [[fmpq(first + i) ** k for k in range(degree + 1)] for i in range(len(values))]
        rows = [[*row, *(-value * p for p in row)] for row, value in zip(powers, values, strict=True)]
        kernel, nullity = fmpq_mat(rows).numer_denom()[0].nullspace()
        if nullity:
            factors, step = [fmpq(kernel[i, 0]) for i in range(2 * degree + 2)], step_from(first)
            return _polynomial(factors[: degree + 1], step) / _polynomial(factors[degree + 1 :], step)
    return None


def _polynomial(factors: Sequence[fmpq], step: Any) -> Any:
    total: Any = fmpq(0)
    for factor in reversed(factors):
        total = total * step + factor
    return total


def _parts(number: Any) -> tuple[fmpq_poly, fmpq_poly]:
    if isinstance(number, InT):
        return number.top, number.bottom
    if not isinstance(number, int | fmpq | fmpz):
        raise TypeError(f"{type(number).__name__} is not rational")
    return fmpq_poly([number]), _ONE


def _sign(number: fmpq) -> int:
    return (number > 0) - (number < 0)


def _is_positive(number: Any) -> bool:
    if isinstance(number, InT):
        return number._always(lambda sign: sign > 0, "a sign changes")
    return bool(number > 0)


def _factors(polynomial: fmpq_poly) -> tuple[fmpq, list[str]]:
    content, factors = polynomial.numer().factor()
    texts = []
    for factor, power in factors:
        text = str(sympy.Poly([int(each) for each in reversed(factor.coeffs())], step_symbol).as_expr())
        text = text if text == "t" else f"({text})"
        texts.append(text if power == 1 else f"{text}**{power}")
    return fmpq(content, polynomial.denom()), texts

"""Eigenvalues of symmetric rational matrices, kept exact as roots of polynomials."""

from __future__ import annotations

import itertools
from collections.abc import Iterable

from flint import fmpq, fmpq_poly, fmpz

from fwtheory.exact.arrays import ZERO
from fwtheory.exact.real import Interval, Real, enclose, precision
from fwtheory.exact.short import round_down, round_up

_SUPERSCRIPTS = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")
_TRIAL_PRIMES = 1000


class Algebraic(Real):
    """The largest root of `polynomial`, which is monic and irreducible, with two or more roots, all ≥ 0."""

    def __init__(self, polynomial: fmpq_poly) -> None:
        super().__init__(self._newton)
        self.polynomial = polynomial
        self._above = -polynomial[polynomial.degree() - 1]  # the sum of the roots

    def _newton(self, effort: int) -> Interval:
        # Above all n roots, the largest lies between one Newton step and n of them.
        bits, slope = precision(effort), self.polynomial.derivative()
        while True:
            step = self.polynomial(self._above) / slope(self._above)
            lo, hi = self._above - self.polynomial.degree() * step, self._above - step
            if (hi - lo) * 2**bits <= lo:
                return Interval(round_down(lo, bits + 2), round_up(hi, bits + 2))
            self._above = round_up(hi, bits + 32)

    def __mul__(self, factor: fmpq) -> Algebraic:
        """For a positive factor."""
        return Algebraic(_monic(self.polynomial(fmpq_poly([0, 1 / factor]))))

    def coefficients(self) -> list[fmpz]:
        """Of the minimal polynomial over the integers, from the constant term up."""
        return list(self.polynomial.numer().coeffs())

    def __str__(self) -> str:
        if self.polynomial.degree() == 2:
            return _surd(*self.coefficients())
        return f"the largest root of {_polynomial_text(self.coefficients())}"


Root = fmpq | Algebraic


def largest_root(polynomial: fmpq_poly) -> Root:
    """Of a polynomial whose roots are all real and non-negative. 0 where there is none."""
    factors = [_monic(factor) for factor, _ in polynomial.factor()[1]]
    return largest(-factor[0] if factor.degree() == 1 else Algebraic(factor) for factor in factors)


def largest(roots: Iterable[Root]) -> Root:
    best: Root = ZERO
    for root in roots:
        if exceeds(root, best):
            best = root
    return best


def exceeds(left: Root, right: Root) -> bool:
    if isinstance(left, Algebraic) and isinstance(right, Algebraic) and left.polynomial == right.polynomial:
        return False
    # They are unequal or both rational, so the enclosures part in the end.
    efforts = itertools.count()
    while True:
        effort = next(efforts)
        (left_lo, left_hi), (right_lo, right_hi) = enclose(left, effort), enclose(right, effort)
        if left_lo > right_hi or left_hi <= right_lo:
            return left_lo > right_hi


def _monic(polynomial: fmpq_poly) -> fmpq_poly:
    return polynomial / polynomial[polynomial.degree()]


def _surd(constant: fmpz, linear: fmpz, leading: fmpz) -> str:
    radicand, outside = linear**2 - 4 * leading * constant, fmpz(1)
    for divisor in range(2, _TRIAL_PRIMES):
        while radicand % divisor**2 == 0:
            radicand, outside = radicand // divisor**2, outside * divisor
    common = outside.gcd(linear).gcd(2 * leading)
    whole, outside, denominator = -linear // common, outside // common, 2 * leading // common
    text = f"{whole} + {'' if outside == 1 else outside}√{radicand}"
    return text if denominator == 1 else f"({text})/{denominator}"


def _polynomial_text(coefficients: list[fmpz]) -> str:
    terms = []
    for degree, coefficient in reversed(list(enumerate(coefficients))):
        if coefficient:
            size = "" if abs(coefficient) == 1 and degree else str(abs(coefficient))
            variable = "x" * min(degree, 1) + (str(degree).translate(_SUPERSCRIPTS) if degree > 1 else "")
            terms.append(f"{'+' if coefficient > 0 else '−'} {size}{variable}")
    return " ".join(terms).removeprefix("+ ")

"""Turns "these terms add up to at least 0" into a linear inequality, for β = 1.

Scaling f changes no run, so β = 1 loses nothing where scaling f multiplies all the terms alike.
"""

from typing import TypeAlias

from flint import fmpq

from fwtheory.exact.arrays import ONE, ZERO
from fwtheory.exact.real import Number, ends
from fwtheory.exact.short import round_down, round_up
from fwtheory.proving.checker.terms import SIGNED, SQUARED, OutsideModel, Terms, has_signed, root

# Factors of quantities, whose sum is at least 0. A length stands for its square.
Linear: TypeAlias = dict[str, fmpq]

LENGTHS = ("dist", "D_K", "D_F", "D_L", "D_star")
_BITS = 40


def sufficient(terms: Terms) -> Linear:
    """An inequality that implies the given one."""
    if has_signed(terms):
        return _as_it_stands(terms)
    if all(ends(factor)[0] >= 0 for factor in terms.values()):
        return {}
    try:
        linear = _linear(terms)
    except OutsideModel:
        linear = _linear(_without_positive_products(_without_common_factor(terms)))
    return {name: f if isinstance(f, fmpq) else round_down(f.lo, _BITS) for name, f in linear.items()}


def necessary(terms: Terms) -> Linear | None:
    """An inequality that the given one implies, if one is known."""
    try:
        if has_signed(terms):
            return _as_it_stands(terms)
        linear = _linear(terms, may_strengthen=False)
    except OutsideModel:
        return None
    return {name: f if isinstance(f, fmpq) else round_up(f.hi, _BITS) for name, f in linear.items()}


def _as_it_stands(terms: Terms) -> Linear:
    """Where a sign is not known, no root may be taken, no term dropped and no factor rounded."""
    if any(degree != 1 for monomial in terms for name, degree in monomial if name != "beta"):
        raise OutsideModel("it has roots or powers beside a quantity whose sign is not known")
    linear = {}
    for name, factor in _linear(terms).items():
        if not isinstance(factor, fmpq):
            raise OutsideModel("it has an irrational factor beside a quantity whose sign is not known")
        linear[name] = factor
    return linear


def _scales_with_f(name: str) -> bool:
    return name not in LENGTHS and not name.startswith((SIGNED, SQUARED))


def _linear(terms: Terms, *, may_strengthen: bool = True) -> dict[str, Number]:
    factors: dict[str, Number] = {}
    degrees, degrees_in_f = set(), set()
    for monomial, factor in terms.items():
        others = [pair for pair in monomial if pair[0] != "beta"]
        if len(others) > 1:
            raise OutsideModel("it multiplies two of the errors, the gaps and the lengths")
        if not others:
            raise OutsideModel("a term has no error, gap or length, so it does not scale with the set")
        ((name, degree),) = others
        factors[name] = factor
        degrees.add(degree)
        degrees_in_f.add(dict(monomial).get("beta", ZERO) + (degree if _scales_with_f(name) else ZERO))
    if len(degrees) > 1:
        raise OutsideModel("its terms do not scale alike with the set: an error goes with a squared length")
    if len(degrees_in_f) > 1:
        raise OutsideModel("its terms do not scale alike with f: an error goes with β times a squared length")
    degree = next(iter(degrees), ONE)
    if degree == 1:
        return factors
    # aᵖ ≤ bᵖ says a ≤ b. For p < 1, a ≤ b + c also gives aᵖ ≤ bᵖ + cᵖ.
    below = [name for name, factor in factors.items() if ends(factor)[1] < 0]
    above = [name for name, factor in factors.items() if ends(factor)[0] > 0]
    is_one_sided = len(below) == 1 and len(above) == len(factors) - 1
    if not (is_one_sided and (len(above) <= 1 or (may_strengthen and degree < 1))):
        raise OutsideModel("it adds up roots or powers of the errors, the gaps and the squared lengths")
    return {
        name: -root(-f, 1 / degree) if name in below else root(f, 1 / degree) for name, f in factors.items()
    }


def _without_common_factor(terms: Terms) -> Terms:
    def least(name: str) -> fmpq:
        return min(dict(monomial).get(name, ZERO) for monomial in terms)

    return {
        tuple((name, degree - least(name)) for name, degree in monomial if degree > least(name)): factor
        for monomial, factor in terms.items()
    }


def _without_positive_products(terms: Terms) -> Terms:
    """Such as the middle term of (D* + D_L)², if other terms are left on that side."""
    kept = {
        monomial: factor
        for monomial, factor in terms.items()
        if ends(factor)[0] < 0 or sum(name != "beta" for name, _ in monomial) < 2
    }
    return kept if any(ends(factor)[0] > 0 for factor in kept.values()) else terms

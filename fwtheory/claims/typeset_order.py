"""Undoes what SymPy does to a formula: it sorts by the alphabet, splits roots and multiplies out signs."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import sympy

from fwtheory.claims.typeset_marks import GREEK

# In a product, the field writes these first, and the errors and distances of a step last.
_LEADING = ("C", "d", "alpha", "beta", "delta", "kappa", "mu", "mu_face")
_OF_THE_STEP = ("h", "h_next", "h_1", "h_mean", "gap", "best_gap", "pair_gap", "dist", "x", "x_next", "v")
# In a sum, these come in this order.
_SUMMANDS = ("x_next", "v", "x", "x_star", "dist", "D_star", "D_L", "D_F", "D_K")


class Factor(NamedTuple):
    base: Any
    power: Any


class Product(NamedTuple):
    coefficient: Any
    factors: list[Factor]


def product_of(expression: Any, *, in_exponent: bool = False) -> Product:
    """In reading order, with 2t + 2 as 2(t + 1), and in an exponent 1 − t as −(t − 1)."""
    return _gathered(sympy.S.One, _factors(expression, sympy.S.One), in_exponent=in_exponent)


def raised(product: Product, power: Any) -> Product:
    parts = (part for base, own in product.factors for part in _factors(base, own * power))
    return _gathered(product.coefficient**power, parts, in_exponent=False)


def _gathered(coefficient: Any, parts: Iterator[Factor], *, in_exponent: bool) -> Product:
    factors = []
    for base, power in parts:
        if base.is_Rational and base and power.is_Integer:
            coefficient *= base**power
            continue
        if power.is_Integer and (slope := _slope(base)):
            content = sympy.gcd([term.as_coeff_Mul()[0] for term in base.args])
            content *= -1 if slope < 0 and in_exponent else 1
            base = sympy.Add(*(term / content for term in base.args)) if content != 1 else base
            coefficient *= content**power
        factors.append(Factor(base, power))
    return Product(coefficient, sorted(factors, key=_place_in_product))


def _factors(expression: Any, power: Any) -> Iterator[Factor]:
    if expression.is_Mul and (power.is_Integer or all(part.is_nonnegative for part in expression.args)):
        for part in expression.args:
            yield from _factors(part, power)
    elif expression.is_Pow and expression.exp.is_Rational and (power.is_Integer or expression.exp == -1):
        yield from _factors(expression.base, power * expression.exp)
    else:
        yield Factor(expression, power)


def _slope(expression: Any) -> Any:
    """The coefficient of t in a sum of multiples of symbols, and otherwise 0."""
    terms = [term.as_coeff_Mul() for term in expression.args] if expression.is_Add else []
    if not all(number.is_Rational and rest.is_Atom for number, rest in terms):
        return 0
    return sum(number for number, rest in terms if str(rest) == "t")


def _place_in_product(factor: Factor) -> tuple[float, str]:
    base = factor.base
    if base.is_Symbol:
        if base.name in _LEADING:
            return 1 + _LEADING.index(base.name) / len(_LEADING), ""
        if base.name in _OF_THE_STEP or base.name in ("t", "dim_F"):
            return 6, base.name
        return 2 if base.name.partition("_")[0] in GREEK else 4 if base.name[0] == "D" else 3, base.name
    if base.is_Number:
        return 0, ""
    return 5 if base.is_Add else 9 if isinstance(base, sympy.exp | sympy.log) or base.is_Pow else 7, ""


def terms_of(expression: Any) -> list[Any]:
    """What is added before what is taken away, the step's error first, and then the slowest to decay."""
    terms = [term for part in expression.args for term in (terms_of(part) if part.is_Add else [part])]
    # 4 + 8d, but t + 1.
    number_leads = all(
        term.is_Number or (term.is_Mul and not _names(term) & {"t"} and not term.atoms(sympy.Function))
        for term in terms
    )

    def place(term: Any) -> tuple[Any, ...]:
        coefficient, factors = product_of(term)
        names = {str(factor.base) for factor in factors}
        return (
            bool(coefficient < 0),
            names == {"epsilon"},
            term.is_Number != number_leads,
            not names & {"h", "h_next", "h_mean"},
            -sum(power for base, power in factors if power.is_Number and (str(base) == "t" or _slope(base))),
            bool(term.atoms(sympy.Min, sympy.Max)),
            len(factors) if not names & set(_SUMMANDS) else 9,
            min((_SUMMANDS.index(name) for name in names if name in _SUMMANDS), default=0),
        )

    return sorted(terms, key=place)


def options_of(extremum: Any) -> list[Any]:
    """The arguments of a min or a max: the longest first, and numbers last."""
    return sorted(
        extremum.args,
        key=lambda option: (
            option.is_Number,
            isinstance(option, sympy.Min | sympy.Max | sympy.Piecewise),
            _names(option) != {"alpha"},
            -sum(1 for _ in sympy.preorder_traversal(option)),
        ),
    )


def _names(expression: Any) -> set[str]:
    return {symbol.name for symbol in expression.free_symbols}

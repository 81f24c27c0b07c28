"""Sets a SymPy expression as a paper would print it."""

from typing import Any

import sympy

from fwtheory.claims.typeset_marks import (
    THIN_SPACE,
    Mark,
    cases,
    displayed,
    fenced,
    fraction,
    is_sum,
    joined,
    number,
    phrase,
    root,
    row,
    scripted,
    sign,
    word,
)
from fwtheory.claims.typeset_order import Factor, Product, options_of, product_of, raised, terms_of
from fwtheory.formulas.notation import display_of
from fwtheory.formulas.shifting import Folded, Shifted, inner_formulas, moved, place_of

_RELATIONS = {"<=": "≤", ">=": "≥", "==": "=", "!=": "≠", "<": "<", ">": ">"}
_FENCES = {"Abs": "||", "floor": "⌊⌋", "ceiling": "⌈⌉", "norm": "‖‖", "dot": "⟨⟩"}
_CONSTANTS = {sympy.E: "e", sympy.pi: "pi", sympy.oo: "∞"}
_INDICES = "kjiml"
_HALF = sympy.S.Half


def typeset(expression: Any, *, in_exponent: bool = False) -> Mark:
    if isinstance(expression, sympy.Rel):
        return row(typeset(expression.lhs), sign(_RELATIONS[expression.rel_op]), typeset(expression.rhs))
    if isinstance(expression, sympy.And | sympy.Or):
        parts = (fenced(typeset(part)) if part.is_Boolean else typeset(part) for part in expression.args)
        return joined(phrase(f" {type(expression).__name__.lower()} "), parts)
    if not isinstance(expression, sympy.Expr):
        return word(str(expression))
    product = product_of(expression, in_exponent=in_exponent)
    if expression.is_Add and not (in_exponent and product.coefficient != 1):
        return _sum(expression)
    return row(*[sign("−", prefix=True)] * bool(product.coefficient < 0), _size(product))


def _sum(expression: Any) -> Mark:
    first, *others = terms_of(expression)
    marks = [typeset(first)]
    for term in others:
        product = product_of(term)
        marks += [sign("−" if product.coefficient < 0 else "+"), _size(product)]
    return row(*marks)


def _size(product: Product) -> Mark:
    """A product without its sign."""
    size, factors = abs(product.coefficient), product.factors
    if size == 1 and len(factors) == 1 and factors[0].power == 1:
        return _factor(factors[0], is_alone=product.coefficient > 0)
    if sum(factor.power == _HALF for factor in factors) >= 3 and all(map(_fits_under_root, factors)):
        return root(_size(raised(Product(size, factors), 2)))
    has_both_sides = len({bool(factor.power > 0) for factor in factors}) == 2
    is_square = all(factor.power.is_even for factor in factors) and sympy.sqrt(size).is_Rational
    if len(factors) >= 4 and has_both_sides and is_square:
        return scripted(fenced(_size(raised(Product(size, factors), _HALF))), above=number(2))
    return _quotient(size, factors)


def _fits_under_root(factor: Factor) -> bool:
    return bool(abs(factor.power) == _HALF or (factor.base.is_Symbol and factor.base.is_nonnegative))


def _quotient(size: Any, factors: list[Factor]) -> Mark:
    above = [factor for factor in factors if factor.power > 0]
    below = [Factor(base, -power) for base, power in factors if power < 0]
    if not below and size.q == 1:
        return _side(size.p, above)
    # As in (β/α)(4 + 8d). A rate keeps all of its constant over the t.
    is_rate = any(symbol.name == "t" for factor in below for symbol in factor.base.free_symbols)
    has_symbol = any(factor.base.is_Symbol for factor in above)
    beside = [
        factor
        for factor in above
        if isinstance(factor.base, sympy.exp)
        or (has_symbol and not is_rate and factor.base.is_Add and "t" not in map(str, factor.base.args))
    ]
    kept = [factor for factor in above if factor not in beside]
    quotient = fraction(_side(size.p, kept, is_whole=True), _side(size.q, below, is_whole=True))
    return row(quotient, THIN_SPACE, _side(1, beside)) if beside else quotient


def _side(multiple: int, factors: list[Factor], *, is_whole: bool = False) -> Mark:
    """Factors side by side, with all their square roots under one sign. `is_whole` needs no brackets."""
    roots = [factor for factor in factors if factor.power == _HALF]
    marks = [number(multiple)] if multiple != 1 or not factors else []
    for factor in factors:
        if factor not in roots:
            mark = _factor(factor, is_alone=is_whole and not marks and len(factors) == 1)
        elif factor is roots[0]:
            mark = root(_size(raised(Product(sympy.S.One, roots), 2)))
        else:
            continue
        if marks and mark.latex[0].isdigit():
            marks.append(sign("·"))
        elif marks and (mark.latex.startswith((r"\mathrm", r"\dim")) or _is_named_function(factor.base)):
            marks.append(THIN_SPACE._replace(latex=r"\," if mark.latex.startswith(r"\mathrm") else ""))
        marks.append(mark)
    return row(*marks)


def _is_named_function(base: Any) -> bool:
    return isinstance(base, sympy.exp | sympy.log | sympy.Min | sympy.Max)


def _factor(factor: Factor, *, is_alone: bool) -> Mark:
    base, power = factor
    if power != 1:
        return _power(base, number(power))
    mark = _sum(base) if base.is_Add else _unit(base)
    is_open = base.is_Add or base.is_Piecewise or _is_fold(base) or _is_displayed_sum(base)
    return fenced(mark) if is_open and not is_alone else mark


def _is_displayed_sum(base: Any) -> bool:
    return bool(base.is_Symbol and is_sum(display_of(base)))


def _is_fold(base: Any) -> bool:
    return isinstance(base.symbol if isinstance(base, Shifted) else base, Folded)


def _fold(symbol: Any) -> Mark:
    """As min_{k ≤ t} or Σ_{k < t}. One inside another has an index of its own."""
    folded, last, _ = place_of(symbol)
    index = sympy.Symbol(_INDICES[_depth(folded.term) % len(_INDICES)], positive=True)
    term = moved(folded.term, index, evaluate=False)
    inside = fenced(typeset(term)) if term.is_Add or _is_displayed_sum(term) else typeset(term)
    if folded.kind_of_fold == "sum_before":
        operator, limit = Mark("<mo>∑</mo>", r"\sum"), "<"
    else:
        operator, limit = word(folded.kind_of_fold.removesuffix("_so_far")), "≤"
    return row(scripted(operator, row(typeset(index), sign(limit), typeset(last))), THIN_SPACE, inside)


def _depth(expression: Any) -> int:
    """How many folds lie inside one another in it."""
    symbols = expression.free_symbols
    inner = (isinstance(each, Folded) + _depth(part) for each in symbols for part in inner_formulas(each))
    return max(inner, default=0)


def _power(base: Any, exponent: Mark) -> Mark:
    if base.is_Symbol and not _is_fold(base):
        return displayed(display_of(base), exponent)
    is_closed = (base.is_Integer and base >= 0) or base in _CONSTANTS or type(base).__name__ in _FENCES
    return scripted(typeset(base) if is_closed else fenced(typeset(base)), above=exponent)


def _unit(base: Any) -> Mark:
    """What is neither a sum nor, outside a root, a product."""
    name = type(base).__name__
    if _is_fold(base):
        return _fold(base)
    if base.is_Symbol:
        return displayed(display_of(base))
    if base in _CONSTANTS:
        return displayed(_CONSTANTS[base])
    if base.is_Atom:
        return number(base)
    if base.is_Pow and not base.exp.is_Rational:
        return _power(base.base, typeset(base.exp, in_exponent=True))
    if base.is_Pow or base.is_Mul:
        return typeset(base)
    if base.is_Piecewise:
        return cases([(typeset(value), _condition(condition)) for value, condition in base.args])
    if isinstance(base, sympy.Min | sympy.Max):
        return row(word(name.lower()), fenced(joined(sign(","), map(typeset, options_of(base))), "{}"))
    arguments = joined(sign(","), (typeset(part, in_exponent=name == "exp") for part in base.args))
    return fenced(arguments, _FENCES[name]) if name in _FENCES else row(word(name), fenced(arguments))


def _condition(condition: Any) -> Mark:
    return phrase("otherwise") if condition == sympy.true else row(phrase("if "), typeset(condition))

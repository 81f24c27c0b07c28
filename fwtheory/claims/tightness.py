"""The measure of how near a relation comes to failing, where its claim gives none. It is 1 at equality."""

from collections.abc import Mapping
from typing import Any

import sympy

from fwtheory.claims.symbols import h, h_next, t
from fwtheory.formulas.compiling import choice, comparison
from fwtheory.formulas.notation import key_of


def substituted(expression: Any, values: Mapping[Any, Any]) -> Any:
    """Nothing is simplified, so what was undefined stays so."""
    if expression in values:
        return values[expression]
    if isinstance(expression, sympy.Piecewise):  # its conditions stay, since SymPy would rewrite them
        cases = [(substituted(value, values), test) for value, test in expression.args]
        return sympy.Piecewise(*cases, evaluate=False)
    parts = [substituted(part, values) for part in expression.args]
    is_same = all(new is old for new, old in zip(parts, expression.args, strict=True))
    return expression if is_same else expression.func(*parts, evaluate=False)


def written_out(expression: Any, definitions: Mapping[str, Any]) -> Any:
    """With each symbol that a formula defines replaced by that formula."""
    defined = {symbol: definitions.get(key_of(symbol)) for symbol in expression.free_symbols}
    formulas = {symbol: value for symbol, value in defined.items() if isinstance(value, sympy.Basic)}
    return substituted(expression, {key: written_out(value, definitions) for key, value in formulas.items()})


def decaying_factors(bound: Any) -> set[Any]:
    """Those of a linear rate: powers whose exponent counts steps."""
    powers = bound.atoms(sympy.exp, sympy.Pow)
    return {power for power in powers if {t.name, "n_good"} & {each.name for each in power.exp.free_symbols}}


def default_tightness(relation: Any, definitions: Mapping[str, Any]) -> Any:
    """The ratio of the sides. A linear rate, whose bound may hardly have moved, compares exponents."""
    sides = comparison(relation)
    smaller, larger = sides.smaller, sides.larger
    if sides.is_equation or 0 in (smaller, larger):
        return None
    ratio = choice(larger, 0, _over(larger, smaller), _over(smaller, larger))
    if (rate := _linear_rate(smaller, larger, definitions)) is None:
        return ratio
    unmoved, decay = rate
    promised, achieved = (sympy.log(_over(side, unmoved), evaluate=False) for side in (larger, smaller))
    return choice(*decay, _over(promised, achieved), ratio)


def compares_exponents(relation: Any, definitions: Mapping[str, Any]) -> bool:
    """Whether `default_tightness` takes it for a linear rate."""
    sides = comparison(relation)
    return _linear_rate(sides.smaller, sides.larger, definitions) is not None


def _linear_rate(smaller: Any, larger: Any, definitions: Mapping[str, Any]) -> tuple[Any, Any] | None:
    """The bound before it has moved, and two formulas of which the first is less once it has."""
    bound = written_out(larger, definitions)
    if factors := decaying_factors(bound):
        unmoved = substituted(bound, dict.fromkeys(factors, sympy.S.One))
        return unmoved, (sympy.Mul(*factors, evaluate=False), 1)
    if smaller == h_next and bound.is_Mul and h in bound.args:
        return h, (larger, h)
    return None


def _over(top: Any, bottom: Any) -> Any:
    return sympy.Mul(top, sympy.Pow(bottom, -1, evaluate=False), evaluate=False)

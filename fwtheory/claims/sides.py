"""Which side of a claim is its bound, and what a plot of the two sides may be called."""

from collections.abc import Mapping
from typing import Any, Literal, TypeAlias

from fwtheory.claims.definitions import varies
from fwtheory.claims.symbols import eta, h_next, t

Side: TypeAlias = Literal["left", "right"]
# What the bound is to the actual value.
Sense: TypeAlias = Literal["upper", "lower", "equation"]


def usual_bound_side(relation: Any, definitions: Mapping[str, Any]) -> Side:
    """The right one, unless it alone measures the run: as in `2/t >= h`, and in `gain <= h - h_next`."""

    def depth(side: Any) -> tuple[bool, bool]:
        symbols = side.free_symbols - {t, eta}
        return h_next in symbols, any(varies(symbol, definitions) for symbol in symbols)

    return "left" if depth(relation.rhs) > depth(relation.lhs) else "right"


def sense_of(relation: Any, bound_side: Side) -> Sense:
    if relation.rel_op == "==":
        return "equation"
    larger = "right" if relation.rel_op in ("<", "<=") else "left"
    return "upper" if bound_side == larger else "lower"

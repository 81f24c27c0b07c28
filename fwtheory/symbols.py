"""The SymPy symbols in which claims are written."""

from typing import Any

from fwtheory.claims import symbols as _standard
from fwtheory.claims.defining import define
from fwtheory.claims.own_constants import constant
from fwtheory.claims.symbols import after, at, before, dot, max_so_far, min_so_far, norm, rho, sum_before
from fwtheory.runtime import extensions

__all__ = [
    "after",
    "at",
    "before",
    "constant",
    "define",
    "dot",
    "max_so_far",
    "min_so_far",
    "norm",
    "quantity",
    "rho",
    "sum_before",
    "vector",
    *_standard.NAMES,
]


def quantity(name: str, meaning: str = "") -> _standard.Symbol:
    """A new symbol for a number, which a claim defines under `where`, or its method yields."""
    # SymPy simplifies by the signs that it is told, so a user's symbol claims none.
    return _standard.quantity(name, meaning, signed=True, follows_t=True)


def vector(name: str, meaning: str = "") -> _standard.Symbol:
    """A new symbol for a vector, which a claim defines under `where`, or its method yields."""
    return _standard.vector(name, meaning)


def __getattr__(name: str) -> Any:
    if name not in _standard.NAMES and not name.startswith("_"):
        extensions.modules()  # an installed package may add the name
    if name not in _standard.NAMES:
        raise AttributeError(f"module 'fwtheory.symbols' has no attribute {name!r}")
    return _standard.NAMES[name]


def __dir__() -> list[str]:
    return sorted({*__all__, *_standard.NAMES})

"""The symbols of a formula: how each is printed, what it means, and what kind of value it has."""

import re
from typing import NamedTuple

from sympy import Symbol

from fwtheory.formulas import shifting
from fwtheory.formulas.shifting import LENGTHS as LENGTHS
from fwtheory.formulas.shifting import VECTORS as VECTORS
from fwtheory.formulas.shifting import t as t


class Notation(NamedTuple):
    """`display` is the printed form: "_" starts a subscript and "^" a superscript."""

    display: str
    meaning: str


NOTATION: dict[Symbol, Notation] = {}
# The standard symbols by name, and the names and keys that frames use for themselves.
STANDARD: dict[str, Symbol] = {"t": t}
RESERVED: set[str] = {"t"}
_OWN = "own:"


def quantity(
    name: str, meaning: str, *, display: str | None = None, signed: bool = False, follows_t: bool = False
) -> Symbol:
    """A new symbol for a claim to define under `where`. It is non-negative unless `signed`.

    With `follows_t`, a substitution for t moves it to that step.
    """
    kind = shifting.Symbol if follows_t else Symbol
    symbol = kind(name, real=True) if signed else kind(name, nonnegative=True)
    NOTATION[symbol] = Notation(display or name, meaning)
    return symbol


def vector(name: str, meaning: str, *, display: str | None = None) -> Symbol:
    symbol = shifting.Symbol(name, complex=True)  # unlike any scalar's, and SymPy infers no sign from it
    NOTATION[symbol] = Notation(display or name, meaning)
    VECTORS.add(symbol)
    return symbol


def key_of(symbol: Symbol) -> str:
    """Where a frame holds the value. For a length that is its square, which is what is rational."""
    name: str = symbol.name
    if symbol in LENGTHS:
        return f"{name}_sq"
    if symbol in VECTORS:
        return f"{name}_vector"
    if STANDARD.get(name) == symbol:
        return name
    return own_key(name) if name in RESERVED or name.startswith(_OWN) else name


def own_key(name: str) -> str:
    """For a user's symbol whose name is reserved, so that it replaces nothing."""
    return _OWN + name


def name_of(key: str) -> str:
    """Of a user's symbol, given its key."""
    return key.removeprefix(_OWN)


def display_of(symbol: Symbol) -> str:
    if isinstance(symbol, shifting.Shifted):
        return _at_step(symbol.symbol, str(symbol.step).replace(" ", ""))
    return str(NOTATION[symbol].display if symbol in NOTATION else symbol.name)


def _at_step(symbol: Symbol, step: str) -> str:
    if symbol == t:
        return step.replace("-", " − ").replace("+", " + ")
    display, count = re.subn(r"_t\b", f"_{{{step}}}", display_of(symbol))
    if count:
        return display
    return f"{display}({step})" if re.search("[_^]", display) else f"{display}_{{{step}}}"


NOTATION[t] = Notation("t", "the step, counted from 1")

"""The symbols of a formula: how each is printed, what it means, and what kind of value it has."""

from typing import NamedTuple

from sympy import Symbol


class Notation(NamedTuple):
    """`display` is the printed form: "_" starts a subscript and "^" a superscript."""

    display: str
    meaning: str


NOTATION: dict[Symbol, Notation] = {}
# Sets of symbols and not of names, so that a user's own `width` or `x` stays a plain number.
LENGTHS: set[Symbol] = set()
VECTORS: set[Symbol] = set()


def quantity(name: str, meaning: str, *, display: str | None = None, signed: bool = False) -> Symbol:
    """A new symbol for a claim to define under `where`. It is non-negative unless `signed`."""
    symbol = Symbol(name, real=True) if signed else Symbol(name, nonnegative=True)
    NOTATION[symbol] = Notation(display or name, meaning)
    return symbol


def vector(name: str, meaning: str, *, display: str) -> Symbol:
    symbol = Symbol(name, complex=True)  # unlike any scalar's, and SymPy infers no sign from it
    NOTATION[symbol] = Notation(display, meaning)
    VECTORS.add(symbol)
    return symbol


def key_of(symbol: Symbol) -> str:
    """Where a frame holds the value. For a length that is its square, which is what is rational."""
    suffix = "_sq" if symbol in LENGTHS else "_vector" if symbol in VECTORS else ""
    return f"{symbol.name}{suffix}"


t = quantity("t", "the step, counted from 1")

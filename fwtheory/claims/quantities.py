"""How a standard quantity is entered: its symbol, its meaning and its value, in one call."""

from __future__ import annotations

import keyword
from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from sympy import Symbol

from fwtheory.formulas.notation import LENGTHS, RESERVED, STANDARD, key_of, own_key, quantity, vector
from fwtheory.formulas.parsing import FUNCTIONS
from fwtheory.formulas.shifting import CONSTANTS
from fwtheory.runtime.errors import InputError

if TYPE_CHECKING:
    from fwtheory.claims.frames import Run, Step

# The first three are by the key under which a frame holds the value.
OF_RUN: dict[str, Callable[[Run], Any]] = {}
OF_STEP: dict[str, Callable[[Step], Any]] = {}
# The constant that a value rests on, which is audited before a violation is reported.
RESTS_ON: dict[str, str] = {}
# Those that are known only once the step from x_t has been taken.
AHEAD: set[Symbol] = set()
# Of those that `define` made from a formula. A claim takes it as a definition, so that proofs can use it.
FORMULAS: dict[Symbol, Any] = {}
# What a conjecture may name.
NAMES: dict[str, Symbol] = {}


@dataclass(frozen=True)
class OwnVariable:
    """A definition: what the method yields under this name with x_{t+1}. It is read at step t."""

    name: str

    def __call__(self, step: Step) -> Any:
        return step.view.own(self.name)


def outside_symbol(name: str, meaning: str, *, kind: str = "number", follows_t: bool = True) -> Symbol:
    """The symbol of an entry from outside the package, which conjectures may then name.

    It does not become a standard one, so a claim that has its own symbol of this name keeps it.
    """
    if not (isinstance(name, str) and name.isascii() and name.isidentifier()) or keyword.iskeyword(name):
        raise InputError(f"{name!r} cannot stand in a formula: use ASCII letters, digits and _")
    if name in RESERVED or name in FUNCTIONS or name.endswith("_vector"):
        raise InputError(f"the name {name} is taken by fwtheory; choose another")
    if not isinstance(meaning, str):
        raise InputError(f"{name}: expected its meaning as text, after the name")
    if (replaced := NAMES.get(name)) is not None:  # as when a file is edited and loaded again
        OF_STEP.pop(key_of(replaced), None)
        OF_RUN.pop(key_of(replaced), None)
        RESTS_ON.pop(key_of(replaced), None)
        FORMULAS.pop(replaced, None)
        AHEAD.discard(replaced)
    if kind == "vector":
        symbol = vector(name, meaning)
    else:
        # SymPy simplifies by the signs that it is told, so a user's symbol claims none.
        symbol = quantity(name, meaning, signed=True, follows_t=follows_t)
        if not follows_t:
            CONSTANTS.add(symbol)
    NAMES[name] = symbol
    return symbol


def _symbol(
    table: dict[str, Any], name: str, meaning: str, display: str | None, kind: str, is_public: bool
) -> Symbol:
    if kind == "vector":
        symbol = vector(name, meaning, display=display)
    else:
        symbol = quantity(name, meaning, display=display, follows_t=table is OF_STEP)
        # A user's symbol of this name means the standard one, unless the claim defines it.
        table[own_key(name)] = lambda frame: frame.evaluate(symbol)
    if kind == "length":
        LENGTHS.add(symbol)
    STANDARD[name] = symbol
    RESERVED.update((name, key_of(symbol)))
    if is_public:
        NAMES[name] = symbol
    return symbol


def of_run(
    name: str,
    meaning: str,
    value: Callable[[Run], Any],
    *,
    rests_on: str = "",
    display: str | None = None,
    kind: str = "number",
    is_public: bool = True,
) -> Symbol:
    """The value of a "length" is its square. `rests_on` is the key of a constant to audit."""
    symbol = _symbol(OF_RUN, name, meaning, display, kind, is_public)
    OF_RUN[key_of(symbol)] = value
    if rests_on:
        RESTS_ON[key_of(symbol)] = rests_on
    return symbol


def of_step(
    name: str,
    meaning: str,
    value: Callable[[Step], Any],
    *,
    display: str | None = None,
    kind: str = "number",
    is_ahead: bool = False,
    is_public: bool = True,
) -> Symbol:
    """`value` reads `step.view`, or other quantities. It `is_ahead` if it needs the move from x_t."""
    symbol = _symbol(OF_STEP, name, meaning, display, kind, is_public)
    OF_STEP[key_of(symbol)] = value
    if is_ahead:
        AHEAD.add(symbol)
    return symbol

"""How a standard quantity is entered: its symbol, its meaning and its value, in one call."""

from collections.abc import Callable, Iterable
from typing import Any, Protocol

from sympy import Symbol

from fwtheory.constants.interface import ProblemConstants
from fwtheory.exact.arrays import Vector
from fwtheory.formulas.compiling import Arithmetic
from fwtheory.formulas.notation import LENGTHS, RESERVED, STANDARD, key_of, own_key, quantity, vector
from fwtheory.methods.base import Iterate
from fwtheory.problem import Problem


class RunValues(Protocol):
    """What an entry may read of a run."""

    arithmetic: Arithmetic

    @property
    def problem(self) -> Problem: ...
    @property
    def constants(self) -> ProblemConstants: ...
    def __getitem__(self, key: str, /) -> Any: ...
    def number(self, value: Any) -> Any: ...
    def evaluate(self, expression: Any) -> Any: ...
    def eta(self, t: int) -> Any: ...
    def iterate(self, t: int) -> Iterate: ...
    def step(self, t: int) -> "StepValues": ...
    def steps(self) -> Iterable["StepValues"]: ...


class StepValues(Protocol):
    """What an entry may read at x_t."""

    t: int

    @property
    def run(self) -> RunValues: ...
    @property
    def x(self) -> Vector: ...
    @property
    def move(self) -> Iterate: ...
    def __getitem__(self, key: str, /) -> Any: ...
    def evaluate(self, expression: Any) -> Any: ...
    def accumulated(self, name: Any, fold: Callable[[Any, "StepValues"], Any]) -> Any: ...


# The first three are by the key under which a frame holds the value.
OF_RUN: dict[str, Callable[[RunValues], Any]] = {}
OF_STEP: dict[str, Callable[[StepValues], Any]] = {}
# The member of ProblemConstants that a value rests on, which is audited before a violation is reported.
RESTS_ON: dict[str, str] = {}
# Those that are known only once the step from x_t has been taken.
AHEAD: set[Symbol] = set()
# What a conjecture may name.
NAMES: dict[str, Symbol] = {}


def _symbol(
    table: dict[str, Any], name: str, meaning: str, display: str | None, kind: str, is_public: bool
) -> Symbol:
    if kind == "vector":
        symbol = vector(name, meaning, display=display or name)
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
    value: str | Callable[[RunValues], Any],
    *,
    rests_on: str = "",
    display: str | None = None,
    kind: str = "number",
    is_public: bool = True,
) -> Symbol:
    """`value` may just name a member of ProblemConstants. That of a "length" is its square."""

    def member(run: RunValues) -> Any:
        found = getattr(run.constants, str(value))
        return run.number(found) if isinstance(found, int) else found

    symbol = _symbol(OF_RUN, name, meaning, display, kind, is_public)
    OF_RUN[key_of(symbol)] = member if isinstance(value, str) else value
    if rests_on or isinstance(value, str):
        RESTS_ON[key_of(symbol)] = rests_on or str(value)
    return symbol


def of_step(
    name: str,
    meaning: str,
    value: Callable[[StepValues], Any],
    *,
    display: str | None = None,
    kind: str = "number",
    is_ahead: bool = False,
    is_public: bool = True,
) -> Symbol:
    symbol = _symbol(OF_STEP, name, meaning, display, kind, is_public)
    OF_STEP[key_of(symbol)] = value
    if is_ahead:
        AHEAD.add(symbol)
    return symbol

"""Removes variables from a script by a change of units.

A script may stay the same when each variable v is multiplied by λ to some power of its own, as it does when
f is doubled. If one variable's power is 1, then λ can be chosen to make that variable 1, −1 or 0. So the
script is satisfiable just if one of these cases is, and each has one variable fewer.
"""

import itertools
import re
from collections import Counter
from collections.abc import Iterator
from typing import Any

from flint import fmpq_mat

from fwtheory.smt.script import ZERO, call, number

_MOST_REMOVED = 5
_LOGIC = {"and", "or", "not", "=>"}
_ALIKE = {"+", "-", "<", "<=", ">", ">=", "=", "distinct"}
# A term's unit, as a product of powers of the variables' units. A formula, and the number 0, have None.
_Unit = Counter[str] | None


def scaled_cases(script: str) -> Iterator[tuple[str, dict[str, int]]]:
    """Scripts of which one is satisfiable just if this one is, each with the values that it fixes."""
    removed = _removable(script)
    if not removed:
        return
    signs = [(1,) if call("assert", call(">=", name, ZERO)) in script else (1, -1) for name in removed]
    cases = [dict(zip(removed, values, strict=True)) for values in itertools.product(*signs)]
    for fixed in [*cases, *({name: 0} for name in removed)]:
        case = script
        for name, value in fixed.items():
            case = case.replace(
                f"(declare-const {name} Real)", f"(define-fun {name} () Real {number(value)})"
            )
        yield case, fixed


def _removable(script: str) -> list[str]:
    """The free columns of the equations among the units. Each can be scaled while the others stay."""
    units = _Units()
    try:
        for line in script.splitlines():
            units.read(_parsed(line))
    except (ValueError, LookupError):  # it was not written by `Script`
        return []
    # Later columns end up free, so those that serve best come last: a constant's, and none of a function's.
    names = sorted(
        units.variables, key=lambda name: (not name.startswith(("inverse.", "root.")), units.uses[name])
    )
    if not names or not units.equations:
        return []
    reduced, rank = fmpq_mat([[row[name] for name in names] for row in units.equations]).rref()
    pivots = {next(column for column in range(len(names)) if reduced[row, column]) for row in range(rank)}
    return [name for column, name in enumerate(names) if column not in pivots][-_MOST_REMOVED:]


class _Units:
    """Collects the equations under which every sum and every comparison is between terms of one unit."""

    def __init__(self) -> None:
        self.variables: list[str] = []
        self.equations: list[Counter[str]] = []
        self.uses: Counter[str] = Counter()
        self._named: dict[str, _Unit] = {"true": None, "false": None, ZERO: None}

    def read(self, command: list[Any]) -> None:
        match command:
            case ["declare-const", name, "Real"]:
                self.variables.append(name)
                self._named[name] = Counter([name])
            case ["declare-const", name, "Bool"]:
                self._named[name] = None
            case ["define-fun", name, [], "Real", term]:
                self._named[name] = self._unit(term)
            case ["assert", formula]:
                self._unit(formula)
            case ["set-logic", _] | ["check-sat"]:
                pass
            case _:
                raise ValueError(f"unexpected SMT-LIB: {command}")

    def _unit(self, term: Any) -> _Unit:
        if isinstance(term, str):
            return Counter() if term[0].isdigit() and term != ZERO else self._named[term]
        operator, *parts = term
        units = [self._unit(part) for part in parts]
        if operator in _LOGIC:
            return None
        if operator in _ALIKE or operator == "ite":
            common = self._alike(units)
            return common if operator in ("+", "-", "ite") else None
        if operator == "/" and units == [Counter(), Counter()]:
            return Counter()
        if operator != "*":
            raise ValueError(f"unexpected SMT-LIB: {operator}")
        total: Counter[str] = Counter()
        for unit in units:
            if unit is None:
                return None
            total.update(unit)
        self.uses.update(total.keys())
        return total

    def _alike(self, units: list[_Unit]) -> _Unit:
        known = [unit for unit in units if unit is not None]
        for unit in known[1:]:
            difference = unit.copy()
            difference.subtract(known[0])
            if any(difference.values()):
                self.equations.append(difference)
        return known[0] if known else None


def _parsed(line: str) -> list[Any]:
    stack: list[list[Any]] = [[]]
    for token in re.findall(r"[()]|[^\s()]+", line):
        if token == "(":
            stack.append([])
        elif token == ")":
            finished = stack.pop()
            stack[-1].append(finished)
        else:
            stack[-1].append(token)
    command: list[Any] = stack[0][0]
    return command

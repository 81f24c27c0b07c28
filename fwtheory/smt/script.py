"""SMT-LIB as text. A term is a string, and a script collects declarations and assertions."""

import re
from typing import Any

TRUE, FALSE = "true", "false"


def call(operator: str, *terms: str) -> str:
    return f"({operator} {' '.join(terms)})"


def number(value: Any) -> str:
    """Of an integer or a rational."""
    size = f"{abs(value.numerator)}.0"
    if value.denominator != 1:
        size = call("/", size, f"{value.denominator}.0")
    return call("-", size) if value < 0 else size


ZERO, ONE = number(0), number(1)


def _joined(operator: str, terms: tuple[str, ...], neutral: str) -> str:
    kept = [term for term in terms if term != neutral]
    if len(kept) > 1:
        return call(operator, *kept)
    return kept[0] if kept else neutral


def total(*terms: str) -> str:
    return _joined("+", terms, ZERO)


def product(*terms: str) -> str:
    return _joined("*", terms, ONE)


def all_of(*formulas: str) -> str:
    return _joined("and", tuple(dict.fromkeys(formulas)), TRUE)


def any_of(*formulas: str) -> str:
    return _joined("or", tuple(dict.fromkeys(formulas)), FALSE)


def implies(condition: str, formula: str) -> str:
    return formula if condition == TRUE else call("=>", condition, formula)


class Script:
    def __init__(self) -> None:
        self._lines = ["(set-logic QF_NRA)"]
        self._names: set[str] = set()

    def declare(self, hint: str, sort: str = "Real") -> str:
        name = self._new_name(hint)
        self._lines.append(f"(declare-const {name} {sort})")
        return name

    def define(self, hint: str, term: str) -> str:
        name = self._new_name(hint)
        self._lines.append(f"(define-fun {name} () Real {term})")
        return name

    def state(self, formula: str) -> None:
        if formula != TRUE:
            self._lines.append(call("assert", formula))

    def text(self) -> str:
        return "\n".join([*self._lines, "(check-sat)", ""])

    def _new_name(self, hint: str) -> str:
        """A user's text cannot become syntax, and the suffix keeps it from SMT-LIB's own words."""
        stem = re.sub(r"[^A-Za-z0-9]+", "_", hint).lstrip("_0123456789").rstrip("_")[:40] or "value"
        name = f"{stem}.{len(self._names)}"
        self._names.add(name)
        return name

"""SMT-LIB as text. A term is a string, and a script collects declarations and assertions."""

import re
from typing import Any, Literal

TRUE, FALSE = "true", "false"
_NAME = re.compile(r"[A-Za-z]\w*\.\d+")
_Role = Literal["name", "statement", "fact"]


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
        self._lines: list[tuple[str, _Role]] = []
        # By each name, those that its value depends on.
        self._names: dict[str, set[str]] = {}

    def declare(self, hint: str, sort: str = "Real", *, of: str = "") -> str:
        """`of` are the arguments, where it is the value of a function."""
        name = self._new_name(hint, of)
        self._lines.append((f"(declare-const {name} {sort})", "name"))
        return name

    def define(self, hint: str, term: str) -> str:
        name = self._new_name(hint, term)
        self._lines.append((f"(define-fun {name} () Real {term})", "name"))
        return name

    def state(self, formula: str) -> None:
        if formula != TRUE:
            self._lines.append((call("assert", formula), "statement"))

    def know(self, fact: str) -> None:
        """It is left out if it speaks of a value on which nothing that is stated depends."""
        self._lines.append((call("assert", fact), "fact"))

    def text(self) -> str:
        needed = {name for line, role in self._lines if role == "statement" for name in _NAME.findall(line)}
        for name in reversed(self._names):
            if name in needed:
                needed |= self._names[name]
        kept = (line for line, role in self._lines if role != "fact" or needed >= set(_NAME.findall(line)))
        return "\n".join(["(set-logic QF_NRA)", *kept, "(check-sat)", ""])

    def _new_name(self, hint: str, made_of: str) -> str:
        """A user's text cannot become syntax, and the suffix keeps it from SMT-LIB's own words."""
        stem = re.sub(r"[^A-Za-z0-9]+", "_", hint).lstrip("_0123456789").rstrip("_")[:40] or "value"
        name = f"{stem}.{len(self._names)}"
        self._names[name] = set(_NAME.findall(made_of))
        return name

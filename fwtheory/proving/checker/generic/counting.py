"""Lets a method's code compute with the step t as it does with a whole number."""

import fractions
from collections.abc import Mapping
from fractions import Fraction
from types import FunctionType, SimpleNamespace
from typing import Any

import numpy as np
from flint import fmpq, fmpz

from fwtheory.proving.checker.sums import Sum
from fwtheory.proving.checker.symbolic import Number, Symbolic

_FLOAT = "divides whole numbers, which gives a float, where a proof needs eta(t) or a Fraction"


class Count(Number):
    """What is a Python int in a real run, such as t or t + 1. The quotient of two would be a float."""

    __slots__ = ()

    def like(self, terms: Sum, degree: int) -> Any:
        return Number(terms, degree, self.refuse)

    def _kept_whole(self, result: Any, other: object = 0) -> Any:
        return Count(result.terms, 0, self.refuse) if is_whole(other) else result

    def __add__(self, other: object) -> Any:
        return self._kept_whole(super().__add__(other), other)

    def __sub__(self, other: object) -> Any:
        return self._kept_whole(super().__sub__(other), other)

    def __mul__(self, other: object) -> Any:
        return self._kept_whole(super().__mul__(other), other)

    def __neg__(self) -> Any:
        return self._kept_whole(super().__neg__())

    def __pos__(self) -> Any:
        return self

    def __truediv__(self, other: object) -> Any:
        if is_whole(other):
            self.refuse(_FLOAT)
        return super().__truediv__(other)

    def __rtruediv__(self, other: object) -> Any:
        if is_whole(other):
            self.refuse(_FLOAT)
        return self.number(self) ** -1 * other

    def __pow__(self, exponent: object) -> Any:
        if isinstance(exponent, int) and exponent < 0:
            self.refuse(_FLOAT)
        return self._kept_whole(super().__pow__(exponent))


def is_whole(value: object) -> bool:
    return isinstance(value, Count | int | np.integer | fmpz)


def _fraction(top: Any = 0, bottom: Any = None) -> Any:
    for part in (top, bottom):
        if isinstance(part, Symbolic):
            return part.number(top) / part.number(1 if bottom is None else bottom)
    return Fraction(top, bottom)


class Scopes:
    """Copies of the modules' variables, in which Fraction takes symbols too."""

    def __init__(self) -> None:
        self._copies: dict[int, dict[str, Any]] = {}

    def copy_of(self, scope: Mapping[str, Any]) -> dict[str, Any]:
        if id(scope) not in self._copies:
            copied = self._copies[id(scope)] = dict(scope)
            for name, value in scope.items():
                if not isinstance(value, FunctionType) or value.__globals__ is scope:
                    copied[name] = self.value(value)
        return self._copies[id(scope)]

    def value(self, value: Any) -> Any:
        if value is Fraction or value is fmpq:
            return _fraction
        if value is fractions:
            return SimpleNamespace(Fraction=_fraction)
        if not isinstance(value, FunctionType):
            return value
        scope = self.copy_of(value.__globals__)
        copied = FunctionType(value.__code__, scope, value.__name__, value.__defaults__, value.__closure__)
        copied.__kwdefaults__ = value.__kwdefaults__
        return copied

"""What a method hands from one step to the next, as a function of t.

A variable's *shape* is guessed from some real steps. It is then an invariant like any other: it holds at the
first step, where it was read off the run, and a generic step must hand on the shape at t + 1.
"""

import fractions
import itertools
import math
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from types import FunctionType
from typing import Any, NamedTuple

from flint import fmpq

from fwtheory.exact.arrays import ZERO, rational
from fwtheory.methods.base import Iterate
from fwtheory.methods.own_runs import OFFERED
from fwtheory.proving.checker.generic.counting import Count
from fwtheory.proving.checker.recording import ORIGIN, TILT, Recording, gradient_at, is_gradient
from fwtheory.proving.checker.sums import Sum, combined
from fwtheory.proving.checker.symbolic import Number, Point

# The kinds of vector, each times a weight. Of those that fit, the first says most.
ITERATE, START, POINT, GRADIENT, MEAN = "iterate", "start", "point", "gradient", "mean"
WHOLE, RATIONAL, ORACLE, FIXED = "whole", "rational", "oracle", "fixed"
_STATELESS = (fractions, itertools, math, Fraction, itertools.count)


class Shape(NamedTuple):
    """`value` is the number, the weight of a vector, the name of an oracle, or the fixed object itself.

    A "point" is any point of the set, and a "mean" any mean of gradients at such points.
    degree: the power of β that it carries.
    """

    kind: str
    value: Any
    degree: int = 0


class Remembering(Recording):
    """A recording that runs the generator itself, and so can look at its variables."""

    generator: Any = None

    def _started(self) -> Iterator[Iterate]:
        names = OFFERED if self._method.is_own else self._offered
        self.generator = self._method.adapter.call({name: self._offered[name] for name in names})
        return map(self._as_iterate, self.generator)

    def _as_iterate(self, yielded: Any) -> Iterate:
        if not self._method.is_own:
            iterate: Iterate = yielded
            return iterate
        own = dict(yielded) if isinstance(yielded, dict) else {"x": yielded}
        answers = [self._answers[call.answer] for call in self._current.calls]
        return Iterate(own.pop("x"), answers[0] if len(answers) == 1 else None, own=own)

    def shapes_of(self, value: Any) -> list[Shape]:
        """All that the value has now, at the latest iterate. Empty where a generic step cannot hold it."""
        if isinstance(value, Point):
            return self._shapes_of_vector(value)
        if type(value) is int:
            return [Shape(WHOLE, fmpq(value))]
        if isinstance(value, Fraction | fmpq):
            return [Shape(RATIONAL, rational(value))]
        if isinstance(value, Number) and value.is_known:
            return [Shape(WHOLE if isinstance(value, Count) else RATIONAL, value.known(), value.degree)]
        for name, oracle in self._offered.items():
            if value is oracle:
                return [Shape(ORACLE, name)]
        return [Shape(FIXED, value)] if _is_fixed(value) else []

    def _shapes_of_vector(self, vector: Point) -> list[Shape]:
        weight = vector.terms.get(ORIGIN) or vector.terms.get(TILT)
        if weight is None:
            return []
        unit, here = combined((1 / weight, vector.terms)), f"x{self._t}"
        if any(factor < 0 for factor in unit.values()):
            return []
        if all(map(is_gradient, unit)):
            fits = {GRADIENT: unit == gradient_at(self.probed_as(here)), MEAN: True}
        elif not any(map(is_gradient, unit)):
            del unit[ORIGIN]
            fits = {ITERATE: unit == self.places[here], START: unit == self.places["x1"], POINT: True}
        else:
            return []
        return [Shape(kind, weight, vector.degree) for kind, does_fit in fits.items() if does_fit]


def _is_fixed(value: Any) -> bool:
    """Whether it can neither change nor hold a symbol. A function's code is read by `impurity`."""
    if type(value) is tuple:
        return all(map(_is_fixed, value))
    if isinstance(value, FunctionType):
        held = (*(value.__defaults__ or ()), *(value.__kwdefaults__ or {}).values())
        return value.__closure__ is None and all(map(_is_fixed, held))
    is_constant = value is None or isinstance(value, int | float | str | Fraction | fmpq)
    is_stateless = any(value is known for known in _STATELESS)
    return is_constant or is_stateless


def aliases(variables: Mapping[str, Any]) -> dict[str, str]:
    """For each vector, the first name of the same object. `+=` changes it under all its names."""
    first: dict[int, str] = {}
    vectors = ((name, value) for name, value in sorted(variables.items()) if isinstance(value, Point))
    return {name: first.setdefault(id(value), name) for name, value in vectors}


def common_kind(shapes: Sequence[Sequence[Shape]]) -> list[Shape]:
    """From each step's shapes, the one of the first kind that all the steps have. Empty if there is none."""
    for kind, _, degree in shapes[0]:
        found = [shape for step in shapes for shape in step if (shape.kind, shape.degree) == (kind, degree)]
        if len(found) == len(shapes):
            return found
    return []


def unit_of(vector: Point) -> Sum:
    """A weighted sum of gradients, as their mean."""
    return combined((1 / vector.terms.get(TILT, ZERO), vector.terms))

"""A case in floats, placed so that its optimum is known without solving anything."""

from collections.abc import Callable, Mapping
from functools import lru_cache
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from flint import fmpq

from fwtheory.claims.case import Case
from fwtheory.exact.arrays import ZERO, Matrix, Vector, rational
from fwtheory.exact.short import simplest_between
from fwtheory.files.problem import parse_problem
from fwtheory.problem import Problem

# Floats that differ by this much, relatively, are taken for the same number.
ROUNDING = 1e-12

# Says which rational a float stands for.
Reading: TypeAlias = Callable[[float], fmpq]


class Sketch(NamedTuple):
    """f(x) = ½ xᵀQx + slope · x_d over the hull of `points`, with the optimum at the origin.

    The optimal face consists of the points whose coordinates after the first `face_dim` are zero.
    Every quadratic over a polytope can be moved and turned into this position, and rounding keeps it.
    `start` is an index into `points`. Without `alpha`, the best one that floats know is meant.
    """

    points: Matrix
    face_dim: int
    hessian: Matrix
    slope: float
    beta: float
    alpha: float | None
    start: int
    method: str | None
    rule: str | None
    steps: int
    ties: tuple[int, ...]
    inputs: Mapping[str, float]

    @property
    def gradient(self) -> Vector:
        """At the optimum."""
        gradient = np.zeros(self.points.shape[1])
        gradient[-1] = self.slope
        return gradient

    def case_with(self, problem: Problem, inputs: Mapping[str, Any]) -> Case:
        return Case(problem, self.method, self.rule, self.steps if self.method else None, self.ties, inputs)

    def numbers(self) -> list[float]:
        """All that a reader of the case would have to read."""
        own = [self.slope, self.beta, self.alpha or 0.0, *self.inputs.values()]
        return [*self.points.ravel().tolist(), *self.hessian.ravel().tolist(), *own]

    def exact_case(self, read: Reading) -> Case:
        """Through the reader of problem files, which raises InputError where rounding has spoilt Q."""

        def written(array: Matrix) -> Any:
            return [written(row) for row in array] if np.ndim(array) else str(read(float(array)))

        description = {
            "set": {"vertices": written(self.points)},
            "objective": {"Q": written(self.hessian), "c": written(self.gradient)},
            "start": written(self.points[self.start]),
            "beta": written(self.beta),
        } | ({"alpha": written(self.alpha)} if self.alpha else {})
        inputs = {name: read(value) for name, value in self.inputs.items()}
        return self.case_with(parse_problem(description, "a rounded problem"), inputs)


@lru_cache(maxsize=1 << 14)
def meant(number: float) -> fmpq:
    """The simplest rational of which this float may be a rounding."""
    return simplest(number * (1 - ROUNDING / 16), number * (1 + ROUNDING / 16))


def simplest(one: float, other: float) -> fmpq:
    """The rational of least denominator between two floats, and the nearest of those to zero."""
    lo, hi = sorted((one, other))
    if lo <= 0 <= hi:
        return ZERO
    return simplest_between(rational(lo), rational(hi)) if lo > 0 else -simplest(-hi, -lo)

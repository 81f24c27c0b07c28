"""A user's own set: any object with `dim` and `lmo`, and perhaps `diameter`, `contains` and `nep`."""

from typing import Any

import numpy as np
from flint import fmpq

from fwtheory.exact.arrays import Vector, is_exact
from fwtheory.runtime.errors import NotApplicable
from fwtheory.sets.base import FeasibleSet, TieBreak, first
from fwtheory.sets.given import Given

OWN = "own"
_SAMPLES = 8


class OwnSet(FeasibleSet):
    family = OWN

    def __init__(self, given: Given, dim: int, diameter: fmpq | None) -> None:
        self.given, self.ambient_dim = given, dim
        self.declared = {} if diameter is None else {"diameter_sq": diameter**2}

    def lmo(self, direction: Vector, ties: TieBreak = first) -> Vector:
        return self._answer("lmo", direction)

    def nep(self, point: Vector, ties: TieBreak = first) -> Vector:
        if not self.has_nep:
            return super().nep(point)
        return self._answer("nep", point)

    def _answer(self, oracle: str, question: Vector) -> Vector:
        if is_exact(question):
            raise NotApplicable("a set that is a Python object is computed in floats")
        if oracle == "lmo" and not question.any():
            question = np.ones(self.ambient_dim)  # any answer will do, and a ball's oracle would divide by 0
        return self.given.numbers(oracle, question, self.ambient_dim)

    @property
    def has_nep(self) -> bool:
        return self.given.has("nep")

    @property
    def diameter_sq(self) -> fmpq:
        if "diameter_sq" not in self.declared:
            raise NotApplicable("it needs the set's `diameter`")
        return self.declared["diameter_sq"]

    @property
    def is_costly_to_test(self) -> bool:
        return not self.given.has("contains")

    def excess(self, point: Vector) -> float:
        """A point that `contains` refuses may be out by rounding alone, so the oracle says how far."""
        if self.given.has("contains") and self.given.call("contains", point):
            return 0.0
        return super().excess(point)

    def describe(self) -> dict[str, Any]:
        return {"python": self.given.name}


def far_pairs(feasible_set: FeasibleSet) -> list[tuple[Vector, Vector]]:
    """Pairs of extreme points in floats, each driven apart by a few calls of the oracle."""
    pairs = []
    for direction in np.random.default_rng(0).normal(size=(_SAMPLES, feasible_set.ambient_dim)):
        for _ in range(3):
            low, high = feasible_set.lmo(direction), feasible_set.lmo(-direction)
            direction = high - low
        pairs.append((low, high))
    return pairs

"""The game of Garber and Wolf's Theorem 2, for any method to play."""

import math
from typing import Any

import numpy as np

from fwtheory.exact.arrays import Vector
from fwtheory.formats.numbers import parse_integer
from fwtheory.runtime.errors import InputError

MOST_COORDINATES = 1_000_000
# The error that no method of the Frank-Wolfe type gets below within the horizon.
BARRIER = 0.25


class Game:
    """Minimise f = ½‖x − x*‖² over [0, 1]^dim, where x* is ½ in its first m coordinates and 0 in the others.

    f* is 0 and β is 1. Up to t = `horizon`, f(x_t) ≥ ¼ for every method that asks `lmo` once a step about its
    gradient, and stays in the hull of `start` and the answers. The oracles keep no state, so a game may be
    played many times.
    """

    beta = 1.0

    def __init__(self, dim: int, m: int) -> None:
        self.dim, self.m = dim, m
        # There are so many blocks of coordinates, and each has so many.
        self.horizon = math.isqrt(dim - m - 1)
        self._optimum = np.zeros(dim)
        self._optimum[:m] = 0.5

    @property
    def start(self) -> Vector:
        start = np.zeros(self.dim)
        start[self.m] = 1
        return start

    def f(self, x: Any) -> float:
        offset = self.grad(x)
        return float(offset @ offset / 2)

    def grad(self, x: Any) -> Vector:
        return self._vector(x) - self._optimum

    def lmo(self, direction: Any) -> Vector:
        """A vertex with the least inner product. It spends its ties on an unused block of ones."""
        direction = self._vector(direction)
        vertex = (direction < 0).astype(float)
        unused = np.flatnonzero((self._blocks(direction) <= 0).all(axis=1))
        if len(unused):
            self._blocks(vertex)[unused[0]] = 1
        return vertex

    def nep(self, point: Any) -> Vector:
        """A nearest vertex, with no malice."""
        return (self._vector(point) > 0.5).astype(float)

    def has_full_block(self, vertex: Vector) -> bool:
        """The bound holds in the hull of the start and any such vertices."""
        return bool(self._blocks(vertex).all(axis=1).any())

    @property
    def problem(self) -> dict[str, Any]:
        """For `run` with `exact=False`. Its set answers as the adversary does."""
        objective = {"diagonal": np.ones(self.dim), "c": -self._optimum, "constant": self.m / 8}
        return {"set": _Cube(self), "objective": objective, "start": self.start}

    def _blocks(self, vector: Vector) -> Any:
        """A view, with one block a row."""
        return vector[self.m + 1 :][: self.horizon**2].reshape(self.horizon, self.horizon)

    def _vector(self, given: Any) -> Vector:
        vector = np.asarray(given, dtype=float)
        if vector.shape != (self.dim,):
            raise InputError(f"expected a vector of {self.dim} numbers, not an array of shape {vector.shape}")
        return vector

    def __repr__(self) -> str:
        return f"adversary({self.dim}, {self.m})"


class _Cube:
    """The game's set, as a problem takes a user's own."""

    def __init__(self, game: Game) -> None:
        self.dim, self.lmo, self.nep, self.diameter = game.dim, game.lmo, game.nep, math.sqrt(game.dim)

    def contains(self, x: Vector) -> bool:
        return bool(((x >= 0) & (x <= 1)).all())


def adversary(dim: int, m: int = 1) -> Game:
    """The game of Theorem 2 on the cube of `dim` coordinates, whose optimum has m entries of ½."""
    dim = parse_integer(dim, "dim", 3, MOST_COORDINATES)
    return Game(dim, parse_integer(m, "m", 1, dim - 2))

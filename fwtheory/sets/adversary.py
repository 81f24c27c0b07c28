"""The hypercube with the least helpful linear oracle, from the proof of Theorem 2."""

import math

from fwtheory.exact.arrays import ONE, Vector, ratio, zeros
from fwtheory.sets.base import TieBreak, first
from fwtheory.sets.box import Box
from fwtheory.support.errors import Undecided


def block_size(dim: int, halves: int) -> int:
    return math.isqrt(dim - halves - 1)


class Adversary(Box):
    """Spends each tie on a fresh block of ones, far from the optimum, until the blocks run out."""

    def __init__(self, dim: int, halves: int) -> None:
        super().__init__(zeros(dim), zeros(dim) + ONE)
        size = block_size(dim, halves)
        starts = [halves + 1 + index * size for index in range(size)]
        self._blocks = (slice(start, start + size) for start in starts)

    def lmo(self, direction: Vector, ties: TieBreak = first) -> Vector:
        vertex, block = super().lmo(direction), next(self._blocks, slice(0))
        vertex[block] = ratio(1, 1, like=vertex)
        # Off the block this is the cube's own answer, and a 1 is a minimiser only where the slope is ≤ 0.
        if (direction[block] > 0).any():
            raise Undecided("the adversary's answer does not minimise the linear function")
        return vertex

    def nep(self, point: Vector, ties: TieBreak = first) -> Vector:
        return Box.lmo(self, 1 - 2 * point, ties)

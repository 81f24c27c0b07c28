"""The number of hits in a batch: exact chances for a small batch, proven lower bounds for a large one."""

import itertools
import math
from functools import cached_property

from flint import arb, ctx, fmpq

from fwtheory.exact.arrays import ONE
from fwtheory.exact.real import ball_ends

_LARGEST_EXACT = 200
_LARGEST_SUMMED = 10**9
_BITS = 128
_TAIL_BITS = 100


class Binomial:
    """Counts outside [first, last] are left out, and so is their chance."""

    def __init__(self, size: int, chance: fmpq) -> None:
        self.size, self.chance = size, chance
        self._mean = int((size * chance).floor())
        # Larger batches go with finer bounds, so less of their tails is left out.
        self._tail_bits = _TAIL_BITS + size.bit_length()
        # By Hoeffding's inequality a count is further than r from its mean with chance at most 2 exp(−2r²/m).
        reach = size if size <= _LARGEST_EXACT else math.isqrt(7 * (self._tail_bits + 1) * size // 20) + 3
        self.first, self.last = max(self._mean - reach, 0), min(self._mean + reach, size)

    def mass(self, first: int, last: int) -> fmpq:
        """At most the chance of a count from `first` to `last`, and equal to it for a small batch."""
        if (first, last) == (self.first, self.last):
            return ONE if (first, last) == (0, self.size) else 1 - fmpq(1, 2**self._tail_bits)
        if self.size > _LARGEST_SUMMED:
            return fmpq(0)
        sums, total = self._running_sums
        return fmpq(sums[last + 1 - self.first] - sums[first - self.first], total)

    @cached_property
    def _running_sums(self) -> tuple[list[int], int]:
        """Outward from the mean. Each division is exact for a small batch, and otherwise rounds down."""
        hit, miss, size = int(self.chance.p), int(self.chance.q - self.chance.p), self.size
        central, total = self._central_weight()
        above, below = [central], [central]
        for count in range(self._mean, self.last):
            above.append(above[-1] * (size - count) * hit // ((count + 1) * miss))
        for count in range(self._mean, self.first, -1):
            below.append(below[-1] * count * miss // ((size - count + 1) * hit))
        return list(itertools.accumulate([*below[:0:-1], *above], initial=0)), total

    def _central_weight(self) -> tuple[int, int]:
        size, hits, misses = self.size, self._mean, self.size - self._mean
        if size <= _LARGEST_EXACT:
            p, q = int(self.chance.p), int(self.chance.q)
            return math.comb(size, hits) * p**hits * (q - p) ** misses, q**size
        with ctx.workprec(2 * _BITS):
            ways = arb(size + 1).lgamma() - arb(hits + 1).lgamma() - arb(misses + 1).lgamma()
            chance = (ways + hits * arb(self.chance).log() + misses * arb(1 - self.chance).log()).exp()
            return int((ball_ends(chance)[0] * 2**_BITS).floor()), 2**_BITS

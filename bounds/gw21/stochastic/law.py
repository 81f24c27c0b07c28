"""The distribution of a stochastic method's iterate, carried from step to step without sampling."""

from __future__ import annotations

import itertools
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache

from flint import fmpq

from fwtheory.exact.arrays import ONE, ZERO, Vector, exact
from fwtheory.exact.real import Number, between
from fwtheory.exact.short import round_down, round_up
from fwtheory.methods.base import Method
from fwtheory.methods.stochastic import StochasticTuning
from fwtheory.sets.base import cycling

from .binomial import Binomial
from .noise import Noise

Point = tuple[fmpq, ...]

_NEGLIGIBLE = fmpq(1, 2**80)
_ENCLOSURE_BITS = 64


@dataclass(frozen=True)
class Law:
    """The chance of each point. What they lack of 1 is `lost`: it may lie anywhere in the set."""

    chances: dict[Point, fmpq]

    @staticmethod
    def at(point: Vector) -> Law:
        return Law({tuple(point): ONE})

    @property
    def lost(self) -> fmpq:
        return 1 - sum(self.chances.values(), ZERO)

    def mean(self, function: Callable[[Vector], fmpq], largest: fmpq) -> Number:
        """The expectation of a function with values in [0, largest]: a rational, unless chance was lost."""
        known = sum((chance * function(exact(point)) for point, chance in self.chances.items()), ZERO)
        if not (lost := self.lost):
            return known
        return between(round_down(known, _ENCLOSURE_BITS), round_up(known + lost * largest, _ENCLOSURE_BITS))


@dataclass(frozen=True)
class Transition:
    """Step t of a method, from any point and on any batch."""

    method: Method
    noise: Noise
    t: int
    beta: fmpq
    eta: fmpq
    size: int
    ties: Sequence[int] = ()

    def after(self, law: Law) -> Law:
        chances: dict[Point, fmpq] = defaultdict(fmpq)
        for point, chance in law.chances.items():
            for reached, share in self._outcomes(exact(point)):
                chances[reached] += chance * share
        return Law({point: chance for point, chance in chances.items() if chance > _NEGLIGIBLE})

    def _outcomes(self, x: Vector) -> Iterator[tuple[Point, fmpq]]:
        """A vertex's score is linear in the count, so one that wins at two counts wins between them."""
        gradient, jump = self.noise.problem.objective.gradient(x), self.noise.jump(self.t)
        asked: list[int] = []

        def reached(count_of: Callable[[Binomial], int]) -> Point:
            def average(t: int, at: Vector, size: int) -> Vector:
                asked.append(size)
                hits = count_of(_binomial(size, self.noise.chance))
                return gradient + jump * self.noise.share(fmpq(hits), size)

            return self._step(x, average)

        lowest, highest = reached(lambda counts: counts.first), reached(lambda counts: counts.last)
        # The batch is the one that the method asks for, which may not be the one that it was given.
        counts = _binomial(asked[0], self.noise.chance)
        for first, last, point in _stretches(
            lambda hits: reached(lambda _: hits), counts.first, lowest, counts.last, highest
        ):
            yield point, counts.mass(first, last)

    def _step(self, x: Vector, average: Callable[[int, Vector, int], Vector]) -> Point:
        problem = self.noise.problem
        tuning = StochasticTuning(
            beta=self.beta,
            ties=cycling(self.ties),
            eta=lambda t, at: self.eta,
            batch_size=lambda t: self.size,
            average=average,
        )
        _, moved = itertools.islice(self.method.run(problem.objective, problem.feasible_set, x, tuning), 2)
        return tuple(moved.x)


_binomial = lru_cache(maxsize=2)(Binomial)


def _stretches(
    reached: Callable[[int], Point], first: int, point: Point, last: int, final: Point
) -> Iterator[tuple[int, int, Point]]:
    """Splits the counts into stretches that lead to one point each, by bisection."""
    while point != final:
        same, other, beyond = first, last, final
        while other - same > 1:
            middle = (same + other) // 2
            if (found := reached(middle)) == point:
                same = middle
            else:
                other, beyond = middle, found
        yield first, same, point
        first, point = other, beyond
    yield first, last, point

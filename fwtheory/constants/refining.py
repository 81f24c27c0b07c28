"""Constants that are quick at effort 0, and searched for further at each higher one."""

from collections.abc import Callable
from typing import Generic, TypeVar

from flint import fmpq

from fwtheory.exact.arrays import rational
from fwtheory.exact.real import Number, Real, Value, between, ends

_Found = TypeVar("_Found")


class Stepwise(Generic[_Found]):
    """Each effort starts from the result of the one before."""

    def __init__(self, improve: Callable[[int, _Found | None], _Found]) -> None:
        self._improve = improve
        self.results: list[_Found] = []

    def __call__(self, effort: int) -> _Found:
        while len(self.results) <= effort:
            self.results.append(self._improve(len(self.results), self.results[-1] if self.results else None))
        return self.results[effort]


def from_floats(lo: float, hi: float) -> Number:
    return between(rational(lo), rational(hi))


def settled(refine: Callable[[int], Number]) -> Value:
    """The rational itself, where effort 0 finds it."""
    number = refine(0)
    return number if isinstance(number, fmpq) else Real(refine)


def narrowing(enclosure: Callable[[int], Number]) -> Value:
    """The common part of the enclosures up to each effort. None is asked for once the value is known."""

    def improve(effort: int, known: Number | None) -> Number:
        if isinstance(known, fmpq):
            return known
        lo, hi = ends(enclosure(effort))
        return between(lo, hi) if known is None else between(max(lo, known.lo), min(hi, known.hi))

    return settled(Stepwise(improve))

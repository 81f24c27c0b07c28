"""What a trace holds once it is read, whatever form it came in."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from fwtheory.exact.arrays import Matrix, Vector


class Recorded(NamedTuple):
    """Floats, each within its entry of `radii` of the number that the solver held.

    The radii cover the recording alone, and not the error that the method gathered over its steps.
    `exact` holds the rationals where the source has only integers and p/q, and then the radii are 0.
    """

    numbers: Matrix
    radii: Matrix
    exact: Matrix | None = None

    def first(self, count: int) -> Recorded:
        exact = None if self.exact is None else self.exact[:count]
        return Recorded(self.numbers[:count], self.radii[:count], exact)


@dataclass(frozen=True, eq=False)
class RecordedTrace:
    """One row for each recorded step. It has `points`, `values` or both.

    `values` may have "f", "gap" (the Frank-Wolfe gap), "h" (f − f*) and "dual" (a lower bound on f*).
    NaN stands for a value that a row leaves out. In a log without points an infinite value is kept, and
    a value that was written as inf or NaN has the radius inf, where a blank has 0.

    `steps` is the t of each row, rising, with t = 1 at the start, or None where the source numbers no rows.
    Numbers that begin at 0 are raised by one. Others are kept, so each true t may be greater by one.
    """

    points: Recorded | None
    steps: Vector | None = None
    values: Mapping[str, Recorded] = field(default_factory=dict)
    notes: tuple[str, ...] = ()
    where: str = "trace"

    def __len__(self) -> int:
        return len((self.points or next(iter(self.values.values()))).numbers)

    @property
    def times(self) -> Vector:
        """`steps`, or else 1, 2, 3, …"""
        return np.arange(1, len(self) + 1) if self.steps is None else self.steps

    @property
    def is_complete(self) -> bool:
        """Whether the rows are x₁, x₂, … with none left out, as far as the source says."""
        return bool(self.times[-1] == len(self))

    def until(self, last: int) -> RecordedTrace:
        """The rows with t ≤ `last`, and at least one."""
        count = max(1, int((self.times <= last).sum()))
        return replace(
            self,
            points=self.points and self.points.first(count),
            steps=None if self.steps is None else self.steps[:count],
            values={name: column.first(count) for name, column in self.values.items()},
        )

"""The faces of a section of the cube."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Any

import numpy as np
from flint import fmpq

from fwtheory.exact.arrays import Vector, same, to_json
from fwtheory.sets.base import TieBreak
from fwtheory.sets.cube_sections import CubeSection, Terms


class SectionFace(CubeSection):
    """A face of `whole`. On the coordinates `kept` it is `part`, a smaller member of the same family."""

    family = "face"

    def __init__(
        self, whole: CubeSection, part: CubeSection, kept: Vector, ranges: tuple[Vector, Vector]
    ) -> None:
        self.ambient_dim, self.is_capped, self.ranges = whole.ambient_dim, whole.is_capped, ranges
        self._whole, self._part, self._kept = whole, part, kept
        self._ones = np.setdiff1d(np.flatnonzero(ranges[0]), kept).tolist()

    @property
    def terms(self) -> Terms:
        return self._whole.terms

    def contains(self, point: Vector) -> bool:
        least, most = self.ranges
        return same(point[least == most], least[least == most].astype(int)) and super().contains(point)

    def excess(self, point: Vector) -> float:
        least, most = self.ranges
        return float(max((least - point).max(), (point - most).max(), super().excess(point)))

    def fixing(self, least: Vector, most: Vector) -> CubeSection:
        return self._whole.fixing(least, most)

    def cheapest(self, costs: Vector, ties: TieBreak) -> Sequence[int]:
        return self._embedded(self._part.cheapest(costs[self._kept], ties))

    def supports(self) -> Iterator[Sequence[int]]:
        return map(self._embedded, self._part.supports())

    def _embedded(self, support: Sequence[int]) -> list[int]:
        return [*self._kept[list(support)].tolist(), *self._ones]

    def known_vertex_count(self) -> int | None:
        return self._part.known_vertex_count()

    @cached_property
    def diameter_sq(self) -> fmpq:
        return self._part.diameter_sq

    def describe(self) -> dict[str, Any]:
        return {"vertices": to_json(self.vertices)}

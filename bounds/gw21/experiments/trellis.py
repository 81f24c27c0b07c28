"""The video problem's set: one path through each video, with a coordinate for each box."""

import itertools
from collections.abc import Sequence
from typing import Any

import numpy as np

from fwtheory.exact.arrays import Matrix, Vector
from fwtheory.runtime.errors import InputError, NotApplicable
from fwtheory.sets.base import FeasibleSet, TieBreak, first, pick
from fwtheory.sets.simplices import SimplexProduct


class Trellis(FeasibleSet):
    """Paths that take one coordinate from each layer, in floats.

    `joined[i]` says which members of layer i (rows) may precede which of layer i + 1 (columns).
    """

    family = "trellis"

    def __init__(self, layers: Sequence[Vector], joined: Sequence[Matrix]) -> None:
        self.layers = layers
        self.ambient_dim = sum(map(len, layers))
        self._tolls = [np.where(edges, 0, np.inf) for edges in joined]
        if np.isinf(self._costs_to_go(np.zeros(self.ambient_dim))[0].min()):
            raise InputError("the set is empty: no path runs through all the frames of a video")

    def lmo(self, direction: Vector, ties: TieBreak = first) -> Vector:
        vertex, chosen = np.zeros(self.ambient_dim), 0
        for depth, (layer, costs) in enumerate(zip(self.layers, self._costs_to_go(direction), strict=True)):
            scores = costs + self._tolls[depth - 1][chosen] if depth else costs
            chosen = pick(np.flatnonzero(scores == scores.min()), ties)
            vertex[layer[chosen]] = 1
        return vertex

    def nep(self, point: Vector, ties: TieBreak = first) -> Vector:
        return self.lmo(-point, ties)

    def describe(self) -> dict[str, Any]:
        raise NotApplicable("a problem file cannot hold the paths through a video")

    def _costs_to_go(self, direction: Vector) -> list[Vector]:
        costs = [direction[self.layers[-1]]]
        for layer, tolls in zip(self.layers[-2::-1], self._tolls[::-1], strict=True):
            costs.append(direction[layer] + (tolls + costs[-1]).min(axis=1))
        return costs[::-1]


def path_polytope(videos: Sequence[tuple[Sequence[Vector], Sequence[Matrix]]]) -> Trellis | SimplexProduct:
    """Takes each video's frames and the edges between them. With no edge missing there is a closed form."""
    layers, joined = list(videos[0][0]), list(videos[0][1])
    for (before, _), (frames, edges) in itertools.pairwise(videos):
        # Any box that ends one video may precede any that begins the next.
        joined += [np.ones((len(before[-1]), len(frames[0])), dtype=bool), *edges]
        layers += frames
    if all(edges.all() for edges in joined):
        return SimplexProduct(layers, sum(map(len, layers)))
    return Trellis(layers, joined)

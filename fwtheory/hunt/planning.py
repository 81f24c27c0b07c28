"""Chooses what each round of the hunt does."""

import itertools
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

import numpy as np
import sympy

from fwtheory.claims import symbols
from fwtheory.formulas.compiling import APPROXIMATE, comparison
from fwtheory.hunt.findings import Findings
from fwtheory.hunt.quarry import Quarry
from fwtheory.support.errors import NotApplicable, Undecided

MOST_STEPS = 1000
MOST_DIMENSIONS = 12
# The dimension above the least allowed, and the steps beyond the fewest, in the order in which they come.
_RISES = (1, 0, 2, 3, 1, 5, 2, 4)
_EXTRA_STEPS = (0, 1, 0, 3, 0, 7, 1, 30)
_OPENING_ROUNDS = 3
_MOST_SMALL_DIMS = 4
# Fresh starts on small shapes are cheap, and find the counterexamples that can be checked by hand.
_EARLY_ROUNDS = 27
_EARLY_CYCLE = ("small", "small", "new", "small", "samples", "small", "refine", "new")
_CYCLE = ("new", "promising", "small", "refine", "new", "small", "samples", "promising", "refine")


class Order(NamedTuple):
    """One round, as plain data. `floor` is the best exact tightness so far.

    kind: "samples" draws from the claim's own strategies, and "floats" searches sketches.
    genome: where a search in floats goes on from. Without it, the search starts afresh in `shape`.
    aim: as for `Scorer`.
    """

    seed: tuple[int, int]
    seconds: float
    floor: float
    kind: str
    shape: tuple[int, int] = (0, 0)
    steps: int = 0
    aim: int | None = None
    genome: dict[str, Any] | None = None


class Planner:
    def __init__(self, quarry: Quarry, seed: int) -> None:
        self._quarry, self._seed, self._random = quarry, seed, np.random.default_rng(seed)
        claim, self._count = quarry.claim, 0
        hypotheses = [test for _, test in claim.assumes if isinstance(test, sympy.Basic)]
        asserted = _allowed(symbols.t, range(1, MOST_STEPS + 1), quarry.conditions) or [1]
        # A run of n steps has n + 1 iterates.
        ahead = any(symbols.h_next in each.free_symbols for each in (*claim.relations, *quarry.conditions))
        self._fewest, self._most = max(asserted[0] - 1 + ahead, 1), max(asserted[-1] - 1 + ahead, 1)
        dims = _allowed(symbols.d, range(1, MOST_DIMENSIONS + 1), hypotheses)
        face_dims = _allowed(symbols.dim_F, range(MOST_DIMENSIONS + 1), hypotheses)
        self._faces = {dim: faces for dim in dims if (faces := [k for k in face_dims if k <= dim])}
        # Each step can make use of a new direction, so what counts as small grows with the run.
        self._small_dims = list(self._faces)[1 : 1 + min(self._fewest, _MOST_SMALL_DIMS)] or list(self._faces)
        self._untried = [(dim, face) for dim in self._small_dims[1:] for face in self._faces[dim][:2]]
        self._shapes = self._new_shapes()

    def _new_shapes(self) -> Iterator[tuple[tuple[int, int], int]]:
        dims = list(self._faces)
        for lap, rise in enumerate(itertools.cycle(_RISES)):
            dim = dims[min(rise, len(dims) - 1)]
            faces = self._faces[dim]
            chosen = faces if dim <= 2 and lap < 2 else [faces[self._random.integers(len(faces))]]
            extra = _EXTRA_STEPS[0 if lap < 2 else self._random.integers(len(_EXTRA_STEPS))]
            yield from (((dim, face_dim), self._steps(self._fewest + extra)) for face_dim in chosen)

    def _steps(self, wanted: int) -> int:
        return min(wanted, self._most)

    def next_order(self, findings: Findings, seconds: float) -> Order:
        index, self._count = self._count, self._count + 1
        order = Order((self._seed, index), seconds, findings.tightness, "samples")
        role = self._role(index, findings)
        if role == "samples":
            return order
        relations = len(self._quarry.claim.relations)
        aims = index >= _OPENING_ROUNDS and self._random.random() < (
            0.5 if relations > 1 else 0.2 * (role != "small")
        )
        order = order._replace(kind="floats", aim=int(self._random.integers(relations)) if aims else None)
        champions = list(findings.champions.values())
        if role == "small" and self._untried:
            return order._replace(shape=self._untried.pop(), steps=self._fewest)
        if role == "small":
            champions = [champion for champion in champions if champion["layout"][0] in self._small_dims]
        if role == "new" or not champions:
            shape, steps = next(self._shapes)
            return order._replace(shape=shape, steps=steps)
        champion = self._favourite(champions)
        dim, face_dim, *_, steps, _ = champion["layout"]
        if role == "refine":
            longer = self._steps(steps * int(self._random.choice([1, 1, 2, 4])))
            return order._replace(genome=champion, steps=longer)
        if role == "small":
            return order._replace(shape=(dim, face_dim), steps=self._steps(self._fewest + index % 2))
        if steps > dim and face_dim in self._faces.get(dim + 1, ()) and self._random.random() < 0.4:
            dim += 1
        return order._replace(shape=(dim, face_dim), steps=self._steps(max(self._fewest, min(steps, 8))))

    def _favourite(self, champions: list[dict[str, Any]]) -> dict[str, Any]:
        """A random one, the likelier the higher its score. A negative score counts only among its like."""
        scores = np.array([champion["score"] for champion in champions])
        odds = scores.clip(0) ** 0.75 if scores.max() > 0 else np.exp(2 * scores)
        return champions[self._random.choice(len(champions), p=odds / odds.sum())]

    def _role(self, index: int, findings: Findings) -> str:
        if not (self._quarry.suits_floats and self._faces):
            return "samples"
        patience = _OPENING_ROUNDS * (3 if findings.champions else 1)
        if findings.rounds >= patience and not findings.applied:  # floats seem not to reach the claim
            return "new" if index % 3 == 0 else "samples"
        cycle = _EARLY_CYCLE if index < _EARLY_ROUNDS else _CYCLE
        role = "new" if index < _OPENING_ROUNDS else cycle[(index - _OPENING_ROUNDS) % len(cycle)]
        return "new" if role == "samples" and self._quarry.implementation else role


def _allowed(symbol: Any, values: Iterable[int], relations: Iterable[Any]) -> list[int]:
    """The values that meet those relations that are about this symbol alone."""
    tests = [comparison(each, APPROXIMATE) for each in relations if each.free_symbols == {symbol}]

    def meets(value: int) -> bool:
        try:
            return all(test.truth({symbol.name: float(value)}) for test in tests)
        except (NotApplicable, Undecided):
            return False

    return list(filter(meets, values))

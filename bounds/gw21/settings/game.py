"""The game of Theorem 2: a hypercube whose linear oracle spends each tie on a fresh block of ones.

The coordinates of a block move together, so a block is played as one coordinate that counts as many. Methods
that use only a linear oracle and values of f cannot tell the difference.
"""

import itertools
import math
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import Any

import numpy as np

from fwtheory.claims.case import Case
from fwtheory.claims.claim import Assumption, Setting
from fwtheory.claims.families import in_family
from fwtheory.claims.frames import Run, Step
from fwtheory.claims.symbols import quantity
from fwtheory.exact.arrays import HALF, ONE, ZERO, Vector, exact, norm_sq, ratio, same, zeros
from fwtheory.methods.base import Iterate
from fwtheory.objectives.quadratic import Quadratic
from fwtheory.problem import Problem
from fwtheory.runtime.errors import Cause, NotApplicable, Undecided
from fwtheory.sets.base import TieBreak, first
from fwtheory.sets.box import Box, hypercube

m = quantity("m", "the number of coordinates of x* that are ½")
_LARGEST = 10_000


def block_size(dim: int, halves: int) -> int:
    """There are as many blocks as each has coordinates."""
    return math.isqrt(dim - halves - 1)


def game(dim: int, halves: int) -> Problem:
    return _nearest_point(hypercube(dim), zeros(dim) + ONE, halves)


def in_blocks(dim: int, halves: int) -> Problem:
    """The game against the adversary. Coordinates that are in no block stay 0, and are left out."""
    size = block_size(dim, halves)
    return _nearest_point(_Adversary(halves + 1, size), exact([1] * (halves + 1) + [size] * size), halves)


def _nearest_point(cube: Box, counts: Vector, halves: int) -> Problem:
    optimum, start = zeros(len(counts)), zeros(len(counts))
    optimum[:halves], start[halves] = HALF, ONE
    objective = Quadratic(counts, -optimum, norm_sq(optimum) / 2, kind="strongly convex")
    return Problem(cube, objective, start, planted=optimum)


class _Adversary(Box):
    def __init__(self, singles: int, blocks: int) -> None:
        super().__init__(zeros(singles + blocks), zeros(singles + blocks) + ONE)
        self._unspent = iter(range(singles, singles + blocks))

    def lmo(self, direction: Vector, ties: TieBreak = first) -> Vector:
        vertex = super().lmo(direction)
        if (block := next(self._unspent, None)) is not None:
            # Off the block this is the cube's own answer, and a 1 is a minimiser only where the slope is ≤ 0.
            if direction[block] > 0:
                raise Undecided(
                    Cause.UNCONFIRMED, "the adversary's answer does not minimise the linear function"
                )
            vertex[block] = ratio(1, 1, like=vertex)
        return vertex

    def nep(self, point: Vector, ties: TieBreak = first) -> Vector:
        return Box.lmo(self, 1 - 2 * point, ties)


@lru_cache(maxsize=1)
def halves_of(problem: Problem) -> int | None:
    """The m for which `problem` is the game, up to a constant in f. None, where it is no such problem."""
    objective, dim = problem.objective, len(problem.start)
    halves = int(np.argmax(problem.start))
    if problem.feasible_set.family != "hypercube" or not halves:
        return None
    if objective.diagonal is None or (objective.diagonal != 1).any():
        return None
    linear, start = zeros(dim), zeros(dim)
    linear[:halves], start[halves] = -HALF, ONE
    if same(objective.gradient(zeros(dim)), linear) and same(problem.start, start):
        return halves
    return None


def _is_centre_of_a_face(run: Run) -> bool:
    polytope, constants = run.problem.polytope, run.exact_constants
    is_centre = constants.unique and all(entry in (0, HALF, 1) for entry in constants.x_star)
    return is_centre and in_family(polytope, "hypercube")


def _halves(step: Step) -> Any:
    if (halves := halves_of(step.run.problem)) is None:
        raise NotApplicable("m is defined only for the game's problem")
    return step.run.number(halves)


HALVES = {m: _halves}
THE_GAME = Assumption(
    "f = ½‖x − x*‖² on the hypercube, with x* = (½, …, ½, 0, …, 0) and the start at the first of its zeros",
    lambda run: halves_of(run.problem) is not None,
)
CENTRE_OF_A_FACE = Assumption(
    "a single optimum at the centre of a face of the hypercube", _is_centre_of_a_face
)


def _random_combinations(problem: Problem, mixing: Sequence[Any]) -> Iterator[Iterate]:
    """A Frank-Wolfe-type method that moves toward the new vertex, then toward an old one, by given shares."""
    if not (
        isinstance(mixing, list) and mixing and all(not isinstance(s, list) and 0 <= s <= 1 for s in mixing)
    ):
        raise NotApplicable("it needs mixing to be a list of numbers in [0, 1]")
    f, feasible_set, x = problem.objective, problem.feasible_set, problem.start
    shares, seen = itertools.cycle(mixing), [x]
    while True:
        yield Iterate(x)
        seen.append(feasible_set.lmo(f.gradient(x)))
        x = x + next(shares) * (seen[-1] - x)
        old = seen[int((next(shares) * (len(seen) - 1) + ZERO).floor())]
        x = x + next(shares) / 2 * (old - x)


class Game(Setting):
    def iterates(self, run: Run) -> Iterator[Iterate]:
        dim, halves = len(run.problem.start), int(run.step(1)["m"])
        small, size = in_blocks(dim, halves), block_size(dim, halves)
        if run.method_name == "random-combination":
            moves = _random_combinations(small, run.case.inputs.get("mixing", [1]))
        else:
            moves = run.method.run(small.objective, small.feasible_set, small.start, run.tuning())
        for t, move in enumerate(moves, start=1):
            run.step(t)["h"] = small.objective.value(move.x)  # the same number, from far fewer terms
            x = zeros(dim)
            x[: halves + 1 + size**2] = np.repeat(move.x, [1] * (halves + 1) + [size] * size)
            yield Iterate(x)


def whole_game(dim: int, halves: int, method: str, rule: str | None = None) -> Case:
    return Case(game(dim, halves), method, rule, steps=block_size(dim, halves) - 1)


def known_games() -> list[Case]:
    return [whole_game(902, 1, "fc-fw"), whole_game(_LARGEST, 1, "fc-fw")]


def escapes(rules: Sequence[str]) -> Iterator[Case]:
    """The game's problem with an honest oracle, for ten steps beyond 20m."""
    yield Case(game(_LARGEST, 1), steps=20)
    for dim, halves, rule in itertools.product((10, 100), (1, 2, 5), rules):
        yield Case(game(dim, halves), rule=rule, steps=20 * halves + 10)


def centres_of_faces() -> list[Case]:
    return [Case(game(halves + 1, halves)) for halves in range(1, 13)]

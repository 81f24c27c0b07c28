"""Theorem 2's game on a small cube, told step by step. The numbers are those of a real game."""

import itertools
from collections.abc import Iterator

import numpy as np

from fwtheory.exact.arrays import Vector
from fwtheory.methods.base import Tuning
from fwtheory.methods.registry import find_method
from fwtheory.runtime.exhibits import Commentary, Stage

from .game import block_size, in_blocks

DIM, HALVES = 11, 1
_SIZE = block_size(DIM, HALVES)


def _entries(in_block_form: Vector) -> list[str]:
    return [str(entry) for entry in np.repeat(in_block_form, [1] * (HALVES + 1) + [_SIZE] * _SIZE)]


def _stages() -> Iterator[Stage]:
    game, adversary = in_blocks(DIM, HALVES), in_blocks(DIM, HALVES).feasible_set
    f, optimum = game.objective, game.planted
    assert optimum is not None
    moves = find_method("fc-fw").run(f, game.feasible_set, game.start, Tuning(beta=1))
    points = [move.x for move in itertools.islice(moves, _SIZE + 1)]
    yield Stage(
        title="The problem",
        text=f"Minimise f = ½‖x − x*‖² on the cube with d = {DIM} and m = {HALVES}. The last {_SIZE**2} "
        f"coordinates form {_SIZE} blocks of {_SIZE}. The player is fully corrective Frank-Wolfe, which "
        f"makes the most of each answer. Its first error is {f.value(points[0])}.",
        vectors={"x*": _entries(optimum), "x_1": _entries(points[0])},
    )
    for t, (x, following) in enumerate(itertools.pairwise(points), start=1):
        yield Stage(
            title=f"Step {t}",
            text=f"The gradient is 0 on block {t}, so the oracle may answer 0 or 1 there. The adversary "
            "fills it with ones, which x* does not have. The best mixture of x_1 and the answers so far has "
            f"the error {f.value(following)}.",
            vectors={
                "∇f": _entries(x - optimum),
                f"v_{t}": _entries(adversary.lmo(f.gradient(x))),
                f"x_{t + 1}": _entries(following),
            },
        )
    yield Stage(
        title="Why no method does better",
        text="Give the answers a total weight γ, and x_1 the rest. With k answers, each with its own block "
        "of k ones, the blocks cost at least γ²/2, however γ is spread. The start's coordinate costs (1 − "
        "γ)²/2. Their sum is at least ¼. A cube has room for k = ⌊√(d − m − 1)⌋ such blocks, so the game "
        "lasts so many steps. A NEP oracle has no such ties: the nearest vertex is 0 on every unused block.",
        vectors={},
    )


def commentary() -> Commentary:
    return Commentary(
        summary="A linear oracle may break its ties as it likes. On a cube of dimension d, an adversary "
        "does so by adding a fresh block of useless ones to every answer. Any method that mixes those "
        "answers then keeps an error of at least ¼ for about √d steps, although the optimum lies on a small "
        "face.",
        columns={"m": HALVES, "start": 1} | {f"block {number + 1}": _SIZE for number in range(_SIZE)},
        stages=list(_stages()),
        figure="lower-bound-game",
    )

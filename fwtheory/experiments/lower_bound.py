"""The game of Theorem 2: its problem, a random player, and a figure of how long each method is held back."""

import itertools
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import Any

import numpy as np

from fwtheory.exact.arrays import HALF, ONE, ZERO, Vector, floats, norm_sq, same, zeros
from fwtheory.methods.base import Iterate, Tuning
from fwtheory.methods.registry import find_method
from fwtheory.methods.rules import RULES
from fwtheory.objectives.base import Objective
from fwtheory.objectives.quadratic import Quadratic
from fwtheory.problem import Problem
from fwtheory.sets.adversary import Adversary, block_size
from fwtheory.sets.base import FeasibleSet
from fwtheory.sets.box import hypercube
from fwtheory.support.errors import NotApplicable
from fwtheory.support.exhibits import Section, Series

_DIMENSIONS = (10, 30, 100, 300, 1000, 3000, 10_000)
_PLAYERS = {
    "Frank-Wolfe, open loop": ("fw", "open-loop"),
    "Frank-Wolfe, line search": ("fw", "line-search"),
    "fully corrective": ("fc-fw", "open-loop"),
    "Algorithm 1 (NEP oracle)": ("nep-fw", "safeguarded"),
}
_PATIENCE = 1000


def game(dim: int, halves: int) -> Problem:
    optimum, start = zeros(dim), zeros(dim)
    optimum[:halves], start[halves] = HALF, ONE
    objective = Quadratic(zeros(dim) + ONE, -optimum, norm_sq(optimum) / 2, kind="strongly convex")
    return Problem(hypercube(dim), objective, start, planted=optimum)


@lru_cache(maxsize=1)
def halves_of(problem: Problem) -> int | None:
    """The m for which `problem` is the game, up to a constant in f. None, where it is no such problem."""
    objective, dim = problem.objective, len(problem.start)
    halves = int(np.argmax(problem.start))
    if not (isinstance(objective, Quadratic) and problem.feasible_set.family == "hypercube" and halves):
        return None
    hessian = objective.hessian.entries
    is_identity = (hessian == (1 if hessian.ndim == 1 else np.eye(dim, dtype=int))).all()
    linear, start = zeros(dim), zeros(dim)
    linear[:halves], start[halves] = -HALF, ONE
    return halves if is_identity and same(objective.linear, linear) and same(problem.start, start) else None


def random_combinations(
    f: Objective, feasible_set: FeasibleSet, x: Vector, mixing: Sequence[Any]
) -> Iterator[Iterate]:
    """A Frank-Wolfe-type method that moves toward the new vertex, then toward an old one, by given shares."""
    if not (
        isinstance(mixing, list) and mixing and all(not isinstance(s, list) and 0 <= s <= 1 for s in mixing)
    ):
        raise NotApplicable("it needs mixing to be a list of numbers in [0, 1]")
    shares, seen = itertools.cycle(mixing), [x]
    while True:
        yield Iterate(x)
        seen.append(feasible_set.lmo(f.gradient(x)))
        x = x + next(shares) * (seen[-1] - x)
        old = seen[int((next(shares) * (len(seen) - 1) + ZERO).floor())]
        x = x + next(shares) / 2 * (old - x)


def _first_step_below_a_quarter(dim: int, method: str, rule: str) -> float | None:
    problem = game(dim, 1)
    tuning = Tuning(beta=1.0, rule=RULES[rule])
    iterates = find_method(method).run(problem.objective, Adversary(dim, 1), floats(problem.start), tuning)
    errors = (problem.objective.value(iterate.x) for iterate in itertools.islice(iterates, _PATIENCE))
    return next((t for t, error in enumerate(errors, start=1) if error < 1 / 4), None)


def lower_bound_game() -> Section:
    x = [float(dim) for dim in _DIMENSIONS]
    series: list[Series] = [
        {"name": name, "x": x, "y": [_first_step_below_a_quarter(dim, *player) for dim in _DIMENSIONS]}
        for name, player in _PLAYERS.items()
    ]
    bound: list[float | None] = [block_size(dim, 1) + 1 for dim in _DIMENSIONS]
    series.append({"name": "least possible with a linear oracle", "x": x, "y": bound, "role": "bound"})
    return {
        "title": "The lower-bound game",
        "figures": [
            {
                "id": "lower-bound-game",
                "title": "Steps to an error below ¼ on the hypercube",
                "x_label": "dimension d",
                "y_label": "first step with an error below ¼",
                "x_scale": "log",
                "y_scale": "log",
                "series": series,
                "caption": "Theorem 2's instance with m = 1 against the adversarial oracle, in floats.",
            }
        ],
    }

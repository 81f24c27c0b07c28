"""POT's `ot.optim.cg`, which is `fw` with the rule `sufficient`, on the Birkhoff polytope."""

import math
from typing import Any

import numpy as np
import ot

from fwtheory.exact.arrays import Matrix, Vector
from fwtheory.guard import Task
from fwtheory.runtime.errors import InputError

__all__ = ["conditional_gradient"]


def conditional_gradient(task: Task, *, positive_costs: bool = False, **options: Any) -> list[Vector]:
    """`positive_costs` adds a constant to every cost, which changes no step. `options` go to `cg`."""
    if task.family != "birkhoff":
        raise InputError("this adapter needs the sets limited to birkhoff")
    if task.Q is None:
        raise InputError("this adapter needs a quadratic objective")
    size = math.isqrt(task.dim)
    iterates: list[Vector] = []

    def regulariser(plan: Matrix) -> float:
        return float(plan.ravel() @ task.Q @ plan.ravel() / 2)

    def gradient(plan: Matrix) -> Matrix:
        iterates.append(plan.flatten())  # there is no callback, but this sees each iterate once
        return (task.Q @ plan.ravel()).reshape(size, size)

    lift = positive_costs * (np.abs(task.c) + np.abs(task.Q).sum(axis=1)).max()
    costs, start, margins = (task.c + lift).reshape(size, size), task.start.reshape(size, size), np.ones(size)
    last = ot.optim.cg(
        margins,
        margins,
        costs,
        1.0,
        regulariser,
        gradient,
        start.astype(float),
        numItermax=task.steps,
        **options,
    )
    return [*iterates, last.ravel()]

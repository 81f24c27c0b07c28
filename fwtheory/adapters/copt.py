"""copt's `minimize_frank_wolfe`, under the rules `open-loop`, `short` and `sufficient` or `descent`.

It runs to the last step, except in `with_default_tolerance`, which may stop at a gap of 1e-12.
"""

from collections.abc import Callable
from typing import Any

import copt
import numpy as np

from fwtheory.exact.arrays import Vector
from fwtheory.guard import Task
from fwtheory.runtime.errors import InputError

__all__ = ["frank_wolfe", "pairwise", "simplex_frank_wolfe", "with_default_tolerance"]

_STEPS = {"open-loop": "sublinear", "short": "DR", "sufficient": "backtracking", "descent": "backtracking"}


def frank_wolfe(task: Task) -> list[Vector]:
    """The plain method, with copt's own oracles on the ℓ₁ and nuclear-norm balls, and else the task's."""
    return _iterates(task, _oracle(task), tol=0)


def with_default_tolerance(task: Task) -> list[Vector]:
    return _iterates(task, _oracle(task))


def _oracle(task: Task) -> Any:
    if task.family == "cross-polytope":
        return copt.constraint.L1Ball(task.radius).lmo
    if task.family == "nuclear-ball":
        return copt.constraint.TraceBall(task.radius, task.shape).lmo
    # copt's oracle maximises, and returns a direction, two keys and the largest step.
    return lambda ascent, x, active_set: (task.lmo(-ascent) - x, None, None, 1.0)


def simplex_frank_wolfe(task: Task) -> list[Vector]:
    """The plain method with copt's simplex oracle, which must be wrapped to fit the solver's call."""
    _require_family(task, "simplex", "scaled-simplex")
    oracle = copt.constraint.SimplexConstraint(task.radius).lmo
    return _iterates(task, lambda ascent, x, active_set: oracle(ascent, x), tol=0)


def pairwise(task: Task) -> list[Vector]:
    _require_family(task, "cross-polytope")
    axis = int(np.abs(task.start).argmax())
    key = float(np.sign(task.start[axis])), axis
    return _iterates(
        task, copt.constraint.L1Ball(task.radius).lmo_pairwise, variant="pairwise", x0_rep=key, tol=0
    )


def _require_family(task: Task, *families: str) -> None:
    if task.family not in families:
        raise InputError(f"this adapter needs the sets limited to {','.join(families)}")


def _iterates(task: Task, lmo: Callable[..., Any], **options: Any) -> list[Vector]:
    if task.rule not in _STEPS:
        raise InputError(f"copt has no rule {task.rule}; it has {', '.join(_STEPS)}")
    iterates: list[Vector] = []
    copt.minimize_frank_wolfe(
        task.f,
        task.start,
        lmo,
        jac=task.grad,
        step=_STEPS[task.rule],
        lipschitz=task.beta,
        max_iter=task.steps,
        # It fires before each move and once at the end, and x is changed in place.
        callback=lambda state: iterates.append(state["x"].copy()),
        **options,
    )
    return iterates

"""SciPy's `quadratic_assignment(method="faq")`, which is `fw` with a line search on the Birkhoff polytope.

It starts at the barycentre, and stops after a move shorter than 0.03·√n on n × n matrices.
"""

import math
from typing import Any
from unittest import mock

import numpy as np
from scipy import optimize

from fwtheory.exact.arrays import Matrix, Vector
from fwtheory.guard import Task
from fwtheory.runtime.errors import InputError

__all__ = ["quadratic_assignment"]


def quadratic_assignment(task: Task, **options: Any) -> list[Vector]:
    """It minimises tr(AᵀPBPᵀ), and n seeded nodes add the linear term that makes this ½‖P − b‖²."""
    if task.family != "birkhoff" or task.form != "distance":
        raise InputError("this adapter needs the sets limited to birkhoff, and the objective distance")
    size = math.isqrt(task.dim)
    unit, zero = np.eye(size), np.zeros((size, size))
    flows = np.block([[zero, zero], [-task.b.reshape(size, size), unit / 2]])
    distances = np.block([[zero, zero], [unit, unit]])
    seen: list[Vector] = []

    def assign(costs: Matrix, maximize: bool) -> Any:
        # There is no callback. The oracle sees each gradient P − b, and at the end P itself.
        seen.append(costs.ravel() + (0 if maximize else task.b))
        return optimize.linear_sum_assignment(costs, maximize)

    seeds = np.column_stack([np.arange(size)] * 2)
    with mock.patch("scipy.optimize._qap.linear_sum_assignment", assign):
        options = {"partial_match": seeds, "maxiter": task.steps, **options}
        optimize.quadratic_assignment(flows, distances, method="faq", options=options)
    return seen

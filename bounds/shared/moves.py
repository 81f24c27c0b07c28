"""What the literature's results ask of a run's start and of its moves."""

import numpy as np

from fwtheory.claims.claim import Assumption
from fwtheory.claims.frames import Run
from fwtheory.claims.symbols import quantity
from fwtheory.exact.arrays import same
from fwtheory.objectives.quadratic import Quadratic

good = quantity(
    "good", "1 where the step from x_t neither drops nor swaps a vertex, and else 0", display="g_t"
)
support = quantity("support", "the number of non-zero coordinates of x_t", display="s_t")

GOOD_STEPS = {good: lambda step: step.run.step(step.t + 1)["n_good"] - step["n_good"]}
SUPPORT = {support: lambda step: step.run.number(len(step.x.nonzero()[0]))}


def _is_a_squared_norm(run: Run) -> bool:
    f = run.problem.objective
    if not isinstance(f, Quadratic):
        return False
    hessian = f.hessian.entries
    identity = 1 if hessian.ndim == 1 else np.eye(len(hessian), dtype=int)
    return bool((hessian == hessian.flat[0] * identity).all() and (f.linear == f.linear[0]).all())


SQUARED_NORM = Assumption("f = σ‖x‖²/2 on the simplex, up to a constant", _is_a_squared_norm)
VERTEX_START = Assumption(
    "a start at a vertex",
    lambda run: same(run.problem.feasible_set.nep(run.problem.start), run.problem.start),
)

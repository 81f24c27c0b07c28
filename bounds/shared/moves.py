"""What the literature's results ask of a run's start and of its moves."""

from fwtheory.claims.claim import Assumption
from fwtheory.claims.frames import Run
from fwtheory.claims.symbols import after, n_good, quantity
from fwtheory.exact.arrays import same

good = quantity(
    "good", "1 where the step from x_t neither drops nor swaps a vertex, and else 0", display="g_t"
)
support = quantity("support", "the number of non-zero coordinates of x_t", display="s_t")

GOOD_STEPS = {good: after(n_good) - n_good}
SUPPORT = {support: lambda step: step.run.number(len(step.x.nonzero()[0]))}


def _is_a_squared_norm(run: Run) -> bool:
    f = run.problem.objective
    if f.diagonal is None:
        return False
    linear = f.gradient(0 * f.diagonal)
    return bool((f.diagonal == f.diagonal[0]).all() and (linear == linear[0]).all())


SQUARED_NORM = Assumption("f = σ‖x‖²/2 on the simplex, up to a constant", _is_a_squared_norm)
VERTEX_START = Assumption(
    "a start at a vertex",
    lambda run: same(run.problem.feasible_set.nep(run.problem.start), run.problem.start),
)

"""The hypotheses and lines of proof that the results on uniformly convex sets share."""

from sympy import Min

from fwtheory.claims.claim import Assumption, Line
from fwtheory.claims.symbols import beta, gap, grad, grad_min, h, h_next, norm, uc_alpha, uc_power, v, x

UNIFORM_CONVEXITY = Assumption("a uniformly convex set", uc_alpha > 0)
STEEP = Assumption("a gradient that vanishes nowhere on the set", grad_min > 0)

SCALING = Line(uc_alpha * norm(grad) * norm(x - v) ** uc_power <= gap, "the scaling inequality")
NO_FLATTER = Line(grad_min <= norm(grad), "x_t is in the set")
SHORT_STEP_GAIN = Line(
    Min(gap / 2, gap**2 / (2 * beta * norm(x - v) ** 2)) <= h - h_next,
    "the step is no worse than the short one",
)

"""The hypotheses and lines of proof that the results on uniformly convex sets share."""

from sympy import Max

from fwtheory.claims.claim import Assumption, Line
from fwtheory.claims.symbols import beta, gap, grad, grad_min, h, h_next, norm, uc_alpha, uc_power, v, x

UNIFORM_CONVEXITY = Assumption("a uniformly convex set", uc_alpha > 0)
STEEP = Assumption("a gradient that vanishes nowhere on the set", grad_min > 0)

SCALING = Line(uc_alpha * norm(grad) * norm(x - v) ** uc_power <= gap, "the scaling inequality")
NO_FLATTER = Line(grad_min <= norm(grad), "x_t is in the set")
# It divides by nothing, since x_t = v at the optimum.
SHORT_STEP_GAIN = Line(
    gap**2 <= 2 * (h - h_next) * Max(gap, beta * norm(x - v) ** 2),
    "the step is no worse than the short one",
)

"""The quantities in which claims and conjectures are stated. Each is one entry."""

from collections.abc import Callable
from functools import partial
from itertools import takewhile
from typing import Any

from sympy import Symbol as Symbol

from fwtheory.claims import active_set
from fwtheory.claims.quantities import NAMES as NAMES
from fwtheory.claims.quantities import OF_STEP, RESTS_ON, RunValues, StepValues, of_run, of_step
from fwtheory.exact.arrays import norm_sq
from fwtheory.exact.real import Number, Real, between, enclose, ends
from fwtheory.exact.short import round_down, round_up
from fwtheory.formulas.notation import NOTATION as NOTATION
from fwtheory.formulas.notation import RESERVED, STANDARD, own_key
from fwtheory.formulas.notation import quantity as quantity
from fwtheory.formulas.notation import t as t
from fwtheory.formulas.notation import vector as vector
from fwtheory.formulas.vectors import dot as dot
from fwtheory.formulas.vectors import norm as norm
from fwtheory.methods.ball_runs import Enclosed
from fwtheory.runtime.errors import NotApplicable

_LONGEST_SUM_BITS, _SUM_BITS = 2048, 256


def _known(value: Any, otherwise: str) -> Any:
    if value is None:
        raise NotApplicable(otherwise)
    return value


def _delta_inverse(run: RunValues) -> Any:
    if run.constants.delta == 0:
        raise NotApplicable("it needs strict complementarity")
    return run.number(0) if run.constants.delta is None else run.evaluate(1 / delta)


def _level_diameter_sq(run: RunValues) -> Any:
    known = run.constants.level_diameter_sq
    if not isinstance(known, Real):
        return known

    def refine(effort: int) -> Number:
        if effort == 0:
            return known.at(0)
        # Iterates in the level set bound its diameter from below, which is cheaper than a search.
        exact = takewhile(lambda step: not isinstance(run.iterate(step.t), Enclosed), run.steps())
        inside = (s for s in exact if s["h"] <= run["h_1"] and run.problem.polytope.contains(s.x))
        lo, hi = enclose(known, effort if effort > 1 else 0)
        return between(max([lo, *(step["dist_sq"] for step in inside)]), hi)

    return Real(refine)


def _error(run: RunValues, point: Any) -> Any:
    least = run.constants.f_star
    value = run.problem.objective.value(point)
    return Real(lambda effort: value - least.at(effort)) if isinstance(least, Real) else value - least


def _following(key: str) -> Callable[[StepValues], Any]:
    return lambda step: step.run.step(step.t + 1)[key]


def _best_gap(step: StepValues) -> Any:
    least = step.run.arithmetic.minimum
    return step.accumulated(
        "best gap", lambda best, now: now["gap"] if best is None else least(best, now["gap"])
    )


def sum_before(expression: Any) -> Callable[[StepValues], Any]:
    """A definition for `where`: the sum of `expression` over the steps before t."""
    return partial(_sum_before, expression)  # a claim looks among the arguments for its symbols


def _sum_before(expression: Any, step: StepValues) -> Any:
    def added(total: Any, now: StepValues) -> Any:
        if total is None:
            return now.run.number(0)
        term = now.run.step(now.t - 1).evaluate(expression)
        total = total + (term.at(1) if isinstance(term, Real) else term)
        lo, hi = ends(total)
        if isinstance(lo, float) or max(lo.height_bits(), hi.height_bits()) <= _LONGEST_SUM_BITS:
            return total
        # Each term may bring a denominator of its own.
        return between(round_down(lo, _SUM_BITS), round_up(hi, _SUM_BITS))

    return step.accumulated(expression, added)


def at_step(expression: Any, number: int) -> Callable[[StepValues], Any]:
    """A definition for `where`: the value of `expression` at one fixed step."""
    return lambda step: step.run.step(number).evaluate(expression)


NAMES["t"] = t
RESTS_ON["nearest_optimum"] = "nearest_optimum"
# With t, what several entries share and no formula names.
OF_STEP.update(
    t=lambda step: step.run.number(step.t),
    gradient=lambda step: step.run.problem.objective.gradient(step.x),
    nearest_optimum=lambda step: step.run.constants.nearest_optimum(step.x),
    decomposition=active_set.decomposition,
    removed=lambda step: step.run.constants.least_shift(
        step["decomposition"][0], step["decomposition"][1], step["nearest_optimum"]
    ),
)
RESERVED.update(OF_STEP, ["rho"])
OF_STEP[own_key("t")] = OF_STEP["t"]

rho = quantity("rho", "the weight of the penalty in Algorithm 2", display="rho_t", follows_t=True)
STANDARD["rho"] = rho
eta = of_step("eta", "the step size given to the method", lambda step: step.run.eta(step.t), display="eta_t")
step = of_step(
    "step",
    "the step size that the method took from x_t",
    lambda step: _known(step.move.step, "the method takes no single step size"),
    display="gamma_t",
    is_ahead=True,
)
h = of_step("h", "the error f(x_t) − f*", lambda step: _error(step.run, step.x), display="f(x_t) − f^*")
h_next = of_step(
    "h_next", "the error after the step", _following("h"), display="f(x_t+1) − f^*", is_ahead=True
)
h_1 = of_run(
    "h_1", "the error at the start", lambda run: _error(run, run.problem.start), display="f(x_1) − f^*"
)
dist = of_step(
    "dist",
    "the distance from x_t to the optimal set",
    lambda step: norm_sq(step.x - step["nearest_optimum"]),
    display="dist(x_t, 𝒳^*)",
    kind="length",
)
gap = of_step(
    "gap",
    "the Frank-Wolfe gap at x_t",
    lambda step: step["gradient"] @ (step.x - step.run.problem.feasible_set.lmo(step["gradient"])),
    display="gap_t",
)
gap_next = of_step("gap_next", "the gap after the step", _following("gap"), display="gap_t+1", is_ahead=True)
best_gap = of_step("best_gap", "the least gap at x_1, …, x_t", _best_gap, display="gap_best")
pair_gap = of_step(
    "pair_gap", "⟨∇f(x_t), away vertex − Frank-Wolfe vertex⟩", active_set.pair_gap, display="gap_pair"
)
n_active = of_step(
    "n_active",
    "the number of vertices that have weight in x_t",
    lambda step: step.run.number(len(step["decomposition"][1])),
)
n_good = of_step(
    "n_good", "the steps before t that neither dropped nor swapped a vertex", active_set.good_steps
)
shift = of_step(
    "shift",
    "the least weight of x_t's decomposition that must move to reach x*",
    lambda step: step["removed"].sum(),
    display="Σ_i Δ_i",
    is_public=False,
)

x = of_step("x", "the iterate", lambda step: step.x, display="x_t", kind="vector")
x_next = of_step(
    "x_next", "the next iterate", _following("x_vector"), display="x_t+1", kind="vector", is_ahead=True
)
x_star = of_step(
    "x_star", "the optimum nearest to x_t", lambda step: step["nearest_optimum"], display="x^*", kind="vector"
)
v = of_step(
    "v",
    "the oracle's answer at x_t",
    lambda step: _known(step.move.vertex, "the oracle was not asked at this step"),
    display="v_t",
    kind="vector",
    is_ahead=True,
)
grad = of_step("grad", "the gradient at x_t", lambda step: step["gradient"], display="∇f(x_t)", kind="vector")

d = of_run("d", "the number of coordinates", lambda run: run.number(run.problem.feasible_set.ambient_dim))
dim_F = of_run("dim_F", "the dimension of the optimal face", "face_dim", display="dim ℱ^*")
n_vertices = of_run("n_vertices", "the number of vertices of the set", "vertex_count")
nonzeros = of_run("nonzeros", "the number of non-zero coordinates of x*", "nonzeros")
beta = of_run("beta", "a constant of smoothness", "beta")
C_f = of_run("C_f", "the curvature constant", "curvature_constant")
alpha = of_run("alpha", "a constant of quadratic growth", "alpha")
sigma = of_run("sigma", "the largest constant of strong convexity on the set", "sigma")
delta = of_run(
    "delta",
    "the constant of strict complementarity",
    lambda run: _known(run.constants.delta, "δ is undefined, since the optimal face is the whole set"),
    rests_on="delta",
)
delta_inv = of_run(
    "delta_inv",
    "1/δ, which is 0 where the optimal face is the whole set",
    _delta_inverse,
    rests_on="delta",
    display="delta^-1",
    is_public=False,
)
mu = of_run("mu", "ψ/ξ of the whole polytope", "mu_sq", display="mu_𝒦", kind="length")
mu_face = of_run("mu_face", "ψ/ξ of the optimal face", "mu_face_sq", display="mu_{ℱ^*}", kind="length")
width = of_run("width", "the pyramidal width of the set", "width_sq", display="Phi", kind="length")
r_inner = of_run(
    "r_inner",
    "the radius of the largest ball about x* in the set, within its affine hull",
    "inner_radius_sq",
    display="r",
    kind="length",
)
D_K = of_run("D_K", "the diameter of the set", "diameter_sq", display="D_𝒦", kind="length")
D_F = of_run("D_F", "the diameter of the optimal face", "face_diameter_sq", display="D_{ℱ^*}", kind="length")
D_L = of_run(
    "D_L",
    "the diameter of the initial level set",
    _level_diameter_sq,
    rests_on="level_diameter_sq",
    kind="length",
)
D_star = of_run(
    "D_star",
    "the least diameter of vertices whose hull holds the optimal set",
    "d_star_sq",
    display="D^*",
    kind="length",
)

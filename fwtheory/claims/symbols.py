"""The quantities in which claims and conjectures are stated. Each is one entry."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING, Any

from sympy import Symbol as Symbol

from fwtheory.claims.history import following, total_before
from fwtheory.claims.quantities import NAMES as NAMES
from fwtheory.claims.quantities import OF_RUN, OF_STEP, RESTS_ON, of_run, of_step
from fwtheory.constants.entry import Constant
from fwtheory.constants.table import TABLE
from fwtheory.exact.real import Number, Real, between, enclose
from fwtheory.formulas.notation import NOTATION as NOTATION
from fwtheory.formulas.notation import RESERVED, STANDARD, key_of, own_key
from fwtheory.formulas.notation import quantity as quantity
from fwtheory.formulas.notation import t as t
from fwtheory.formulas.notation import vector as vector
from fwtheory.formulas.other_steps import after as after
from fwtheory.formulas.other_steps import at as at
from fwtheory.formulas.other_steps import before as before
from fwtheory.formulas.other_steps import max_so_far as max_so_far
from fwtheory.formulas.other_steps import min_so_far as min_so_far
from fwtheory.formulas.other_steps import sum_before as sum_before
from fwtheory.formulas.shifting import CONSTANTS, NEXT
from fwtheory.formulas.vectors import Blurred
from fwtheory.formulas.vectors import dot as dot
from fwtheory.formulas.vectors import norm as norm
from fwtheory.runtime.errors import NotApplicable

if TYPE_CHECKING:
    from fwtheory.claims.frames import Run, Step


def value_of(entry: Constant, run: Run) -> Any:
    """That of an entry of the table of constants, in the arithmetic of the run."""
    value = run.constants[entry.key]
    if value is None:
        raise NotApplicable(f"{entry.label} is undefined, since {entry.undefined}")
    return run.number(value) if entry.is_count else value


def _enter(entry: Constant) -> None:
    kind = "length" if entry.is_length else "number"
    value = partial(value_of, entry)
    of_run(entry.name, entry.meaning, value, rests_on=entry.key, display=entry.display, kind=kind)


def _delta_inverse(run: Run) -> Any:
    if run.constants.delta == 0:
        raise NotApplicable("it needs strict complementarity")
    return run.number(0) if run.constants.delta is None else run.evaluate(1 / STANDARD["delta"])


def _level_diameter_sq(run: Run) -> Any:
    found = run.constants.level_diameter_sq
    if not isinstance(found, Real):
        return found

    def is_in_level_set(step: Step) -> bool:
        return step["h"] <= run["h_1"] and run.problem.polytope.contains(step.x)

    def refine(effort: int) -> Number:
        if effort == 0:
            return found.at(0)
        # Iterates in the level set bound its diameter from below, which is cheaper than a search.
        reached = [step["dist_sq"] for step in run.exact_steps() if is_in_level_set(step)]
        lo, hi = enclose(found, effort if effort > 1 else 0)
        return between(max([lo, *reached]), hi)

    return Real(refine)


def _grad_star(run: Run) -> Any:
    centre, radius = run.constants["grad_star"]
    return Blurred(centre, radius) if radius else centre


def _good_steps(step: Step) -> Any:
    return total_before(step, "good steps", lambda earlier: 1 - earlier.view.drops())


def _removed(step: Step) -> Any:
    atoms, weights = step["decomposition"]
    return step.run.constants.least_shift(atoms, weights, step["nearest_optimum"])


NAMES["t"] = t
RESTS_ON.update(dict.fromkeys(["nearest_optimum", "dist_sq", "x_star_vector"], "nearest_optimum"))
# With t, the plain arrays that the catalogue's own definitions read, and no formula names.
OF_STEP.update(
    t=lambda step: step.run.number(step.t),
    gradient=lambda step: step.view.gradient(),
    nearest_optimum=lambda step: step.view.nearest_optimum(),
    decomposition=lambda step: step.view.decomposition(),
    removed=_removed,
)
RESERVED.update(OF_STEP, ["rho"])
OF_STEP[own_key("t")] = OF_STEP["t"]

rho = quantity("rho", "the weight of the penalty in Algorithm 2", display="rho_t", follows_t=True)
STANDARD["rho"] = rho
eta = of_step("eta", "the step size given to the method", lambda step: step.run.eta(step.t), display="eta_t")
step = of_step(
    "step",
    "the step size that the method took from x_t",
    lambda step: step.view.step_size(),
    display="gamma_t",
    is_ahead=True,
)
oracle_error = of_step(
    "oracle_error",
    "by how much the oracle's answer may miss the least value",
    lambda step: step.run.number(0),
    display="e_t",
)
h = of_step("h", "the error f(x_t) − f*", lambda step: step.view.error(), display="f(x_t) − f^*")
h_next = of_step(
    "h_next", "the error after the step", following("h"), display="f(x_t+1) − f^*", is_ahead=True
)
h_1 = of_run("h_1", "the error at the start", lambda run: run.first_error(), display="f(x_1) − f^*")
dist = of_step(
    "dist",
    "the distance from x_t to the optimal set",
    lambda step: step.view.dist_sq(),
    display="dist(x_t, 𝒳^*)",
    kind="length",
)
gap = of_step(
    "gap",
    "the Frank-Wolfe gap at x_t",
    lambda step: step.view.gap(),
    display="gap_t",
)
gap_next = of_step("gap_next", "the gap after the step", following("gap"), display="gap_t+1", is_ahead=True)
best_gap = of_step(
    "best_gap",
    "the least gap at x_1, …, x_t",
    lambda step: step.run.least_so_far(step.t, gap),
    display="gap_best",
)
pair_gap = of_step(
    "pair_gap",
    "⟨∇f(x_t), away vertex − Frank-Wolfe vertex⟩",
    lambda step: step.view.away_gap() + step["gap"],
    display="gap_pair",
)
n_active = of_step(
    "n_active",
    "the number of vertices that have weight in x_t",
    lambda step: step.view.active_count(),
)
n_good = of_step("n_good", "the steps before t that neither dropped nor swapped a vertex", _good_steps)
shift = of_step(
    "shift",
    "the least weight of x_t's decomposition that must move to reach x*",
    lambda step: step["removed"].sum(),
    display="Σ_i Δ_i",
    is_public=False,
)

x = of_step("x", "the iterate", lambda step: step.view.x(), display="x_t", kind="vector")
x_next = of_step(
    "x_next", "the next iterate", following("x_vector"), display="x_t+1", kind="vector", is_ahead=True
)
x_star = of_step(
    "x_star", "the optimum nearest to x_t", lambda step: step.view.x_star(), display="x^*", kind="vector"
)
v = of_step(
    "v",
    "the oracle's answer at x_t",
    lambda step: step.view.vertex(),
    display="v_t",
    kind="vector",
    is_ahead=True,
)
grad = of_step("grad", "the gradient at x_t", lambda step: step.view.grad(), display="∇f(x_t)", kind="vector")
grad_star = of_run(
    "grad_star", "the gradient at x*", _grad_star, rests_on="grad_star", display="∇f(x^*)", kind="vector"
)

d = of_run("d", "the number of coordinates", lambda run: run.number(run.problem.feasible_set.ambient_dim))
for _entry in TABLE.values():
    if _entry.name:
        _enter(_entry)
OF_RUN[key_of(STANDARD["D_L"])] = _level_diameter_sq
delta_inv = of_run(
    "delta_inv",
    "1/δ, which is 0 where the optimal face is the whole set",
    _delta_inverse,
    rests_on="delta",
    display="delta^-1",
    is_public=False,
)
NEXT.update({h: h_next, gap: gap_next, x: x_next})
CONSTANTS.update(symbol for symbol in STANDARD.values() if key_of(symbol) in OF_RUN)


def __getattr__(name: str) -> Any:
    """The symbols of the table of constants, such as `beta` and `D_K`."""
    if name not in STANDARD:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return STANDARD[name]

"""How each standard symbol gets its value."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np

from fwtheory.constants.mass_shift import least_mass_shift
from fwtheory.exact.arrays import ONE, Matrix, Vector, norm_sq, same, zeros
from fwtheory.exact.real import Number, Real, between, enclose
from fwtheory.support.errors import NotApplicable, Undecided

if TYPE_CHECKING:
    from fwtheory.claims.frames import Run, Step


def _delta(run: Run) -> Any:
    if run.constants.delta is None:
        raise NotApplicable("δ is undefined, since the optimal face is the whole set")
    return run.constants.delta


def _delta_inverse(run: Run) -> Any:
    if run.constants.delta == 0:
        raise NotApplicable("it needs strict complementarity")
    return run.number(0) if run.constants.delta is None else 1 / run.constants.delta


def _mu_sq(conditioning: Any, what: str) -> Any:
    if conditioning is None:
        raise NotApplicable(f"μ is undefined, since {what} is a single point")
    return conditioning.mu_sq


def _level_diameter_sq(run: Run) -> Any:
    known = run.constants.level_diameter_sq
    if not isinstance(known, Real):
        return known

    def refine(effort: int) -> Number:
        if effort == 0:
            return known.at(0)
        # Iterates in the level set bound its diameter from below, which is cheaper than a search.
        inside = (s for s in run.steps() if s["h"] <= run["h_1"] and run.problem.polytope.contains(s.x))
        lo, hi = enclose(known, effort if effort > 1 else 0)
        return between(max([lo, *(step["dist_sq"] for step in inside)]), hi)

    return Real(refine)


OF_RUN: dict[str, Callable[[Run], Any]] = {
    "d": lambda run: run.number(run.problem.feasible_set.ambient_dim),
    "dim_F": lambda run: run.number(run.constants.face.dim),
    "h_1": lambda run: run.problem.objective.value(run.problem.start) - run.constants.f_star,
    "alpha": lambda run: run.constants.alpha,
    "beta": lambda run: run.constants.beta,
    "delta": _delta,
    "delta_inv": _delta_inverse,
    "mu_sq": lambda run: _mu_sq(run.constants.polytope_conditioning, "the set"),
    "mu_face_sq": lambda run: _mu_sq(run.constants.face_conditioning, "the optimal face"),
    "D_K_sq": lambda run: run.constants.diameter_sq,
    "D_F_sq": lambda run: run.constants.face_diameter_sq,
    "D_L_sq": _level_diameter_sq,
    "D_star_sq": lambda run: run.constants.d_star_sq,
}


def _gap(step: Step) -> Any:
    return step["gradient"] @ (step.x - step.run.problem.feasible_set.lmo(step["gradient"]))


def _decomposition(step: Step) -> tuple[Matrix, Vector]:
    """The vertices and weights that the method keeps, once they are seen to make up x_t."""
    iterate, polytope = step.run.iterate(step.t), step.run.problem.polytope
    if iterate.atoms is not None and iterate.weights is not None:
        atoms, weights = iterate.atoms, iterate.weights
    elif step.t == 1:
        atoms, weights = iterate.x[None, :], zeros(1) + ONE
    elif iterate.vertex is not None and iterate.step is not None:
        atoms, weights = step.run.step(step.t - 1)["decomposition"]
        atoms, weights = (
            np.vstack([atoms, iterate.vertex]),
            np.append((1 - iterate.step) * weights, iterate.step),
        )
    else:
        raise NotApplicable("it needs the decomposition of each iterate into vertices")
    atoms, weights = atoms[weights != 0], weights[weights != 0]
    if not all(map(polytope.is_vertex, atoms)):
        raise NotApplicable("it needs a decomposition into vertices, and so a start at one")
    if (weights < 0).any() or weights.sum() != 1 or not same(weights @ atoms, iterate.x):
        raise Undecided(f"the method's weights do not make up its iterate at step {step.t}")
    return atoms, weights


def _removed(step: Step) -> Vector:
    atoms, weights = step["decomposition"]
    return least_mass_shift(step.run.problem.polytope, atoms, weights, step["nearest_optimum"])


OF_STEP: dict[str, Callable[[Step], Any]] = {
    "t": lambda step: step.run.number(step.t),
    "eta": lambda step: 2 / (step["t"] + 1),
    "h": lambda step: step.run.problem.objective.value(step.x) - step.run.constants.f_star,
    "h_next": lambda step: step.run.step(step.t + 1)["h"],
    "gradient": lambda step: step.run.problem.objective.gradient(step.x),
    "gap": _gap,
    "nearest_optimum": lambda step: step.run.constants.nearest_optimum(step.x),
    "dist_sq": lambda step: norm_sq(step.x - step["nearest_optimum"]),
    "decomposition": _decomposition,
    "removed": _removed,
    "shift": lambda step: step["removed"].sum(),
}

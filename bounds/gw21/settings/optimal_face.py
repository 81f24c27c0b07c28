"""The points of the optimal face that the proofs of Lemmas 1 and 2 and Observation 1 pick."""

from typing import Any

from fwtheory.claims.frames import Step
from fwtheory.claims.symbols import quantity
from fwtheory.exact.arrays import Vector, norm_sq
from fwtheory.runtime.errors import NotApplicable

total = quantity("total", "the sum of the new Δ_i")
overshoot = quantity("overshoot", "how far any new Δ_i lies outside [0, λ_i]", signed=True)
residual = quantity("residual", "the squared distance from the new combination to x*")
outside = quantity("outside", "the squared distance from the new z to the optimal face")


def best_answer(step: Step) -> Vector:
    """What line 4 of Algorithm 1 would return, were the optimal face the whole set."""
    return step.run.exact_constants.face.regularised(step["gradient"], step["beta"] * step["eta"] / 2, step.x)


def steepest_vertex(step: Step) -> Vector:
    return step.run.exact_constants.face.lmo(step["gradient"])


def destination(step: Step) -> Vector:
    """The z to which a weight of exactly R must move, for x_t to become x*."""
    shift = step["shift"]  # where it is undecided, so is R
    if not step["R"]:
        raise NotApplicable("no weight moves")
    atoms, weights = step["decomposition"]
    staying = (1 - step["R"]) / (1 - shift) if step["R"] < 1 else 0
    return (step["nearest_optimum"] - staying * (weights - step["removed"]) @ atoms) / step["R"]


def _new_removed(step: Step) -> Vector:
    _, weights = step["decomposition"]
    return (1 - step["raised"]) * step["removed"] + step["raised"] * weights


def _new_z(step: Step) -> Vector:
    (atoms, weights), optimum = step["decomposition"], step["nearest_optimum"]
    z = (optimum - (weights - step["removed"]) @ atoms) / step["shift"] if step["shift"] else optimum
    return step["z_weight"] * z + step["optimum_weight"] * optimum


def _overshoot(step: Step) -> Any:
    _, weights = step["decomposition"]
    return max(*-_new_removed(step), *(_new_removed(step) - weights))


def _residual(step: Step) -> Any:
    atoms, weights = step["decomposition"]
    return norm_sq(
        (weights - _new_removed(step)) @ atoms + step["total"] * _new_z(step) - step["nearest_optimum"]
    )


def _outside(step: Step) -> Any:
    z, face = _new_z(step), step.run.exact_constants.face
    return step.run.number(0) if face.contains(z) else norm_sq(z - face.project(z))


CONSTRUCTION = {
    total: lambda step: _new_removed(step).sum(),
    overshoot: _overshoot,
    residual: _residual,
    outside: _outside,
}

"""The decomposition that the proof of Observation 1 constructs."""

from typing import Any

from fwtheory.claims.frames import Step
from fwtheory.claims.symbols import quantity
from fwtheory.exact.arrays import Vector, norm_sq

total = quantity("total", "the sum of the new Δ_i")
overshoot = quantity("overshoot", "how far any new Δ_i lies outside [0, λ_i]", signed=True)
residual = quantity("residual", "the squared distance from the new combination to x*")
outside = quantity("outside", "the squared distance from the new z to the optimal face")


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

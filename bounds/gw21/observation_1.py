"""Observation 1: the weight that moves can be raised to exactly R. This checks the proof's construction."""

from typing import Any

from hypothesis import strategies as st
from sympy import Eq

from fwtheory.claims.claim import Claim, Free, Sample
from fwtheory.claims.frames import Step
from fwtheory.claims.symbols import quantity, shift
from fwtheory.exact.arrays import HALF, Vector, norm_sq
from fwtheory.strategies.runs import cases, unit_fractions

from ..common import DECOMPOSING
from . import PAPER
from .lemma_2 import R, R_share

gamma = quantity("raised", "the share by which each Δ_i moves toward λ_i", display="gamma")
z_weight = quantity("z_weight", "the weight of the old z in the new one", display="w_z")
optimum_weight = quantity("optimum_weight", "the weight of x* in the new z", display="w_x")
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


OBSERVATION_1 = Claim(
    id="gw21/observation-1",
    title="Raising the moved weight to exactly R",
    source=f"{PAPER}, Observation 1",
    group="Observation 1",
    statement=(Eq(total, R), overshoot <= 0, Eq(residual, 0), Eq(outside, 0)),
    when=shift < R,
    methods=DECOMPOSING,
    where={
        R: R_share + (1 - R_share) * shift,
        gamma: (R - shift) / (1 - shift),
        z_weight: (1 - gamma) * shift / R,
        optimum_weight: gamma / R,
        R_share: Free(default=HALF, least=0, most=1),
        total: lambda step: _new_removed(step).sum(),
        overshoot: _overshoot,
        residual: _residual,
        outside: _outside,
    },
    axes="linear",
    samples=[
        Sample(cases(DECOMPOSING, steps=st.integers(2, 6), inputs={"R_share": unit_fractions().filter(bool)}))
    ],
)
CLAIMS = (OBSERVATION_1,)

"""Observation 1: the weight that moves can be raised to exactly R. This checks the proof's construction."""

from typing import Any

from sympy import Eq, Rational, symbols

from fwtheory.claims.algebra import AtMost, Goals, ProofStep, Same, Statements
from fwtheory.claims.claim import Claim, Free
from fwtheory.claims.symbols import quantity, shift

from ..common import DECOMPOSING
from ..shared.properties import drawn_by
from . import PAPER
from .lemma_2 import R, R_share
from .settings.optimal_face import CONSTRUCTION, outside, overshoot, residual, total

gamma = quantity("raised", "the share by which each Δ_i moves toward λ_i", display="gamma")
z_weight = quantity("z_weight", "the weight of the old z in the new one", display="w_z")
optimum_weight = quantity("optimum_weight", "the weight of x* in the new z", display="w_x")


def _construction(read: Statements) -> tuple[Any, Any, Any]:
    share = read.where("observation-1", gamma)
    of_z, of_optimum = (read.where("observation-1", symbol) for symbol in (z_weight, optimum_weight))
    return share, of_z.subs(gamma, share), of_optimum.subs(gamma, share)


def _in_general(*goals: Same | AtMost) -> Goals:
    """For all 0 < R′ < R < 1."""
    p, q = symbols("p q", positive=True)
    values = {shift: p / (1 + p + q), R: (p + q) / (1 + p + q)}
    return (type(goal)((goal.left - goal.right).subs(values), 0) for goal in goals)


def _new_weights(read: Statements) -> Goals:
    share, _, _ = _construction(read)
    total = Same((1 - share) * shift + share, read.bound("observation-1"))
    return _in_general(AtMost(0, share), AtMost(share, 1), total)


def _new_point(read: Statements) -> Goals:
    share, of_z, of_optimum = _construction(read)
    x, z = symbols("x z", positive=True)
    # In any one coordinate, with x for x*: the vertices keep (1 − γ)(x* − R′z).
    rebuilt = Same((1 - share) * (x - shift * z) + R * (of_z * z + of_optimum * x), x)
    return _in_general(AtMost(0, of_z), AtMost(0, of_optimum), Same(of_z + of_optimum, 1), rebuilt)


_ALGEBRA = (
    ProofStep("γ is in [0, 1], and the new Δ_i add up to R", _new_weights),
    ProofStep("The new z is a convex combination, and with it the weights give x*", _new_point),
)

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
        R_share: Free(default=Rational(1, 2), least=0, most=1),
        **CONSTRUCTION,
    },
    axes="linear",
    samples=drawn_by("gw21.test_observation_1:test_observation_1"),
    algebra=_ALGEBRA,
)
CLAIMS = (OBSERVATION_1,)

"""A claim in floats, on a problem with a planted optimum, with a tolerance for rounding."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import sympy

from fwtheory.claims.case import Case
from fwtheory.claims.claim import Assumption, Claim, Sample, Setting
from fwtheory.claims.frames import Step
from fwtheory.claims.symbols import h_next, quantity

from .planted_constants import PlantedConstants

epsilon = quantity("epsilon", "the most that rounding can account for after t steps", display="epsilon_t")
_EXTREME_START = Assumption(
    "a start at an extreme point", lambda run: run.constants.is_extreme(run.problem.start)
)


class InFloats(Setting):
    in_floats = True

    def precision(self, frame: Any) -> float:
        return _tolerance(frame)

    def constants(self, case: Case) -> PlantedConstants:
        assert case.problem is not None
        return PlantedConstants(case.problem, case.inputs.get("atoms"), case.inputs.get("weights"))


def _tolerance(step: Step) -> float:
    # Each step adds one rounding from its oracle and one from its move, and an error h carries four.
    constants = step.run.constants
    assert isinstance(constants, PlantedConstants)
    return float((2 * step.t + 4) * constants.rounding)


def _clear_of_rounding(tightness: Any) -> Any:
    if tightness == "ratio":
        return tightness
    used, allowed = sympy.fraction(tightness)
    return used.subs(h_next, h_next - epsilon) / (allowed + epsilon)


def in_floats(claim: Claim, samples: Sequence[Sample]) -> Claim:
    """The same statement, with a tolerance added to its bound."""
    (relation,) = claim.relations
    return replace(
        claim,
        id=f"{claim.id}-numerical",
        title=f"{claim.title}, on curved sets and with the logistic loss",
        statement=relation.lhs <= relation.rhs + epsilon,
        where={**claim.where, epsilon: _tolerance},
        assumes=[_EXTREME_START, *claim.assumes],
        tightness=_clear_of_rounding(claim.tightness),
        evidence="numerical",
        evidence_note="In float64, with ε_t = (2t + 4) · 8n · 2⁻⁵² · S. Here n counts the terms of a sum, "
        "and S bounds the terms of f on the set. For D*, D_L and dist it takes proven upper bounds, from a "
        "planted optimum, so a violation is real and a pass is for those bounds.",
        setting=InFloats(),
        proof=(),
        algebra=(),
        samples=samples,
        known_cases=None,
    )

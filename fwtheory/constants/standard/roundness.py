"""How strongly the set is curved: its modulus, and its uniform convexity."""

from collections.abc import Callable
from typing import Any

from fwtheory.constants.entry import Constant
from fwtheory.sets.base import FeasibleSet


def _of_set(
    name: str, label: str, meaning: str, display: str, value: Callable[[FeasibleSet], Any], flat: float
) -> Constant:
    """The set knows it in closed form. `flat` is its value on a polytope."""
    return Constant(
        name,
        label,
        meaning,
        name=name,
        display=display,
        is_of_set=True,
        exact=lambda found: value(found.problem.feasible_set),
        enclosed=lambda near: value(near.problem.feasible_set),
        estimated=lambda rough: flat,
        is_shown=False,
    )


MODULUS = _of_set(
    "modulus",
    "modulus",
    "the largest α for which the set is an intersection of balls of radius 1/α",
    "alpha_𝒦",
    lambda feasible_set: feasible_set.modulus,
    0.0,
)
# With x and y, the set holds the ball of radius θ(1 − θ)α‖x − y‖^q about θx + (1 − θ)y.
UC_ALPHA = _of_set(
    "uc_alpha",
    "α of uniform convexity",
    "an α for which the set is (α, uc_power)-uniformly convex",
    "alpha_UC",
    lambda feasible_set: feasible_set.uniform_convexity[0],
    0.0,
)
UC_POWER = _of_set(
    "uc_power",
    "q of uniform convexity",
    "a q for which the set is (uc_alpha, q)-uniformly convex",
    "q",
    lambda feasible_set: feasible_set.uniform_convexity[1],
    2.0,
)

CONSTANTS = [MODULUS, UC_ALPHA, UC_POWER]

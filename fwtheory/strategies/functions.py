"""Objectives built around a planted optimum."""

from collections.abc import Sequence

from hypothesis import strategies as st

from fwtheory.exact.arrays import Matrix
from fwtheory.objectives.base import Objective
from fwtheory.objectives.kind import Planted, all_kinds
from fwtheory.objectives.quadratic import LARGEST_DENSE, Quadratic, planted_quadratic
from fwtheory.runtime.errors import InputError
from fwtheory.strategies.choices import DrawnChoices
from fwtheory.strategies.faces import Optimum

# The kinds that are drawn unless others are asked for. The first is the simplest.
KINDS = ("strongly convex", "linear", "least squares", "Huber", "interpolating")


def quadratic_at(optimum: Optimum, hessian: Matrix, kind: str) -> Quadratic:
    return planted_quadratic(optimum.point, optimum.gradient, hessian, kind)


def require_kinds(kinds: Sequence[str]) -> None:
    known = [name for name, kind in all_kinds().items() if kind.draw]
    if isinstance(kinds, str) or not kinds or not set(kinds) <= set(known):
        raise InputError(f"kinds must be a list drawn from {', '.join(known)}, not {kinds!r}")


@st.composite
def objectives(draw: st.DrawFn, optimum: Optimum, *, kinds: Sequence[str] = KINDS) -> Objective:
    """An objective that is least at the planted point. Singular ones may be least at others too.

    On more than 16 coordinates only the strongly convex and linear kinds are drawn, if `kinds` has either.
    """
    require_kinds(kinds)
    if len(optimum.point) > LARGEST_DENSE:
        kinds = [kind for kind in kinds if kind in ("strongly convex", "linear")] or kinds
    if not optimum.gradient.any():
        kinds = [kind for kind in kinds if kind != "linear"] or kinds
    make = all_kinds()[draw(st.sampled_from(kinds))].draw
    assert make is not None
    return make(DrawnChoices(draw), Planted(optimum.polytope, optimum.point, optimum.gradient))

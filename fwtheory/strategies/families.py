"""Strategies for the families of sets that a claim can name."""

from collections.abc import Callable, Sequence
from functools import cache, partial
from typing import Any

from hypothesis import strategies as st

from fwtheory.claims.families import family_names
from fwtheory.exact.arrays import identity
from fwtheory.problem import Problem
from fwtheory.sets.base import RADII
from fwtheory.sets.choices import Choices
from fwtheory.sets.polytope import Hull
from fwtheory.sets.registry import draw_member, is_curved
from fwtheory.strategies import combinatorial, sets
from fwtheory.strategies.choices import made_by
from fwtheory.strategies.curved import curved_problems, posed_on
from fwtheory.strategies.planted import problems
from fwtheory.strategies.steerable import nonconvex_problem


def _draw_scaled_simplex(choices: Choices) -> Hull:
    return Hull(identity(choices.integer(2, 8)) * choices.pick(RADII))


_STANDARD_FORM = (sets.simplices(max_dim=12), sets.simplex_products(), combinatorial.birkhoff_polytopes())
_SMALL_POLYTOPES = st.one_of(sets.hypercubes(max_dim=2), sets.polytopes(large=False))
# These name a property of a set, and no one way to build it.
_BY_PROPERTY: dict[str, st.SearchStrategy[Any]] = {
    "hull": sets.polytopes(),
    "scaled-simplex": made_by(_draw_scaled_simplex),
    "standard-form": st.one_of(_STANDARD_FORM),
    "zero-one": st.one_of(sets.zero_one_hulls(), sets.hypercubes(max_dim=6), *_STANDARD_FORM),
}


@cache
def members(family: str) -> st.SearchStrategy[Any]:
    """The sets of any family that `--sets` takes."""
    if family in _BY_PROPERTY:
        return _BY_PROPERTY[family]
    return made_by(partial(draw_member, family))


@cache
def problems_on(families: tuple[str, ...]) -> st.SearchStrategy[Problem]:
    """In rationals on a polytope, and in floats on a curved set."""
    each = [curved_problems(name) if is_curved(name) else problems(members(name)) for name in families]
    return st.sampled_from(each).flatmap(lambda drawn: drawn)


@cache
def small_problems_on(
    families: tuple[str, ...], pose: Callable[[Choices, Any], Problem]
) -> st.SearchStrategy[Problem]:
    """Those that `pose` makes, on members that are mostly small enough for it."""
    each = [_SMALL_POLYTOPES if name == "hull" else members(name) for name in families]
    return posed_on(st.sampled_from(each).flatmap(lambda drawn: drawn), pose)


def nonconvex_problems(families: str | Sequence[str] = "hull") -> st.SearchStrategy[Problem]:
    """Quadratics that are not convex, on small sets of these families."""
    return small_problems_on(family_names(families, "nonconvex_problems"), nonconvex_problem)

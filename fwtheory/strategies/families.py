"""Strategies for the families of sets that a claim can name."""

from functools import cache
from typing import Any

from flint import fmpq
from hypothesis import strategies as st

from fwtheory.exact.arrays import identity
from fwtheory.problem import Problem
from fwtheory.sets.box import Box
from fwtheory.sets.polytope import Hull
from fwtheory.sets.sparse import KSparse
from fwtheory.strategies import combinatorial, sets
from fwtheory.strategies.curved import curved_problems
from fwtheory.strategies.planted import problems

_RADII = st.sampled_from([fmpq(1), fmpq(3), fmpq(1, 4), fmpq(20)])


@st.composite
def _boxes(draw: st.DrawFn) -> Box:
    lower = sets.draw_vector(draw, draw(st.integers(1, 5)), -2, 2)
    return Box(lower, lower + [draw(_RADII) for _ in lower])


_STANDARD_FORM = (sets.simplices(max_dim=12), sets.simplex_products(), combinatorial.birkhoff_polytopes())
_MEMBERS: dict[str, st.SearchStrategy[Any]] = {
    "hull": sets.polytopes(),
    "hypercube": sets.hypercubes(max_dim=24),
    "box": _boxes(),
    "simplex": sets.simplices(max_dim=24),
    "scaled-simplex": st.builds(lambda dim, size: Hull(identity(dim) * size), st.integers(2, 8), _RADII),
    "simplex-product": sets.simplex_products(),
    "cross-polytope": combinatorial.cross_polytopes(),
    "k-sparse": st.integers(1, 4).flatmap(
        lambda d: st.builds(KSparse, st.just(d), st.integers(1, d), _RADII)
    ),
    "birkhoff": combinatorial.birkhoff_polytopes(),
    "perfect-matchings": combinatorial.perfect_matchings(),
    "uniform-matroid": combinatorial.uniform_matroids(),
    "partition-matroid": combinatorial.partition_matroids(),
    "spanning-trees": combinatorial.spanning_trees(),
    "dag-paths": combinatorial.dag_paths(),
    "standard-form": st.one_of(_STANDARD_FORM),
    "zero-one": st.one_of(sets.zero_one_hulls(), sets.hypercubes(max_dim=6), *_STANDARD_FORM),
}


@cache
def problems_on(families: tuple[str, ...]) -> st.SearchStrategy[Problem]:
    """In rationals on a polytope, and in floats on a curved set."""
    each = [problems(_MEMBERS[name]) if name in _MEMBERS else curved_problems(name) for name in families]
    return st.sampled_from(each).flatmap(lambda drawn: drawn)

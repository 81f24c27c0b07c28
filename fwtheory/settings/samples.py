"""Small problems that meet the hypotheses of the literature's results, and short runs on them."""

from collections.abc import Mapping, Sequence
from typing import Any

from flint import fmpq
from hypothesis import strategies as st

from fwtheory.claims.claim import Sample
from fwtheory.exact.arrays import identity, zeros
from fwtheory.objectives.quadratic import Quadratic
from fwtheory.problem import Problem
from fwtheory.sets.simplices import simplex
from fwtheory.strategies import (
    birkhoff_polytopes,
    cases,
    flat_polytopes,
    hypercubes,
    integer_hulls,
    polytopes,
    problems,
    representative,
    simplex_products,
    simplices,
    thin_polytopes,
)

_STRONGLY_CONVEX = ["strongly convex"]
_STANDARD_FORM = st.one_of(
    simplices(max_dim=6), hypercubes(max_dim=4), simplex_products(), birkhoff_polytopes()
)
# Their pyramidal width has a closed form, or comes from few faces.
_FEW_FACES = st.one_of(
    integer_hulls(max_dim=3), thin_polytopes(max_dim=3), flat_polytopes(max_dim=3), _STANDARD_FORM
)

ANY_PROBLEM = representative(problems(polytopes(large=False)))
CURVED = representative(problems(_FEW_FACES, kinds=_STRONGLY_CONVEX))
INTERIOR = representative(problems(_FEW_FACES, kinds=_STRONGLY_CONVEX, face_dim=100))
STANDARD_FORM = problems(_STANDARD_FORM, kinds=_STRONGLY_CONVEX)


def brief_runs(
    methods: Mapping[str, Sequence[str]],
    problems: st.SearchStrategy[Problem] = ANY_PROBLEM,
    *,
    longest: int = 10,
    **inputs: st.SearchStrategy[Any],
) -> list[Sample]:
    return [Sample(cases(methods, problems, steps=st.integers(2, longest), inputs=inputs), 0.3)]


@st.composite
def least_norm_problems(draw: st.DrawFn) -> Problem:
    dim, scale = draw(st.integers(2, 40)), fmpq(draw(st.integers(1, 6)), draw(st.integers(1, 3)))
    objective = Quadratic(zeros(dim) + scale, zeros(dim), kind="strongly convex")
    return Problem(simplex(dim), objective, identity(dim)[draw(st.integers(0, dim - 1))])

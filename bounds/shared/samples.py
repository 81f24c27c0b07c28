"""Strategies that several sources' properties draw from: inputs, and problems that meet hypotheses."""

from flint import fmpq
from hypothesis import strategies as st

from fwtheory.exact.arrays import identity, zeros
from fwtheory.objectives.quadratic import Quadratic
from fwtheory.problem import Problem
from fwtheory.sets.simplices import simplex
from fwtheory.strategies import (
    birkhoff_polytopes,
    flat_polytopes,
    hypercubes,
    integer_hulls,
    polytopes,
    problems,
    representative,
    simplex_products,
    simplices,
    thin_polytopes,
    unit_fractions,
)

SHARES = unit_fractions()
POSITIVE_SHARES = SHARES.filter(bool)
STEP_SIZES = st.lists(SHARES, min_size=1, max_size=4)
POSITIVE_STEPS = st.lists(POSITIVE_SHARES, min_size=1, max_size=3)
PENALTIES = st.lists(SHARES.map(lambda root: root**2), min_size=1, max_size=4)
# As `steps`: as many as make a run telling, by the claim's own `horizon`.
TO_THE_HORIZON = st.none()

_STRONGLY_CONVEX = ["strongly convex"]
_STANDARD_FORM = st.one_of(
    simplices(max_dim=6), hypercubes(max_dim=4), simplex_products(), birkhoff_polytopes()
)
# Their pyramidal width has a closed form, or comes from few faces.
_FEW_FACES = st.one_of(
    integer_hulls(max_dim=3), thin_polytopes(max_dim=3), flat_polytopes(max_dim=3), _STANDARD_FORM
)

# A copy, since the mark would otherwise be on a user's `problems(strict=True)` too.
STRICT = representative(st.deferred(lambda: problems(strict=True)))
ANY_PROBLEM = representative(problems(polytopes(large=False)))
CURVED = representative(problems(_FEW_FACES, kinds=_STRONGLY_CONVEX))
INTERIOR = representative(problems(_FEW_FACES, kinds=_STRONGLY_CONVEX, face_dim=100))
STANDARD_FORM = problems(_STANDARD_FORM, kinds=_STRONGLY_CONVEX)
SMALL_SETS = st.one_of(integer_hulls(max_dim=3), hypercubes(max_dim=3), simplices(max_dim=4))
SMALL_PROBLEMS = problems(SMALL_SETS, kinds=("strongly convex", "linear", "least squares", "Huber"))


@st.composite
def least_norm_problems(draw: st.DrawFn) -> Problem:
    dim, scale = draw(st.integers(2, 40)), fmpq(draw(st.integers(1, 6)), draw(st.integers(1, 3)))
    objective = Quadratic(zeros(dim) + scale, zeros(dim), kind="strongly convex")
    return Problem(simplex(dim), objective, identity(dim)[draw(st.integers(0, dim - 1))])

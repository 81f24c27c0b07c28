"""Single questions to an oracle, rich in ties and zero gradients."""

import itertools

from flint import fmpq
from hypothesis import strategies as st

from fwtheory.claims.case import Case
from fwtheory.exact.arrays import exact, zeros
from fwtheory.objectives.quadratic import Quadratic
from fwtheory.problem import Problem
from fwtheory.sets.cross import max_norm_ball
from fwtheory.sets.polytope import Hull, Polytope
from fwtheory.strategies.combinatorial import birkhoff_polytopes, cross_polytopes, zero_one_polytopes
from fwtheory.strategies.sets import draw_vector

_ON_A_SPHERE = [
    point for point in itertools.product(range(-3, 4), repeat=3) if sum(x * x for x in point) == 9
]
_WEIGHTS = st.sampled_from([fmpq(1), fmpq(1, 2), fmpq(3), fmpq(1, 10)])


def norm_uniform_polytopes() -> st.SearchStrategy[Polytope]:
    """Polytopes all of whose vertices lie on one sphere around the origin."""
    inscribed = st.lists(st.sampled_from(_ON_A_SPHERE), min_size=2, max_size=8, unique=True)
    return st.one_of(
        cross_polytopes(),
        st.builds(max_norm_ball, st.integers(1, 4), st.integers(1, 3).map(fmpq)),
        inscribed.map(lambda points: Hull(exact(points))),
        birkhoff_polytopes(),
        zero_one_polytopes().filter(lambda polytope: polytope.family != "dag-paths"),
    )


@st.composite
def oracle_queries(draw: st.DrawFn, sets: st.SearchStrategy[Polytope]) -> Case:
    """A linear objective, a start that is a vertex or the midpoint of two, and the input `weight`."""
    polytope = draw(sets)
    dim = polytope.ambient_dim
    ends = [polytope.vertices[draw(st.integers(0, polytope.vertex_count - 1))] for _ in range(2)]
    gradient = draw_vector(draw, dim, -3, 3) * draw(st.sampled_from([1, 1, 1, 20, 0]))
    problem = Problem(polytope, Quadratic(zeros(dim), gradient, kind="linear"), (ends[0] + ends[1]) / 2)
    ties = tuple(draw(st.lists(st.integers(0, 5), max_size=3)))
    return Case(problem, ties=ties, inputs={"weight": draw(_WEIGHTS)})

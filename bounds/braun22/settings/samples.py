"""Problems on which the floor is above 0. On most drawn ones, the first vertex lies in the optimal face."""

from flint import fmpq
from hypothesis import strategies as st

from fwtheory.exact.arrays import exact
from fwtheory.objectives.quadratic import Quadratic
from fwtheory.problem import Problem
from fwtheory.sets.polytope import Hull


@st.composite
def overhanging_triangles(draw: st.DrawFn) -> Problem:
    """x* = 0 is inside the base, and the first step goes to the apex, which lies beyond the base's end."""
    left, right, height = (draw(st.integers(1, 8)) for _ in range(3))
    slope = fmpq(draw(st.integers(1, 32)), 4)
    overhang = slope * height / right + fmpq(1, draw(st.integers(1, 8)))
    triangle = Hull(exact([[-left, 0], [right, 0], [-left - overhang, height]]))
    objective = Quadratic(exact([1, 0]), exact([0, slope]))
    return Problem(triangle, objective, exact([right, 0]))

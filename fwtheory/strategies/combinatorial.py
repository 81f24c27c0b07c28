"""Small members of the combinatorial families: at most 24 vertices and 16 coordinates."""

from hypothesis import strategies as st

from fwtheory.sets import matchings, matroids, paths
from fwtheory.sets.cross import CrossPolytope, draw_cross_polytope
from fwtheory.sets.zero_one import ZeroOnePolytope
from fwtheory.strategies.choices import made_by


def zero_one_polytopes() -> st.SearchStrategy[ZeroOnePolytope]:
    """Paths, trees, matchings and matroid bases, each with two vertices or more."""
    return st.one_of(
        made_by(paths.draw_paths),
        made_by(matroids.draw_trees),
        made_by(matchings.draw_matchings),
        made_by(matroids.draw_uniform),
        made_by(matroids.draw_partition),
        made_by(matroids.draw_linear),
    )


def cross_polytopes(*, max_dim: int = 4) -> st.SearchStrategy[CrossPolytope]:
    return made_by(lambda choices: draw_cross_polytope(choices, max_dim))


def birkhoff_polytopes(*, max_size: int = 3) -> st.SearchStrategy[matchings.Birkhoff]:
    return made_by(lambda choices: matchings.draw_birkhoff(choices, max_size))

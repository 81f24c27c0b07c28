"""Small members of the combinatorial families: at most 24 vertices and 16 coordinates."""

import itertools

from flint import fmpq
from hypothesis import strategies as st

from fwtheory.exact.arrays import exact
from fwtheory.exact.linalg import rank
from fwtheory.sets.cross import CrossPolytope
from fwtheory.sets.matchings import Birkhoff, PerfectMatchings
from fwtheory.sets.matroids import IndependenceBases, PartitionBases, SpanningTrees, uniform_bases
from fwtheory.sets.paths import DagPaths
from fwtheory.sets.zero_one import ZeroOnePolytope


def _some(edges: list[tuple[int, int]], most: int) -> st.SearchStrategy[list[tuple[int, int]]]:
    return st.lists(st.sampled_from(edges), min_size=1, max_size=most)


@st.composite
def dag_paths(draw: st.DrawFn) -> DagPaths:
    """A path through every node, and up to 4 further edges: at most 16 paths."""
    nodes = range(draw(st.integers(2, 5)))
    return DagPaths([*itertools.pairwise(nodes), *draw(_some(list(itertools.combinations(nodes, 2)), 4))])


@st.composite
def spanning_trees(draw: st.DrawFn) -> SpanningTrees:
    """A tree, and further edges up to 6 in all: at most 20 trees."""
    nodes = range(draw(st.integers(2, 5)))
    tree = [(draw(st.integers(0, node - 1)), node) for node in nodes[1:]]
    return SpanningTrees([*tree, *draw(_some(list(itertools.combinations(nodes, 2)), 6 - len(tree)))])


@st.composite
def perfect_matchings(draw: st.DrawFn) -> PerfectMatchings:
    """The diagonal, a second matching and up to 4 further edges."""
    nodes = range(draw(st.integers(2, 4)))
    second = enumerate(draw(st.permutations(nodes).filter(lambda order: order != list(nodes))))
    further = draw(_some(list(itertools.product(nodes, nodes)), 4))
    return PerfectMatchings(sorted({*enumerate(nodes), *second, *further}))


@st.composite
def uniform_matroids(draw: st.DrawFn) -> PartitionBases:
    dim = draw(st.integers(2, 6))
    return uniform_bases(dim, draw(st.integers(1, dim - 1)))


@st.composite
def partition_matroids(draw: st.DrawFn) -> PartitionBases:
    sizes = [draw(st.integers(2, 4)), draw(st.integers(2, 3))]
    return PartitionBases(sizes, [draw(st.integers(1, size - 1)) for size in sizes])


@st.composite
def linear_matroids(draw: st.DrawFn) -> IndependenceBases:
    """Up to 6 vectors, the unit vectors among them, known only through their independence function."""
    dim = draw(st.integers(1, 3))
    vector = st.lists(st.integers(-1, 2), min_size=dim, max_size=dim).filter(any)
    units = [[int(row == column) for column in range(dim)] for row in range(dim)]
    vectors = exact(units + draw(st.lists(vector, min_size=1, max_size=3)))
    return IndependenceBases(len(vectors), lambda chosen: rank(vectors[sorted(chosen)]) == len(chosen))


def zero_one_polytopes() -> st.SearchStrategy[ZeroOnePolytope]:
    """Paths, trees, matchings and matroid bases, each with two vertices or more."""
    return st.one_of(
        dag_paths(),
        spanning_trees(),
        perfect_matchings(),
        uniform_matroids(),
        partition_matroids(),
        linear_matroids(),
    )


def cross_polytopes(*, max_dim: int = 4) -> st.SearchStrategy[CrossPolytope]:
    radii = st.sampled_from([fmpq(1), fmpq(2), fmpq(3), fmpq(1, 2), fmpq(10)])
    return st.builds(CrossPolytope, st.integers(1, max_dim), radii)


def birkhoff_polytopes(*, max_size: int = 3) -> st.SearchStrategy[Birkhoff]:
    return st.builds(Birkhoff, st.integers(2, max_size))

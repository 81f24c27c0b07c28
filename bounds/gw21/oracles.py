"""Sections 1 and 1.2: three ways to a nearest extreme point, each against a search of all the vertices."""

from sympy import Eq

from fwtheory.claims.claim import Claim, Sample
from fwtheory.settings.vertex_search import (
    NORM_UNIFORM,
    SMALL,
    ZERO_ONE,
    against_search,
    count_unshared,
    found,
    least,
    nep_target,
    regularised,
    stray,
    unshared,
)
from fwtheory.strategies import hypercubes, polytopes, simplex_products, simplices, zero_one_hulls
from fwtheory.strategies.combinatorial import zero_one_polytopes
from fwtheory.strategies.queries import norm_uniform_polytopes, oracle_queries

from . import PAPER

_PLAIN_ZERO_ONE = hypercubes(max_dim=5) | simplices(max_dim=6) | simplex_products() | zero_one_hulls()
_IS_NEAREST = (Eq(found, least), Eq(stray, 0))

REGULARISED = Claim(
    id="gw21/nep-regularised",
    title="The regularised linear problem is a nearest-point problem",
    source=f"{PAPER}, Section 1",
    group="Section 1",
    note="Here x is the problem's start. The answer is that of the oracle which the methods call.",
    statement=(*_IS_NEAREST, Eq(unshared, 0)),
    assumes=[SMALL],
    where={**against_search(regularised), unshared: count_unshared},
    axes="linear",
    samples=[Sample(oracle_queries(polytopes(large=False)))],
)
NEP_ZERO_ONE = Claim(
    id="gw21/nep-zero-one",
    title="On a 0-1 polytope, one linear call finds a nearest vertex",
    source=f"{PAPER}, Section 1.2",
    group="Section 1",
    note="The answer is the linear oracle's for the direction 1 − 2y.",
    statement=_IS_NEAREST,
    assumes=[SMALL, ZERO_ONE],
    where=against_search(lambda run, ties: run.problem.polytope.lmo(1 - 2 * nep_target(run), ties)),
    axes="linear",
    samples=[Sample(oracle_queries(zero_one_polytopes() | _PLAIN_ZERO_ONE))],
)
NEP_NORM_UNIFORM = Claim(
    id="gw21/nep-norm-uniform",
    title="On a norm-uniform set, one linear call finds a nearest vertex",
    source=f"{PAPER}, Section 1.2",
    group="Section 1",
    note="The answer is the linear oracle's for the direction −2y. Without the hypothesis it fails: "
    "on [0, 1] with y = ¼ it is 1.",
    statement=_IS_NEAREST,
    assumes=[SMALL, NORM_UNIFORM],
    where=against_search(lambda run, ties: run.problem.polytope.lmo(-2 * nep_target(run), ties)),
    axes="linear",
    samples=[Sample(oracle_queries(norm_uniform_polytopes()))],
)
CLAIMS = (REGULARISED, NEP_ZERO_ONE, NEP_NORM_UNIFORM)

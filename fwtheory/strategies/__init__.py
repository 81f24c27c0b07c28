"""Hypothesis strategies for polytopes, optima, objectives and whole problems."""

from fwtheory.strategies.combinatorial import birkhoff_polytopes, cross_polytopes, zero_one_polytopes
from fwtheory.strategies.curved import planted_float_cases
from fwtheory.strategies.faces import optima
from fwtheory.strategies.families import nonconvex_problems
from fwtheory.strategies.functions import objectives
from fwtheory.strategies.planted import hard_problems, problems, well_conditioned_problems
from fwtheory.strategies.queries import norm_uniform_polytopes, oracle_queries
from fwtheory.strategies.runs import cases, mixture, stored_cases, unit_fractions
from fwtheory.strategies.sequences import sequences
from fwtheory.strategies.sets import (
    flat_polytopes,
    hypercubes,
    inequality_systems,
    integer_hulls,
    polytopes,
    representative,
    simplex_products,
    simplices,
    thin_polytopes,
    zero_one_hulls,
)

__all__ = [
    "birkhoff_polytopes",
    "cases",
    "cross_polytopes",
    "flat_polytopes",
    "hard_problems",
    "hypercubes",
    "inequality_systems",
    "integer_hulls",
    "mixture",
    "nonconvex_problems",
    "norm_uniform_polytopes",
    "objectives",
    "optima",
    "oracle_queries",
    "planted_float_cases",
    "polytopes",
    "problems",
    "representative",
    "sequences",
    "simplex_products",
    "simplices",
    "stored_cases",
    "thin_polytopes",
    "unit_fractions",
    "well_conditioned_problems",
    "zero_one_hulls",
    "zero_one_polytopes",
]

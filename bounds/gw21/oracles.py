"""Sections 1 and 1.2: three ways to a nearest extreme point, each against a search of all the vertices."""

from sympy import Eq

from fwtheory.claims.claim import Claim

from ..shared.properties import drawn_by
from . import PAPER
from .settings.vertex_search import (
    NORM_UNIFORM,
    SMALL,
    ZERO_ONE,
    against_search,
    count_unshared,
    for_one_norm,
    for_zero_one,
    found,
    least,
    regularised,
    stray,
    unshared,
)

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
    samples=drawn_by("gw21.test_oracles:test_regularised"),
)
NEP_ZERO_ONE = Claim(
    id="gw21/nep-zero-one",
    title="On a 0-1 polytope, one linear call finds a nearest vertex",
    source=f"{PAPER}, Section 1.2",
    group="Section 1",
    note="The answer is the linear oracle's for the direction 1 − 2y.",
    statement=_IS_NEAREST,
    assumes=[SMALL, ZERO_ONE],
    where=against_search(for_zero_one),
    axes="linear",
    samples=drawn_by("gw21.test_oracles:test_zero_one"),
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
    where=against_search(for_one_norm),
    axes="linear",
    samples=drawn_by("gw21.test_oracles:test_norm_uniform"),
)
CLAIMS = (REGULARISED, NEP_ZERO_ONE, NEP_NORM_UNIFORM)

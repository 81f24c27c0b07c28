"""The gap between the away vertex and the Frank-Wolfe vertex bounds the error."""

from fwtheory.claims.claim import Claim
from fwtheory.claims.symbols import D_K, beta, h, pair_gap, quantity, sigma, width
from fwtheory.settings.samples import CURVED, brief_runs

from ..common import SHORT_OR_SEARCHED, STRONG_CONVEXITY, on_stored, read_in
from . import PAGE, SOURCE

WITH_AWAY_VERTICES = dict.fromkeys(("away-fw", "pairwise-fw", "blended-pairwise-fw"), SHORT_OR_SEARCHED)
CONDITION = sigma * width**2 / (beta * D_K**2)
q = quantity("contraction", "the share of the error that a good step removes", display="rho")

LEMMA = Claim(
    id="lj15/geometric-strong-convexity",
    title="Geometric strong convexity",
    source=read_in(SOURCE, PAGE, "Lemma 2.27"),
    group="The pyramidal width",
    statement=h <= pair_gap**2 / (2 * sigma * width**2),
    methods=WITH_AWAY_VERTICES,
    assumes=[STRONG_CONVEXITY],
    axes="semi-log",
    known_cases=on_stored("narrow-triangle"),
    samples=brief_runs(WITH_AWAY_VERTICES, CURVED),
)
CLAIMS = (LEMMA,)

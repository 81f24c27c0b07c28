"""The gap between the away vertex and the Frank-Wolfe vertex bounds the error."""

from typing import Any

from sympy import Min

from fwtheory.claims.claim import Claim, Line
from fwtheory.claims.symbols import (
    D_K,
    at,
    beta,
    dist,
    dot,
    gap,
    grad,
    h,
    h_next,
    n_active,
    n_good,
    pair_gap,
    quantity,
    sigma,
    t,
    width,
    x,
    x_star,
)

from ..common import SHORT_OR_SEARCHED, STRONG_CONVEXITY, on_stored, read_in, share_line
from ..shared.moves import good
from ..shared.properties import drawn_by
from . import PAGE, SOURCE

WITH_AWAY_VERTICES = dict.fromkeys(("away-fw", "pairwise-fw", "blended-pairwise-fw"), SHORT_OR_SEARCHED)
CONDITION = sigma * width**2 / (beta * D_K**2)
q = quantity("contraction", "the share of the error that a good step removes", display="rho")
GEOMETRIC = Line(
    2 * sigma * width**2 * h <= pair_gap**2,
    "geometric strong convexity, of Lacoste-Julien and Jaggi 2015",
    cited=True,
)
GOOD_STEP = Line(good * q * h <= h - h_next, "a step that drops and swaps no vertex removes the share ρ")
HALF_ARE_GOOD = (
    Line((t - 2 + n_active) / 2 <= n_good, "a vertex must be added before it is dropped"),
    Line(n_active >= 1, "and one is always left", tightness=None),
)
GOOD_SINCE_SECOND = n_good - at(n_good, 2)
EACH_GOOD_STEP = share_line(
    h,
    (1 - q) ** GOOD_SINCE_SECOND * beta * D_K**2 / 2,
    "so each good step after the first step shrinks the bound",
    when=t >= 2,
    derived=True,
)


def gains(least_gap: Any, reason: str) -> Line:
    """What a good step gains along a direction whose slope is at least `least_gap`."""
    return Line(good * Min(gap / 2, least_gap**2 / (2 * beta * D_K**2)) <= h - h_next, reason)


HALF_THE_PAIR_GAP = gains(pair_gap / 2, "the direction taken has at least half of the pairwise gap")

LEMMA = Claim(
    id="lj15/geometric-strong-convexity",
    title="Geometric strong convexity",
    source=read_in(SOURCE, PAGE, "Lemma 2.27"),
    group="The pyramidal width",
    statement=h <= pair_gap**2 / (2 * sigma * width**2),
    methods=WITH_AWAY_VERTICES,
    assumes=[STRONG_CONVEXITY],
    proof=(
        Line(h + sigma * dist**2 / 2 <= dot(grad, x - x_star), "f is strongly convex"),
        Line(
            width**2 * dot(grad, x - x_star) ** 2 <= pair_gap**2 * dist**2, "the pyramidal width", cited=True
        ),
    ),
    axes="semi-log",
    known_cases=on_stored("narrow-triangle"),
    samples=drawn_by("lj15.test_geometric_strong_convexity:test_lemma"),
)
CLAIMS = (LEMMA,)

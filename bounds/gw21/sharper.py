"""Smaller constants than the paper's, where its proofs have a line that no run comes near."""

from dataclasses import replace

from sympy import Le

from fwtheory.claims.claim import Line
from fwtheory.claims.symbols import D_F, D_L, D_star, beta, dist, dot, eta, h, h_next, rho, t, x, x_star

from ..common import CONVEXITY
from ..shared.properties import drawn_by
from . import PAPER, lemma_1, lemma_2, theorem_1a
from .lemma_2 import R, z

_HALF_SPREAD = D_star**2 / 2
_ERROR_1 = beta * eta**2 / 2 * (dist**2 + _HALF_SPREAD)
_SQUARES = 3 * dist**2 / 2 + 4 * R**2 * D_F**2
_ERROR_2 = eta**2 * beta * _SQUARES
# At least the mean of ‖w − x_t‖², over vertices w of the optimal face that make up z.
_MEAN_DISTANCE = dist**2 + 2 * dot(x_star - x, z - x_star) + D_F**2

LEMMA_1 = replace(
    lemma_1.LEMMA_1,
    id="gw21/lemma-1-sharp",
    title="One step of Algorithm 1, with half of D*²",
    source=f"A sharper form of Lemma 1 in {PAPER}",
    note="Not in the paper. The vertices that make up x* are within D*²/2 of it in mean square.",
    statement=h_next <= (1 - eta) * h + _ERROR_1,
    tightness=(h_next - (1 - eta) * h) / _ERROR_1,
    proof=lemma_1.proof(_HALF_SPREAD, "the mean of ‖s − x*‖² over S* is half the mean of ‖s − s′‖²"),
    samples=drawn_by("gw21.test_sharper:test_lemma_1"),
)
THEOREM_1A = replace(
    theorem_1a.THEOREM_1A,
    id="gw21/theorem-1a-sharp",
    title="The rate of Algorithm 1, with half of D*²",
    source=f"A sharper form of Theorem 1 in {PAPER}",
    note="Not in the paper. The same proof, from the sharper Lemma 1.",
    statement=h <= beta * (D_star**2 + 2 * D_L**2) / (t + 1),
    proof=(*theorem_1a.recursion(_HALF_SPREAD), *theorem_1a.DESCENT),
    samples=drawn_by("gw21.test_sharper:test_theorem_1a"),
)
LEMMA_2 = replace(
    lemma_2.LEMMA_2,
    id="gw21/lemma-2-sharp",
    title="One step of Algorithm 2, with 3/2 in place of 2",
    source=f"A sharper form of Lemma 2 in {PAPER}",
    note="Not in the paper. The oracle's answer is set against all the vertices that make up z.",
    statement=h_next <= (1 - eta) * h + _ERROR_2,
    tightness=(h_next - (1 - eta) * h) / _ERROR_2,
    proof=(
        *lemma_2.FIRST_LINES,
        Line(Le(lemma_2.SCORE, beta * rho * _MEAN_DISTANCE), "v_t is no worse than the mean vertex of z"),
        Line(
            Le(lemma_2.RETURN + R**2 * _MEAN_DISTANCE, _SQUARES),
            "the two cross terms are bounded together",
        ),
        CONVEXITY,
    ),
    samples=drawn_by("gw21.test_sharper:test_lemma_2"),
)
CLAIMS = (LEMMA_1, THEOREM_1A, LEMMA_2)

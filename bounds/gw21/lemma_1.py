"""Lemma 1: one step of Algorithm 1."""

from typing import Any

from fwtheory.claims.claim import Claim, Line
from fwtheory.claims.picked import best_answer
from fwtheory.claims.symbols import D_star, beta, dist, dot, eta, grad, h, h_next, norm, v, vector, x, x_star

from ..common import CONVEXITY, LINE_5_RULES
from ..shared.inputs import ANY_ETA, ramp
from ..shared.properties import drawn_by
from . import PAPER, commentary

METHODS = {"nep-fw": (*LINE_5_RULES, "open-loop")}
ERROR = beta * eta**2 / 2 * (dist**2 + D_star**2)
u = vector("u", "the vertex of the optimal face that is best for line 4", display="u")


def score(point: Any) -> Any:
    """What line 4 minimises, times η."""
    return eta * dot(grad, point - x) + beta * eta**2 / 2 * norm(point - x) ** 2


def proof(spread: Any, reason: str) -> tuple[Line, ...]:
    """`spread` bounds the mean of ‖s − x*‖² over the vertices s of S* that make up x*."""
    return (
        Line(
            h_next - h - eta * dot(grad, v - x) <= beta * eta**2 / 2 * norm(v - x) ** 2,
            "f is β-smooth, and the step is no worse than η",
        ),
        Line(score(v) <= score(u), "v_t is optimal", tightness=1 - (score(u) - score(v)) / ERROR),
        Line(score(u) - score(x_star) <= beta * eta**2 / 2 * spread, reason),
        CONVEXITY,
    )


LEMMA_1 = Claim(
    id="gw21/lemma-1",
    title="One step of Algorithm 1",
    commentary=commentary.LEMMA_1,
    source=f"{PAPER}, Lemma 1",
    group="Lemma 1",
    note="For any step sizes in [0, 1], with or without line 5. "
    "Tightness is the share of the last term used.",
    statement=h_next <= (1 - eta) * h + ERROR,
    methods=METHODS,
    any_schedule=True,
    where={**ANY_ETA, u: best_answer},
    proof=proof(D_star**2, "(a): x* is a mean of the vertices in S*, each within D* of it"),
    tightness=(h_next - (1 - eta) * h) / ERROR,
    known_cases=lambda: [ramp(5, "nep-fw")],
    samples=drawn_by("gw21.test_lemma_1:test_lemma_1"),
)
CLAIMS = (LEMMA_1,)

"""Theorem 1, first part: Algorithm 1 depends on D* and the start, not on the diameter of the set."""

from typing import Any

from fwtheory.claims.algebra import by_its_lines
from fwtheory.claims.claim import Claim, Line
from fwtheory.claims.symbols import D_L, D_star, beta, dist, h, h_next, quantity, sum_before, t

from ..common import LINE_5_RULES
from ..shared.inputs import ramp
from ..shared.properties import drawn_by
from . import PAPER, commentary

METHODS = {"nep-fw": LINE_5_RULES}
distances = quantity("distances", "the sum of dist(x_k, X*)² over k < t", display="Σ_k dist_k^2")
DISTANCES = {distances: sum_before(dist**2)}


def recursion(spread: Any = D_star**2) -> tuple[Line, ...]:
    return (
        Line(
            h_next - (1 - 2 / (t + 1)) * h <= 2 * beta * (spread + dist**2) / (t + 1) ** 2,
            "Lemma 1, with η = 2/(t+1)",
        ),
        Line(
            h <= 2 * beta * spread / (t + 1) + 2 * beta * distances / t**2,
            "Lemma 3",
            when=t >= 2,
            derived=True,
        ),
    )


DESCENT = (
    Line(h_next <= h, "line 5", tightness=h_next / h),
    Line(dist**2 <= D_L**2, "so x_t is in the level set"),
)


THEOREM_1A = Claim(
    id="gw21/theorem-1a",
    title="The rate of Algorithm 1",
    commentary=commentary.THEOREM_1A,
    source=f"{PAPER}, Theorem 1",
    group="Theorem 1",
    note="With η_t = 2/(t+1). It needs the descent of line 5.",
    statement=h <= 2 * beta * (D_star**2 + D_L**2) / (t + 1),
    when=t >= 2,
    methods=METHODS,
    where=DISTANCES,
    proof=(*recursion(), *DESCENT),
    algebra=(by_its_lines("theorem-1a", "The lines give the first bound"),),
    known_cases=lambda: [ramp(2, "nep-fw")],
    samples=drawn_by("gw21.test_theorem_1a:test_theorem_1a"),
)
CLAIMS = (THEOREM_1A,)

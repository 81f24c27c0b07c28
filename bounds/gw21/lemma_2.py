"""Lemma 2: one step of Algorithm 2."""

from sympy import Le, Max

from fwtheory.claims.claim import Claim, Free, Line
from fwtheory.claims.picked import destination, steepest_vertex
from fwtheory.claims.symbols import (
    D_F,
    beta,
    dist,
    dot,
    eta,
    grad,
    h,
    h_next,
    norm,
    quantity,
    rho,
    shift,
    v,
    vector,
    x,
    x_star,
)

from ..common import ALGORITHM_2, CONVEXITY
from ..shared.inputs import ANY_RHO
from ..shared.properties import drawn_by
from . import PAPER, commentary

R = quantity("R", "a bound on the weight that must move")
R_share = quantity("R_share", "how far R lies from its least value toward 1")
ERROR = eta**2 * beta * (2 * dist**2 + 4 * R**2 * D_F**2)

z = vector("z", "the point of the optimal face to which the weight R moves", display="z")
w = vector("w", "the vertex of the optimal face on which the gradient is least", display="w^*")
y = vector("y", "the point that line 7 or 9 does no worse than", display="y_t+1")
RETURN = norm(x_star - R * z - (1 - R) * x) ** 2
FIRST_LINES = (
    Line(h_next - h - dot(grad, y - x) <= beta / 2 * norm(y - x) ** 2, "f is β-smooth, and y is in the hull"),
    Line(norm(y - x) ** 2 <= 2 * eta**2 * (RETURN + R**2 * norm(v - x) ** 2), "‖a + b‖² ≤ 2‖a‖² + 2‖b‖²"),
)
SCORE = dot(grad, v - z) + beta * rho * norm(v - x) ** 2
_PROOF = (
    *FIRST_LINES,
    Line(Le(SCORE, beta * rho * norm(w - x) ** 2), "v_t is no worse than w*, and ⟨∇f, w* − z⟩ ≤ 0"),
    Line(norm(w - x) ** 2 <= 2 * dist**2 + 2 * D_F**2, "w* and x* are in the optimal face"),
    Line(Le(RETURN, 2 * (1 - R) ** 2 * dist**2 + 2 * R**2 * D_F**2), "z and x* are in the optimal face"),
    Line(R**2 + (1 - R) ** 2 <= 1, "R is in [0, 1]"),
    CONVEXITY,
)

LEMMA_2 = Claim(
    id="gw21/lemma-2",
    title="One step of Algorithm 2",
    commentary=commentary.LEMMA_2,
    source=f"{PAPER}, Lemma 2",
    group="Lemma 2",
    note="For any ρ in [0, 1], the nearest optimum, and the decomposition that the method keeps. "
    "Tightness is the share of the last term used.",
    statement=h_next <= (1 - eta) * h + ERROR,
    methods=ALGORITHM_2,
    where={
        **ANY_RHO,
        R: R_share + (1 - R_share) * Max(shift, rho),
        eta: rho / R,
        R_share: Free(default=0, least=0, most=1),
        z: destination,
        w: steepest_vertex,
        y: x + eta * (x_star - R * z + R * v - x),
    },
    proof=_PROOF,
    tightness=(h_next - (1 - eta) * h) / ERROR,
    axes="semi-log",
    samples=drawn_by("gw21.test_lemma_2:test_lemma_2"),
)
CLAIMS = (LEMMA_2,)

"""For an optimum inside the set, the longer step gives the rate 1/t²."""

from sympy import sqrt

from fwtheory.claims.claim import Claim, Line
from fwtheory.claims.symbols import D_K, beta, eta, h, h_next, r_inner, sigma, t

from ..common import INTERIOR_OPTIMUM, INTERIOR_SCALING, INTERIOR_START, STRONG_CONVEXITY, read_in
from ..shared.properties import drawn_by
from . import METHODS, PAGE, SOURCE

_GAIN = r_inner**2 * sqrt(sigma * h / 2) / (4 * D_K)
_SCALE = 8 * beta**2 * D_K**6 / (sigma * r_inner**4) + beta * D_K**2 / 2

RATE = Claim(
    id="wkp23/accelerated-rate",
    title="The rate 1/t² for an interior optimum",
    source=read_in(SOURCE, PAGE, "Theorem 3.6"),
    group="The step 4/(t+3)",
    note="With θ = ½, μ² = 2/σ and S = 1, where the first term of the source's maximum is the smaller.",
    statement=h <= (4 / (t + 1)) ** 2 * _SCALE,
    when=t >= 2,
    methods=METHODS,
    assumes=[STRONG_CONVEXITY, INTERIOR_OPTIMUM],
    proof=(
        INTERIOR_START,
        INTERIOR_SCALING,
        Line(
            h_next - (1 - eta / 2) * h + eta * _GAIN <= eta**2 * beta * D_K**2 / 2,
            "so the errors obey the recursion of Lemma 3.5",
        ),
        Line(h <= 16 * _SCALE / ((t + 1) * (t + 2)), "by induction", when=t >= 2, derived=True),
    ),
    samples=drawn_by("wkp23.test_acceleration:test_rate"),
)
CLAIMS = (RATE,)

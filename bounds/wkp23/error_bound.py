"""For an optimum inside the set, an error bound with exponent θ gives the rate t^(−1/(1−θ))."""

from sympy import Max

from fwtheory.claims.claim import Claim, Line
from fwtheory.claims.symbols import D_K, at, beta, eta, gap, h, h_next, heb_mu, heb_theta, r_inner, t

from ..common import ERROR_BOUND, GAP_BOUNDS_ERROR, INTERIOR_OPTIMUM, REAL_POWERS, read_in
from ..shared.properties import drawn_by
from . import METHODS, PAGE, SOURCE

_EARLIER_STEP = 4 / (t + 1)
_ORDER = 1 / (1 - heb_theta)
_FROM_START = _EARLIER_STEP**_ORDER * at(h, 2)
_FROM_STEPS = (2 * _EARLIER_STEP * heb_mu * beta * D_K**3 / r_inner**2) ** _ORDER

RATE = Claim(
    id="wkp23/error-bound-rate",
    title="The rate for an interior optimum, under an error bound",
    source=read_in(SOURCE, PAGE, "Theorem 3.6"),
    group="The step 4/(t+3)",
    note="With S = 1. Its constant is very slack.",
    statement=h <= Max(_FROM_START, _FROM_STEPS + _EARLIER_STEP**2 * beta * D_K**2 / 2),
    when=t >= 2,
    methods=METHODS,
    assumes=[ERROR_BOUND, INTERIOR_OPTIMUM],
    proof=(
        Line(h_next - h + eta * gap <= eta**2 * beta * D_K**2 / 2, "f is β-smooth"),
        GAP_BOUNDS_ERROR,
        Line(r_inner * h ** (1 - heb_theta) <= heb_mu * gap, "the ball about x*, and the error bound"),
    ),
    on_request=True,
    tested_only=REAL_POWERS,
    samples=drawn_by("wkp23.test_error_bound:test_rate"),
)
CLAIMS = (RATE,)

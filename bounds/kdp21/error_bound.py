"""With an error bound in place of a steep gradient, the rate is a power of t, at best 1/t²."""

from sympy import Max, Piecewise, floor, log

from fwtheory.claims.claim import Claim, Line
from fwtheory.claims.symbols import (
    D_K,
    beta,
    grad,
    h,
    heb_mu,
    heb_theta,
    norm,
    quantity,
    t,
    uc_alpha,
    uc_power,
)

from ..common import ERROR_BOUND, FIRST_STEP, GAP_BOUNDS_ERROR, REAL_POWERS, read_in
from ..shared.curved import SCALING, SHORT_STEP_GAIN, UNIFORM_CONVEXITY
from ..shared.properties import drawn_by
from . import PAGE, SETS, SOURCE

a = quantity("sharp_order", "the inverse of the rate's exponent", display="a")
K = quantity("sharp_scale", "the error below which the rate is a power", display="K")
t_0 = quantity("sharp_onset", "the number of steps after which the rate is a power", display="t_0")

_BOUND = Piecewise(
    (beta * D_K**2 / 2 ** (t - 1), t <= t_0),
    (K / (1 + a * (t - 1 - t_0) / 2) ** (1 / a), True),
)

RATE = Claim(
    id="kdp21/error-bound-rate",
    title="The rate on a uniformly convex set, under an error bound",
    source=read_in(f"Garber and Hazan 2015; {SOURCE}", PAGE, "Theorem 2.10"),
    group="Uniformly convex sets",
    note="For q = 2 and θ = ½ it is the rate 1/t² of Garber and Hazan. Its constant is very slack.",
    statement=h <= _BOUND,
    when=t >= 2,
    methods={"fw": ("short",)},
    sets=SETS,
    assumes=[UNIFORM_CONVEXITY, ERROR_BOUND],
    where={
        a: 1 - 2 * heb_theta / uc_power,
        K: (beta * (heb_mu / uc_alpha) ** (2 / uc_power)) ** (1 / a),
        t_0: Max(floor(log(beta * D_K**2 / (2 * K)) / log(2)) + 2, 1),
    },
    tightness=h / _BOUND,
    proof=(
        FIRST_STEP,
        SCALING,
        Line(h ** (1 - heb_theta) <= heb_mu * norm(grad), "convexity, and the error bound"),
        GAP_BOUNDS_ERROR,
        SHORT_STEP_GAIN,
    ),
    on_request=True,
    tested_only=REAL_POWERS,
    samples=drawn_by("kdp21.test_error_bound:test_rate"),
)
CLAIMS = (RATE,)

"""The primal-dual short step, and heavy-ball Frank-Wolfe, keep the rate of the plain method."""

from sympy import Eq

from fwtheory.claims.claim import Claim, Line
from fwtheory.claims.symbols import D_K, after, beta, h, quantity, t

from ..common import read_in
from ..shared.properties import drawn_by
from . import PAGE, SOURCE
from .settings.methods import heavy_ball_fw, primal_dual_fw

G = quantity("certified", "the primal-dual gap after step t", display="G_t", follows_t=True)

_STEP = 2 / (t + 2)

SHORT_STEP = Claim(
    id="mp25/primal-dual-short-step",
    title="The rate of the primal-dual short step",
    source=read_in(SOURCE, PAGE, "Proposition 4.1"),
    group="The primal-dual gap",
    note="The first step is 1, and each later one min{1, G/(β‖v − x‖²)}, for the gap G that it starts from.",
    statement=2 * beta * D_K**2 / (t + 1) >= G,
    methods={primal_dual_fw: ("open-loop",)},
    proof=(
        Line(beta * D_K**2 / 2 >= G, "f is β-smooth, and the first step is a full one", Eq(t, 1)),
        Line(after(G) - (1 - _STEP) * G <= _STEP**2 * beta * D_K**2 / 2, "the step is no worse than 2/(t+2)"),
    ),
    on_request=True,
    samples=drawn_by("mp25.test_variants:test_short_step"),
)
HEAVY_BALL = Claim(
    id="mp25/heavy-ball-rate",
    title="The rate of heavy-ball Frank-Wolfe",
    source=f"Recalled. {SOURCE} name this variant, and ZIB-IOL/lemmata, {PAGE}, does not state its rate",
    group="The primal-dual gap",
    note="No source was read for it, so a failure would be no error of a paper.",
    statement=h <= 2 * beta * D_K**2 / (t + 1),
    when=t >= 2,
    methods={heavy_ball_fw: ("open-loop",)},
    on_request=True,
    samples=drawn_by("mp25.test_variants:test_heavy_ball"),
)
CLAIMS = (SHORT_STEP, HEAVY_BALL)

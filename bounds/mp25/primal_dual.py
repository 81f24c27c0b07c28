"""The primal-dual gap can be computed, bounds the error, and falls as fast as the error does."""

from fwtheory.claims.claim import Claim, Line
from fwtheory.claims.symbols import D_K, beta, eta, gap, h, h_next, quantity, sum_before, t

from ..common import read_in
from ..shared.properties import drawn_by
from . import PAGE, SOURCE

G = quantity("averaged_gap", "the next f less the mean of the lower bounds", display="G_t", follows_t=True)

_EXCESS = t * (gap - h)

RATE = Claim(
    id="mp25/primal-dual-rate",
    title="The rate of the primal-dual gap",
    source=read_in(SOURCE, PAGE, "Proposition 4.1"),
    group="The primal-dual gap",
    note="Step k gives the lower bound f(x_k) − gap_k, which has the weight k in the mean.",
    statement=2 * beta * D_K**2 / (t + 1) >= G,
    methods={"fw": ("open-loop",)},
    where={G: h_next + 2 * (sum_before(_EXCESS) + _EXCESS) / (t * (t + 1))},
    proof=(Line(h_next - h + eta * gap <= eta**2 * beta * D_K**2 / 2, "f is β-smooth"),),
    on_request=True,
    samples=drawn_by("mp25.test_primal_dual:test_rate"),
)
CLAIMS = (RATE,)

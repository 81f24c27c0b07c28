"""Under the step ℓ/(t − 1 + ℓ), the best duality gap is at most the step times the curvature."""

from fwtheory.claims.claim import Claim, Free, Line
from fwtheory.claims.symbols import C_f, after, eta, gap, h, h_next, quantity, t

from ..common import read_in
from ..shared.duality import BEST_DUALITY_GAP, pd
from ..shared.properties import drawn_by
from . import PAGE, SOURCE

ell = quantity("step_length", "the numerator of the step", display="l")

RATE = Claim(
    id="wpp23/duality-gap-rate",
    title="The rate of the best duality gap, for longer steps",
    source=read_in(SOURCE, PAGE, "Theorem 3.1"),
    group="Open-loop steps",
    note="The source has any M of strong (M, 0)-growth, and C_f is one.",
    statement=pd <= eta * C_f,
    when=t >= 2,
    methods={"fw": ("open-loop",)},
    where={**BEST_DUALITY_GAP, eta: ell / (t - 1 + ell), ell: Free(default=2, least=2, most=16)},
    proof=(
        Line(h_next - h + eta * gap <= eta**2 * C_f / 2, "strong growth"),
        Line(after(pd) <= (1 - eta) * pd + eta**2 * C_f / 2, "pd_t is at most the gap", derived=True),
    ),
    on_request=True,
    samples=drawn_by("wpp23.test_strong_growth:test_rate"),
)
CLAIMS = (RATE,)

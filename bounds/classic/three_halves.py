"""Plain Frank-Wolfe with the constant 3/2, where the textbooks have 2."""

from fwtheory.claims.claim import Claim
from fwtheory.claims.symbols import D_K, beta, h, t

from ..shared.inputs import ramp
from ..shared.properties import drawn_by

THREE_HALVES = Claim(
    id="classic/fw-rate-sharp",
    title="The rate of Frank-Wolfe, with the sharpest constant",
    source="A sharper form of the textbook rate",
    group="Frank-Wolfe",
    note="With η_t = 2/(t+1). The constant cannot be lowered at t = 2. "
    "Long steps raise the variance of the vertices that make up x_t, and that cannot pass D_K²/2.",
    statement=h <= 3 * beta * D_K**2 / (2 * (t + 1)),
    when=t >= 2,
    methods={"fw": ("open-loop",)},
    known_cases=lambda: [ramp(2, "fw")],
    samples=drawn_by("classic.test_three_halves:test_rate"),
)
CLAIMS = (THREE_HALVES,)

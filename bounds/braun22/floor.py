"""The step 2/(t+1) never forgets its first vertex, so it cannot beat 1/t²."""

from fwtheory.claims.claim import Claim, Line
from fwtheory.claims.symbols import after, at, dot, eta, grad_star, h, quantity, t, x, x_star

from ..common import SURVEY_PAGE, read_in
from ..shared.properties import drawn_by
from . import SOURCE

rise = quantity("rise", "the linear part of the error, seen from x*", display="l_t", follows_t=True)

FLOOR = Claim(
    id="braun22/open-loop-floor",
    title="A floor for the step 2/(t+1)",
    source=read_in(SOURCE, SURVEY_PAGE, "Proposition 2.9"),
    group="Frank-Wolfe",
    statement=2 * at(rise, 2) / (t * (t - 1)) <= h,
    when=t >= 2,
    methods={"fw": ("open-loop",)},
    where={rise: dot(grad_star, x - x_star)},
    proof=(
        Line(rise <= h, "f is convex"),
        Line((1 - eta) * rise <= after(rise), "x* is optimal, so no vertex has a negative linear part"),
        Line(2 * at(rise, 2) <= t * (t - 1) * rise, "the product telescopes", t >= 2, derived=True),
    ),
    on_request=True,
    samples=drawn_by("braun22.test_floor:test_floor"),
)
CLAIMS = (FLOOR,)

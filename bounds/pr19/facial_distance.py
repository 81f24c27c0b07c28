"""The least distance from a proper face to the hull of the other vertices is the pyramidal width."""

from fwtheory.claims.claim import Claim
from fwtheory.claims.symbols import dist, dot, grad, pair_gap, width, x, x_star

from ..common import on_stored, read_in
from ..lj15 import PAGE
from ..lj15.geometric_strong_convexity import WITH_AWAY_VERTICES
from ..shared.properties import drawn_by
from . import SOURCE

FACIAL_DISTANCE = Claim(
    id="pr19/facial-distance",
    title="The facial distance is the pyramidal width",
    source=read_in(SOURCE, PAGE, "Proposition 2.31"),
    group="The pyramidal width",
    note="Φ is computed as the facial distance. The pyramidal width is the largest constant for which this "
    "inequality always holds, so a tightness of 1 shows the two to be equal on that set.",
    statement=dot(grad, x - x_star) <= pair_gap * dist / width,
    methods=WITH_AWAY_VERTICES,
    axes="semi-log",
    known_cases=on_stored("narrow-triangle"),
    samples=drawn_by("pr19.test_facial_distance:test_facial_distance"),
)
CLAIMS = (FACIAL_DISTANCE,)

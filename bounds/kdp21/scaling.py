"""On a uniformly convex set, an oracle's answer that is far away comes with a large gap."""

from fwtheory.claims.claim import Claim

from ..common import SURVEY_PAGE, read_in
from ..shared.curved import SCALING, UNIFORM_CONVEXITY
from ..shared.properties import drawn_by
from . import SETS, SOURCE

SCALING_INEQUALITY = Claim(
    id="kdp21/scaling",
    title="The scaling inequality",
    source=read_in(SOURCE, SURVEY_PAGE, "Proposition 2.19"),
    group="Uniformly convex sets",
    note="The source has any direction and any point. Here they are the gradients and iterates of a run.",
    statement=SCALING.relation,
    methods={"fw": ("open-loop", "short")},
    sets=SETS,
    assumes=[UNIFORM_CONVEXITY],
    on_request=True,
    samples=drawn_by("kdp21.test_scaling:test_scaling"),
)
CLAIMS = (SCALING_INEQUALITY,)

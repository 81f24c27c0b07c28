"""A linear oracle adds one vertex a step, and on the simplex few vertices are not enough."""

from fwtheory.claims.claim import Claim
from fwtheory.claims.symbols import d, h, sigma

from ..common import SHORT_OR_SEARCHED, read_in
from ..shared.moves import SQUARED_NORM, SUPPORT, support
from ..shared.properties import drawn_by
from . import SOURCE

_METHODS = {
    "fc-fw": (),
    "fw": ("open-loop", *SHORT_OR_SEARCHED),
    "away-fw": SHORT_OR_SEARCHED,
    "pairwise-fw": SHORT_OR_SEARCHED,
}

SPARSITY = Claim(
    id="lan13/sparsity",
    title="The lower bound from sparsity",
    source=read_in(f"{SOURCE} and Jaggi 2013", "conditional-gradient-basics", "Example 2.7"),
    group="The lower bound from sparsity",
    note="The source has f = ‖x‖², which is σ = 2. From a vertex, x_t has at most t non-zeros.",
    statement=h >= sigma / 2 * (1 / support - 1 / d),
    methods=_METHODS,
    any_schedule=True,
    sets=["simplex"],
    assumes=[SQUARED_NORM],
    where=SUPPORT,
    samples=drawn_by("lan13.test_sparsity:test_sparsity"),
)
CLAIMS = (SPARSITY,)

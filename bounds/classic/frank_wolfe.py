"""The two textbook guarantees, for the baselines and for other people's codes."""

from fwtheory.claims.claim import Claim, Line
from fwtheory.claims.symbols import D_K, beta, eta, gap, h, h_next, t
from fwtheory.methods.registry import all_methods

from ..common import GAP_BOUNDS_ERROR, LINE_5_RULES, read_in
from ..shared.properties import drawn_by

_SOURCE = "Jaggi, Revisiting Frank-Wolfe: Projection-Free Sparse Convex Optimization, ICML 2013"
_PAGE = "frank-wolfe-core"
_DETERMINISTIC = {name: each.rules for name, each in all_methods().items() if not each.traits.is_stochastic}
_ANY_METHOD = {"fw": ()} | _DETERMINISTIC

FW_RATE = Claim(
    id="classic/fw-rate",
    title="The rate of Frank-Wolfe",
    source=read_in(_SOURCE, _PAGE, "O(1/t) convergence"),
    group="Frank-Wolfe",
    statement=h <= 2 * beta * D_K**2 / (t + 1),
    when=t >= 2,
    methods={"fw": ("open-loop", *LINE_5_RULES), "fc-fw": ()},
    proof=(
        Line(
            h_next - h + eta * gap <= eta**2 * beta * D_K**2 / 2,
            "f is β-smooth, and the step is no worse than η",
        ),
        GAP_BOUNDS_ERROR,
    ),
    samples=drawn_by("classic.test_frank_wolfe:test_rate"),
)
GAP_CERTIFICATE = Claim(
    id="classic/gap-certificate",
    title="The Frank-Wolfe gap bounds the error",
    source=read_in(_SOURCE, _PAGE, "the gap inequalities"),
    group="The Frank-Wolfe gap",
    statement=h <= gap,
    methods=_ANY_METHOD,
    any_schedule=True,
    samples=drawn_by("classic.test_frank_wolfe:test_gap_certificate"),
)
CLAIMS = (FW_RATE, GAP_CERTIFICATE)

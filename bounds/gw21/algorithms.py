"""Each step of Algorithms 1 and 2 against the pseudocode, since the bounds alone let most faults through."""

from sympy import Eq

from fwtheory.claims.claim import Claim
from fwtheory.claims.symbols import h_next

from ..common import ALGORITHM_2
from ..shared.inputs import ANY_ETA, ANY_RHO
from ..shared.properties import drawn_by
from . import PAPER
from .settings.pseudocode import FIRST_ALGORITHM, SECOND_ALGORITHM, allowed, inner_gap, regret, stray

_ALGORITHM_1 = {"nep-fw": ("safeguarded", "line-search")}
ALGORITHM_1_STEPS = Claim(
    id="gw21/algorithm-1",
    title="Each step follows Algorithm 1",
    source=f"{PAPER}, Algorithm 1",
    group="Algorithm 1",
    statement=(h_next <= allowed, Eq(regret, 0), Eq(stray, 0)),
    methods=_ALGORITHM_1,
    where=ANY_ETA | FIRST_ALGORITHM,
    tightness=None,
    samples=drawn_by("gw21.test_algorithms:test_algorithm_1"),
)
ALGORITHM_2_STEPS = Claim(
    id="gw21/algorithm-2",
    title="Each step follows Algorithm 2",
    source=f"{PAPER}, Algorithm 2",
    group="Algorithm 2",
    statement=(Eq(inner_gap, 0), Eq(regret, 0), Eq(stray, 0)),
    methods=ALGORITHM_2,
    where=ANY_RHO | SECOND_ALGORITHM,
    axes="linear",
    samples=drawn_by("gw21.test_algorithms:test_algorithm_2"),
)
CLAIMS = (ALGORITHM_1_STEPS, ALGORITHM_2_STEPS)

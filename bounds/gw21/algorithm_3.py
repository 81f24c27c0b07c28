"""Each step of Algorithm 3 against the pseudocode, on sampled batches."""

from sympy import Eq

from fwtheory.claims.claim import Claim

from ..shared.inputs import ANY_ETA
from ..shared.properties import drawn_by
from . import PAPER
from .settings.noise import OWN_RUNS, batch
from .settings.one_noisy_run import OneNoisyRun
from .settings.pseudocode import regret, stray

ALGORITHM_3 = {"nep-sfw": ("open-loop",)}
# An optimum inside an edge, where the noise decides most answers, and one at a vertex with α = 8β.
TELLING = ("square-two-phases", "sharp-triangle")

ALGORITHM_3_STEPS = Claim(
    id="gw21/algorithm-3",
    title="Each step follows Algorithm 3",
    source=f"{PAPER}, Algorithm 3",
    group="Algorithm 3",
    note="On one sampled run, with small batches so that the noise matters.",
    statement=(Eq(regret, 0), Eq(stray, 0)),
    methods=ALGORITHM_3,
    any_schedule=True,
    assumes=[OWN_RUNS],
    where={**ANY_ETA, batch: 3},
    axes="linear",
    setting=OneNoisyRun(),
    samples=drawn_by("gw21.test_algorithm_3:test_algorithm_3"),
)
CLAIMS = (ALGORITHM_3_STEPS,)

"""Each step of Algorithm 3 against the pseudocode, on sampled batches."""

from hypothesis import strategies as st
from sympy import Eq

from fwtheory.claims.case import Case
from fwtheory.claims.claim import Claim, Sample
from fwtheory.settings.inputs import ANY_ETA
from fwtheory.settings.noise import OWN_RUNS, POSITIVE_STEPS, SMALL_PROBLEMS, batch, noisy_cases
from fwtheory.settings.one_noisy_run import OneNoisyRun
from fwtheory.settings.pseudocode import regret, stray
from fwtheory.settings.sampling import SEEDS

from ..common import stored
from . import PAPER

ALGORITHM_3 = {"nep-sfw": ("open-loop",)}


def telling_cases(steps: int | None) -> list[Case]:
    """An optimum inside an edge, where the noise decides most answers, and one at a vertex with α = 8β."""
    return [Case(stored(name), steps=steps) for name in ("square-two-phases", "sharp-triangle")]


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
    samples=[
        Sample(
            noisy_cases(ALGORITHM_3, SMALL_PROBLEMS, st.integers(2, 12), seed=SEEDS, etas=POSITIVE_STEPS), 0.4
        )
    ],
)
CLAIMS = (ALGORITHM_3_STEPS,)

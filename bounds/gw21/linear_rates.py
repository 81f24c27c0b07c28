"""What Theorems 3, 4 and 6 share."""

from typing import Any

from flint import fmpq
from hypothesis import strategies as st
from sympy import log

from fwtheory.claims.claim import Free, Sample
from fwtheory.claims.symbols import h, quantity
from fwtheory.exact.arrays import ONE
from fwtheory.strategies import cases, problems, well_conditioned_problems

from ..common import ALGORITHM_2

C = quantity("C", "an upper bound on the first error")
C_slack = quantity("C_slack", "the factor by which C exceeds its least value")
M_slack = quantity("M_slack", "the factor by which M exceeds its least value")
SLACK = Free(default=1, least=1, most=10**6)
SLACK_INPUTS = {name: st.sampled_from([ONE, fmpq(3, 2), fmpq(4)]) for name in ("C_slack", "M_slack")}


def exponent_share(bound: Any, first: Any) -> Any:
    """The tightness of a linear rate: the exponent that it promises, over the one achieved."""
    return log(bound / first) / log(h / first)


def linear_rate_samples(inputs: dict[str, Any], *, strict: bool | None = None) -> tuple[Sample, ...]:
    """Short runs on all kinds of problem, and runs to the claim's horizon on well-conditioned ones."""
    return (
        Sample(cases(ALGORITHM_2, problems(strict=strict), steps=st.integers(2, 12), inputs=inputs), 0.85),
        Sample(cases(ALGORITHM_2, well_conditioned_problems(), steps=st.none()), 0.15),
    )

"""The stored sequences of Lemma 3."""

from fwtheory.claims.case import Case
from fwtheory.exact.arrays import ONE, ZERO


def last_term_alone() -> list[Case]:
    """Only b₁₀ is not 0, and the first bound is tight at t = 11."""
    before, beyond = [ZERO] * 9, [ZERO] * 9
    return [
        Case(
            inputs={"a": [ONE, *before, ONE / 121, *beyond], "b": [*before, ONE, ZERO, *beyond], "b_max": ONE}
        )
    ]

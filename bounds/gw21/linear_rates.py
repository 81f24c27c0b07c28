"""What Theorems 3, 4 and 6 share."""

from typing import Any

from fwtheory.claims.claim import Free, Line
from fwtheory.claims.symbols import eta, h, h_next, quantity, shift
from fwtheory.formulas.compiling import conjuncts

from ..common import GROWTH, share_line
from .lemma_2 import ERROR, R

rho_share = quantity("rho_share", "ρ_t as a share of the ideal ρ*")
C = quantity("C", "an upper bound on the first error")
C_slack = quantity("C_slack", "the factor by which C exceeds its least value")
M_slack = quantity("M_slack", "the factor by which M exceeds its least value")
SLACK = Free(default=1, least=1, most=10**6)


def by_lemma_2(when: Any = None) -> Line:
    return share_line(h_next - (1 - eta) * h, ERROR, "Lemma 2, with ρ = ηR", when)


def induction(bound: Any, time_constant: Any, when: Any = None) -> tuple[Line, ...]:
    """From the bound at t to the bound at t + 1, once the weight that must move is bounded."""
    return (
        GROWTH._replace(when=when),
        share_line(shift, R, "so by the bound at t, R is enough weight", when),
        by_lemma_2(when),
        share_line(bound / (4 * time_constant), bound - h_next, "(a) to (c): the choice of M and η", when),
    )


def until_optimal(*lines: Line) -> tuple[Line, ...]:
    """Algorithm 2 often lands on the optimum exactly, long before its bound has fallen."""
    return tuple(line._replace(when=(h > 0, *conjuncts(line.when))) for line in lines)

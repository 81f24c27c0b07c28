"""What Theorems 3, 4 and 6 share."""

from dataclasses import replace
from typing import Any

from sympy import Eq

from fwtheory.claims.algebra import Follows, ProofStep, Statements, by_its_lines
from fwtheory.claims.claim import Free, Line
from fwtheory.claims.symbols import eta, h, h_next, quantity, rho, shift
from fwtheory.formulas.compiling import conjuncts

from ..common import share_line
from .lemma_2 import ERROR, R

rho_share = quantity("rho_share", "ρ_t as a share of the ideal ρ*")
C = quantity("C", "an upper bound on the first error")
C_slack = quantity("C_slack", "the factor by which C exceeds its least value")
M_slack = quantity("M_slack", "the factor by which M exceeds its least value")
SLACK = Free(default=1, least=1, most=10**6)


def by_lemma_2(*when: Any) -> Line:
    """The induction must show that R is enough weight, before it may use this line."""
    return share_line(h_next - (1 - eta) * h, ERROR, "Lemma 2, with ρ = ηR", (*when, shift <= R))


def induction(bound: Any, time_constant: Any, *when: Any) -> tuple[Line, ...]:
    """What the bound at t gives, for Lemma 2 to turn into the bound at t + 1."""
    when = (*when, h <= bound)
    gain = bound - (1 - eta) * h - ERROR
    return (
        share_line(shift, R, "so by the bound at t, R is enough weight", when, derived=True),
        share_line(
            bound / (4 * time_constant), gain, "(a) to (c): the choice of M and η", when, derived=True
        ),
    )


def algebra_of(name: str) -> tuple[ProofStep, ...]:
    def parameters(read: Statements) -> list[Follows]:
        needed = Eq(rho, eta * R), eta <= 1, R <= 1
        return [Follows(replace(read.claim(name), statement=needed, when=None, proof=()))]

    return (
        ProofStep("ρ is ηR, with η and R at most 1, as Lemma 2 needs", parameters),
        by_its_lines(name, "The lines give the bound, by induction"),
    )


def until_optimal(*lines: Line) -> tuple[Line, ...]:
    """Algorithm 2 often lands on the optimum exactly, long before its bound has fallen."""
    return tuple(line._replace(when=(h > 0, *conjuncts(line.when))) for line in lines)

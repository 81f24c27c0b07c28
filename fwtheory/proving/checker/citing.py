"""Which lines a proof for every t may take as given.

A cited result is a fact about f and the set at one point, as a lemma of geometry is. It names neither t nor
another step, so it cannot be true for a while and false later, and the method is never taken on trust.
"""

from typing import Any

import sympy

from fwtheory.claims.claim import Claim, Line
from fwtheory.claims.definitions import used, varies
from fwtheory.claims.quantities import OF_RUN
from fwtheory.claims.reasoning.deriving import derive
from fwtheory.claims.symbols import (
    D_K,
    D_L,
    alpha,
    beta,
    d,
    dist,
    eta,
    gap,
    grad,
    h,
    h_1,
    pair_gap,
    shift,
    sigma,
    t,
    v,
    x,
    x_star,
)
from fwtheory.formulas.compiling import conjuncts
from fwtheory.formulas.notation import STANDARD, key_of
from fwtheory.formulas.shifting import Folded, Shifted
from fwtheory.proving.checker.established import Rejected
from fwtheory.proving.checker.one_step import OneStep
from fwtheory.proving.checker.step_facts import DESCENT, POINT_FACTS, StepModel
from fwtheory.smt.solver import Solver

_OF_A_POINT = {h, gap, pair_gap, dist, shift, x, x_star, v, grad}
_LATE_STEP = 10**6
_ALWAYS_DEFINED = {alpha, beta, sigma, d, h_1, D_K, D_L}


def cited_lines(claim: Claim) -> dict[int, Line]:
    """By their number in the proof."""
    return {number: line for number, line in enumerate(claim.proof, start=1) if line.cited}


def require_citable(solver: Solver, claim: Claim, model: StepModel) -> None:
    """Raises Rejected."""
    cited = cited_lines(claim)
    for number, line in cited.items():
        if why := _fault(claim, line):
            raise Rejected(f"line {number} cannot be cited: {why}")
    if cited and not _leave_work(solver, claim, model, [Line(line.relation) for line in cited.values()]):
        raise Rejected(
            "what it cites may be the statement in another form, or give it whatever the method does"
        )


def _fault(claim: Claim, line: Line) -> str:
    if not line.reason.strip():
        return "its reason names no source"
    stated = used([*claim.relations, *claim.conditions, *claim.hypotheses], claim.definitions)
    stated |= used([claim.definitions.get("rho")], claim.definitions)
    for symbol in sorted(used([line.relation, *conjuncts(line.when)], claim.definitions), key=str):
        if not _is_of_a_point(symbol, claim):
            return f"it names {symbol}, and a cited result is about one point, whichever step led there"
        # Where such a constant is undefined, the runs excuse the line. They must excuse the statement too.
        if (
            symbol in STANDARD.values()
            and key_of(symbol) in OF_RUN
            and symbol not in stated | _ALWAYS_DEFINED
        ):
            return f"it names {symbol}, which the statement does not, and which a problem may lack"
    return ""


def _is_of_a_point(symbol: Any, claim: Claim) -> bool:
    if isinstance(symbol, Shifted | Folded):
        return False
    if isinstance(claim.definitions.get(key_of(symbol)), sympy.Basic):
        return True  # its formula's symbols are looked at in their turn
    if key_of(symbol) in claim.definitions or symbol.name in STANDARD:
        return symbol in _OF_A_POINT or not varies(symbol, claim.definitions)
    return True  # a quantity that `define` or `constant` made, of which no fact speaks


def _leave_work(solver: Solver, claim: Claim, model: StepModel, cited: list[Line]) -> bool:
    """Whether the solver has numbers that meet these lines and break each part of the statement, late on.

    They also meet the facts about any point, and about descent. None of those makes a method converge, so a
    statement that follows from them and the cited lines has been assumed.
    """
    one_step = OneStep(claim, model)
    known = [*cited, *(fact.line for fact in (*POINT_FACTS, *DESCENT))]
    for relation in claim.relations:
        goal = Line(relation, when=(*claim.conditions, t >= _LATE_STEP))
        if solver.decide(one_step.query(goal, known).script).status != "sat":
            return False
        symbols = used([relation, *claim.conditions], claim.definitions) - {t, eta}
        if not all(_is_of_a_point(symbol, claim) for symbol in symbols):
            # It speaks of other steps, and the lines hold there too.
            stated = Line(relation, when=claim.conditions)
            if derive(solver, claim, stated, known, definitions=model.definitions).status != "fails":
                return False
    return True

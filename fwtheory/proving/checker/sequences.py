"""Proves a lemma on sequences for every t. Its certificate holds nothing that `replay` trusts."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import sympy

from fwtheory.claims.claim import Claim, Line
from fwtheory.claims.reasoning.deriving import Derivation, derive
from fwtheory.claims.recurrence import Recurrence
from fwtheory.claims.results import Result, result_of
from fwtheory.claims.symbols import t
from fwtheory.claims.typeset import formula, presentation, recurrence_formula
from fwtheory.claims.witness import claim_fields
from fwtheory.formulas.compiling import conjuncts
from fwtheory.problem import FORMAT
from fwtheory.proving.checker.established import Passage
from fwtheory.proving.checker.scope import statement_text
from fwtheory.runtime.errors import Cause, Reason, Undecided
from fwtheory.runtime.ledger import Ledger
from fwtheory.smt.solver import Solver

_WHY_NOT = {
    "fails": Reason(Cause.OUTSIDE_MODEL, "no induction was found for it"),
    "unknown": Reason(Cause.TOO_COSTLY, "the solver could not decide a step of its induction"),
    "contradictory": Reason(Cause.UNTESTED, "no sequence obeys the recurrence and the conditions"),
}


def prove_lemma(claim: Claim, recurrence: Recurrence) -> Result:
    """Holds, with a certificate, or is undecided."""
    lemma = Ledger(unit="lemma")
    try:
        derivations = _derivations(claim, recurrence)
    except Undecided as error:
        lemma.leave_open(Reason(error.reason.cause, f"it is neither proved nor refuted: {error}"))
        return result_of(lemma, **presentation(claim))
    lemma.decide(True)
    certificate = _certificate(claim, recurrence, derivations)
    result = result_of(
        lemma,
        **presentation(claim),
        checks=len(certificate["queries"]),
        message="proved for every t",
        certificate=certificate,
    )
    return replace(result, evidence="proof")


def _derivations(claim: Claim, recurrence: Recurrence) -> list[Derivation]:
    """One for each relation of the conclusion, which may use those before it."""
    premises, found = list(_premises(claim, recurrence)), []
    with Solver() as solver:
        for relation in claim.relations:
            goal = Line(relation, when=claim.conditions)
            found.append(derive(solver, claim, goal, premises))
            if found[-1].status != "follows":
                raise Undecided(*_WHY_NOT[found[-1].status])
            premises.append(goal)
    return found


def _premises(claim: Claim, recurrence: Recurrence) -> Iterator[Line]:
    for symbol in (*recurrence.sequences, *recurrence.parameters):
        if not symbol.is_nonnegative:
            yield Line(symbol >= 0)
    for line in recurrence.lines:
        yield line
        # A recurrence is defined wherever it is asserted.
        conditions = conjuncts(line.when)
        if (first := claim.first_step_of(line.relation)) > 1:
            conditions = (*conditions, t >= first)
        for divisor in _divisors(line.relation):
            yield Line(sympy.Gt(sympy.Pow(divisor, 2, evaluate=False), 0, evaluate=False), when=conditions)


def _divisors(expression: Any) -> Iterator[Any]:
    """Apart from those in cases, which need not apply."""
    if isinstance(expression, sympy.Piecewise):
        return
    if expression.is_Pow and expression.exp.is_negative and expression.base.free_symbols - {t}:
        yield expression.base
    for part in expression.args:
        yield from _divisors(part)


def _certificate(claim: Claim, recurrence: Recurrence, derivations: Sequence[Derivation]) -> dict[str, Any]:
    obeyed = " and ".join(recurrence_formula(line)["text"] for line in recurrence.lines)
    sequences = ", ".join(map(str, recurrence.sequences))
    passages, queries = [], []
    for number, (relation, found) in enumerate(zip(claim.relations, derivations, strict=True), 1):
        passages += [each._asdict() for each in _passages(relation, recurrence, found)]
        queries += [{"name": f"{number}: {name}", "smtlib": text} for name, text in found.scripts.items()]
    return {
        "format": FORMAT,
        **claim_fields(claim),
        "kind": "certificate",
        "scope": f"Proved for every t, for all non-negative sequences {sequences} and constants with"
        f" {obeyed}: {statement_text(claim)}.",
        "covers": {},
        "rests_on": [],
        "all_steps": [],
        "account": [{"about": f"the sequences {sequences}", "passages": passages, "rests_on": []}],
        "queries": queries,
    }


def _passages(relation: Any, recurrence: Recurrence, found: Derivation) -> Iterator[Passage]:
    given = list(map(recurrence_formula, recurrence.lines))
    if not found.start:
        yield Passage("conclusion", "It follows at each step from the recurrence, with no induction.", given)
        return
    kept = relation if found.invariant is None else found.invariant
    yield Passage("invariant", "The induction keeps:", [formula(kept)])
    yield Passage("base", f"Up to t = {found.start} it follows from the recurrence alone.", [])
    yield Passage("step", "It passes from each later step to the next, by the recurrence:", given)
    if found.invariant is not None:
        yield Passage("conclusion", "The invariant gives:", [formula(relation)])

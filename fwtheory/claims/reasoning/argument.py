"""Decides whether a claim's statement follows from the lines of its proof."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import Any, Literal

from fwtheory.claims.claim import Claim, Line
from fwtheory.claims.reasoning.deriving import Derivation, Reasoner, relevant_schedules
from fwtheory.claims.reasoning.describing import described_gap, named_lines
from fwtheory.claims.reasoning.gaps import Gap, early_gap
from fwtheory.claims.reasoning.late_gaps import late_gap
from fwtheory.claims.reasoning.repeating import repeats
from fwtheory.claims.reasoning.weakest import missing_lines, weakest_place
from fwtheory.claims.results import Result
from fwtheory.claims.typeset import formula, text
from fwtheory.runtime.errors import Undecided
from fwtheory.smt.remembering import RememberingSolver
from fwtheory.smt.solver import RESOURCES

# A proof that the solver cannot manage is given up after so many of its questions.
_MOST_UNKNOWN = 16
# A refuted statement has its answer already, and its user should not wait long for a second one.
_MOST_UNKNOWN_IF_REFUTED, _RESOURCES_IF_REFUTED = 1, RESOURCES // 4
Kind = Literal["complete", "gap", "assumes", "undecided"]


@dataclass(frozen=True)
class Argument:
    """`lines` are the numbers of those that the message blames. `details` are listed in docs/claims.md."""

    kind: Kind
    message: str
    lines: Sequence[int] = ()
    details: Mapping[str, Any] = field(default_factory=dict)

    def describe(self) -> dict[str, Any]:
        return {"message": self.message, "lines": list(self.lines), **self.details}


def with_argument(result: Result, claim: Claim) -> Result:
    """It leaves the verdict as it is."""
    if not claim.proof:
        return result
    if result.verdict == "violated":
        found = argue(claim, _RESOURCES_IF_REFUTED, _MOST_UNKNOWN_IF_REFUTED)
    else:
        found = argue(claim)
    return replace(result, argument=found.kind, argument_details=found.describe())


@lru_cache(maxsize=256)
def argue(claim: Claim, resources: int = RESOURCES, patience: int = _MOST_UNKNOWN) -> Argument:
    """It must follow under each of the claim's schedules."""
    if claim.tested_only:
        return Argument("undecided", f"its lines are only tested: {claim.tested_only}")
    goals = [Line(relation, when=claim.when) for relation in claim.relations]
    if claim.expected == "violated":
        patience = _MOST_UNKNOWN_IF_REFUTED
    with RememberingSolver(most_unknown=patience) as solver:
        try:
            found = [
                _Examination(Reasoner(solver, claim, own, [], resources), goals).argument()
                for own in relevant_schedules(claim, [*goals, *claim.proof], {})
            ]
        except Undecided as error:
            return Argument("undecided", str(error))
    return min(found, key=lambda each: ("gap", "assumes", "undecided", "complete").index(each.kind))


class _Examination:
    def __init__(self, reasoner: Reasoner, goals: Sequence[Line]) -> None:
        self._goals, self._numbered = goals, dict(enumerate(reasoner.claim.proof, start=1))
        self._given = {number: line for number, line in self._numbered.items() if not line.derived}
        self._reasoner = reasoner.with_premises(list(self._given.values()))
        self._is_unsure = False

    def argument(self) -> Argument:
        consistency = self._reasoner.consistency(self._goals[0])
        if consistency == "contradictory":
            return self._contradiction()
        repeated = {
            number: goals
            for number, line in self._given.items()
            if (goals := [goal for goal in self._goals if repeats(self._reasoner, line, goal)])
        }
        derived, conclusions = self._derive([number for number in self._given if number not in repeated])
        unproved = [goal for goal in self._goals if goal not in conclusions]
        if not unproved:
            if consistency == "unknown":
                return Argument("undecided", "the solver could not tell whether the lines are consistent")
            return _complete(derived, list(conclusions.values()))
        circular = [number for number, goals in repeated.items() if set(goals) & set(unproved)]
        if circular:
            verb = "says" if len(circular) == 1 else "say"
            message = f"{named_lines(circular)} {verb} what is to be proved, and the others do not give that"
            return Argument("assumes", message, circular)
        underived = [number for number in self._numbered if number not in (*self._given, *derived)]
        for search in (early_gap, late_gap):
            for goal in unproved:
                if found := search(self._reasoner, goal):
                    return self._gap(found, underived)
        return self._undecided(underived)

    def _derive(self, given: Sequence[int]) -> tuple[dict[int, Derivation], dict[Line, Derivation]]:
        """The other lines by their numbers, and the goals. Each may use whatever was derived before it."""
        known = [self._numbered[number] for number in given]
        pending = [(number, line) for number, line in self._numbered.items() if number not in given]
        pending += [(0, goal) for goal in self._goals]
        derived: dict[int, Derivation] = {}
        conclusions: dict[Line, Derivation] = {}
        failures = 0
        while failures < len(pending) and len(conclusions) < len(set(self._goals)):
            number, line = pending.pop(0)
            found = self._reasoner.with_premises(known.copy()).derive(line)
            if found.status != "follows":
                pending.append((number, line))
                failures, self._is_unsure = failures + 1, self._is_unsure or found.status == "unknown"
                continue
            known.append(line)
            failures = 0
            if number:
                derived[number] = found
            else:
                conclusions[line] = found
        return derived, conclusions

    def _contradiction(self) -> Argument:
        needed = dict(self._given)
        for number in self._given:
            others = [line for other, line in needed.items() if other != number]
            if self._reasoner.with_premises(others).consistency(self._goals[0]) == "contradictory":
                del needed[number]
        if not needed:
            return Argument("undecided", "the hypotheses leave no step at which the statement is asserted")
        message = f"no numbers meet {named_lines(list(needed))}, and a contradiction proves nothing"
        return Argument("undecided", message, list(needed))

    def _gap(self, found: Gap, underived: Sequence[int]) -> Argument:
        missing = missing_lines(self._reasoner, found.goal)
        place, lines = weakest_place(found, self._given)
        if missing:
            listed = "; ".join(f"{text(line.relation)} ({line.reason})" for line in missing)
            place, lines = f"the statement would follow with {listed}", []
        elif underived:
            place, lines = f"line {underived[0]} is marked as derived, and could not be", [underived[0]]
        details = {
            "gap": described_gap(found),
            "weakest": place,
            "missing": [{"statement": formula(line.relation), "reason": line.reason} for line in missing],
        }
        meant = "every line" if len(self._given) == len(self._numbered) else "every line that is not derived"
        message = f"some numbers meet {meant}, and break the statement at t = {found.step}"
        return Argument("gap", message, lines, details)

    def _undecided(self, underived: Sequence[int]) -> Argument:
        subject = f"line {underived[0]}" if underived else "the statement"
        if self._is_unsure:
            return Argument("undecided", f"the solver gave up on {subject}", underived[:1])
        message = (
            f"no induction gives {subject}, and no numbers were found that break the statement;"
            " state the invariant as a line with derived=True"
        )
        return Argument("undecided", message, underived[:1])


def _complete(derived: Mapping[int, Derivation], conclusions: Sequence[Derivation]) -> Argument:
    steps = [*derived.values(), *conclusions]
    start = max(each.start for each in steps)
    assuming = list(dict.fromkeys(text(condition) for each in steps for condition in each.assuming))
    message = "the statement follows from the lines"
    if start:
        message += ", by induction"
    if assuming:
        message += f", where {' and '.join(assuming)}"
    details = {
        "induction_from": start or None,
        "derived": sorted(derived),
        "invariants": [formula(each.invariant) for each in steps if each.invariant is not None],
        "assuming": assuming,
    }
    return Argument("complete", message, details=details)

"""Sequences that obey a recurrence, in place of a method's run. A case lists their terms under `inputs`."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

from flint import fmpq

from fwtheory.claims.case import Case
from fwtheory.claims.history import EndOfRun, MissingValue
from fwtheory.claims.parts import Line, Setting
from fwtheory.formulas.compiling import Comparison, comparison, conjuncts
from fwtheory.runtime.errors import NotApplicable

if TYPE_CHECKING:
    from fwtheory.claims.claim import Claim
    from fwtheory.claims.frames import Run, Step

# A lemma may rest on the sequence going on: a − after(a) ≥ a² bounds a only because after(a) exists. So a
# step is judged only if the recurrence is seen to hold for this many more.
FURTHER_TERMS = 8


@dataclass(frozen=True)
class Term:
    """A definition: the term of this sequence at step t."""

    name: str

    def __call__(self, step: Step) -> Any:
        terms = step.run.case.inputs.get(self.name)
        if not isinstance(terms, list):
            raise NotApplicable(f"it needs the terms of the sequence {self.name}")
        if step.t > len(terms):
            raise EndOfRun
        if not (isinstance(term := terms[step.t - 1], fmpq) and term >= 0):
            raise NotApplicable(f"it needs the terms of {self.name} to be numbers that are not negative")
        return term


class Rule:
    """One relation of a recurrence, compiled."""

    def __init__(self, line: Line, claim: Claim) -> None:
        conditions = conjuncts(line.when)
        self.relation: Comparison = comparison(line.relation)
        self.first = max(map(claim.first_step_of, (line.relation, *conditions)))
        self._conditions = list(map(comparison, conditions))

    def is_asserted_at(self, step: Step) -> bool:
        return step.t >= self.first and all(each.truth(step) for each in self._conditions)


@dataclass(frozen=True, eq=False)
class Recurrence(Setting):
    """Each of `lines` holds, and is defined, at every step that its `when` allows.

    sequences, parameters: the symbols that may have any value that is not negative. Parameters are constant.
    texts: the lines as they were typed, which the lemma's witnesses carry.
    """

    axis = "index t of the sequences"

    lines: tuple[Line, ...]
    sequences: tuple[Any, ...]
    parameters: tuple[Any, ...]
    where: Mapping[Any, Any] = field(default_factory=dict)
    texts: tuple[str, ...] = ()

    @property
    def formulas(self) -> tuple[Any, ...]:
        return conjuncts([(line.relation, line.when) for line in self.lines])

    def frames(self, run: Run) -> Iterator[Step]:
        length = self._length(run.case)
        for line in self.lines:
            _require(Rule(line, run.claim), run, length)
        last = length - FURTHER_TERMS
        while last >= 1 and run.claim.steps_for(last) > length - FURTHER_TERMS:
            last -= 1
        if last < 1:
            raise NotApplicable(
                f"it needs sequences that go on for {FURTHER_TERMS} terms beyond a judged step"
            )
        return map(run.step, range(1, last + 1))

    def _length(self, case: Case) -> int:
        given: list[Any] = [case.inputs.get(symbol.name) for symbol in self.sequences]
        if not all(isinstance(terms, list) for terms in given):
            raise NotApplicable("it needs a sequence, not a problem")
        if len(lengths := set(map(len, given))) > 1:
            raise NotApplicable("it needs sequences of one length")
        if not all(isinstance(term, fmpq) and term >= 0 for terms in given for term in terms):
            raise NotApplicable("it needs terms that are numbers, and not negative")
        return lengths.pop()

    def cut(self, case: Case, steps: int) -> Case:
        """With no more terms than it takes to judge so many steps."""
        kept = {each.name: case.inputs[each.name][: steps + FURTHER_TERMS] for each in self.sequences}
        return replace(case, inputs={**case.inputs, **kept})


def _require(rule: Rule, run: Run, length: int) -> None:
    """It must have been put to the test at each judged step, and well beyond."""
    for t in range(1, length + 1):
        step = run.step(t)
        try:
            if rule.is_asserted_at(step) and not rule.relation.truth(step):
                raise NotApplicable(f"it needs {rule.relation.relation} at every step")
        except EndOfRun:
            if t <= length - FURTHER_TERMS // 2:
                raise MissingValue(f"it needs more terms to test {rule.relation.relation}") from None


def recurrence_of(claim: Claim) -> Recurrence | None:
    return claim.setting if isinstance(claim.setting, Recurrence) else None

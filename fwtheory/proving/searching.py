"""A short guided search, for a statement that the program neither proves nor refutes.

The program's runs never have a small level set or a large optimal face, and the search's may.
"""

from dataclasses import replace

from fwtheory.claims.judge import Outcome
from fwtheory.claims.symbols import t
from fwtheory.proving.checker.goals import Subject
from fwtheory.search.examiner import Examiner
from fwtheory.search.guided import Search
from fwtheory.search.space import Space

_TRIALS = 4000


class _Refuter(Examiner):
    found: Outcome | None = None

    def record(self, outcome: Outcome) -> None:
        if outcome.is_refuted:
            self.found = outcome

    improve = record


def searched(subject: Subject, last: int) -> Outcome | None:
    """A violation by step `last`, of the claim narrowed to those steps."""
    claim = subject.claim
    narrowed = replace(claim, methods={subject.method: (subject.rule,)}, when=(*claim.conditions, t <= last))
    refuter, space = _Refuter(narrowed), Space(narrowed)
    if space.searchable:
        Search(refuter, space, 0, patience=1).climb.run(_TRIALS)
    return refuter.found

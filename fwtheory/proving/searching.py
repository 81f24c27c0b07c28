"""A short guided search, for a statement that the program neither proves nor refutes.

The program's runs never have a small level set or a large optimal face, and the search's may.
"""

from dataclasses import replace

from fwtheory.claims.claim import Claim
from fwtheory.claims.judge import Outcome
from fwtheory.claims.symbols import t
from fwtheory.proving.checker.goals import Subject
from fwtheory.search.examiner import Examiner
from fwtheory.search.guided import Search
from fwtheory.search.sampling import Sampler
from fwtheory.search.space import Space
from fwtheory.search.steering import Quota

_TRIALS, _DRAWN_CASES = 4000, 100


class _Refuter(Examiner):
    found: Outcome | None = None

    def record(self, outcome: Outcome) -> None:
        if outcome.is_refuted:
            self.found = outcome

    improve = record


def sampled(claim: Claim) -> Outcome | None:
    """A violation among the cases of the claim's strategies."""
    refuter, space = _Refuter(claim), Space(claim)
    quotas = [Quota(sample.cases, _DRAWN_CASES, steered=2 * _DRAWN_CASES) for sample in space.samples()]
    Sampler(refuter, space, shrinks=True).draw(quotas, 0)
    return refuter.found


def searched(subject: Subject, last: int) -> Outcome | None:
    """A violation by step `last`, of the claim narrowed to those steps."""
    claim = subject.claim
    narrowed = replace(claim, methods={subject.method: (subject.rule,)}, when=(*claim.conditions, t <= last))
    refuter, space = _Refuter(narrowed), Space(narrowed)
    if space.searchable:
        Search(refuter, space, 0, patience=1).climb.run(_TRIALS)
    return refuter.found

"""What is hunted, and how one case of it is decided."""

import contextlib
import signal
import threading
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from fwtheory.claims.case import Case
from fwtheory.claims.claim import Claim, Sample
from fwtheory.claims.conjecture import Conjecture
from fwtheory.claims.frames import Run
from fwtheory.claims.judge import Outcome, judge
from fwtheory.claims.results import Result, Verdict
from fwtheory.claims.tally import Tally
from fwtheory.claims.typeset import presentation
from fwtheory.claims.validation import validated_constants
from fwtheory.conformance.witness import claim_witness
from fwtheory.exact.arrays import rational
from fwtheory.guard.process import Misbehaved
from fwtheory.hunt.implementation import EVIDENCE_NOTE, Implementation
from fwtheory.hunt.scoring import Scorer
from fwtheory.hunt.sketch import Reading, meant
from fwtheory.strategies import cases
from fwtheory.support.errors import InputError, NotApplicable, Undecided

# For one exact decision. A drawn case gets less where floats would use the time better.
DECISION_SECONDS, _DRAWN_SHARE = 8, 0.25
# Tightness is worth more work on the best cases than on thousands of drawn ones.
_TIGHTNESS_EFFORT = 2


class _TooSlow(BaseException):
    """Not an Undecided, which the judge would answer by trying harder."""


@dataclass(frozen=True)
class Quarry:
    """`conjecture` is what `claim` was made from, if anything. `implementation` replaces the reference."""

    claim: Claim
    conjecture: Conjecture | None = None
    implementation: Implementation | None = None

    @property
    def conditions(self) -> Sequence[Any]:
        """The relations that pick the steps at which the claim is asserted."""
        if self.conjecture:
            return self.conjecture.of_step
        return () if self.claim.when is None else (self.claim.when,)

    @property
    def suits_floats(self) -> bool:
        """Whether the claim is about a plain run on a polytope."""
        claim = self.claim
        is_special = claim.play or claim.observe or claim.float_constants or claim.evidence != "exact"
        return claim.needs_problem and not is_special

    @cached_property
    def samples(self) -> Sequence[Sample]:
        """The claim's own strategies. Its stored cases are never used."""
        general = [Sample(cases(self.claim.methods))] if self.suits_floats else []
        return self.claim.samples or general

    @property
    def reading(self) -> Reading:
        """Another implementation is given doubles, so to it a third is a long number."""
        return rational if self.implementation else meant

    def scorer(self, aim: int | None = None) -> Scorer:
        replacement = self.implementation.iterates if self.implementation else None
        return Scorer(self.claim, self.conditions, aim=aim, replacement=replacement)

    def without_cases(self, verdict: Verdict, reason: str = "") -> Result:
        """The result of one case that was not decided, or without a reason, of none."""
        skipped = {reason: 1} if reason else {}
        undecided = int(bool(reason) and verdict == "undecided")
        result = Result(**presentation(self.claim), verdict=verdict, skipped=skipped, undecided=undecided)
        return self.labelled(result)

    def decide(self, case: Case, *, thoroughly: bool = False) -> Result:
        """`thoroughly` verifies the problem's α and β first, and narrows the enclosures behind tightness."""
        seconds = DECISION_SECONDS * (_DRAWN_SHARE if self.suits_floats and not thoroughly else 1)
        try:
            with _time_limit(seconds):
                return self.result_of(self._judged(case, thoroughly))
        except _TooSlow:
            return self.without_cases("undecided", f"the exact decision took over {seconds:g} s")
        except NotApplicable as error:
            return self.without_cases("not-applicable", str(error))
        except Undecided as error:
            return self.without_cases("undecided", str(error))
        except Misbehaved as error:
            return self.failure(error)
        except InputError:
            raise
        except Exception as error:
            return self.without_cases("undecided", f"the check crashed: {error!r}")

    def failure(self, error: Misbehaved) -> Result:
        return self.without_cases("undecided", f"the implementation failed: {error}")

    def _judged(self, case: Case, thoroughly: bool) -> Outcome:
        constants = None
        if thoroughly and case.problem is not None:
            try:
                constants = validated_constants(case.problem, "rounding")
            except InputError:
                raise NotApplicable("rounding made α or β invalid") from None
        run = Run(self.claim, case, constants=constants, exact_steps=self.conjecture is not None)
        if self.implementation:
            run = self.implementation.replacing(run)
        return judge(run, tightness_effort=_TIGHTNESS_EFFORT if thoroughly else 0)

    def result_of(self, outcome: Outcome) -> Result:
        tally = Tally(self.claim)
        tally.add(outcome)
        return self.labelled(tally.result(witness=claim_witness) if self.implementation else tally.result())

    def labelled(self, result: Result) -> Result:
        if self.implementation:
            result = replace(result, evidence="numerical", evidence_note=EVIDENCE_NOTE)
        return self.conjecture.labelled(result) if self.conjecture else result


@contextlib.contextmanager
def _time_limit(seconds: float) -> Iterator[None]:
    """In CPU time, so that a busy machine changes no result. Only the main thread can have one."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return

    def give_up(*_: object) -> None:
        raise _TooSlow

    previous = signal.signal(signal.SIGVTALRM, give_up)
    signal.setitimer(signal.ITIMER_VIRTUAL, seconds)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, previous)

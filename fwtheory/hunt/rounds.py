"""One round of the hunt, which takes a worker a second or two."""

import contextlib
import signal
import threading
import time
from collections.abc import Callable, Iterator
from dataclasses import replace
from random import Random
from typing import Any, Literal, NamedTuple

import numpy as np

from fwtheory.claims.case import Case
from fwtheory.claims.claim import Claim
from fwtheory.claims.frames import Run
from fwtheory.claims.judge import Outcome, unjudged
from fwtheory.claims.results import Result
from fwtheory.claims.tally import Tally
from fwtheory.hunt.findings import Findings
from fwtheory.proving.refuting import candidates
from fwtheory.runtime.errors import Cause, InputError, NotApplicable, Undecided
from fwtheory.runtime.faults import crash_message
from fwtheory.search.examiner import Examiner
from fwtheory.search.guided import Search
from fwtheory.search.sampling import Sampler
from fwtheory.search.space import Space
from fwtheory.search.steering import Quota
from fwtheory.strategies.draft import Draft

DECISION_SECONDS = 8
_STEERED_CASES = 400
_SAMPLED_CASES, _PATIENCE, _CHAMPIONS = 60, 4, 6
# The rest of a round's time is for rounding and shrinking what it found.
_SEARCH_SHARE = 0.7
_PROPOSING_SHARE = 0.6


class Order(NamedTuple):
    """A round, as plain data. `floor` is the best exact tightness so far, and `reach` is as for `Space`.

    kind: "proposals" come from `proving`, "samples" from the claim's strategies, and "floats" from the
        guided search, which goes on from `starts` too.
    """

    kind: Literal["proposals", "samples", "floats"]
    seed: str
    seconds: float
    floor: float
    trials: int
    reach: int
    starts: list[dict[str, Any]]


class _TooSlow(BaseException):
    """Not an Undecided, which the judge would answer by trying harder."""


class Round(Examiner):
    """Passes each finding to `send` at once, so that none is lost if the round is cut short."""

    def __init__(self, claim: Claim, send: Callable[[Findings], None]) -> None:
        super().__init__(claim)
        self._send, self._has_refuted = send, False

    def play(self, order: Order) -> None:
        space, deadline = Space(self.claim, order.reach), time.monotonic() + order.seconds
        if order.kind == "samples":
            samples = space.samples()
            (sample,) = Random(order.seed).choices(samples, [each.share for each in samples])
            sampler = Sampler(self, space, shrinks=True, deadline=deadline)
            sampler.draw([Quota(sample.cases, _SAMPLED_CASES, _STEERED_CASES)], order.seed)
        elif order.kind == "proposals":
            self._propose(time.monotonic() + _PROPOSING_SHARE * order.seconds)
        else:
            self._search(order, Search(self, space, order.seed, patience=_PATIENCE, deadline=deadline))
        self._send(Findings(rounds=1, has_shrunk=self._has_refuted and order.kind != "proposals"))

    def _propose(self, deadline: float) -> None:
        """The worst runs over all smooth convex functions, where the claim fits the semidefinite program."""
        for case in candidates(self.claim, lambda: deadline - time.monotonic()):
            self.record(self.decide(case, 1))
            if self._has_refuted:
                return

    def _search(self, order: Order, search: Search) -> None:
        climb = search.climb
        climb.deadline -= (1 - _SEARCH_SHARE) * order.seconds
        starts = [_draft(champion["draft"]) for champion in order.starts]
        climb.run(order.trials, starts, evolve=bool(starts))
        champions = {
            str(niche): {"value": value, "draft": _plain(draft)}
            for niche in climb.field()[:_CHAMPIONS]
            for value, draft in [climb.elites[niche]]
        }
        self._send(Findings(trials=climb.trials, applied=climb.applied, champions=champions))
        search.decide_tightest(order.floor, thoroughly=True)

    def decide(self, case: Case, tightness_effort: int = 0) -> Outcome:
        """A case that starts at an optimum can refute a claim, but is no evidence for it."""
        try:
            with _time_limit(DECISION_SECONDS):
                outcome = self.judged(case, tightness_effort)
                if outcome.verdict == "holds" and self._starts_at_optimum(outcome.run):
                    raise NotApplicable("the start is optimal, which tests nothing")
                return outcome
        except _TooSlow:
            detail = f"the exact decision took over {DECISION_SECONDS:g} s"
            return unjudged(Run(self.claim, case), Undecided(Cause.OUT_OF_TIME, detail))
        except (NotApplicable, Undecided) as error:
            return unjudged(Run(self.claim, case), error)
        except InputError:
            raise
        except Exception as error:
            return unjudged(Run(self.claim, case), Undecided(Cause.INTERNAL, crash_message(error)))

    def judged(self, case: Case, tightness_effort: int) -> Outcome:
        return super().decide(case, tightness_effort)

    def _starts_at_optimum(self, run: Run) -> bool:
        return bool(self.claim.methods and self.claim.is_plain_run and run["h_1"] == 0)

    def record(self, outcome: Outcome) -> None:
        self._send(Findings.of_case(self._result(outcome), outcome.run.case))

    def improve(self, outcome: Outcome) -> None:
        uncounted: dict[str, Any] = {"ledgers": [], "tightness_spread": [], "coverage": {}}
        self._send(Findings(replace(self._result(outcome), **uncounted)))

    def _result(self, outcome: Outcome) -> Result:
        self._has_refuted |= outcome.verdict == "violated"
        tally = Tally(self.claim)
        tally.add(outcome)
        return tally.result()


def _plain(draft: Draft) -> list[Any]:
    return [field.tolist() if isinstance(field, np.ndarray) else field for field in draft]


def _draft(fields: list[Any]) -> Draft:
    draft = Draft(*map(np.array, fields[:3]), *fields[3:])  # type: ignore[arg-type]
    return draft._replace(ties=tuple(draft.ties))


@contextlib.contextmanager
def _time_limit(seconds: float) -> Iterator[None]:
    """In CPU time, so that a busy machine changes no result. Only the hunt's own processes come here."""
    if threading.current_thread() is not threading.main_thread():  # as on a cluster
        yield
        return

    def give_up(*_: object) -> None:
        raise _TooSlow

    signal.signal(signal.SIGVTALRM, give_up)
    signal.setitimer(signal.ITIMER_VIRTUAL, seconds)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)

"""Hands out rounds until the budget is spent or a small counterexample is in hand."""

import contextlib
import time
from typing import NamedTuple

from fwtheory.hunt.crew import Crew
from fwtheory.hunt.findings import Findings, is_small
from fwtheory.hunt.planning import Planner
from fwtheory.hunt.quarry import Quarry
from fwtheory.support.progress import progress_bar

_POLL_SECONDS = 0.2
# Rounds end this long before the hunt does, or this share of it, in order to hand in what they have.
_LAST_SECONDS, _LAST_SHARE = 1.5, 0.15
_SHORTEST_ROUND = 0.1
# After a counterexample that stays large, so many more rounds look for a small one.
_FURTHER_ROUNDS = 20


class Budget(NamedTuple):
    seconds: float
    trials: int | None = None


class Hunt:
    def __init__(self, quarry: Quarry, budget: Budget, seed: int) -> None:
        self._budget, self._planner = budget, Planner(quarry, seed)
        self.findings, self.was_interrupted = Findings(), False
        self._last_round = 0
        self._has_small_witness = False

    def run(self, crew: Crew) -> None:
        """Ctrl-C ends it early, with the findings kept."""
        try:
            with contextlib.closing(crew):
                self._direct(crew)
        except KeyboardInterrupt:
            self.was_interrupted = True

    def _direct(self, crew: Crew) -> None:
        seconds, started = self._budget.seconds, time.monotonic()
        for_rounds = seconds - min(_LAST_SECONDS, _LAST_SHARE * seconds)
        with progress_bar("hunting", round(seconds), "s") as bar:
            bar.bar_format = "{desc}: {bar} {n}/{total} s{postfix}"
            while (spent := time.monotonic() - started) < seconds and not self._has_small_witness:
                wants_more = for_rounds - spent > _SHORTEST_ROUND and self._wants_more()
                while wants_more and crew.has_room():
                    crew.submit(self._planner.next_order(self.findings, for_rounds - spent))
                if not (wants_more or crew.busy):
                    return
                for news in crew.receive(min(_POLL_SECONDS, seconds - spent)):
                    self._absorb(news)
                bar.set_postfix_str(self._status(), refresh=False)
                bar.update(int(spent) - bar.n)

    def _wants_more(self) -> bool:
        findings, trials = self.findings, self._budget.trials
        if findings.witness and (is_small(findings.witness) or findings.rounds >= self._last_round):
            return False
        return trials is None or max(findings.trials, findings.rounds) < trials

    def _absorb(self, news: Findings) -> None:
        self.findings.absorb(news)
        if self.findings.witness and not self._last_round:
            self._last_round = self.findings.rounds + _FURTHER_ROUNDS
        self._has_small_witness |= news.has_shrunk and is_small(self.findings.witness or {})

    def _status(self) -> str:
        found = (
            "shrinking a counterexample"
            if self.findings.witness
            else f"tightness {self.findings.tightness:.4g}"
        )
        return f"{self.findings.trials:,} trials, {found}"

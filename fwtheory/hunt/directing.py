"""Hands out rounds until the budget is spent or a small counterexample is in hand."""

import contextlib
import itertools
import time
from collections.abc import Iterator
from random import Random
from typing import Any

from fwtheory.formats.numbers import parse_integer
from fwtheory.hunt.cluster import ClusterWorkers
from fwtheory.hunt.conclusion import Conclusion, conclude
from fwtheory.hunt.findings import Findings, is_small
from fwtheory.hunt.request import Request
from fwtheory.hunt.rounds import Order
from fwtheory.hunt.workers import LocalWorkers
from fwtheory.runtime.budget import check_seconds
from fwtheory.runtime.errors import InputError
from fwtheory.runtime.progress import progress_bar
from fwtheory.runtime.workers import available_cores
from fwtheory.search.space import Space

# With start-up and a report, the command then ends within a minute.
DEFAULT_SECONDS = 50
MOST_WORKERS, MOST_TRIALS = 1024, 10**12
_POLL_SECONDS, _SHORTEST_ROUND = 0.2, 0.1
# Rounds end this long before the hunt does, or this share of it, in order to hand in what they have.
_LAST_SECONDS, _LAST_SHARE = 1.5, 0.15
_FEWEST_TRIALS, _TRIALS_A_ROUND = 500, 4000
# Limited to fewer, the hunt of a claim leaves out the semidefinite program. That of a conjecture never does.
_AMPLE_TRIALS = 10_000
# After a counterexample that stays large when shrunk, so many more rounds look for a small one.
_FURTHER_ROUNDS = 3
# For each round in turn: how far it reaches, or 0 for the claim's strategies, and how many champions it has.
_CYCLE = ((1, 0), (1, 0), (1, 2), (0, 0), (2, 0), (1, 1), (1, 0), (3, 3), (1, 1))


def run_hunt(
    request: Request,
    *,
    seconds: float,
    trials: int | None,
    seed: int,
    workers: int | None,
    scheduler: str | None,
) -> Conclusion:
    check_seconds(seconds)
    if workers is not None and scheduler is not None:
        raise InputError("give either a number of workers or a scheduler, which has its own")
    trials = MOST_TRIALS if trials is None else parse_integer(trials, "trials", 1, MOST_TRIALS)
    size = available_cores() if workers is None else parse_integer(workers, "workers", 1, MOST_WORKERS)
    director = _Director(request, seconds, trials, parse_integer(seed, "seed", 0, 2**64 - 1))
    if not director.space.samples():
        return conclude(request, director.findings, cause="there is no strategy to draw its cases from")
    try:
        hired = LocalWorkers(request, size) if scheduler is None else ClusterWorkers(request, scheduler)
        with contextlib.closing(hired):
            director.direct(hired)
    except KeyboardInterrupt:
        return conclude(request, director.findings, was_interrupted=True)
    return conclude(request, director.findings, ending="the scheduler was lost" if hired.is_lost else "")


class _Director:
    def __init__(self, request: Request, seconds: float, trials: int, seed: int) -> None:
        self.space, self.findings = Space(request.hunted), Findings()
        self._seconds, self._trials, self._random = seconds, trials, Random(seed)
        self._may_propose = request.subject is None and self.space.searchable
        self._may_propose &= request.hunted.typed is not None or trials >= _AMPLE_TRIALS
        self._cycle: Iterator[tuple[int, int]] = itertools.cycle(_CYCLE)
        self._searches, self._last_round, self._is_over = 0, MOST_TRIALS, False

    def direct(self, workers: LocalWorkers | ClusterWorkers) -> None:
        seconds, started = self._seconds, time.monotonic()
        for_rounds = seconds - min(_LAST_SECONDS, _LAST_SHARE * seconds)
        with progress_bar("hunting", round(seconds), "s") as bar:
            bar.bar_format = "{desc}: {bar} {n}/{total} s{postfix}"
            while (spent := time.monotonic() - started) < seconds and not (self._is_over or workers.is_lost):
                wants_more = for_rounds - spent > _SHORTEST_ROUND and self._wants_more()
                while wants_more and workers.has_room():
                    workers.submit(self._next_order(for_rounds - spent))
                if not (wants_more or workers.busy):
                    return
                for news in workers.receive(min(_POLL_SECONDS, seconds - spent)):
                    self._absorb(news)
                found = "shrinking" if self.findings.witness else f"tightness {self.findings.tightness:.4g}"
                bar.set_postfix_str(f"{self.findings.trials:,} trials, {found}", refresh=False)
                bar.update(int(spent) - bar.n)

    def _next_order(self, seconds: float) -> Order:
        if self._may_propose and self._searches:  # second, since most false statements fall sooner
            self._may_propose = False
            return Order("proposals", "", seconds, 0, 0, 1, [])
        self._searches += 1
        findings, (reach, count) = self.findings, next(self._cycle)
        # Where floats seem not to reach the claim, most rounds go to its strategies.
        is_futile = findings.trials > 1 and not findings.applied and self._random.random() < 0.7
        in_floats = self.space.searchable and (reach or findings.witness) and not is_futile
        if self.space.goes_beyond_search and self._searches % 3 != 1:
            in_floats = False
        champions: list[dict[str, Any]] = list(findings.champions.values())
        starts = champions and self._random.choices(
            champions, [c["value"] ** 2 + 1e-12 for c in champions], k=count
        )
        trials = min(max(self._trials - findings.trials, _FEWEST_TRIALS), _TRIALS_A_ROUND)
        seed = str(self._random.getrandbits(64))
        return Order(
            "floats" if in_floats else "samples",
            seed,
            seconds,
            findings.tightness,
            trials,
            reach or 1,
            starts,
        )

    def _wants_more(self) -> bool:
        findings = self.findings
        may_shrink = findings.has_shrunk and findings.rounds < self._last_round
        if findings.witness and (is_small(findings.witness) or not may_shrink):
            return False
        is_due = self._may_propose and not findings.witness
        return is_due or max(findings.trials, findings.rounds) < self._trials

    def _absorb(self, news: Findings) -> None:
        self.findings.absorb(news)
        if self.findings.witness:
            self._last_round = min(self._last_round, self.findings.rounds + _FURTHER_ROUNDS)
            self._is_over |= news.has_shrunk and is_small(self.findings.witness)

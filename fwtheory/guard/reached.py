"""Notes the errors that a code reached on each problem, and its oracle calls, for a baseline."""

import itertools
from collections.abc import Callable

import numpy as np

from fwtheory.claims.reached import checkpoints, digest_of, reached_on
from fwtheory.guard.attempts import Attempt
from fwtheory.guard.oracles import ORACLES
from fwtheory.guard.posing import problem_of
from fwtheory.guard.solvers import SOLVER
from fwtheory.guard.task import Task
from fwtheory.report.baseline import OBSERVER, Baseline
from fwtheory.report.slowdown import differ
from fwtheory.runtime.exhibits import Reached

_MOST_REPEATS = 24


class Recorder:
    def __init__(self, baseline: Baseline | None) -> None:
        self.runs: list[Reached] = []
        if baseline is None and (observer := OBSERVER.get()):
            baseline = observer.baseline
        results = baseline.results if baseline else ()
        self._before = {run["problem"]: run for result in results for run in result.reached}
        self._changed: list[tuple[Task, Reached]] = []

    def add(self, task: Task, tried: Attempt) -> None:
        for run in _reached(task, tried):
            self.runs.append(run)
            if run["problem"] in self._before and differ(self._before[run["problem"]], run):
                self._changed.append((task, run))

    def repeat(self, attempt: Callable[[Task], Attempt]) -> None:
        """Asks again where a run is not the baseline's, to tell a random code from a changed one."""
        for task, run in itertools.islice(itertools.cycle(self._changed), _MOST_REPEATS):
            again = _reached(task, attempt(task))
            if not again:  # it crashed or hung, which is not worth waiting for again
                return
            if differ(run, again[0]):
                run["varies"] = True
                return


def _reached(task: Task, tried: Attempt) -> list[Reached]:
    trace, last = tried.trace, task.steps + 1
    if task.method in ORACLES or not len(trace.points):
        return []
    times = [last] if task.method == SOLVER else checkpoints(range(1, last + 1))
    rho = None if task.rho is None else task.rho.astype(np.float32).tolist()
    return reached_on(
        trace, trace.constants, digest_of(problem_of(task), task.steps, rho), times, tried.calls
    )

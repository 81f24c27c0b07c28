"""Every constant of a problem or a polytope that the time allows, as `constants --json` prints it."""

import os
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import nullcontext
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from flint import fmpq

from fwtheory.constants.agenda import Task, all_keys, for_problem, for_set
from fwtheory.constants.core import Constants
from fwtheory.constants.entries import Entry
from fwtheory.constants.interface import declared_by
from fwtheory.exact.arrays import exact
from fwtheory.exact.real import between, enclosure_json
from fwtheory.formats.problem.reading import ProblemLike, load_problem, read_problem_or_polytope, runs_code
from fwtheory.formats.text import located
from fwtheory.problem import FORMAT, Problem
from fwtheory.runtime import extensions
from fwtheory.runtime.budget import LATE, Budget, OutOfTime, Stage, check_seconds, read_within, within
from fwtheory.runtime.errors import Cause, NotApplicable, Undecided
from fwtheory.sets.polytope import Polytope

DEFAULT_SECONDS = 45
# The share of the time left that one task may take, so that those after it get their turn.
_SHARE = 1 / 3
# An enclosure this narrow, relatively, decides its constant.
_NARROW = fmpq(1, 10**6)


class _Outcome(NamedTuple):
    """Without a value, `fault` is "undefined" or "undecided". `notes` are what a task mended."""

    value: Any = None
    fault: str = ""
    reason: str = ""
    notes: tuple[str, ...] = ()


def summarise(source: ProblemLike | Polytope, seconds: float = DEFAULT_SECONDS) -> Entry:
    """A constant that was not found has its reason under "undefined" or "undecided".

    It is then None, or the best enclosure so far. Reading a file or a dict counts toward the time.
    """
    check_seconds(seconds)
    extensions.modules()  # an installed package may add a constant
    budget = Budget(seconds)
    if isinstance(source, Problem | Polytope):
        return _summary(source, [], budget)
    try:
        if runs_code(source):  # a user's objects may not pickle, so they are made in this process
            subject, notes = _read(source)
        else:
            subject, notes = read_within(budget, partial(_read, source))
    except Undecided as error:
        reasons = {"undefined": {}, "undecided": dict.fromkeys(all_keys(), str(error))}
        return {"format": FORMAT, **dict.fromkeys(all_keys()), **reasons, "notes": []}
    with located(str(source)) if isinstance(source, str | os.PathLike) else nullcontext():
        return _summary(subject, notes, budget)


def _read(source: ProblemLike) -> tuple[Problem | Polytope, list[str]]:
    notes: list[str] = []
    if isinstance(source, str | os.PathLike):
        return read_problem_or_polytope(Path(source), notes), notes
    return load_problem(source), notes


def _summary(subject: Problem | Polytope, notes: Sequence[str], budget: Budget) -> Entry:
    if isinstance(subject, Problem):
        constants = Constants(subject)
        tasks = for_problem(constants)
    else:
        tasks, constants = for_set(subject), None
    findings = _Findings(tasks, constants, notes)
    unfinished = _work_off(tasks, findings, budget, _SHARE)
    # What was cut short gets the rest of the time, where that is more than it had.
    if unfinished and budget.left > budget.seconds * _SHARE:
        findings.late.clear()
        _work_off(unfinished, findings, budget, 1)
    return findings.summary()


def _work_off(tasks: list[Task], findings: "_Findings", budget: Budget, share: float) -> list[Task]:
    """Each task that overruns costs a new process. Returns those that time stopped or held up."""

    def work(pending: list[Task]) -> Iterator[_Outcome | Stage | None]:
        for task in pending:
            # Nearly all else rests on x*.
            yield Stage(f"finding {task.key}", budget.left * share * (2 if task.key == "x_star" else 1))
            yield findings.record(task, findings.attempt(task))

    pending, unfinished = list(tasks), []
    while pending:
        try:
            if not budget.left:
                raise OutOfTime(Cause.OUT_OF_TIME, LATE)
            for outcome in within(budget.left, partial(work, list(pending))):
                task = pending.pop(0)
                findings.record(task, outcome)
                if task.key in findings.late:
                    unfinished.append(task)
        except Undecided as error:
            if pending:
                task = pending.pop(0)
                unfinished.append(task)
                findings.give_up(task, LATE if isinstance(error, OutOfTime) else str(error))
    return unfinished


class _Findings:
    """The best outcome for each key. The working process keeps a copy of its own up to date."""

    def __init__(self, tasks: list[Task], constants: Constants | None, notes: Sequence[str]) -> None:
        self._constants = constants
        self._exact: dict[str, _Outcome] = {task.key: _Outcome() for task in tasks}
        self._rough: dict[str, _Outcome] = defaultdict(_Outcome)
        self._notes = dict.fromkeys(constants.problem.notes if constants else notes)
        # The keys whose exact value ran out of time.
        self.late: set[str] = set()

    def attempt(self, task: Task) -> _Outcome | None:
        """None where it would add nothing."""
        if not self._would_add(task):
            return None
        if task.needs:
            needed = self._exact[task.needs]
            if needed.value is None and needed.fault != "undefined":
                return _Outcome(None, "undecided", needed.reason)
        try:
            value = task.compute()
        except NotApplicable as error:
            return _Outcome(None, "undefined", str(error))
        except Undecided as error:
            return _Outcome(None, "undecided", str(error))
        if self._constants is None or task.rough:
            return _Outcome(value)
        return _Outcome(value, notes=self._constants.mends(task.key))

    def _would_add(self, task: Task) -> bool:
        known = self._exact[task.key]
        if task.rough:
            if self._exact["x_star"].value is None:
                return task.extra or known.value is None
            # Once the problem is solved exactly, what is undefined there stays so.
            return not task.extra and known.value is None and known.fault != "undefined"
        if task.key in self.late or _is_rational(known.value):
            return False
        return not (_is_narrow(self._rough[task.key].value) and task.is_slow())

    def record(self, task: Task, outcome: _Outcome | None) -> _Outcome | None:
        if outcome is None:
            return None
        if outcome.reason == LATE and not task.rough:
            self.late.add(task.key)
        self._notes |= dict.fromkeys(outcome.notes)
        book = self._rough if task.rough else self._exact
        if not outcome.fault:
            book[task.key] = outcome
        elif not task.extra:
            book[task.key] = outcome._replace(value=book[task.key].value)  # a wider enclosure still stands
        if task.key == "x_star" and self._constants and outcome.value:
            self._constants.x_star = exact(list(map(fmpq, outcome.value)))  # for the processes to come
        return outcome

    def give_up(self, task: Task, reason: str) -> None:
        if task.rough or not _is_rational(self._exact[task.key].value):
            self.record(task, _Outcome(None, "undecided", reason))

    def summary(self) -> Entry:
        reasons: dict[str, dict[str, str]] = {"undefined": {}, "undecided": {}}
        values: Entry = {}
        for key, outcome in self._exact.items():
            best = _best(outcome, self._rough[key])
            values[key] = best.value
            if best.fault and not _is_narrow(best.value):
                reasons[best.fault][key] = best.reason
        if self._constants:
            for key, value in declared_by(self._constants.problem).items():
                values[key] = enclosure_json(value) | {"evidence": "declared"}
                reasons["undefined"].pop(key, None)
        return {"format": FORMAT, **values, **reasons, "notes": list(self._notes)}


def _best(found: _Outcome, rough: _Outcome) -> _Outcome:
    """Joins what rationals found with what floats did."""
    if rough.value is None:
        # An exact constant is undefined for a curved set, but one that floats did not find is just missing.
        if rough.fault and found.value is None and found.fault == "undefined":
            return rough
        return found
    if "lo" not in rough.value:  # it is no enclosure
        return rough if found.value is None else found
    if found.value is None:
        value = rough.value | {"evidence": "numerical"}
        if found.fault == "undecided":
            return found._replace(value=value)
        return _Outcome(value)
    (lo, hi), (rough_lo, rough_hi) = _ends(found.value), _ends(rough.value)
    if _is_narrow(found.value) or rough_lo <= lo <= hi <= rough_hi:
        return found
    common = enclosure_json(between(max(lo, rough_lo), min(hi, rough_hi)))
    return found._replace(value=common | {"evidence": "numerical"})


def _ends(entry: Entry) -> tuple[fmpq, fmpq]:
    return fmpq(entry["lo"]), fmpq(entry["hi"])


def _is_rational(value: Any) -> bool:
    return isinstance(value, dict) and "lo" in value and value["lo"] == value["hi"]


def _is_narrow(value: Any) -> bool:
    if not isinstance(value, dict) or "lo" not in value:
        return False
    lo, hi = _ends(value)
    return hi - lo <= _NARROW * abs(hi)

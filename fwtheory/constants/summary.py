"""Every constant of a problem or a polytope that the time allows, as `constants --json` prints it."""

import os
from collections.abc import Iterator, Sequence
from contextlib import nullcontext
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from flint import fmpq

from fwtheory.constants.agenda import Task, all_keys, for_problem, for_set
from fwtheory.constants.core import Constants
from fwtheory.constants.entries import Entry
from fwtheory.exact.arrays import exact
from fwtheory.exact.real import between, enclosure_json
from fwtheory.formats.problem.reading import ProblemLike, load_problem, read_problem_or_polytope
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
        tasks = for_problem(constants := Constants(subject))
    else:
        tasks, constants = for_set(subject), None
    ledger = _Ledger(tasks, constants, notes)
    unfinished = _work_off(tasks, ledger, budget, _SHARE)
    # What was cut short gets the rest of the time, where that is more than it had.
    if unfinished and budget.left > budget.seconds * _SHARE:
        ledger.late.clear()
        _work_off(unfinished, ledger, budget, 1)
    return ledger.summary()


def _work_off(tasks: list[Task], ledger: "_Ledger", budget: Budget, share: float) -> list[Task]:
    """Each task that overruns costs a new process. Returns those that time stopped or held up."""

    def work(pending: list[Task]) -> Iterator[_Outcome | Stage | None]:
        for task in pending:
            # Nearly all else rests on x*.
            yield Stage(f"finding {task.key}", budget.left * share * (2 if task.key == "x_star" else 1))
            yield ledger.record(task, ledger.attempt(task))

    pending, unfinished = list(tasks), []
    while pending:
        try:
            if not budget.left:
                raise OutOfTime(Cause.OUT_OF_TIME, LATE)
            for outcome in within(budget.left, partial(work, list(pending))):
                ledger.record(task := pending.pop(0), outcome)
                unfinished += [task] if task.key in ledger.late else []
        except Undecided as error:
            if pending:
                unfinished.append(task := pending.pop(0))
                ledger.give_up(task, LATE if isinstance(error, OutOfTime) else str(error))
    return unfinished


class _Ledger:
    """The best outcome for each key. The working process keeps a copy of its own up to date."""

    def __init__(self, tasks: list[Task], constants: Constants | None, notes: Sequence[str]) -> None:
        self._constants = constants
        self._exact: dict[str, _Outcome] = {task.key: _Outcome() for task in tasks}
        self._rough: dict[str, _Outcome] = {}
        self._notes = dict.fromkeys(constants.problem.notes if constants else notes)
        self.late: set[str] = set()

    def attempt(self, task: Task) -> _Outcome | None:
        """None where it would add nothing."""
        known = self._exact[task.key]
        if task.rough:
            is_needed = (self._exact["x_star"] if task.extra else known).value is None
            is_needed &= known.fault != "undefined" or self._exact["x_star"].value is None
        else:
            is_needed = task.key not in self.late and not _is_rational(known.value)
            is_needed &= not (_is_narrow(self._rough.get(task.key, _Outcome()).value) and task.is_slow())
        if not is_needed:
            return None
        if task.needs and (needed := self._exact[task.needs]).value is None and needed.fault != "undefined":
            return _Outcome(None, "undecided", needed.reason)
        try:
            value = task.compute()
        except (NotApplicable, Undecided) as error:
            return _Outcome(None, "undecided" if isinstance(error, Undecided) else "undefined", str(error))
        mends = self._constants.mends(task.key) if self._constants and not task.rough else ()
        return _Outcome(value, notes=mends)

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
            book[task.key] = outcome._replace(value=book.get(task.key, outcome).value)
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
            values[key], fault, reason, _ = _best(outcome, self._rough.get(key, _Outcome()))
            if fault and not _is_narrow(values[key]):
                reasons[fault][key] = reason
        return {"format": FORMAT, **values, **reasons, "notes": list(self._notes)}


def _best(found: _Outcome, rough: _Outcome) -> _Outcome:
    if rough.value is None:
        # An exact constant is undefined for a curved set, but one that floats did not find is just missing.
        return rough if rough.fault and found.value is None and found.fault == "undefined" else found
    if "lo" not in rough.value:
        return rough if found.value is None else found
    if found.value is None:
        value = rough.value | {"evidence": "numerical"}
        return found._replace(value=value) if found.fault == "undecided" else _Outcome(value)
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

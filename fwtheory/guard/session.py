"""Puts one implementation through many problems, and shrinks those on which it fails."""

from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from fwtheory.claims.case import Case
from fwtheory.claims.claim import Claim
from fwtheory.claims.frames import EndOfRun, Run
from fwtheory.claims.judge import judge, require_hypotheses
from fwtheory.claims.results import Result
from fwtheory.claims.witness import witness_of
from fwtheory.conformance.guarantees import TraceRun, claims_about, habits_allow, prescribes_rho, schedule_of
from fwtheory.conformance.scoreboard import Scoreboard, begins_well
from fwtheory.constants.enclosed import suits_rationals
from fwtheory.guard.attempts import Attempt, attempt, checks_for
from fwtheory.guard.hints import Evidence, Hint
from fwtheory.guard.plan import Plan
from fwtheory.guard.posing import case_of, cut, problem_of, task_like
from fwtheory.guard.reached import Recorder
from fwtheory.guard.reproducer import reproducer
from fwtheory.guard.subjects import Subject
from fwtheory.guard.task import Task
from fwtheory.guard.untested import untested
from fwtheory.runtime.errors import Cause, InputError, NotApplicable, Undecided
from fwtheory.runtime.progress import progress_bar
from fwtheory.search.shrinking import shrink
from fwtheory.strategies.dyadic import Recipe
from fwtheory.traces.checks import AFTER_A_FAULT, REPLY, START
from fwtheory.traces.trace import quick_constants

# The bounds need exact constants and are tightest early, so they get a share of the problems and steps.
_CLAIMS_EVERY, _CLAIM_STEPS = 4, 20
_SCHEDULED_STEPS = _EARLY_STEPS = 8
_LEAST_RHO = {"float64": 2.0**-24, "float32": 2.0**-10}
# Shrinking a fault that takes long to show is given about as many steps in all as this.
_SHRINKING_STEPS, _MOST_TRIES = 12_000, 200
_GIVEN_UP = Undecided(Cause.CODE_FAILED, "it was not tried, since too many problems got no reply")

_Witness = dict[str, Any]


class Session:
    def __init__(self, subject: Subject, plan: Plan, catalogue: Iterable[Claim]) -> None:
        self._subject, self._plan = subject, plan
        self._catalogue = list(catalogue)
        usual = [claim for claim in self._catalogue if not claim.on_request]
        about = claims_about(plan.method, plan.rule, usual)
        self._claims = {claim.id: claim for claim in about if habits_allow(claim, plan.menu.habits)}
        self._is_listed = plan.tasks is not None and plan.drawn is None
        checks = checks_for(plan.method, plan.rule)
        self._board = Scoreboard(checks, list(self._claims.values()), must_test=not self._is_listed)
        if plan.drawn:
            self._board.note(NotApplicable(plan.drawn.unsuited), plan.drawn.left_out)
        # The claims that prescribe Algorithm 2's ρ.
        self._scheduling = [
            claim for claim in self._claims.values() if plan.tasks is None and prescribes_rho(claim)
        ]
        # For each check that failed: the best task to shrink, and its rank.
        self._smallest: dict[str, tuple[tuple[float, ...], Task]] = {}
        self._evidence = Evidence(plan, self._attempt)
        self._recorder = Recorder(plan.baseline)
        self._planned, self._tried = len(plan.tasks or ()) or plan.examples, 0

    def run(self) -> list[Result]:
        with progress_bar("problems", self._planned, "problem") as bar:
            for _ in self.attempts():
                bar.update()
        self._recorder.repeat(self._attempt)
        hints = self.hints()
        for name, (_, task) in self._smallest.items():
            self._shrink(name, task)
        results = self.results()
        for result in results:
            if result.witness and (hint := hints.get(result.claim)):
                result.witness["violation"]["hint"] = hint.text
                result.message = "; ".join(filter(None, (result.message, hint.brief)))
        return results

    def attempts(self) -> Iterator[Attempt]:
        for task, recipe, claims in self._problems():
            tried = self._attempt(task)
            if tried.unsuited and self._is_listed:
                raise InputError(f"problems[{self._tried}]: {tried.unsuited}")
            self._record(tried, task, recipe, claims)
            yield tried
            if self._subject.is_hopeless:
                self._give_up(_GIVEN_UP if tried.failure else _why_no_run(tried))
                return

    def hints(self) -> dict[str, Hint]:
        return {name: hint for name in self._board.witnesses if (hint := self._evidence.hint(name))}

    def results(self) -> list[Result]:
        """Without the claims that applied to no problem."""
        claims = [result for result in self._board.claim_results() if result.verdict != "not-applicable"]
        checks = self._board.check_results()
        reply = next(result for result in checks if result.claim == REPLY)
        reply.reached = self._recorder.runs
        remarks = [reply.message]
        if self._tried < self._planned:
            remarks.append(f"the run ended after {self._tried} of {self._planned} problems")
        if self._plan.drawn:
            remarks.append(self._plan.drawn.note)
        if not any(result.verdict == "violated" for result in checks):
            remarks.append(untested(self._plan, self._catalogue, [result.claim for result in claims]))
        reply.message = "; ".join(filter(None, remarks))
        return checks + claims

    def _attempt(self, task: Task) -> Attempt:
        return attempt(self._subject, task, self._plan.menu.habits, self._plan.known_failures)

    def _problems(self) -> Iterator[tuple[Task, Recipe | None, list[Claim]]]:
        if self._plan.tasks is not None:
            for index, task in enumerate(self._plan.tasks):
                yield task, None, self._claims_at(index)
            return
        for index, recipe in enumerate(self._plan.recipes()):
            claims = self._claims_at(index)
            if claims and claims[0] in self._scheduling:
                recipe = self._with_schedule(recipe, claims[0])
            yield self._plan.task(recipe), recipe, claims

    def _claims_at(self, index: int) -> list[Claim]:
        """Those that are judged on this problem. Claims with a ρ of their own take turns."""
        turn, place = divmod(index, _CLAIMS_EVERY)
        if self._is_listed or place == 0:
            return [claim for claim in self._claims.values() if claim not in self._scheduling]
        if self._scheduling and place == 1:
            return [self._scheduling[turn % len(self._scheduling)]]
        return []

    def _give_up(self, why: NotApplicable | Undecided) -> None:
        """Enters the problems that were planned and will not be tried."""
        untried = range(self._tried, self._planned)
        self._board.note(why, len(untried))
        for name, count in Counter(claim.id for index in untried for claim in self._claims_at(index)).items():
            self._board.note(why, count, claim=self._claims[name])

    def _with_schedule(self, recipe: Recipe, claim: Claim) -> Recipe:
        """A linear rate holds only for the theorem's own ρ, so the implementation is asked to use that."""
        problem, dtype = problem_of(self._plan.task(recipe)), self._plan.menu.dtype
        with suppress(NotApplicable, Undecided, EndOfRun):
            if suits_rationals(problem):
                case = Case(problem, self._plan.method, steps=_SCHEDULED_STEPS)
                run = Run(claim, case, constants=quick_constants(problem))
                require_hypotheses(run)
                rho = np.maximum(schedule_of(run), _LEAST_RHO[dtype]).astype(dtype)
                return replace(recipe, rho=rho.astype(float), steps=_SCHEDULED_STEPS)
        return recipe

    def _record(self, tried: Attempt, task: Task, recipe: Recipe | None, claims: list[Claim]) -> None:
        self._tried += 1
        self._board.add(tried.trace, tried.findings)
        self._recorder.add(task, tried)
        self._evidence.add(tried, task, recipe)
        hung = tried.failure is not None and tried.failure.timed_out
        for fault in tried.findings.faults:
            if not hung:
                self._keep(fault.check, task, tried.witness(fault))
            elif fault.check not in self._board.witnesses:  # only the first hang had the whole time limit
                self._show(fault.check, task, tried.witness(fault))
        for claim in claims:
            if tried.ignored_rho and prescribes_rho(claim):
                self._board.note(NotApplicable("it prescribes ρ, which the code never took"), claim=claim)
                continue
            if not begins_well(tried.trace, tried.findings):
                self._board.note(_unmet_hypothesis(claim, tried) or _why_no_run(tried), claim=claim)
                continue
            outcome = self._board.judge(claim, tried.trace, most_steps=_CLAIM_STEPS)
            if outcome.violation and self._keep(claim.id, task, witness_of(outcome)):
                self._board.show(outcome)

    def _keep(self, name: str, task: Task, witness: _Witness) -> bool:
        """Of a check's failures, keeps an early one on a small problem. Says whether this is it."""
        if not self._is_listed:
            size = 0 if task.vertices is None else len(task.vertices)
            step = _step_of(witness) or 0
            rank = (step // _EARLY_STEPS, task.dim, size, step)
            if name in self._smallest and rank >= self._smallest[name][0]:
                return False
            self._smallest[name] = rank, task
        self._show(name, task, witness)
        return True

    def _show(self, name: str, task: Task, witness: _Witness) -> None:
        known = {check: self._plan.known_failures[check] for check in witness.get("known_failures", ())}
        sets = self._plan.menu.sets if self._subject.is_told_families else ()
        code = reproducer(
            self._subject.target, task, self._plan.menu.habits, known, self._plan.method_as_given, sets
        )
        self._board.witnesses[name] = witness | {"reproducer": code}

    def _shrink(self, name: str, task: Task) -> None:
        def fails(candidate: Task) -> bool:
            nonlocal task
            witness = self._witness_if_failing(name, candidate)
            if witness is None:
                return False
            task = candidate
            self._show(name, task, witness)
            return True

        def case_fails(case: Case) -> bool:
            with suppress(NotApplicable):
                return fails(task_like(task, case))
            return False

        def shorten(spare: int) -> None:
            fails(cut(task, (_step_of(self._board.witnesses[name]) or 1) + spare))

        fails(replace(task, integers=False))
        shorten(_EARLY_STEPS)  # or a smaller problem might fail much later, and for another reason
        if self._plan.drawn:
            steps = task.steps
            self._plan.drawn.shrink(lambda candidate: fails(cut(candidate, steps)))
        else:
            tries = min(_SHRINKING_STEPS // task.steps, _MOST_TRIES)
            shrink(case_of(task), case_fails, dyadic=True, keep_family=True, tries=tries)
        shorten(0)

    def _witness_if_failing(self, name: str, task: Task) -> _Witness | None:
        if self._subject.is_hopeless and self._subject.has_hung:
            return None
        tried = self._attempt(task)
        if tried.failure and tried.failure.timed_out:
            return None
        if name not in self._claims:
            for fault in tried.findings.faults:
                if fault.check == name:
                    return tried.witness(fault)
            return None
        if not begins_well(tried.trace, tried.findings):
            return None
        outcome = judge(TraceRun(self._claims[name], tried.trace, most_steps=_CLAIM_STEPS))
        if outcome.violation is None:
            return None
        self._board.show(outcome)
        return witness_of(outcome)


def _unmet_hypothesis(claim: Claim, tried: Attempt) -> NotApplicable | None:
    """A bound that is not about this problem is excused, whatever became of the run."""
    trace = tried.trace
    case = Case(trace.problem, trace.method, trace.rule)
    try:
        with suppress(Undecided, EndOfRun):
            require_hypotheses(Run(claim, case, constants=trace.constants, iterates=iter(())))
    except NotApplicable as error:
        return error
    return None


def _why_no_run(tried: Attempt) -> NotApplicable | Undecided:
    if tried.unsuited:
        return tried.unsuited
    start = tried.findings.ledgers[START]
    if start.violated:
        return NotApplicable("the run does not begin at the start")
    return Undecided(*start.main_reason or AFTER_A_FAULT)


def _step_of(witness: _Witness) -> int | None:
    return witness["violation"].get("step")  # type: ignore[no-any-return]

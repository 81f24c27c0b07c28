"""Puts one implementation through many problems, and shrinks those on which it fails."""

import itertools
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import sympy

from fwtheory.claims.case import Case
from fwtheory.claims.claim import Claim
from fwtheory.claims.frames import EndOfRun, Run
from fwtheory.claims.judge import judge, require_hypotheses
from fwtheory.claims.results import Result
from fwtheory.conformance.guarantees import TraceRun, claims_about, schedule_of
from fwtheory.conformance.scoreboard import Scoreboard, begins_well
from fwtheory.conformance.witness import claim_witness, fault_witness
from fwtheory.guard.attempts import Attempt, attempt, checks_for
from fwtheory.guard.reproducer import reproducer
from fwtheory.guard.subjects import Subject
from fwtheory.guard.task import Task, case_of, problem_of, task_for
from fwtheory.search.shrinking import shrink
from fwtheory.strategies.dyadic import Recipe, recipes
from fwtheory.support.errors import NotApplicable, Undecided
from fwtheory.support.progress import progress_bar
from fwtheory.traces.trace import quick_constants

DEFAULT_EXAMPLES = 160
# The bounds need exact constants and are tightest early, so they get a share of the problems and steps.
_CLAIMS_EVERY, _CLAIM_STEPS = 4, 20
_SCHEDULED_STEPS = _EARLY_STEPS = 8
_LEAST_RHO = {"float64": 2.0**-24, "float32": 2.0**-10}

_Witness = dict[str, Any]


@dataclass(frozen=True, kw_only=True)
class Plan:
    """`method` may also be a kind of oracle, or the final-point solver. `tasks` replace generated ones."""

    method: str
    rule: str | None
    sets: Sequence[str]
    examples: int = DEFAULT_EXAMPLES
    seed: int = 0
    dtype: str = "float64"
    tasks: Sequence[Task] | None = None

    def task(self, recipe: Recipe) -> Task:
        task = task_for(recipe.case(self.method, self.rule), self.dtype)
        return replace(task, integers=recipe.integers and recipe.zoom >= 0)

    def recipes(self) -> Iterator[Recipe]:
        return itertools.islice(recipes(self.method, self.sets, self.dtype, self.seed), self.examples)


class Session:
    def __init__(self, subject: Subject, plan: Plan, catalogue: Iterable[Claim]) -> None:
        self._subject, self._plan = subject, plan
        self._claims = {claim.id: claim for claim in claims_about(plan.method, plan.rule, catalogue)}
        self._board = Scoreboard(
            checks_for(plan.method, plan.rule), list(self._claims.values()), must_test=plan.tasks is None
        )
        self._smallest: dict[str, tuple[tuple[float, ...], Task]] = {}

    def run(self) -> list[Result]:
        with progress_bar("problems", len(self._plan.tasks or ()) or self._plan.examples, "problem") as bar:
            for tried in self.attempts():
                hangs = tried.failure is not None and tried.failure.timed_out
                bar.update()
        for name, (_, task) in () if hangs else self._smallest.items():
            self._shrink(name, task)
        return self.results()

    def attempts(self) -> Iterator[Attempt]:
        """A crash or a hang ends the run, since it would cost its time again on every problem."""
        for task, recipe, claims in self._problems():
            tried = attempt(self._subject, task)
            self._record(tried, task, recipe, claims)
            yield tried
            if tried.failure and tried.failure.fatal:
                return

    def results(self) -> list[Result]:
        """Without the claims that applied to no problem."""
        claims = [result for result in self._board.claim_results() if result.verdict != "not-applicable"]
        return self._board.check_results() + claims

    def _problems(self) -> Iterator[tuple[Task, Recipe | None, list[Claim]]]:
        claims = list(self._claims.values())
        if self._plan.tasks is not None:
            yield from ((task, None, claims) for task in self._plan.tasks)
            return
        scheduling = [claim for claim in claims if isinstance(claim.definitions.get("rho"), sympy.Basic)]
        general = [claim for claim in claims if claim not in scheduling]
        turns = itertools.cycle(scheduling)
        for index, recipe in enumerate(self._plan.recipes()):
            judged = general if index % _CLAIMS_EVERY == 0 else []
            if scheduling and index % _CLAIMS_EVERY == 1:
                judged = [next(turns)]
                recipe = self._with_schedule(recipe, judged[0])
            yield self._plan.task(recipe), recipe, judged

    def _with_schedule(self, recipe: Recipe, claim: Claim) -> Recipe:
        """A linear rate holds only for the theorem's own ρ, so the implementation is asked to use that."""
        with suppress(NotApplicable, Undecided, EndOfRun):
            problem = problem_of(self._plan.task(recipe))
            case = Case(problem, self._plan.method, steps=_SCHEDULED_STEPS)
            run = Run(claim, case, constants=quick_constants(problem))
            require_hypotheses(run)
            rho = np.maximum(schedule_of(run), _LEAST_RHO[self._plan.dtype]).astype(self._plan.dtype)
            return replace(recipe, rho=rho.astype(float), steps=_SCHEDULED_STEPS)
        return recipe

    def _record(self, tried: Attempt, task: Task, recipe: Recipe | None, claims: list[Claim]) -> None:
        self._board.add(tried.trace, tried.findings)
        for fault in tried.findings.faults:
            self._keep(fault.check, task, recipe, fault_witness(tried.trace, fault) | tried.details)
        for claim in claims if begins_well(tried.trace, tried.findings) else ():
            outcome = self._board.judge(claim, tried.trace, most_steps=_CLAIM_STEPS)
            if outcome.violation:
                self._keep(claim.id, task, recipe, claim_witness(outcome))

    def _keep(self, name: str, task: Task, recipe: Recipe | None, witness: _Witness) -> None:
        """Of a check's failures, keeps an early one on a small problem."""
        if recipe is not None:
            rank = (_step_of(witness) // _EARLY_STEPS, task.dim, len(task.vertices))
            if name in self._smallest and rank >= self._smallest[name][0]:
                return
            self._smallest[name] = rank, task
        self._board.witnesses[name] = witness | {"reproducer": reproducer(self._subject.target, task)}

    def _shrink(self, name: str, task: Task) -> None:
        def fails(candidate: Task) -> bool:
            nonlocal task
            if witness := self._witness_if_failing(name, candidate):
                task, code = candidate, reproducer(self._subject.target, candidate)
                self._board.witnesses[name] = witness | {"reproducer": code}
            return bool(witness)

        def cut(spare: int) -> None:
            steps = min(_step_of(self._board.witnesses[name]) + spare, task.steps)
            fails(replace(task, steps=steps, rho=None if task.rho is None else task.rho[:steps]))

        fails(replace(task, integers=False))
        cut(_EARLY_STEPS)  # or a smaller problem might fail much later, and for another reason
        shrink(
            case_of(task),
            lambda case: fails(replace(task_for(case, task.dtype), integers=task.integers)),
            dyadic=True,
            keep_family=True,
        )
        cut(0)

    def _witness_if_failing(self, name: str, task: Task) -> _Witness | None:
        tried = attempt(self._subject, task)
        if name not in self._claims:
            fault = next((fault for fault in tried.findings.faults if fault.check == name), None)
            return fault and fault_witness(tried.trace, fault) | tried.details
        if not begins_well(tried.trace, tried.findings):
            return None
        outcome = judge(TraceRun(self._claims[name], tried.trace, most_steps=_CLAIM_STEPS))
        return claim_witness(outcome) if outcome.violation else None


def _step_of(witness: _Witness) -> int:
    return max(int(witness["violation"].get("step", 1)), 1)

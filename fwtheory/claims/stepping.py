"""Runs the method for a claim: with the claim's step sizes and ρ, the case's ties, and short rationals."""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any

from fwtheory.claims.inexact import InexactOracle
from fwtheory.exact.arrays import Vector, rational
from fwtheory.exact.real import Interval, Real
from fwtheory.exact.short import brief
from fwtheory.formulas.compiling import EXACT
from fwtheory.methods.ball_runs import followed
from fwtheory.methods.base import Iterate, Tuning
from fwtheory.methods.penalties import scheduled
from fwtheory.methods.registry import step_rule
from fwtheory.methods.rounding import rounded
from fwtheory.methods.rules import Segment, StepRule
from fwtheory.runtime.errors import Cause, InputError, Undecided
from fwtheory.sets.base import cycling

if TYPE_CHECKING:
    from fwtheory.claims.frames import Run

# A step that depends on the iterate can double its digits every time.
_MOST_STEP_BITS = 30_000


def iterates_of(run: Run) -> Iterator[Iterate]:
    """x₁, and one more for each of the run's steps."""
    problem, setting = run.problem, run.claim.setting
    iterates = setting.iterates(run) if setting else None
    if run.claim.has_inexact_oracle:
        problem = replace(problem, feasible_set=InexactOracle(run))
    if iterates is None and run.may_enclose:
        iterates = followed(run.method, problem, run.tuning)
    if iterates is None:
        iterates = run.method.run(problem.objective, problem.feasible_set, problem.start, run.tuning())
    return itertools.islice(iterates, run.step_count + 1)


def tuning_of(run: Run) -> Tuning:
    choose = cycling(run.case.ties)

    def ties(count: int) -> int:
        run.ties_met += 1
        return choose(count)

    penalty = None
    searches = run.claim.allows_search and run.case.inputs.get("search")
    if "rho" in run.claim.definitions and not searches:
        penalty = scheduled(lambda t, x: run.step(t)["rho"])
    return Tuning(
        beta=run["beta"], rule=_step_rule(run), ties=ties, eta=partial(_step_size, run), penalty=penalty
    )


def _step_size(run: Run, t: int, x: Vector) -> Any:
    if "eta" in run.claim.definitions:
        eta = run.step(t)["eta"]
    elif not isinstance(eta := run.eta(t), Interval):
        return eta
    if run.arithmetic is not EXACT:
        if not 0 <= eta <= 1:
            raise Undecided(Cause.TOO_CLOSE, "a step lies outside [0, 1] in floats")
        return eta
    if isinstance(eta, Real | Interval):
        raise Undecided(
            Cause.OUTSIDE_MODEL,
            f"the step at t = {t} is only enclosed, and an exact run needs a rational one",
        )
    if not 0 <= eta <= 1:
        raise InputError(f"{run.claim.id}: where: eta is {brief(eta)} at t = {t}, and must lie in [0, 1]")
    if rational(eta).height_bits() > _MOST_STEP_BITS:
        raise Undecided(Cause.TOO_COSTLY, "the exact iterates have too many digits to go on")
    return eta


def _step_rule(run: Run) -> StepRule:
    name = run.rule
    if name is None and run.claim.is_plain_run and "open-loop" not in run.method.rules:
        name = next(iter(run.method.rules), None)
    rule = step_rule(name)
    if run.arithmetic is not EXACT or run.has_exact_steps:
        return rule

    def note_rounding() -> None:
        run.has_inexact_steps = True

    short = rounded(rule, note_rounding)

    def step_size(segment: Segment) -> Any:
        is_spared = len(run.iterates_so_far) == run.unrounded_step
        return rule(segment) if is_spared else short(segment)

    return step_size

"""Rounds the solver's multipliers to an exact proof."""

from collections.abc import Iterator

import numpy as np
from flint import fmpq

from fwtheory.exact.arrays import exact, zeros
from fwtheory.proving.checker.certificate import Proof, flaw
from fwtheory.proving.checker.goals import Goal, Subject
from fwtheory.proving.checker.stretch import NoFact
from fwtheory.proving.completion import completed
from fwtheory.proving.model import Model, Plan, needs_whole_run
from fwtheory.proving.program import Program, Solved
from fwtheory.proving.tight import TIGHT, tight_roundings


def find_proof(subject: Subject, goal: Goal, *, in_detail: bool = False) -> Proof | None:
    """From the smallest model that is enough. The checker has accepted it.

    in_detail: use only the costly model of the whole run, with the rule's own inequalities.
    """
    if goal.is_strict or (in_detail and subject.is_open_loop):
        return None
    if not goal.slack:
        return Proof(goal.step, {}, [], zeros((0, 0)))
    for plan in _plans(subject, goal, in_detail):
        try:
            program = Program(Model(subject, goal, plan))
        except NoFact:  # the method remembers what came before the plan's first step
            continue
        for multipliers in _roundings(program, program.least_slack()):
            proof = completed(subject, goal, plan.first, multipliers)
            if flaw(subject, goal, proof) is None:
                return proof
    return None


def _plans(subject: Subject, goal: Goal, in_detail: bool) -> Iterator[Plan]:
    """The cheapest first: the goal's step alone, and then the whole run."""
    if not (in_detail or goal.step == 1 or needs_whole_run(goal)):
        yield Plan(goal.step)
        if not subject.is_open_loop:
            yield Plan(goal.step, is_detailed=True)
    yield Plan(1, in_detail)


def _roundings(program: Program, solved: Solved) -> Iterator[dict[str, fmpq]]:
    if solved.value > TIGHT / 10:
        # Rounding may use up the slack, and no more.
        digits = int(np.ceil(-np.log10(solved.value)))
        for grid in (10 ** (digits + 1), 10 ** (digits + 3)):
            numbers = exact(np.rint(np.maximum(solved.multipliers, 0) * grid)) / grid
            yield dict(zip(program.names, numbers * program.scale, strict=True))
    if abs(solved.value) < TIGHT:
        yield from tight_roundings(program, solved)

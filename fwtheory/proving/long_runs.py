"""Seeks a counterexample beyond the steps that a semidefinite program reaches."""

from collections.abc import Iterator, Sequence
from contextlib import suppress

from fwtheory.claims.case import Case
from fwtheory.claims.claim import Claim
from fwtheory.claims.judge import Outcome
from fwtheory.exact.arrays import ONE, exact, zeros
from fwtheory.objectives.quadratic import Quadratic
from fwtheory.problem import Problem
from fwtheory.proving.checker.coverage import Player, subjects_of
from fwtheory.proving.checker.generic.in_t import Varies
from fwtheory.proving.checker.generic.step import GenericStep
from fwtheory.proving.checker.terms import OutsideModel
from fwtheory.proving.refuting import refuted
from fwtheory.runtime.budget import within
from fwtheory.runtime.errors import InputError, Undecided
from fwtheory.sets.simplices import simplex

# Coordinates and steps. On a large simplex no method is faster than 1/t. A small one allows a long run.
_SIZES = ((3, 40), (40, 30), (200, 150), (3, 2000), (1200, 900))
_LATEST_CHANGE, _STEPS_AFTER_A_CHANGE = 100_000, 200
_SECONDS = 30


def late_refutation(claim: Claim, players: Sequence[Player]) -> Outcome | None:
    """From exact runs of ½‖x‖² on simplices."""
    if not claim.is_plain_run or claim.free or not claim.needs_problem:
        return None
    changes = [(player, (3, steps)) for player in players for steps in _past_a_change(claim, player)]
    tried = [*((player, size) for size in _SIZES[:2] for player in players), *changes]
    tried += [(player, size) for size in _SIZES[2:] for player in players]

    def first_violated() -> Iterator[int]:
        for index, (player, size) in enumerate(tried):
            with suppress(InputError, Undecided):  # such as a method that is not defined on a simplex
                if refuted(claim, _on_simplex(player, *size)) is not None:
                    yield index
                    return

    with suppress(Undecided):  # some constants of a large simplex take too long
        for index in list(within(_SECONDS, first_violated, "trying long runs")):
            player, size = tried[index]
            return refuted(claim, _on_simplex(player, *size))
    return None


def _past_a_change(claim: Claim, player: Player) -> list[int]:
    """Enough steps to see what the method does after it has last changed its course."""
    try:
        GenericStep(subjects_of(claim, *player)[0], 2)
    except Varies as change:
        return [change.step + _STEPS_AFTER_A_CHANGE] if change.step <= _LATEST_CHANGE else []
    except OutsideModel:
        pass
    return []


def _on_simplex(player: Player, dim: int, steps: int) -> Case:
    start = exact([1] + [0] * (dim - 1))
    problem = Problem(simplex(dim), Quadratic(exact([1] * dim), zeros(dim)), start, beta=ONE)
    return Case(problem, *player, steps)

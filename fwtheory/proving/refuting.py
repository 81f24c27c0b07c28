"""Cases from the program, for `prove` and the hunt. A case refutes only once it is read back and judged."""

import contextlib
import itertools
from collections.abc import Callable, Iterator

from fwtheory.claims.case import Case
from fwtheory.claims.claim import Claim
from fwtheory.claims.frames import Run
from fwtheory.claims.judge import Outcome, judge
from fwtheory.claims.validation import require_extreme_start, validated
from fwtheory.claims.witness import case_of, settled_case
from fwtheory.constants import Constants
from fwtheory.exact.arrays import ONE, zeros
from fwtheory.objectives.quadratic import Quadratic
from fwtheory.problem import Problem
from fwtheory.proving.checker.coverage import subjects_of
from fwtheory.proving.checker.goals import Goal, Subject
from fwtheory.proving.checker.terms import OutsideModel
from fwtheory.proving.searching import searched
from fwtheory.proving.worst_runs import COVERS, Worst, case_above, solves_at, worst_run
from fwtheory.runtime.errors import Undecided
from fwtheory.sets.polytope import Hull

_CLEAR_EXCESS = 0.05
# Under a rule that chooses its step, the hunt looks at the first few steps and at a late one, and between
# them only if the late one is worse. It looks at the latest only where the bound is giving way.
_EARLY_STEPS, _LATE_STEP, _LATEST_STEP, _HUNT_SOLVES, _GIVING_WAY = 3, 12, 21, 8, 0.8
_NEAR_WORST = (0.996, 0.98, 0.9)


def refutation(subject: Subject, goal: Goal) -> Outcome | None:
    worst = worst_run(subject, goal, solves_at(goal), enough=1 + _CLEAR_EXCESS)
    outcome = refuted(subject.claim, violating_case(worst)) if worst else None
    return outcome or refuted(subject.claim, _on_one_point(subject, goal) if goal.is_strict else None)


def searched_refutation(subject: Subject, last: int) -> Outcome | None:
    found = searched(subject, last)
    return found and refuted(subject.claim, settled_case(found.run))


def violating_case(worst: Worst, covers: tuple[int, ...] = COVERS) -> Case | None:
    """It keeps most of the excess as room for rounding."""
    return (
        case_above(worst, 1 + min((worst.ratio - 1) / 8, _CLEAR_EXCESS), covers) if worst.ratio > 1 else None
    )


def refuted(claim: Claim, case: Case | None) -> Outcome | None:
    """As `replay` would decide it."""
    if case is None:
        return None
    case = case_of(case.describe(), "counterexample")
    assert case.problem is not None
    require_extreme_start(case.problem, case.method, "counterexample")
    outcome = judge(
        Run(claim, case, constants=validated(Constants(case.problem), "counterexample")), proof=False
    )
    return outcome if outcome.verdict == "violated" else None


def _on_one_point(subject: Subject, goal: Goal) -> Case:
    problem = Problem(Hull(zeros((1, 1))), Quadratic(zeros(1), zeros(1), kind="linear"), zeros(1), beta=ONE)
    return Case(problem, subject.method, subject.rule, goal.step)


def candidates(claim: Claim, time_left: Callable[[], float]) -> Iterator[Case]:
    """For the hunt to judge: those that seem to violate the claim, and last the one nearest to doing so."""
    runs: list[Worst] = []
    with contextlib.suppress(OutsideModel, Undecided):
        for index, subject in enumerate(() if claim.sets else subjects_of(claim)):
            for worst in _worst_by_step(subject, time_left, is_brief=index > 0):
                runs.append(worst)
                if (case := violating_case(worst)) is not None:
                    yield case
    if runs and time_left() > 0:
        worst = max(runs, key=lambda run: run.ratio)
        near = (case_above(worst, share * worst.ratio, COVERS[:3]) for share in _NEAR_WORST)
        yield from itertools.islice(filter(None, near), 1)


def _worst_by_step(subject: Subject, time_left: Callable[[], float], *, is_brief: bool) -> Iterator[Worst]:
    """A claim's further rules get a brief look, at the first few steps."""

    def at(t: int, solves: int) -> list[Worst]:
        goals = (goal for goal in subject.goals(t) if time_left() > 0)
        runs = (worst_run(subject, goal, solves, enough=1 + _CLEAR_EXCESS) for goal in goals)
        return list(filter(None, runs))

    asserted = [t for t in range(1, _LATEST_STEP + 1) if subject.goals(t)]
    steps = [t for t in asserted if t <= _LATE_STEP] or asserted[:1]
    steps = steps[: _EARLY_STEPS if is_brief else None]
    early, count = [0.0], max(len(steps) - 1, 1) if subject.is_open_loop else _EARLY_STEPS
    for t in steps[:count]:
        for worst in at(t, _HUNT_SOLVES):
            early.append(worst.ratio)
            yield worst
    late = at(steps[-1], 1) if len(steps) > count else []
    if any(worst.ratio > max(*early, 1) for worst in late):
        for t in steps[count:-1]:
            yield from at(t, 1)
    yield from late
    if any(worst.ratio > max(early[-1], _GIVING_WAY) for worst in late) and asserted[-1] > steps[-1]:
        yield from at(asserted[-1], 1)

"""What each method is guaranteed to do on one problem, beside what its reference does."""

import itertools
import math
from bisect import bisect_left
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from typing import NamedTuple

import numpy as np
from flint import fmpq

from fwtheory.checking.numerical import BoundsAlone
from fwtheory.checking.schedule import Found, Task
from fwtheory.claims.case import Case
from fwtheory.claims.catalogue import find_claim
from fwtheory.claims.frames import DEFAULT_STEPS, Run, Step
from fwtheory.claims.judge import require_hypotheses
from fwtheory.claims.validation import needs_other_start
from fwtheory.constants import Constants
from fwtheory.constants.enclosed import EnclosedConstants
from fwtheory.exact.arrays import floats, rational, to_float
from fwtheory.exact.real import enclose, ends
from fwtheory.methods.registry import find_method, tuning_for
from fwtheory.runtime.budget import Budget
from fwtheory.runtime.errors import Cause, NotApplicable, Undecided

# The share of the first error that the methods are to reach.
TARGET = 1e-3
MOST_GUARANTEED = 10**18
_LONGEST_RUN, _SECONDS_A_RUN = 1000, 3
_TIMES = sorted({round(t) for t in np.geomspace(2, _LONGEST_RUN, 50)})


class Contender(NamedTuple):
    title: str
    method: str
    rule: str | None
    claims: tuple[str, ...]


CONTENDERS = (
    Contender("Frank-Wolfe", "fw", "line-search", ("classic/fw-rate",)),
    Contender("away steps", "away-fw", "line-search", ("lj15/away-rate",)),
    Contender("DICG", "dicg", "line-search", ("gm16/dicg-rate",)),
    Contender("Algorithm 1", "nep-fw", "line-search", ("gw21/theorem-1a", "gw21/theorem-1b")),
    Contender("Algorithm 2", "nep-fc", None, ("gw21/theorem-3", "gw21/theorem-4a")),
)


class Progress(NamedTuple):
    """Of a guarantee, by its claim's id, or of a run, by its method.

    reached: the first t with an error within the target. errors: by t. reason: why there is nothing.
    target: that error. precision: where a run ended because f* is known no better, the level of that.
    """

    name: str
    reached: int | None = None
    errors: dict[int, float] = {}  # noqa: RUF012 - a NamedTuple's default, never changed
    reason: str = ""
    target: float = 0.0
    precision: float | None = None


def comparison_tasks(tiers: Sequence[Constants | EnclosedConstants], steps: int | None) -> list[Task]:
    enclosed, last = next(each for each in tiers if isinstance(each, EnclosedConstants)), _last(steps)
    guarantees = [
        Task(f"evaluating {name}", [partial(_found, name, _guarantee, name, each) for each in tiers])
        for contender in CONTENDERS
        for name in contender.claims
    ]
    runs = [
        Task(f"running {each.title}", [partial(_found, each.method, _run, each, enclosed, last)])
        for each in CONTENDERS
    ]
    return guarantees + runs


def _last(steps: int | None) -> int:
    return max(min(steps or DEFAULT_STEPS, _LONGEST_RUN), 2)


def _found(name: str, measure: Callable[..., Progress], *arguments: object) -> Found:
    try:
        return Found([measure(*arguments)])
    except (NotApplicable, Undecided) as cause:
        return Found([Progress(name, reason=str(cause))], is_final=isinstance(cause, NotApplicable))


def _first_error(constants: Constants | EnclosedConstants) -> float:
    problem = constants.problem
    return float(problem.objective.value(floats(problem.start))) - to_float(enclose(constants.f_star)[1])


def _guarantee(claim_id: str, constants: Constants | EnclosedConstants) -> Progress:
    """With each constant on the side that makes the bound largest, so that it is a guarantee."""
    run = BoundsAlone(find_claim(claim_id), Case(constants.problem), constants=constants)
    if needs_other_start(run.problem, run.method_name):
        raise NotApplicable("it needs a start at a vertex")
    if (target := TARGET * _first_error(constants)) <= 0:
        raise NotApplicable("the start is optimal")
    require_hypotheses(run)

    errors = {t: to_float(_bound(run, t)) for t in _TIMES}
    if "alpha" in run and (growth := ends(run["alpha"]))[0] < growth[1]:
        raise Undecided(Cause.TOO_CLOSE, "no positive α is proven")
    return Progress(claim_id, first_step_within(run, rational(target)), errors)


def _bound(run: Run, t: int) -> fmpq:
    return enclose(Step(run, t).evaluate(run.claim.plotted.rhs))[1]


def first_step_within(run: Run, target: fmpq) -> int | None:
    """The first t from 2 on at which the claim's falling bound is proven to be at most `target`."""
    trials = (4**power for power in range(1, MOST_GUARANTEED.bit_length() // 2 + 1))
    late = next((t for t in trials if _bound(run, t) <= target), None)
    return late and bisect_left(range(late), True, max(late // 4, 2), key=lambda t: _bound(run, t) <= target)


def _run(contender: Contender, constants: EnclosedConstants, last: int) -> Progress:
    """In floats, until it has reached both the target and x_last, or rounding, or the end of its time."""
    problem, method = constants.problem, find_method(contender.method)
    if needs_other_start(problem, method.name):
        raise NotApplicable("it needs a start at a vertex")
    if not method.suits(problem.feasible_set):
        raise NotApplicable("it is not defined on this set")
    lowest, highest = map(to_float, ends(constants.f_star))
    target, tuning = TARGET * _first_error(constants), tuning_for(contender.rule, float(constants.beta))
    iterates = method.run(problem.objective, problem.feasible_set, floats(problem.start), tuning)
    errors, reached, budget = {}, None, Budget(_SECONDS_A_RUN)
    with suppress(np.linalg.LinAlgError):
        for t, iterate in enumerate(itertools.islice(iterates, _LONGEST_RUN), start=1):
            errors[t] = float(problem.objective.value(iterate.x)) - lowest
            reached = reached or (t if errors[t] <= target else None)
            if errors[t] <= (precision := 2 * (highest - lowest)) and reached:
                return Progress(method.name, reached, errors, target=target, precision=precision)
            if (reached and t >= last) or not (budget.left and math.isfinite(errors[t])):
                break
    return Progress(method.name, reached, errors, target=target)

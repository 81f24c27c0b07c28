"""Notes how far a run got, so that a later run on the same problem can be compared with it."""

import hashlib
import math
from bisect import bisect_left
from collections.abc import Mapping, Sequence
from contextlib import suppress

import numpy as np

from fwtheory.claims.frames import EndOfRun
from fwtheory.claims.judge import Outcome
from fwtheory.claims.symbols import h
from fwtheory.constants import Constants
from fwtheory.constants.interface import ProblemConstants
from fwtheory.exact.arrays import floats, to_float
from fwtheory.exact.real import ends
from fwtheory.problem import Problem
from fwtheory.runtime.errors import NotApplicable, Undecided
from fwtheory.runtime.exhibits import Reached
from fwtheory.traces.trace import Trace

# Even in rationals, an error below this share of the largest is as good as none.
_LEAST_SHARE = 1e-14


def digest_of(problem: Problem, *details: object) -> str:
    """Of a few values of f and of the oracle, since the data may be huge, or hidden in a user's object."""
    start = floats(problem.start)
    slant = np.cos(np.arange(1, len(start) + 1))
    points = [start, problem.feasible_set.lmo(slant), problem.feasible_set.lmo(-slant)]
    points.append(problem.feasible_set.lmo(slant[::-1] * slant))
    points.append(np.mean(points, axis=0))
    numbers = [number for x in points for number in (x @ slant, problem.objective.value(x))]
    text = repr([len(start), *(f"{float(number) + 0.0:.7g}" for number in numbers), *details])
    return hashlib.sha256(text.encode()).hexdigest()[:12]


def checkpoints(times: Sequence[int]) -> list[int]:
    """Of these rising steps, those that come first from 1, 2, 3, 4, 6, 8, 12, … on, and the last."""
    wanted = [size << power for power in range(times[-1].bit_length()) for size in (1, 3)]
    return sorted({times[min(bisect_left(times, t), len(times) - 1)] for t in wanted} | {times[-1]})


def reached_from(
    problem: str, errors: Mapping[int, float], noise: float, calls: Mapping[str, int]
) -> list[Reached]:
    """Empty where an error is not finite."""
    if not (errors and all(map(math.isfinite, (*errors.values(), noise)))):
        return []
    noise = max(noise, _LEAST_SHARE * max(errors.values()))
    shown = [float(f"{max(error, 0.0):.12g}") for error in errors.values()]
    return [
        Reached(problem=problem, t=list(errors), errors=shown, noise=float(f"{noise:.2g}"), calls=dict(calls))
    ]


def reached_on(
    trace: Trace, constants: ProblemConstants, problem: str, times: Sequence[int], calls: Mapping[str, int]
) -> list[Reached]:
    """Of iterates in floats. Beyond the last of them, the run keeps its error."""
    try:
        lo, hi = map(float, ends(constants.f_star))
    except (NotApplicable, Undecided):
        return []
    with np.errstate(all="ignore"):
        errors = {t: trace.value_at(min(t, len(trace.points)) - 1) - lo for t in times}
    return reached_from(problem, errors, trace.tolerance.value(times[-1]) + hi - lo, calls)


def reached_in(outcome: Outcome, *details: object) -> list[Reached]:
    """Of a run that was judged. Empty where it is no plain run, or where f* would take further work."""
    run = outcome.run
    if not (run.claim.methods and run.claim.is_plain_run and outcome.curve):
        return []
    if h not in run.claim.symbols and not isinstance(run.constants, Constants):
        return []
    judged = [int(t) for t, _, _ in outcome.curve]
    errors, noise = {}, 0.0
    for t in checkpoints(sorted({*judged, *range(1, len(run.iterates_so_far) + 1)})):
        with suppress(NotApplicable, Undecided, EndOfRun):
            lo, hi = map(to_float, ends(run.step(t)["h"]))
            errors[t], noise = (lo + hi) / 2, max(noise, hi - lo)
    calls = run.iterates_so_far[-1].calls if run.iterates_so_far else {}
    # A reference run in rationals rounds its searched steps, and so is not the one in floats.
    return reached_from(digest_of(run.problem, run.is_recorded, *details), errors, noise, calls)

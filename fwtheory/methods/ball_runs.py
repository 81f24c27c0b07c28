"""Follows a run beyond the reach of rationals: an exact line search triples their digits at every step.

The run is the true one. Each comparison and each answer of the oracle is certain, or the run starts again
with more bits.
"""

import itertools
from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np
from flint import arb, ctx, fmpq

from fwtheory.exact.arrays import Scalar, Vector, exact
from fwtheory.exact.balls import Ball, Uncertain, centre_of, ends_of, has_balls
from fwtheory.exact.real import between
from fwtheory.exact.short import round_down, round_up
from fwtheory.methods.ball_problem import BallObjective, BallPolytope
from fwtheory.methods.base import Iterate, Method, Tuning
from fwtheory.methods.rules import Segment, StepRule
from fwtheory.problem import Problem
from fwtheory.runtime.errors import Cause, NotApplicable, Undecided

# Up to here the run stays in rationals, which alone can decide a tie or an equation.
MOST_EXACT_BITS = 100_000
_PRECISIONS = (2**11, 2**13, 2**15, 2**17)
# A radius lies this many bits below the square of the last move, which is about the size of the error.
_SPARE_BITS = 100
ENCLOSURE_BITS = 160
_TOO_LONG = "the exact iterates have too many digits to go on"


class Enclosed(Iterate):
    """`x` is within `radius` of the iterate, and `step` may be an Interval."""

    radius: fmpq


class _TooLong(Exception):
    """The rationals have too many digits."""


class _TooWide(Exception):
    """The balls have grown."""


def followed(method: Method, problem: Problem, tuning: Callable[[], Tuning]) -> Iterator[Iterate]:
    """`tuning` gives a fresh one for each start, as its tie-breaks keep count."""
    done, stuck_at = 0, None
    try:
        exactly = replace(given := tuning(), rule=_while_short(given.rule))
        for iterate in method.run(problem.objective, problem.feasible_set, problem.start, exactly):
            done += 1
            yield iterate
        return
    except _TooLong:
        if not problem.feasible_set.is_polytope:
            raise Undecided(Cause.TOO_COSTLY, _TOO_LONG) from None
    for bits in _PRECISIONS:
        try:
            for iterate in _in_balls(method, problem, tuning(), bits, done):
                done += 1
                yield iterate
            return
        except Uncertain:
            if stuck_at == done:
                raise Undecided(
                    Cause.TOO_CLOSE, f"a choice at t = {done} may be a tie, which balls cannot decide"
                ) from None
            stuck_at = done
        except _TooWide:
            continue
        except NotApplicable:  # the method asks more of the set than its oracles
            raise Undecided(Cause.TOO_COSTLY, _TOO_LONG) from None
    raise Undecided(
        Cause.TOO_COSTLY, f"balls of {_PRECISIONS[-1]} bits cannot follow the run beyond t = {done}"
    )


def _is_long(x: Vector) -> bool:
    return any(isinstance(entry, fmpq) and entry.q.bit_length() > MOST_EXACT_BITS for entry in x)


def _while_short(rule: StepRule) -> StepRule:
    def step_of(segment: Segment) -> Scalar:
        if _is_long(segment.x):
            raise _TooLong
        return rule(segment)

    return step_of


def _blurring(rule: StepRule) -> StepRule:
    def step_of(segment: Segment) -> Scalar:
        if not _is_long(segment.x):
            return rule(segment)
        x, gradient, direction = map(_blurred, (segment.x, segment.gradient, segment.direction))
        step = rule(segment._replace(x=x, gradient=gradient, direction=direction))
        # A step of 0 or of the largest size must stay exact, and any other makes balls of the next iterate.
        return Ball(arb(step)) if isinstance(step, fmpq) and step and step is not segment.largest else step

    return step_of


def _blurred(vector: Vector) -> Vector:
    return np.array([Ball(arb(x)) if isinstance(x, fmpq) and x.height_bits() > 64 else x for x in vector])


def _in_balls(method: Method, problem: Problem, tuning: Tuning, bits: int, skipped: int) -> Iterator[Iterate]:
    f, polytope = BallObjective(problem.objective, len(problem.start)), BallPolytope(problem.polytope)
    iterates = method.run(f, polytope, problem.start, replace(tuning, rule=_blurring(tuning.rule)))
    last, allowed = problem.start, fmpq(1)
    size = (
        abs(problem.polytope.lmo(-(way := exact(range(1, len(last) + 1)))) - problem.polytope.lmo(way)).sum()
        or 1
    )
    for index in itertools.count():
        with ctx.workprec(bits):
            if (iterate := next(iterates, None)) is None:
                return
            move, last = ends_of(abs(iterate.x - last).sum())[1], iterate.x
        if move and has_balls(last):
            allowed = round_down(move**2 / size, 1) / 2**_SPARE_BITS
        if index >= skipped:
            yield _enclosed(iterate, allowed)


def _enclosed(iterate: Iterate, allowed: fmpq) -> Iterate:
    if isinstance(step := iterate.step, Ball):
        lo, hi = ends_of(step)
        step = between(round_down(lo, ENCLOSURE_BITS), round_up(hi, ENCLOSURE_BITS))
    weights = None if iterate.weights is None or has_balls(iterate.weights) else iterate.weights
    iterate = iterate._replace(step=step, weights=weights)
    if not has_balls(iterate.x):
        return iterate
    centre, radius = centre_of(iterate.x)
    if radius > allowed:
        raise _TooWide
    enclosed = Enclosed(*iterate._replace(x=exact([(entry / allowed).floor() * allowed for entry in centre])))
    enclosed.radius = allowed * (len(centre) + 1)
    return enclosed

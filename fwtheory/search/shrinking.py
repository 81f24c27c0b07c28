"""Makes a case small, given a test for "still fails"."""

import contextlib
import math
from collections.abc import Callable, Hashable, Sequence
from dataclasses import replace
from functools import lru_cache
from random import Random

import numpy as np

from fwtheory.claims.case import Case
from fwtheory.claims.families import in_family
from fwtheory.claims.validation import validated
from fwtheory.constants import Constants
from fwtheory.exact.arrays import rational
from fwtheory.formats.convexity import is_convex
from fwtheory.problem import Problem
from fwtheory.runtime.errors import InputError, NotApplicable, Undecided
from fwtheory.search.simplifying import Move, moves_for
from fwtheory.sets.box import hypercube
from fwtheory.sets.polytope import Hull, Polytope
from fwtheory.sets.simplices import simplex
from fwtheory.strategies.draft import Draft, Reading, exact_array, meant

# In digits: what a point, an axis, a doubling of the steps, a tie-break and a fraction bar cost.
_POINT, _AXIS, _STEP, _TIE, _FRACTION = 1.5, 3, 0.3, 0.1, 0.2
# The longest numeral counts this many times more.
_LONGEST = 4
_MOVES_A_TRY = 6


def shrink(
    case: Case,
    still_fails: Callable[[Case], bool],
    *,
    dyadic: bool = False,
    keep_family: bool = False,
    tries: int = 200,
) -> Case:
    """The last case on which `still_fails` was true, or else `case`. It is asked at most `tries` times.

    With `dyadic`, every new number is exactly a double. With `keep_family`, a set that is not a plain hull
    only loses coordinates or changes its scale. α and β stay valid, and a start at a vertex stays at one.
    Where the problem is not a quadratic over a small polytope, only the run shrinks.
    """
    problem, read = case.problem, rational if dyadic else meant
    start = Draft.of(case) or Draft(np.zeros((0, 0)), np.zeros((0, 0)), np.zeros(0), 1.0, 0).run_as(case)
    start = start if keep_family else start._replace(shape="hull")
    at_vertex = bool(problem and start.points.size and problem.polytope.is_vertex(problem.start))
    failing, asked = [case], [0]

    def passes(draft: Draft) -> Draft | None:
        if asked[0] >= tries:
            return None
        smaller = problem
        if problem and draft.points.size:
            smaller = checked_problem(draft, read, draft.shape, must_be_convex=problem.objective.is_convex)
            if not smaller or (at_vertex and not smaller.polytope.is_vertex(smaller.start)):
                return None
            if np.array_equal(draft.points, start.points):
                smaller = replace(smaller, feasible_set=problem.feasible_set)
            elif not dyadic:  # a code is sent the vertices, in their order
                smaller = replace(smaller, feasible_set=_by_name(smaller.polytope))
        asked[0] += 1
        if not still_fails(candidate := draft.case_on(smaller, read)):
            return None
        failing.append(candidate)
        return draft

    random, (large, small), draft = Random(0), moves_for(start), start
    for moves, share in ((large, 0.25), ((*large, *small), 1)):
        draft = descend(draft, passes, read, random, moves, int(share * _MOVES_A_TRY * tries))
    return failing[-1]


def _by_name(hull: Polytope) -> Polytope:
    """The member of its family, where the dimension alone names one. A witness then lists no vertices."""
    member = {"hypercube": hypercube, "simplex": simplex}.get(hull.family)
    return member(hull.ambient_dim) if member and in_family(Hull(hull.vertices), hull.family) else hull


def checked_problem(
    draft: Draft, read: Reading, family: str = "hull", *, must_be_convex: bool = True
) -> Problem | None:
    """None where rounding has left one point, or has spoilt convexity, α or β."""
    if not np.ptp(draft.points, axis=0).any():
        return None
    problem = draft.exact_problem(read, family, must_be_convex=must_be_convex)
    with contextlib.suppress(InputError, NotApplicable, Undecided):
        if not must_be_convex or is_convex(exact_array(draft.hessian, read)):
            validated(Constants(problem), "rounding")
            return problem
    return None


def descend(
    start: Draft,
    passes: Callable[[Draft], Draft | None],
    read: Reading,
    random: Random,
    moves: Sequence[Move],
    count: int,
    temperature: float = 0.0,
) -> Draft:
    """The smallest draft that `count` random moves reach.

    `passes` gives a draft back, perhaps amended, or None. A move may add about `temperature` digits,
    which pays where that test is cheap.
    """
    best = current = start
    least = cost = _size(start, read)
    seen: set[Hashable] = set()
    for _ in range(count):
        draft = random.choice(moves)(current, random)
        while random.random() < 0.3:
            draft = random.choice(moves)(draft, random)
        allowed = cost - 1e-6 + temperature * random.expovariate(1)
        if (key := (*draft.numbers(), draft.start, draft.steps, draft.ties)) in seen or _size(
            draft, read
        ) > allowed:
            continue
        seen.add(key)
        if (passed := passes(draft)) and (size := _size(passed, read)) <= allowed:
            current, cost = passed, size
            best, least = (current, cost) if cost < least else (best, least)
    return best


def _size(draft: Draft, read: Reading) -> float:
    lengths, longest = zip(*(_digits(number, read) for number in draft.numbers()), strict=True)
    extras = _POINT * len(draft.points) + _AXIS * len(draft.linear) + _TIE * len(draft.ties)
    return float(sum(lengths) + _LONGEST * max(longest) + extras + _STEP * math.log2(draft.steps or 1))


@lru_cache(maxsize=1 << 14)
def _digits(number: float, read: Reading) -> tuple[float, float]:
    """As smooth counts: all that there is to write, and the longer of numerator and denominator."""
    value = read(number)
    top, bottom = math.log10(1 + abs(int(value.p))), math.log10(int(value.q))
    return top + bottom + _FRACTION * (value.q > 1), max(top, bottom)

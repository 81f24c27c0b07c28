"""What the catalogue's deterministic claims are run on: problems that meet their hypotheses, and runs."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from flint import fmpq
from hypothesis import strategies as st

from fwtheory.claims.case import Case
from fwtheory.claims.claim import Sample
from fwtheory.exact.arrays import ONE, identity, zeros
from fwtheory.objectives.quadratic import Quadratic
from fwtheory.problem import Problem
from fwtheory.sets.box import hypercube
from fwtheory.sets.simplices import simplex
from fwtheory.strategies import (
    birkhoff_polytopes,
    cases,
    flat_polytopes,
    hypercubes,
    integer_hulls,
    polytopes,
    problems,
    representative,
    simplex_products,
    simplices,
    thin_polytopes,
    well_conditioned_problems,
)
from fwtheory.strategies.planted import two_phase_problems

from .inputs import SHARES

_STRONGLY_CONVEX = ["strongly convex"]
_STANDARD_FORM = st.one_of(
    simplices(max_dim=6), hypercubes(max_dim=4), simplex_products(), birkhoff_polytopes()
)
# Their pyramidal width has a closed form, or comes from few faces.
_FEW_FACES = st.one_of(
    integer_hulls(max_dim=3), thin_polytopes(max_dim=3), flat_polytopes(max_dim=3), _STANDARD_FORM
)

EVERY_PROBLEM = problems()
# A copy, since the mark would otherwise be on a user's `problems(strict=True)` too.
STRICT = representative(st.deferred(lambda: problems(strict=True)))
ANY_PROBLEM = representative(problems(polytopes(large=False)))
CURVED = representative(problems(_FEW_FACES, kinds=_STRONGLY_CONVEX))
INTERIOR = representative(problems(_FEW_FACES, kinds=_STRONGLY_CONVEX, face_dim=100))
STANDARD_FORM = problems(_STANDARD_FORM, kinds=_STRONGLY_CONVEX)


_USUAL_STEPS = (2, 30)
SLACK_INPUTS: dict[str, Any] = dict.fromkeys(
    ("C_slack", "M_slack"), st.sampled_from([ONE, fmpq(3, 2), fmpq(4)])
)
_CHOICES_OF_RHO = st.just({"search": ONE}) | SHARES.map(lambda position: {"rho_share": (1 + position) / 2})


def lengths(steps: tuple[int, int] | None) -> st.SearchStrategy[int | None]:
    """From the least to the most steps. None runs to the claim's horizon."""
    if steps == _USUAL_STEPS:
        return st.integers(2, 6) | st.integers(*_USUAL_STEPS)
    return st.none() if steps is None else st.integers(*steps)


def runs(
    methods: Mapping[str, Sequence[str]],
    problems: st.SearchStrategy[Problem] = EVERY_PROBLEM,
    *,
    steps: tuple[int, int] | None = _USUAL_STEPS,
    share: float = 1.0,
    **inputs: st.SearchStrategy[Any],
) -> list[Sample]:
    return [Sample(cases(methods, problems, steps=lengths(steps), inputs=inputs), share)]


def brief_runs(
    methods: Mapping[str, Sequence[str]],
    problems: st.SearchStrategy[Problem] = ANY_PROBLEM,
    *,
    longest: int = 10,
    **inputs: st.SearchStrategy[Any],
) -> list[Sample]:
    return runs(methods, problems, steps=(2, longest), share=0.2, **inputs)


def fewer(samples: Sequence[Sample]) -> list[Sample]:
    """For a variant of a claim, which the claim's own runs go some way to testing."""
    return [each._replace(share=0.3 * each.share) for each in samples]


def linear_rate_runs(
    methods: Mapping[str, Sequence[str]],
    problems: st.SearchStrategy[Problem] = EVERY_PROBLEM,
    **inputs: st.SearchStrategy[Any],
) -> list[Sample]:
    """Short runs on all kinds of problem, and runs to the claim's horizon on well-conditioned ones.

    One of those costs as much as thirty short ones, which test the lines of the proof as well.
    """
    return [
        *runs(methods, problems, steps=(2, 8), share=0.8, **inputs),
        *runs(methods, well_conditioned_problems(), steps=None, share=0.012),
    ]


def with_adaptive_rho(samples: Sequence[Sample]) -> list[Sample]:
    """Each case takes the search over 1, ½, ¼, …, or a fixed share of the ideal ρ from ½ to 1."""

    def chosen(drawn: st.SearchStrategy[Case]) -> st.SearchStrategy[Case]:
        return st.builds(lambda case, choice: replace(case, inputs=choice), drawn, _CHOICES_OF_RHO)

    return [Sample(representative(chosen(each.cases)), each.share) for each in samples]


def two_phase_runs(methods: Mapping[str, Sequence[str]]) -> list[Sample]:
    """Short runs in the second phase of Theorem 4, and long ones that keep an error to the end."""
    delays = st.integers(0, 3).map(fmpq)
    return [
        *runs(methods, representative(two_phase_problems()), steps=(3, 8), share=0.8, delay=delays),
        *runs(methods, stalling_problems(), steps=None, share=0.004),
    ]


@st.composite
def stalling_problems(draw: st.DrawFn) -> Problem:
    """The optimum is on an edge of a cube, so near the start that Algorithm 2 stays until ρ has fallen.

    From further away it would land on the optimum in a step or two, and the rate would go untested.
    """
    dim = draw(st.integers(2, 4))
    optimum, linear = zeros(dim), zeros(dim) + fmpq(1, draw(st.integers(4, 8)))
    optimum[0] = linear[1] / draw(st.integers(30, 80))
    linear[0] = -optimum[0]
    objective = Quadratic(zeros(dim) + ONE, linear, kind="strongly convex")
    return Problem(hypercube(dim), objective, zeros(dim), planted=optimum)


@st.composite
def least_norm_problems(draw: st.DrawFn) -> Problem:
    dim, scale = draw(st.integers(2, 40)), fmpq(draw(st.integers(1, 6)), draw(st.integers(1, 3)))
    objective = Quadratic(zeros(dim) + scale, zeros(dim), kind="strongly convex")
    return Problem(simplex(dim), objective, identity(dim)[draw(st.integers(0, dim - 1))])

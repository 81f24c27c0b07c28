"""Strategies that only this paper's properties draw from."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from flint import fmpq
from hypothesis import strategies as st

from fwtheory.claims.case import Case
from fwtheory.exact.arrays import HALF, ONE, exact, zeros
from fwtheory.objectives.quadratic import Quadratic
from fwtheory.problem import Problem
from fwtheory.sets.box import hypercube
from fwtheory.sets.polytope import Hull
from fwtheory.strategies import (
    cases,
    hypercubes,
    polytopes,
    problems,
    representative,
    simplex_products,
    simplices,
    unit_fractions,
    zero_one_hulls,
)
from fwtheory.strategies.planted import two_phase_problems
from fwtheory.strategies.sets import draw_matrix, draw_vector

from ...shared.few_vertices import MOST_VERTICES
from ...shared.samples import SHARES, SMALL_SETS
from ..stochastic.noise import scaled_jumps
from .game import game, whole_game

SLACK_INPUTS: dict[str, Any] = dict.fromkeys(
    ("C_slack", "M_slack"), st.sampled_from([ONE, fmpq(3, 2), fmpq(4)])
)
_CHOICES_OF_RHO = st.just({"search": ONE}) | SHARES.map(lambda position: {"rho_share": (1 + position) / 2})
DELAYS = st.integers(0, 3).map(fmpq)
TWO_PHASES = representative(two_phase_problems())
SEEDS = st.integers(0, 2**32).map(fmpq)
TO_EPSILON = {"seed": SEEDS, "epsilon_share": st.sampled_from([fmpq(1, 10), fmpq(1, 3), fmpq(1, 30)])}
_LISTED_SETS = polytopes(large=False).filter(lambda polytope: polytope.vertex_count <= MOST_VERTICES)
# Those for which `Noise` proves a bound G.
_KINDS = ("strongly convex", "linear", "least squares", "Huber")
LISTED_PROBLEMS = problems(SMALL_SETS | _LISTED_SETS, kinds=_KINDS)
PLAIN_ZERO_ONE = hypercubes(max_dim=5) | simplices(max_dim=6) | simplex_products() | zero_one_hulls()
_WITHOUT_A_RUN = cases({}, problems(polytopes(large=False)))


def with_adaptive_rho(drawn: st.SearchStrategy[Case]) -> st.SearchStrategy[Case]:
    """Each case takes the search over 1, ½, ¼, …, or a fixed share of the ideal ρ from ½ to 1."""
    return representative(st.builds(replace, drawn, inputs=_CHOICES_OF_RHO))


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
def sharp_wedges(draw: st.DrawFn) -> Problem:
    """A linear f on a thin triangle, with α far above β = 1, where the stochastic bounds are tightest.

    The oracle's first answer is a corner beside the optimum, as high as its penalty lets it be.
    """
    alpha, near = draw(st.sampled_from([8, 6, 12])), draw(st.integers(3, 12))
    stretch = draw(st.sampled_from([fmpq(9, 8), fmpq(5, 4), fmpq(2)]))
    length = (alpha + 1) * fmpq(near**2 + 1, 2 * near) * stretch
    slope = alpha * length / 2
    gradient = exact([slope, fmpq(alpha * (near**2 + 1), 2) - slope * near])
    triangle = Hull.of_points(exact([[0, 0], [length, 0], [near, 1]]), family="thin")
    return Problem(triangle, Quadratic(zeros(2), gradient, kind="linear"), exact([length, 0]), beta=ONE)


@st.composite
def noisy_cases(
    draw: st.DrawFn,
    methods: Mapping[str, Sequence[str]],
    problems: st.SearchStrategy[Problem],
    steps: st.SearchStrategy[int | None],
    inputs: Mapping[str, st.SearchStrategy[Any]] | None = None,
) -> Case:
    """Loud noise, since a batch is sized by G, and tests most where the noise makes up most of G."""
    case = draw(cases(methods, problems, steps=steps, inputs=inputs))
    assert case.problem is not None
    directions = draw_matrix(draw, draw(st.integers(1, 2)), len(case.problem.start), -2, 2)
    directions[~directions.any(axis=1).astype(bool), 0] += 1
    jumps = scaled_jumps(case.problem, directions, draw(st.sampled_from([fmpq(4), fmpq(16), fmpq(1)])))
    chance = draw(st.sampled_from([HALF, HALF, fmpq(1, 4), fmpq(1, 10)]))
    return replace(case, inputs={**case.inputs, "jumps": jumps.tolist(), "chance": chance})


def loosely_smooth(drawn: st.SearchStrategy[Problem]) -> st.SearchStrategy[Problem]:
    """With a β that is far too large, which makes the batches small."""
    return drawn.map(lambda problem: replace(problem, beta=problem.beta and 10**5 * problem.beta))


def with_largest_epsilon(drawn: st.SearchStrategy[Case]) -> st.SearchStrategy[Case]:
    """That gives the shortest run, which has had the least time to get ahead of its bound."""
    return drawn.map(lambda case: replace(case, inputs={**case.inputs, "epsilon_share": ONE}))


@st.composite
def games(draw: st.DrawFn, methods: Mapping[str, Sequence[str]], dim: int | None = None) -> Case:
    """Of Theorem 2."""
    players: list[tuple[str, str | None]] = []
    for name, rules in methods.items():
        players += [(name, each) for each in rules] or [(name, None)]
    halves, (method, rule) = draw(st.integers(1, 6)), draw(st.sampled_from(players))
    case = whole_game(dim or halves + 1 + draw(st.integers(4, 200)), halves, method, rule)
    if method != "random-combination":
        return case
    mixing = [fmpq(1, draw(st.integers(2, 8))), *draw(st.lists(unit_fractions(), max_size=5))]
    return replace(case, inputs={"mixing": mixing})


@st.composite
def centres_of_cube_faces(draw: st.DrawFn) -> Case:
    halves = draw(st.integers(1, 6))
    return Case(game(halves + draw(st.integers(1, 40)), halves))


@st.composite
def cases_with_directions(draw: st.DrawFn) -> Case:
    size = draw(st.integers(2, 4))
    centre = draw_vector(draw, size, 1, 3) * draw(st.sampled_from([1, 10, 0]))
    directions = [row for row in centre + draw_matrix(draw, draw(st.integers(2, 4)), size, -2, 2) if any(row)]
    inputs = {
        "trace": fmpq(draw(st.integers(1, 6)), 2),
        "directions": exact([*directions, [1] * size]).tolist(),
    }
    return replace(draw(_WITHOUT_A_RUN), inputs=inputs)

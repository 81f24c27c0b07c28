"""What the stochastic results share: their symbols, the noise of a case, and strategies for both."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from flint import fmpq
from hypothesis import strategies as st

from fwtheory.claims.case import Case
from fwtheory.claims.claim import Assumption, Sample
from fwtheory.claims.frames import Run, Step
from fwtheory.claims.symbols import quantity
from fwtheory.exact.arrays import HALF, ONE, exact, is_exact, zeros
from fwtheory.exact.real import enclose
from fwtheory.objectives.quadratic import Quadratic
from fwtheory.problem import Problem
from fwtheory.runtime.errors import NotApplicable
from fwtheory.sets.polytope import Hull
from fwtheory.strategies import cases, hypercubes, integer_hulls, polytopes, problems, simplices
from fwtheory.strategies.sets import draw_matrix

from ...shared.samples import lengths
from ..stochastic.noise import MOST_VERTICES, Noise, default_jumps, few_vertices, scaled_jumps

h_mean = quantity("h_mean", "the expected error E[f(x_t) − f*]", display="𝔼[f(x_t) − f^*]")
h_max = quantity("h_max", "the largest error on the set")
G = quantity("G", "a proven bound on the norm of every stochastic gradient")
batch = quantity("batch", "the number of stochastic gradients averaged at step t", display="m_t")
swayed = quantity("swayed", "the chance that x_t is not its likeliest value")

SWAYED = "the noise changed the oracle's answer"
_LEAST_CHANCE = fmpq(1, 1000)


def _runs_the_method(run: Run) -> bool:
    return not run.is_recorded and is_exact(run.problem.start)


OWN_RUNS = Assumption(
    "exact data and its own runs of the method, since one trace has no expectation", _runs_the_method
)


def noise_of(run: Run) -> Noise:
    """The inputs `jumps` and `chance` describe it, as in `Noise`. Both have defaults."""
    if "noise" not in run:
        problem, inputs = run.problem, run.case.inputs
        jumps = np.array(inputs["jumps"], dtype=object) if "jumps" in inputs else default_jumps(problem)
        if jumps.shape[1:] != problem.start.shape or not all(isinstance(n, fmpq) for n in jumps.flat):
            raise NotApplicable(f"it needs jumps to be vectors of {len(problem.start)} numbers")
        chance = inputs.get("chance", HALF)
        if not (isinstance(chance, fmpq) and _LEAST_CHANCE <= chance <= 1 - _LEAST_CHANCE):
            raise NotApplicable(f"it needs a chance between {_LEAST_CHANCE} and {1 - _LEAST_CHANCE}")
        run["noise"] = Noise(problem, jumps, chance)
    noise: Noise = run["noise"]
    return noise


def largest_error(run: Run) -> Any:
    if "largest_error" not in run:
        values = map(run.problem.objective.value, few_vertices(run.problem))
        run["largest_error"] = max(values) - run.exact_constants.f_star
    return run["largest_error"]


def batch_size(step: Step) -> int:
    """Where the formula is only enclosed, its upper end: the theorems allow any larger batch."""
    return max(int(enclose(step["batch"])[1].ceil()), 1)


NOISE = {G: lambda step: noise_of(step.run).bound, h_max: lambda step: largest_error(step.run)}

SMALL_SETS = st.one_of(integer_hulls(max_dim=3), hypercubes(max_dim=3), simplices(max_dim=4))
_LISTED_SETS = polytopes(large=False).filter(lambda polytope: polytope.vertex_count <= MOST_VERTICES)
# Those for which `Noise` proves a bound G.
_KINDS = ("strongly convex", "linear", "least squares", "Huber")
SMALL_PROBLEMS = problems(SMALL_SETS, kinds=_KINDS)
LISTED_PROBLEMS = problems(SMALL_SETS | _LISTED_SETS, kinds=_KINDS)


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
    /,
    methods: Mapping[str, Sequence[str]],
    problems: st.SearchStrategy[Problem],
    steps: st.SearchStrategy[int | None],
    **inputs: st.SearchStrategy[Any],
) -> Case:
    """Loud noise, since a batch is sized by G, and tests most where the noise makes up most of G."""
    case = draw(cases(methods, problems, steps=steps, inputs=inputs))
    assert case.problem is not None
    directions = draw_matrix(draw, draw(st.integers(1, 2)), len(case.problem.start), -2, 2)
    directions[~directions.any(axis=1).astype(bool), 0] += 1
    jumps = scaled_jumps(case.problem, directions, draw(st.sampled_from([fmpq(4), fmpq(16), fmpq(1)])))
    chance = draw(st.sampled_from([HALF, HALF, fmpq(1, 4), fmpq(1, 10)]))
    return replace(case, inputs={**case.inputs, "jumps": jumps.tolist(), "chance": chance})


def noisy_runs(
    methods: Mapping[str, Sequence[str]],
    problems: st.SearchStrategy[Problem],
    *,
    steps: tuple[int, int] | None,
    share: float,
    **inputs: st.SearchStrategy[Any],
) -> list[Sample]:
    return [Sample(noisy_cases(methods, problems, lengths(steps), **inputs), share)]

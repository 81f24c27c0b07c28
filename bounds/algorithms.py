"""Each step of Algorithms 1 and 2 against the pseudocode, since the bounds alone let most faults through."""

from typing import Any

from hypothesis import strategies as st
from sympy import Eq

from fwtheory.claims.claim import Claim, Sample
from fwtheory.claims.frames import Step
from fwtheory.claims.symbols import h_next, quantity
from fwtheory.exact.arrays import Vector, norm_sq, same
from fwtheory.objectives.base import parabola_minimum
from fwtheory.strategies import cases

from .common import ALGORITHM_2, PAPER
from .lemma_1 import LEMMA_1
from .lemma_2 import ANY_RHO, RHO_INPUTS

regret = quantity("regret", "how far the oracle's answer is from being a best vertex")
stray = quantity("astray", "the squared distance from x_{t+1} to where the method may go")
allowed = quantity("allowed", "the most that line 5 allows for the next error")
inner_gap = quantity("inner_gap", "the Frank-Wolfe gap of x_{t+1} in the inner problem")
_BRUTE_FORCE_VERTICES = 32


def _regret(step: Step, weight: Any) -> Any:
    polytope, answer = step.run.problem.polytope, step.move.vertex

    def score(vertex: Vector) -> Any:
        return vertex @ step["gradient"] + weight * norm_sq(vertex - step.x)

    small = polytope.vertex_count <= _BRUTE_FORCE_VERTICES
    rivals = polytope.vertices if small else [polytope.regularised(step["gradient"], weight, step.x)]
    return abs(score(answer) - min(map(score, rivals))) + norm_sq(answer - polytope.nep(answer))


def _off_segment(step: Step) -> Any:
    direction, moved = step.move.vertex - step.x, step.move.x - step.x
    along = parabola_minimum(-moved @ direction, norm_sq(direction), step.run.number(1))
    return norm_sq(moved - along * direction)


def _line_5(step: Step) -> Any:
    full_step = step.x + step["eta"] * (step.move.vertex - step.x)
    return min(step["h"], step.run.problem.objective.value(full_step) - step.run.constants.f_star)


def _reachable(step: Step) -> list[Vector]:
    atoms, _ = step["decomposition"]
    return [*atoms, step.move.vertex]


def _off_hull(step: Step) -> Any:
    """How far x_{t+1} is from the method's own combination of the vertices that it has been given."""
    found = [step.run.problem.start, *(step.run.iterate(k + 1).vertex for k in range(1, step.t + 1))]
    pairs = zip(step.move.atoms, step.move.weights, strict=True)  # type: ignore[arg-type]
    legal = [
        (atom, weight) for atom, weight in pairs if weight > 0 and any(same(atom, other) for other in found)
    ]
    return norm_sq(step.move.x - sum(w * atom for atom, w in legal)) + (1 - sum(w for _, w in legal)) ** 2


def _inner_gap(step: Step) -> Any:
    reached = step.move.x
    if step.run.method_name == "nep-fc-model":
        gradient = step["gradient"] + step["beta"] * (reached - step.x)
    else:
        gradient = step.run.problem.objective.gradient(reached)
    return max(gradient @ (reached - atom) for atom in (*_reachable(step), reached))


_ALGORITHM_1 = {"nep-fw": ("safeguarded", "line-search")}
ALGORITHM_1_STEPS = Claim(
    id="gw21/algorithm-1",
    title="Each step follows Algorithm 1",
    source=f"{PAPER}, Algorithm 1",
    statement=(h_next <= allowed, Eq(regret, 0), Eq(stray, 0)),
    methods=_ALGORITHM_1,
    where={
        **LEMMA_1.where,
        allowed: _line_5,
        regret: lambda step: _regret(step, step["beta"] * step["eta"] / 2),
        stray: _off_segment,
    },
    tightness=None,
    samples=[Sample(cases(_ALGORITHM_1, steps=st.integers(1, 15)))],
)
ALGORITHM_2_STEPS = Claim(
    id="gw21/algorithm-2",
    title="Each step follows Algorithm 2",
    source=f"{PAPER}, Algorithm 2",
    statement=(Eq(inner_gap, 0), Eq(regret, 0), Eq(stray, 0)),
    methods=ALGORITHM_2,
    where={
        **ANY_RHO,
        inner_gap: _inner_gap,
        regret: lambda step: _regret(step, step["beta"] * step["rho"]),
        stray: _off_hull,
    },
    axes="linear",
    samples=[Sample(cases(ALGORITHM_2, steps=st.integers(1, 8), inputs=RHO_INPUTS))],
)
CLAIMS = (ALGORITHM_1_STEPS, ALGORITHM_2_STEPS)

"""An oracle's answer at the start of a problem, against a search of all the vertices."""

from collections.abc import Callable
from typing import Any

from flint import fmpq

from fwtheory.claims.claim import Assumption, Free
from fwtheory.claims.frames import Run, Step
from fwtheory.claims.symbols import quantity
from fwtheory.exact.arrays import Matrix, Vector, norm_sq
from fwtheory.runtime.errors import Undecided
from fwtheory.sets.base import TieBreak, cycling

_MOST_SEARCHED = 2000

weight = quantity("weight", "the weight of the penalty in ⟨v, ∇f(x)⟩ + λ‖v − x‖²", display="lambda")
found = quantity("found", "the squared distance from y = x − ∇f(x)/(2λ) to the answer")
least = quantity("least", "the least squared distance from y to a vertex")
stray = quantity("stray", "how many of the answers checked are not among the nearest vertices")
unshared = quantity("unshared", "how many vertices solve one of the two problems and not the other")


def _is_small(run: Run) -> bool:
    try:
        return run.problem.polytope.vertex_count <= _MOST_SEARCHED
    except Undecided:
        return False


def _vertices(run: Run) -> Matrix:
    return run.problem.polytope.vertices


def _gradient(run: Run) -> Vector:
    return run.problem.objective.gradient(run.problem.start)


def nep_target(run: Run) -> Vector:
    return run.problem.start - _gradient(run) / (2 * run["weight"])


def _distances_sq(run: Run) -> Vector:
    return ((_vertices(run) - nep_target(run)) ** 2).sum(axis=1)


def _minimisers(run: Run, scores: Vector) -> set[tuple[fmpq, ...]]:
    return set(map(tuple, _vertices(run)[scores == scores.min()]))


def count_unshared(step: Step) -> fmpq:
    run, vertices = step.run, _vertices(step.run)
    scores = vertices @ _gradient(run) + run["weight"] * ((vertices - run.problem.start) ** 2).sum(axis=1)
    return fmpq(len(_minimisers(run, scores) ^ _minimisers(run, _distances_sq(run))))


def against_search(answer: Callable[[Run, TieBreak], Vector]) -> dict[Any, Any]:
    """Checks `answer`, and the set's own nearest-point oracle with it."""

    def count_strays(step: Step) -> fmpq:
        run, ties = step.run, cycling(step.run.case.ties)
        nearest = _minimisers(run, _distances_sq(run))
        answers = answer(run, ties), run.problem.polytope.nep(nep_target(run), ties)
        return fmpq(sum(tuple(vertex) not in nearest for vertex in answers))

    return {
        found: lambda step: norm_sq(answer(step.run, cycling(step.run.case.ties)) - nep_target(step.run)),
        least: lambda step: _distances_sq(step.run).min(),
        stray: count_strays,
        weight: Free(default=1, least=fmpq(1, 10**9), most=10**9),
    }


def regularised(run: Run, ties: TieBreak) -> Vector:
    return run.problem.polytope.regularised(_gradient(run), run["weight"], run.problem.start, ties)


def for_zero_one(run: Run, ties: TieBreak) -> Vector:
    return run.problem.polytope.lmo(1 - 2 * nep_target(run), ties)


def for_one_norm(run: Run, ties: TieBreak) -> Vector:
    return run.problem.polytope.lmo(-2 * nep_target(run), ties)


SMALL = Assumption(f"a polytope with at most {_MOST_SEARCHED} vertices, to search them all", _is_small)
ZERO_ONE = Assumption("vertices of zeros and ones", lambda run: all(v in (0, 1) for v in _vertices(run).flat))
NORM_UNIFORM = Assumption("vertices of one norm", lambda run: len(set(map(norm_sq, _vertices(run)))) == 1)

"""Algorithm 2 of Garber and Wolf, and fully corrective Frank-Wolfe."""

import itertools
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from typing import Any

from fwtheory.exact.arrays import Scalar, Vector, same, zeros
from fwtheory.exact.atoms import AtomHull
from fwtheory.methods.base import (
    Iterate,
    Method,
    Oracles,
    Query,
    Traits,
)
from fwtheory.methods.penalties import halving_search, no_penalty
from fwtheory.objectives.base import Objective
from fwtheory.objectives.quadratic import Quadratic


def _algorithm_2(
    oracles: Oracles, inner_objective: Callable[[Vector, Vector], Objective]
) -> Iterator[Iterate]:
    f, feasible_set, x, tuning = oracles
    penalty = tuning.penalty or halving_search
    hull, weights = AtomHull.of(x, inner_objective(x, x).curvature), zeros(1, like=x) + 1  # line 4
    current = Iterate(x, atoms=hull.atoms, weights=weights)
    for t in itertools.count(1):
        yield current
        x, gradient = current.x, f.gradient(current.x)
        inner = inner_objective(x, gradient)
        query = Query(feasible_set, t, x, gradient, tuning.beta, tuning.ties, current.rho)
        outcomes = []
        for rho, vertex in _distinct(penalty(query)):  # line 5
            larger = hull.including(vertex)
            best = tuning.inner_solver(inner, larger, larger.padded(weights))  # line 7 or 9
            point = larger.combine(best)
            reached = Iterate(point, vertex, rho=rho, atoms=larger.atoms, weights=best, kind="frank-wolfe")
            outcomes.append((reached, larger, best))
        if len(outcomes) > 1:
            outcomes.sort(key=lambda outcome: f.value(outcome[0].x))
        current, hull, weights = outcomes[0]


def _distinct(proposals: Iterable[tuple[Any, Vector]]) -> list[tuple[Any, Vector]]:
    kept: list[tuple[Any, Vector]] = []
    for rho, vertex in proposals:
        if not any(same(vertex, other) for _, other in kept):
            kept.append((rho, vertex))
    return kept


def nep_model_corrective(start: Vector, beta: Scalar, oracles: Oracles) -> Iterator[Iterate]:
    """Option 1: minimises the quadratic upper bound on f over the vertices found so far."""
    diagonal = zeros(len(start), like=start) + beta

    def model(centre: Vector, gradient: Vector) -> Objective:
        return Quadratic(diagonal, gradient - beta * centre)

    return _algorithm_2(oracles, model)


def nep_fully_corrective(oracles: Oracles) -> Iterator[Iterate]:
    """Option 2: minimises f itself over the vertices found so far."""
    return _algorithm_2(oracles, lambda centre, gradient: oracles.objective)


def fully_corrective(oracles: Oracles) -> Iterator[Iterate]:
    """Option 2 with ρ = 0, which turns the oracle into the linear one."""
    return nep_fully_corrective(oracles._replace(tuning=replace(oracles.tuning, penalty=no_penalty)))


METHODS = (
    Method(
        "nep-fc-model",
        "Algorithm 2, Option 1",
        (),
        nep_model_corrective,
        traits=Traits(corrects=True, takes_rho=True),
    ),
    Method(
        "nep-fc",
        "Algorithm 2, Option 2",
        (),
        nep_fully_corrective,
        traits=Traits(corrects=True, takes_rho=True),
    ),
    Method(
        "fc-fw",
        "fully corrective Frank-Wolfe",
        (),
        fully_corrective,
        needs_vertex_start=False,
        traits=Traits(corrects=True),
    ),
)

"""Ways to choose ρ in line 5 of Algorithm 2."""

from collections.abc import Callable, Iterator
from typing import Any

from fwtheory.exact.arrays import Scalar, Vector, is_exact, norm_sq, ratio, same
from fwtheory.exact.real import EFFORTS, Interval, Real, enclose
from fwtheory.methods.base import Penalty, Query
from fwtheory.runtime.errors import Cause, Undecided

_FLOAT_HALVINGS = 60


def answer(query: Query, rho: Any) -> Vector:
    """A vertex u that minimises ⟨u, ∇f⟩ + βρ‖u − x‖², also for an irrational ρ."""
    if not isinstance(rho, Real | Interval):
        return query.feasible_set.regularised(query.gradient, query.beta * rho, query.x, query.ties)
    for effort in EFFORTS:
        lo, hi = enclose(rho, effort)
        vertex = answer(query, lo)
        # Scores are linear in ρ, so a minimiser at both ends is one all the way between.
        rival = query.feasible_set.regularised(query.gradient, query.beta * hi, query.x)
        if same(vertex, rival) or _score(query, hi, vertex) == _score(query, hi, rival):
            return vertex
    raise Undecided(
        Cause.TOO_CLOSE, f"ρ is not known closely enough to settle the oracle's answer at step {query.t}"
    )


def _score(query: Query, rho: Scalar, vertex: Vector) -> Scalar:
    return vertex @ query.gradient + query.beta * rho * norm_sq(vertex - query.x)


def scheduled(rho_at: Callable[[int, Vector], Any]) -> Penalty:
    """One ρ a step, as a function of t and x_t."""

    def penalty(query: Query) -> Iterator[tuple[Any, Vector]]:
        rho = rho_at(query.t, query.x)
        yield rho, answer(query, rho)

    return penalty


def no_penalty(query: Query) -> Iterator[tuple[Any, Vector]]:
    yield ratio(0, 1, like=query.x), query.feasible_set.lmo(query.gradient, query.ties)


def halving_search(query: Query) -> Iterator[tuple[Any, Vector]]:
    """ρ = 1, ½, ¼, …, until the answer minimises the linear term, as it then does for every smaller ρ."""
    least = query.feasible_set.lmo(query.gradient) @ query.gradient
    rho = ratio(1, 1, like=query.x)
    while True:
        vertex = answer(query, rho)
        yield rho, vertex
        if vertex @ query.gradient <= least or not (is_exact(query.x) or rho > 2.0**-_FLOAT_HALVINGS):
            return
        rho = rho / 2

"""Quick bounds on the largest α with f(x) − f* ≥ (α/2) dist(x, X*)².

With d = x − x*, the gradient g at the optimum and H = `Solution.hessian`, 2(f(x) − f*) ≥ 2⟨g, d⟩ + dᵀHd.
"""

import contextlib
from collections.abc import Iterator

from flint import fmpq

from fwtheory.constants.curvature import least_curvature
from fwtheory.constants.hoffman import singular_bound
from fwtheory.constants.solution import Solution
from fwtheory.exact.arrays import ZERO, LinearMap, Vector, norm_sq, rational
from fwtheory.exact.polyhedra import Rows
from fwtheory.exact.real import enclose
from fwtheory.runtime.errors import Undecided
from fwtheory.sets.polytope import Polytope

# How many vertices each effort visits one by one, and how many it projects on an optimal set.
_VISITED = (64, 1024, 5000, 5000)
_PROJECTED = (0, 64, 256, 1024)


def is_constant(solution: Solution) -> bool:
    """Whether X* is the whole set."""
    return solution.optimal_set.dim == solution.problem.polytope.dim and not any(
        solution.objective.value(point) > solution.f_star for point in _probes(solution)
    )


def lower_bound(solution: Solution, effort: int) -> fmpq:
    """Positive for every quadratic on a set whose facets can be listed. X* must not be the whole set."""
    polytope, diagonal = solution.problem.polytope, solution.diagonal
    if known := _in_closed_form(solution, effort):
        return known[0]
    if not _curvature_finds_optimal_set(solution):
        return ZERO
    bound = least = enclose(least_curvature(solution, polytope), effort)[0]
    if sharp := _is_exposed(solution):
        bound += _sharpness(solution, effort)
    if not solution.form.has_known_pieces or (diagonal is not None and not diagonal.any()):
        return bound
    if least == 0 or (effort and not sharp and solution.exposed_face.dim < polytope.dim):
        with contextlib.suppress(Undecided):  # the facets are too many to list
            bound = max(bound, singular_bound(solution))
    return bound


def upper_bound(solution: Solution, effort: int) -> fmpq:
    polytope = solution.problem.polytope
    known, is_largest = _in_closed_form(solution, 0) or (ZERO, False)
    if is_largest:
        return known
    ratios = (ratio for point in _probes(solution) if (ratio := growth_at(solution, point)) is not None)
    bounds = [next(ratios)]
    if polytope.has_at_most((_VISITED if solution.unique else _PROJECTED)[effort]) and not _wide(polytope):
        bounds += [ratio for v in polytope.vertices if (ratio := growth_at(solution, v)) is not None]
    if solution.unique and solution.face.dim and solution.objective.is_quadratic:
        bounds.append(enclose(least_curvature(solution, solution.face), effort)[1])
    return min(bounds)


def _in_closed_form(solution: Solution, effort: int) -> tuple[fmpq, bool] | None:
    if solution.diagonal is None:
        return None
    return solution.problem.polytope.known_growth(solution.diagonal, solution.gradient, effort)


def growth_at(solution: Solution, x: Vector) -> fmpq | None:
    """The largest α that this one point allows. None at an optimum."""
    excess = solution.objective.value(x) - solution.f_star
    return rational(2 * excess / norm_sq(x - solution.nearest_optimum(x))) if excess else None


def _is_exposed(solution: Solution) -> bool:
    """Whether X* is all of the exposed face."""
    face = solution.exposed_face
    return face.dim == solution.optimal_set.dim and solution.form.is_optimal_on(face)


def _wide(polytope: Polytope) -> bool:
    return polytope.vertex_count * polytope.ambient_dim > 200_000


def _probes(solution: Solution) -> Iterator[Vector]:
    """Vertices, one of which is not optimal unless all points are."""
    yield solution.problem.polytope.lmo(-solution.gradient)
    yield from solution.form.probes()


def _curvature_finds_optimal_set(solution: Solution) -> bool:
    """False where only Huber terms outside their quadratic zone confine X*."""
    zones = solution.linear_zones
    if not len(zones.offsets):
        return True
    flat = solution.flat_part(Rows.none(len(solution.x_star)))
    return all(normal @ flat.lmo(-normal) <= offset for normal, offset in zip(*zones, strict=True))


def _sharpness(solution: Solution, effort: int) -> fmpq:
    """An s with 2⟨g, d⟩ ≥ s · dist², where X* is the exposed face. By convexity, the vertices decide."""
    polytope, optimal = solution.problem.polytope, solution.optimal_set
    if not polytope.has_at_most(_VISITED[effort]):
        return 2 * rational(polytope.least_gap(solution.gradient)) / polytope.diameter_sq
    gaps = LinearMap(polytope.vertices) @ solution.gradient - solution.gradient @ solution.x_star
    near = (
        solution.nearest_optimum
        if solution.unique or polytope.has_at_most(_PROJECTED[effort])
        else optimal.nep
    )
    return fmpq(
        min(2 * gap / norm_sq(v - near(v)) for gap, v in zip(gaps, polytope.vertices, strict=True) if gap)
    )

"""Quick bounds on the largest α with f(x) − f* ≥ (α/2) dist(x, X*)².

Throughout, d = x − x*, g is the gradient at the optimum and ‖d‖_H² = dᵀHd, so that 2(f(x) − f*) is at
least 2⟨g, d⟩ + ‖d‖_H². A "stretch" of a face is a number s with dist(x, X*) ≤ s‖d‖_H on that face.
"""

from collections.abc import Iterator

import numpy as np
from flint import fmpq

from fwtheory.constants.solution import Solution
from fwtheory.constants.spectrum import eigenvalues, least_positive_root, least_root, on_simplex, restricted
from fwtheory.exact.arrays import ONE, ZERO, LinearMap, Vector, norm_sq, rational, zeros
from fwtheory.exact.linalg import null_space, product
from fwtheory.exact.polyhedra import Rows, maximise
from fwtheory.exact.real import Real, Value, enclose, minimum
from fwtheory.exact.short import sqrt_above
from fwtheory.objectives.huber import Huber
from fwtheory.sets.box import Box
from fwtheory.sets.polytope import Polytope
from fwtheory.sets.simplices import SimplexProduct

# How many vertices each effort visits one by one, and how many it projects on an optimal set.
_VISITED = (64, 1024, 5000, 5000)
_PROJECTED = (0, 64, 256, 1024)


def is_constant(solution: Solution) -> bool:
    """Whether X* is the whole set."""
    return solution.optimal_set.dim == solution.problem.polytope.dim and not any(
        solution.objective.value(point) > solution.f_star for point in _probes(solution)
    )


def lower_bound(solution: Solution, effort: int) -> fmpq:
    """It is positive for every quadratic. X* must not be the whole set."""
    polytope, diagonal = solution.problem.polytope, solution.diagonal
    if diagonal is not None and isinstance(polytope, Box):
        return _on_box(polytope, diagonal, solution.gradient)
    if diagonal is not None and isinstance(polytope, SimplexProduct):
        groups = [(diagonal[group], solution.gradient[group]) for group in polytope.groups]
        return min(bound for group in groups if (bound := _on_group(*group, effort)) is not None)
    if not _curvature_finds_optimal_set(solution):
        return ZERO
    least = enclose(least_eigenvalue(solution, polytope), effort)[0]
    if solution.exposed_face.dim == solution.optimal_set.dim:
        return least + _sharpness(solution, effort)
    return least or _through_faces(solution)


def upper_bound(solution: Solution, effort: int) -> fmpq:
    polytope = solution.problem.polytope
    if solution.diagonal is not None and isinstance(polytope, Box):
        return _on_box(polytope, solution.diagonal, solution.gradient)
    ratios = (ratio for point in _probes(solution) if (ratio := growth_at(solution, point)) is not None)
    bounds = [next(ratios)]
    if polytope.vertex_count <= (_VISITED if solution.unique else _PROJECTED)[effort] and not _wide(polytope):
        bounds += [ratio for v in polytope.vertices if (ratio := growth_at(solution, v)) is not None]
    if solution.unique and solution.face.dim and not isinstance(solution.objective, Huber):
        bounds.append(enclose(least_eigenvalue(solution, solution.face), effort)[1])
    return min(bounds)


def growth_at(solution: Solution, x: Vector) -> fmpq | None:
    """The largest α that this one point allows. None at an optimum."""
    excess = solution.objective.value(x) - solution.f_star
    return rational(2 * excess / norm_sq(x - solution.nearest_optimum(x))) if excess else None


def least_eigenvalue(solution: Solution, face: Polytope) -> Value:
    diagonal = solution.diagonal
    if diagonal is not None and (diagonal == diagonal[0]).all():
        return fmpq(diagonal[0])
    if diagonal is not None and isinstance(face, SimplexProduct):
        parts = [diagonal[group] for group in face.groups if len(group) > 1]
        return Real(lambda effort: minimum(*(on_simplex(part, effort, largest=False) for part in parts)))
    return least_root(eigenvalues(solution.hessian, face.directions))


def _wide(polytope: Polytope) -> bool:
    return polytope.vertex_count * polytope.ambient_dim > 200_000


def _probes(solution: Solution) -> Iterator[Vector]:
    """Vertices, one of which is not optimal unless all points are."""
    polytope, f = solution.problem.polytope, solution.objective
    yield polytope.lmo(-solution.gradient)
    if solution.diagonal is not None:
        rows = (
            np.where(np.arange(len(solution.x_star)) == i, ONE, ZERO)
            for i in np.flatnonzero(solution.diagonal)
        )
    else:
        rows = (row for row in (f.matrix if isinstance(f, Huber) else f.hessian).entries)
    for row in rows:
        yield from (polytope.lmo(row), polytope.lmo(-row))


def _on_box(box: Box, diagonal: Vector, gradient: Vector) -> fmpq:
    """Exact: f and the squared distance are both sums over the coordinates."""
    rates = diagonal[box.free] + 2 * np.abs(gradient[box.free]) / (box.upper - box.lower)[box.free]
    return fmpq(rates[rates != 0].min())


def _on_group(diagonal: Vector, gradient: Vector, effort: int) -> fmpq | None:
    """On one simplex, as xᵢ ≥ xᵢ², a slope counts as curvature. The flat coordinates act as one."""
    gaps = gradient - gradient.min()
    rates = diagonal + 2 * gaps
    flat = rates == 0
    if flat.all() or len(rates) == 1:
        return None
    merged = np.append(rates[~flat], zeros(int(flat.any())))
    bound = enclose(on_simplex(merged, effort, largest=False))[0]
    best = gaps == 0
    if best.sum() == 1 or flat[best].all():  # X* is the exposed face, which lies 1 + 1/k from other vertices
        least = enclose(on_simplex(diagonal, effort, largest=False))[0]
        bound = max(bound, least + 2 * gaps[~best].min() / (1 + ONE / int(best.sum())))
    return bound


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
    if polytope.vertex_count > _VISITED[effort]:
        return 2 * _least_gap(polytope, solution.gradient) / polytope.diameter_sq
    gaps = LinearMap(polytope.vertices) @ solution.gradient - solution.gradient @ solution.x_star
    near = (
        solution.nearest_optimum
        if solution.unique or polytope.vertex_count <= _PROJECTED[effort]
        else optimal.nep
    )
    return fmpq(
        min(2 * gap / norm_sq(v - near(v)) for gap, v in zip(gaps, polytope.vertices, strict=True) if gap)
    )


def _through_faces(solution: Solution) -> fmpq:
    """Passes from F* to the exposed face and then to the set, for a singular Hessian.

    A point with mass w off a face lies within wD of it. So with the face's stretch s,
    dist(x, X*) ≤ s‖d‖_H + wD(1 + s√λ), where λ bounds H.
    """
    polytope, exposed, hessian = solution.problem.polytope, solution.exposed_face, solution.hessian
    root = sqrt_above(fmpq(hessian.sum() if hessian.ndim == 1 else hessian.trace()))
    stretch = _stretch_on_optimal_face(solution)
    if solution.face.dim < exposed.dim:
        stretch += _mass_off_optimal_face(solution) * sqrt_above(exposed.diameter_sq) * (1 + stretch * root)
    if exposed.dim == polytope.dim:
        return 1 / stretch**2
    # Here w² ≤ w ≤ ⟨g, d⟩/gap, and Cauchy-Schwarz joins the two terms.
    gap = _least_gap(polytope, solution.gradient)
    return 1 / (stretch**2 + polytope.diameter_sq * (1 + stretch * root) ** 2 / (2 * gap))


def _stretch_on_optimal_face(solution: Solution) -> fmpq:
    face = solution.face
    if face.dim == solution.optimal_set.dim:
        return ZERO
    least = enclose(least_positive_root(eigenvalues(solution.hessian, face.directions)))[0]
    if solution.unique:
        return sqrt_above(1 / least)
    # Projecting x on the affine hull of X* moves it by some e, and may break a row by e‖a‖. Mixing in a
    # share e‖a‖/slack of the central optimum mends that, and moves it along X* by at most that share of D.
    rows = zip(face.inequalities.normals, face.slacks(solution.central_optimum), strict=True)
    steepness = max(norm_sq(normal) / slack**2 for normal, slack in rows)
    return sqrt_above((1 + face.diameter_sq * steepness) / least)


def _mass_off_optimal_face(solution: Solution) -> fmpq:
    """An m such that points of the exposed face have mass at most m‖d‖_H off F*.

    Some positive combination of the slacks that vanish on F* is constant along H's null space
    (Goldman and Tucker), so ‖d‖_H bounds it.
    """
    exposed = solution.exposed_face
    inward = -exposed.inequalities.normals[exposed.slacks(solution.central_optimum) == 0]
    curvature, slopes = (
        restricted(solution.hessian, exposed.directions),
        product(exposed.directions, inward.T),
    )
    along_flat = product(null_space(curvature), slopes)
    ones = zeros(len(inward)) + ONE
    balance = Rows(along_flat, -(LinearMap(along_flat) @ ones))
    extra = maximise(-ones, Rows.none(len(ones)), balance, non_negative=True)
    assert extra is not None
    slope = LinearMap(slopes) @ (ones + extra)
    preimage = -null_space(np.column_stack([curvature, slope]))[-1, :-1]
    return sqrt_above(slope @ preimage) / _least_gap(exposed, LinearMap(inward.T) @ (ones + extra))


def _least_gap(polytope: Polytope, direction: Vector) -> fmpq:
    gap = polytope.least_gap(direction)
    assert gap is not None
    return gap

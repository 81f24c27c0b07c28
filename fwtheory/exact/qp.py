"""Convex quadratic programs over a simplex, by an active-set method that is exact on rationals."""

import itertools

import numpy as np

from fwtheory.exact.arrays import Matrix, Scalar, Vector, is_exact, zeros
from fwtheory.exact.linalg import solve

_ROUNDING = 8 * np.finfo(np.float64).eps
_LARGE = 100


def minimise_on_simplex(hessian: Matrix, linear: Vector, start: Vector, *, rays: int = 0) -> Vector:
    """Minimises ½ wᵀHw + cᵀw over w ≥ 0 whose entries, but for the last `rays`, sum to 1.

    H may be singular. `start` is a corner of the simplex, or a result for the same H: on such a
    support the stationary point is unique, and every move below keeps it so.
    """
    summed = zeros(len(linear), like=linear)
    summed[: len(linear) - rays] += 1
    weights = start.copy()
    # In a large program in floats, a product with all of H costs less than copying a part of it.
    is_large = len(linear) > _LARGE and not is_exact(linear)
    settled, visited = is_large and not rays and _is_stationary(hessian, linear, weights), set()
    # Each pass lowers the value, so rationals never settle on a support twice. Floats may, by rounding.
    for _ in itertools.count() if is_exact(linear) else range(50 + 20 * len(linear)):
        support = np.flatnonzero(weights)
        if not settled:
            target = _stationary(hessian, summed, support, -linear[support], 1)
            settled = _advance(weights, support, target - weights[support], 1)
            continue
        if support.tobytes() in visited:
            break
        visited.add(support.tobytes())
        gradient = linear + (hessian @ weights if is_large else hessian[:, support] @ weights[support])
        reduced = gradient - (gradient[support] @ weights[support]) * summed
        entering = int(np.argmin(reduced))
        if reduced[entering] >= -_noise(hessian, linear) or weights[entering] != 0:
            break
        response = _stationary(hessian, summed, support, -hessian[support, entering], -summed[entering])
        moving, direction = np.append(support, entering), np.append(response, 1)
        if is_large:
            whole = np.bincount(moving, direction, len(linear))
            curvature = whole @ hessian @ whole
        else:
            curvature = direction @ hessian[np.ix_(moving, moving)] @ direction
        settled = _advance(
            weights, moving, direction, -reduced[entering] / curvature if curvature > 0 else None
        )
    return weights


def _is_stationary(hessian: Matrix, linear: Vector, weights: Vector) -> bool:
    """On their support, as the result for one point fewer is."""
    slopes = (hessian @ weights + linear)[weights != 0]
    return bool(np.ptp(slopes) <= _noise(hessian, linear) and abs(weights.sum() - 1) <= _ROUNDING)


def _noise(hessian: Matrix, linear: Vector) -> Scalar:
    return 0 if is_exact(linear) else _ROUNDING * (hessian.diagonal().max() + np.abs(linear).max())


def _stationary(hessian: Matrix, summed: Vector, support: Vector, right: Vector, total: Scalar) -> Vector:
    size = len(support)
    system = zeros((size + 1, size + 1), like=summed)
    system[:size, :size] = hessian[np.ix_(support, support)]
    system[size, :size] = system[:size, size] = summed[support]
    return solve(system, np.append(right, total))[:size]


def _advance(weights: Vector, indices: Vector, direction: Vector, length: Scalar | None) -> bool:
    """Moves `weights` by `length`, or until one reaches zero. Says whether it went the whole way."""
    limits = [(-weights[i] / rate, i) for i, rate in zip(indices, direction, strict=True) if rate < 0]
    limit, blocking = min(limits, default=(length or 0, None))
    if blocking is None or (length is not None and length < limit):
        weights[indices] += (length or 0) * direction
        return True
    weights[indices] = np.maximum(weights[indices] + limit * direction, zeros(len(indices), like=weights))
    weights[blocking] *= 0
    return False

"""Objectives built around a planted optimum."""

from collections.abc import Callable, Sequence

from flint import fmpq
from hypothesis import strategies as st

from fwtheory.exact.arrays import Matrix, identity, zeros
from fwtheory.exact.linalg import product
from fwtheory.objectives.base import Objective
from fwtheory.objectives.huber import Huber
from fwtheory.objectives.quadratic import Quadratic
from fwtheory.runtime.errors import InputError
from fwtheory.strategies.faces import Optimum
from fwtheory.strategies.interpolating import interpolating_at
from fwtheory.strategies.sets import draw_matrix, draw_vector

# Beyond this many coordinates a Hessian is diagonal, so that no dense algebra is needed.
_LARGEST_DENSE = 16


def quadratic_at(optimum: Optimum, hessian: Matrix, kind: str) -> Quadratic:
    """The quadratic with this Hessian, or diagonal, that has the planted gradient at the planted point."""
    curved = hessian * optimum.point if hessian.ndim == 1 else hessian @ optimum.point
    return Quadratic(hessian, optimum.gradient - curved, kind=kind)


def _linear(draw: st.DrawFn, optimum: Optimum) -> Objective:
    return quadratic_at(optimum, zeros(len(optimum.point)), "linear")


def _strongly_convex(draw: st.DrawFn, optimum: Optimum) -> Objective:
    dim = len(optimum.point)
    diagonal = draw_vector(draw, dim, 1, draw(st.sampled_from([1, 2, 10])))
    factor = draw_matrix(draw, draw(st.integers(0, 2)) if dim <= _LARGEST_DENSE else 0, dim, -2, 2)
    hessian = product(factor.T, factor) + identity(dim) * diagonal if len(factor) else diagonal
    return quadratic_at(optimum, hessian, "strongly convex")


def _draw_design(draw: st.DrawFn, rows: int, dim: int) -> Matrix:
    design = draw_matrix(draw, rows, dim, -2, 2)
    if not design[0].any():
        design[0, 0] += 1
    return design


def _least_squares(draw: st.DrawFn, optimum: Optimum) -> Objective:
    dim = len(optimum.point)
    design = _draw_design(draw, draw(st.integers(1, max(1, min(dim - 1, 3)))), dim)
    return quadratic_at(optimum, product(design.T, design), "least squares")


def _huber(draw: st.DrawFn, optimum: Optimum) -> Objective:
    design = _draw_design(draw, draw(st.integers(1, 3)), len(optimum.point))
    threshold = draw(st.sampled_from([fmpq(1), fmpq(1, 4), fmpq(3)]))
    return Huber(design, design @ optimum.point, threshold, optimum.gradient)


_BUILDERS: dict[str, Callable[[st.DrawFn, Optimum], Objective]] = {
    "strongly convex": _strongly_convex,
    "linear": _linear,
    "least squares": _least_squares,
    "Huber": _huber,
    "interpolating": interpolating_at,
}
KINDS = tuple(_BUILDERS)


def require_kinds(kinds: Sequence[str]) -> None:
    if isinstance(kinds, str) or not kinds or not set(kinds) <= set(KINDS):
        raise InputError(f"kinds must be a list drawn from {', '.join(KINDS)}, not {kinds!r}")


@st.composite
def objectives(draw: st.DrawFn, optimum: Optimum, *, kinds: Sequence[str] = KINDS) -> Objective:
    """An objective that is least at the planted point. Singular ones may be least at others too.

    On more than 16 coordinates only the strongly convex and linear kinds are drawn, if `kinds` has either.
    """
    require_kinds(kinds)
    if len(optimum.point) > _LARGEST_DENSE:
        kinds = [kind for kind in kinds if kind in ("strongly convex", "linear")] or kinds
    if not optimum.gradient.any():
        kinds = [kind for kind in kinds if kind != "linear"] or kinds
    return _BUILDERS[draw(st.sampled_from(kinds))](draw, optimum)

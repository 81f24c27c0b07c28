"""Small problems that show the order of a method."""

from collections.abc import Iterator

import numpy as np

from fwtheory.strategies.draft import Draft


def tame_drafts(dim: int, face_dim: int) -> Iterator[Draft]:
    """Well conditioned, so that a run soon has the rate that it keeps for ever.

    The optimum is well inside a face of a simplex: without strict complementarity, and with it.
    """
    points = np.zeros((dim + 1, dim))
    points[:face_dim, :face_dim] = 3 * np.eye(face_dim)
    points[face_dim, :face_dim] = -2
    if face_dim < dim:
        across = dim - face_dim - 1
        points[face_dim + 1 : dim, face_dim:-1] = 3 * np.eye(across)
        points[dim, face_dim:-1] = -2
        points[face_dim + 1 :, -1] = 4
    # Off the axes, so that the oracle meets no tie and no step goes straight to the optimum.
    points[dim, 0] += dim > 1
    hessian = np.diag([*[4.0] * (dim - 1), 3.0])
    for slope in (0, 1) if face_dim < dim else (0,):
        yield Draft(points, hessian, slope * np.eye(dim)[-1], 4.0, dim, face_dim=face_dim, shape="wedge")


def valley_drafts(steps: int) -> Iterator[Draft]:
    """So gentle a slope that, for about so many steps, the oracle sees only the walls beside it."""
    points, hessian = np.array([[0.0, 0], [-2, 1], [2, 1]]), np.diag([steps, 1.0])
    for slope in (1.0, 2.0, 4.0):
        yield Draft(points, hessian, np.array([0, slope]), float(steps), 1, face_dim=0, shape="wedge")


def near_start_draft() -> Draft:
    """A segment whose far end is too far to move to, for a method that prefers near vertices."""
    return Draft(np.array([[-64.0], [1]]), np.eye(1), np.zeros(1), 1.0, 1, face_dim=1, shape="wedge")

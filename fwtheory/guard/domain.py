"""Does the code ask for f only on the set? A user's f, such as an entropy, may be undefined beyond it."""

from functools import lru_cache

import numpy as np

from fwtheory.exact.arrays import Matrix, Vector, floats
from fwtheory.exact.polyhedra import hull_of
from fwtheory.sets.polytope import Polytope
from fwtheory.traces.checks import DOMAIN, FEASIBLE, Fault, Findings, point_text
from fwtheory.traces.trace import Trace

# The far end of an away step carries the rounding of x and of the weights, several times over.
_LENGTHS = 8
_MOST_TESTED_SINGLY = 200
_SURELY_INSIDE = 1 / 64


@lru_cache(maxsize=1)
def _facets(polytope: Polytope) -> tuple[Matrix, Vector]:
    """Unit normals and offsets. An equation gives two."""
    _, rows, equations = hull_of(polytope.vertices)
    normals = floats(np.vstack([rows.normals, equations.normals, -equations.normals]))
    offsets = floats(np.concatenate([rows.offsets, equations.offsets, -equations.offsets]))
    lengths = np.linalg.norm(normals, axis=1)
    return normals[lengths > 0] / lengths[lengths > 0, None], offsets[lengths > 0] / lengths[lengths > 0]


def _beyond_facets(trace: Trace, points: Matrix) -> Vector | None:
    """For all the points at once, where the facets are few."""
    if trace.vertices is None or not trace.problem.polytope.has_few_facets:
        return None
    normals, offsets = _facets(trace.problem.polytope)
    with np.errstate(all="ignore"):
        return np.nan_to_num((points @ normals.T - offsets).max(axis=1), nan=np.inf)


def _excess(trace: Trace, x: Vector) -> float:
    with np.errstate(all="ignore"):
        return trace.problem.feasible_set.excess(x) if np.isfinite(x @ x) else np.inf


def screen(trace: Trace) -> None:
    """Fills in the trace's `excesses`, with the set's own slow test only where the facets leave a doubt."""
    if (excesses := _beyond_facets(trace, trace.points)) is not None:
        doubtful = np.flatnonzero(excesses > _SURELY_INSIDE * trace.tolerance.length(0))
        excesses[doubtful] = [_excess(trace, x) for x in trace.points[doubtful]]
        vars(trace)["excesses"] = excesses.clip(0)


def farthest_outside(trace: Trace, points: Matrix) -> Vector:
    """Without a list of facets, among a sample that favours the early points."""
    if (excesses := _beyond_facets(trace, points)) is not None:
        return points[excesses.argmax()]
    rows = np.unique(np.geomspace(1, len(points), _MOST_TESTED_SINGLY).astype(int)) - 1
    return max(points[rows], key=lambda x: _excess(trace, x))


def check_domain(trace: Trace, findings: Findings, points: Matrix) -> None:
    """An iterate outside the set has its own check, and is no news here."""
    if any(fault.check == FEASIBLE for fault in findings.faults):
        return
    for x in points:
        if (excess := _excess(trace, x)) > _LENGTHS * trace.tolerance.length(
            trace.steps or len(trace.points)
        ):
            found = f"a call at {point_text(x)}, outside it by {excess:.3g} or more"
            findings.add(Fault(DOMAIN, None, "calls of f and its gradient at points of the set", found))
            return
    findings.hold([DOMAIN])

"""Does the code ask for f only on the set? A user's f, such as an entropy, may be undefined beyond it."""

import numpy as np

from fwtheory.exact.arrays import Matrix, Vector
from fwtheory.traces.checks import DOMAIN, FEASIBLE, Fault, Findings, point_text
from fwtheory.traces.trace import Trace

# The far end of an away step carries the rounding of x and of the weights, several times over.
_LENGTHS = 8
_MOST_TESTED_SINGLY = 200


def farthest_outside(trace: Trace, points: Matrix) -> Vector:
    """Without a list of facets, among a sample that favours the early points."""
    feasible_set = trace.problem.feasible_set
    with np.errstate(all="ignore"):
        if trace.vertices is not None and trace.problem.polytope.has_few_facets:
            normals, offsets = trace.facets
            return points[(points @ normals.T - offsets).max(axis=1).argmax()]
        rows = np.unique(np.geomspace(1, len(points), _MOST_TESTED_SINGLY).astype(int)) - 1
        return max(points[rows], key=lambda x: feasible_set.excess(x) if np.isfinite(x @ x) else np.inf)


def check_domain(trace: Trace, findings: Findings, points: Matrix) -> None:
    """An iterate outside the set has its own check, and is no news here."""
    if any(fault.check == FEASIBLE for fault in findings.faults):
        return
    for x in points:
        with np.errstate(all="ignore"):
            excess = trace.problem.feasible_set.excess(x) if np.isfinite(x @ x) else np.inf
        if excess > _LENGTHS * trace.tolerance.length(trace.steps or len(trace.points)):
            found = f"a call at {point_text(x)}, outside it by {excess:.3g} or more"
            findings.add(Fault(DOMAIN, None, "calls of f and its gradient at points of the set", found))
            return
    findings.passed[DOMAIN] += 1

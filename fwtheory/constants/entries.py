"""How each constant is written in the object that `fwtheory constants --json` prints."""

import math
from typing import Any, TypeAlias

import numpy as np

from fwtheory.constants.certificate import multipliers
from fwtheory.constants.conditioning import Conditioning
from fwtheory.constants.core import Constants
from fwtheory.constants.enclosed import EnclosedConstants
from fwtheory.constants.entry import Constant
from fwtheory.constants.width import narrowest
from fwtheory.exact.algebraic import Algebraic
from fwtheory.exact.arrays import Vector
from fwtheory.exact.distances import farthest_pair
from fwtheory.exact.real import Value, between, enclose
from fwtheory.exact.short import round_down, round_up
from fwtheory.runtime.errors import Cause, NotApplicable, Undecided
from fwtheory.sets.polytope import Polytope

Entry: TypeAlias = dict[str, Any]

EFFORT = 2
# Rows and vertices are left out where they would have more entries than this.
MOST_ENTRIES = 100_000
_BITS = 80
_MOST_DEGREE = 12
# Python's JSON reader refuses integers of more than 4,300 digits.
_MOST_COUNT = 10**4000


def real(value: Value, effort: int = EFFORT) -> Entry:
    lo, hi = enclose(value, effort)
    if lo != hi:
        lo = lo if lo.height_bits() <= _BITS else round_down(lo, _BITS)
        hi = hi if hi.height_bits() <= _BITS else round_up(hi, _BITS)
    entry: Entry = {"lo": str(lo), "hi": str(hi)}
    if isinstance(value, Algebraic) and value.polynomial.degree() <= _MOST_DEGREE:
        entry |= {"closed_form": str(value), "minimal_polynomial": [str(c) for c in value.coefficients()]}
    return entry


def count(number: int) -> int:
    if number >= _MOST_COUNT:
        raise NotApplicable("their number has more than 4,000 digits")
    return number


def written(entry: Constant, value: Any, effort: int) -> Entry | int:
    """The value of an entry of the table."""
    if value is None:
        raise NotApplicable(entry.undefined)
    if entry.is_count:
        return count(value)
    return real(value, effort)


def strings(vector: Vector) -> list[str]:
    return [str(entry) for entry in vector]


def vertices(polytope: Polytope) -> list[list[str]] | None:
    return [strings(vertex) for vertex in polytope.vertices] if _is_listable(polytope) else None


def _is_listable(polytope: Polytope, times: int = 1) -> bool:
    try:
        return polytope.has_at_most(MOST_ENTRIES // (times * polytope.ambient_dim)) and bool(
            len(polytope.vertices)
        )
    except Undecided:
        return False


def conditioning(found: Conditioning | None) -> Entry:
    if found is None:
        raise NotApplicable("ξ, ψ and μ need a dimension of 1 or more")
    polytope = found.polytope
    entry: Entry = {"xi": real(found.xi), "psi_sq": real(found.psi_sq), "mu_sq": real(found.mu_sq)}
    entry |= dict.fromkeys(("rows", "xi_row", "xi_vertex", "psi_rows"))
    if found.closed_form and not polytope.has_few_facets:
        return entry
    size = polytope.row_count
    if not found.closed_form or size * polytope.ambient_dim <= MOST_ENTRIES:
        rows = zip(*polytope.inequalities, strict=True)
        entry["rows"] = [{"a": strings(normal), "b": str(offset)} for normal, offset in rows]
    if not found.closed_form or _is_listable(polytope, size):
        _, row, vertex = found.least_slack
        entry |= {"xi_row": row, "xi_vertex": strings(vertex), "psi_rows": found.widest.rows}
    return entry


def width_face(polytope: Polytope, effort: int) -> Entry | None:
    """The face that attains the upper end of the width."""
    face = narrowest(polytope)(effort).face
    return None if face is None else {"dim": face.dim, "vertices": vertices(face)}


def certificate(constants: Constants, *, with_multipliers: bool) -> Entry:
    polytope, x, gradient = constants.problem.polytope, constants.x_star, constants.gradient
    gap = constants.problem.gap_at(x)
    assert gap == 0 and polytope.contains(x), "the solver's answer is not optimal"
    entry: Entry = {"gradient": strings(gradient), "frank_wolfe_gap": str(gap), "multipliers": None}
    if with_multipliers:
        found = multipliers(polytope, x, gradient)
        assert found is not None
        entry["multipliers"] = [{"row": int(i), "y": str(found[i])} for i in np.flatnonzero(found)]
    return entry


def near_optimum(enclosed: EnclosedConstants) -> Entry:
    optimum = enclosed.optimum
    return {"x": optimum.x.tolist(), "radius": None if optimum.radius == math.inf else float(optimum.radius)}


def cover(constants: Constants, effort: int) -> Entry | None:
    """Vertices whose hull holds X*, and a pair of them at the upper end of D*²."""
    (_, hi, points), face = constants.cover(effort), constants.face
    if points is None and hi == face.diameter_sq and _is_listable(face):
        points = face.vertices
    if points is None:
        return None
    _, left, right = farthest_pair(points)
    return {"vertices": [strings(vertex) for vertex in points], "farthest": sorted((left, right))}


def kappa(constants: Constants, effort: int) -> Entry:
    """With the α of the summary, not the rounded one that methods use."""
    found = constants.face_conditioning
    if found is None or constants.problem.alpha is not None:
        return real(constants.kappa, effort)
    lo, hi = enclose(constants.largest_alpha, effort)
    if lo == 0:
        raise Undecided(Cause.TOO_CLOSE, "no positive α is known")
    twice = 2 * constants.face.dim
    if lo == hi:
        return real(found.mu_sq * (twice / lo), effort)
    mu_lo, mu_hi = enclose(found.mu_sq, effort)
    return real(between(twice * mu_lo / hi, twice * mu_hi / lo))

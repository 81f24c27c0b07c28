"""Every constant of a problem or a polytope, as the object that `fwtheory constants --json` prints."""

from collections.abc import Callable
from typing import Any

import numpy as np

from fwtheory.constants.certificate import multipliers
from fwtheory.constants.conditioning import Conditioning, conditioning
from fwtheory.constants.core import Constants
from fwtheory.constants.solver import frank_wolfe_gap
from fwtheory.exact.algebraic import Algebraic
from fwtheory.exact.arrays import Vector
from fwtheory.exact.distances import farthest_pair
from fwtheory.exact.real import Value, between, enclose
from fwtheory.exact.short import round_down, round_up
from fwtheory.problem import FORMAT, Problem
from fwtheory.sets.polytope import Polytope
from fwtheory.support.errors import NotApplicable, Undecided

EFFORT = 2
# Rows and vertices are left out where they would have more entries than this.
MOST_ENTRIES = 100_000
_BITS = 80
_MOST_DEGREE = 12
# Python's JSON reader refuses integers of more than 4,300 digits.
_MOST_COUNT = 10**4000

_Entries = dict[str, Callable[[], Any]]


def summarise(subject: Problem | Polytope) -> dict[str, Any]:
    """A constant that has no value is None, with the reason under "undefined" or "undecided"."""
    if isinstance(subject, Problem):
        constants = Constants(subject)
        constants.validate()
        entries = _geometry(subject.polytope) | _optimisation(constants)
    else:
        entries = _geometry(subject)
    summary: dict[str, Any] = {"format": FORMAT}
    reasons: dict[str, dict[str, str]] = {"undefined": {}, "undecided": {}}
    for key, compute in entries.items():
        try:
            summary[key] = compute()
        except (NotApplicable, Undecided) as error:
            summary[key] = None
            reasons["undecided" if isinstance(error, Undecided) else "undefined"][key] = str(error)
    return summary | reasons


def _geometry(polytope: Polytope) -> _Entries:
    return {
        "ambient_dim": lambda: polytope.ambient_dim,
        "dim": lambda: polytope.dim,
        "vertices": lambda: _count(polytope.vertex_count),
        "facets": lambda: _count(polytope.facet_count),
        "diameter_sq": lambda: _real(polytope.diameter_sq),
        "polytope": lambda: _conditioning(conditioning(polytope)),
    }


def _optimisation(constants: Constants) -> _Entries:
    problem, x_star = constants.problem, constants.x_star
    return {
        "unique": lambda: constants.unique,
        "optimal_set_dim": lambda: constants.optimal_set.dim,
        "x_star": lambda: _strings(x_star),
        "f_star": lambda: _real(constants.f_star),
        "certificate": lambda: _certificate(constants),
        "face_dim": lambda: constants.face.dim,
        "face_vertices": lambda: _vertices(constants.face),
        "face_diameter_sq": lambda: _real(constants.face_diameter_sq),
        "d_star_sq": lambda: _real(constants.d_star_sq),
        "d_star": lambda: _cover(constants),
        "start": lambda: _strings(problem.start),
        "level_diameter_sq": lambda: _real(constants.level_diameter_sq),
        "beta": lambda: _real(constants.least_beta if problem.beta is None else problem.beta),
        "alpha": lambda: _real(constants.largest_alpha if problem.alpha is None else problem.alpha),
        "given": lambda: [name for name in ("beta", "alpha") if getattr(problem, name) is not None],
        "delta": lambda: _delta(constants),
        "kappa": lambda: _kappa(constants),
        "face": lambda: _conditioning(constants.face_conditioning),
    }


def _real(value: Value) -> dict[str, Any]:
    lo, hi = enclose(value, EFFORT)
    if lo != hi:
        lo = lo if lo.height_bits() <= _BITS else round_down(lo, _BITS)
        hi = hi if hi.height_bits() <= _BITS else round_up(hi, _BITS)
    entry: dict[str, Any] = {"lo": str(lo), "hi": str(hi)}
    if isinstance(value, Algebraic) and value.polynomial.degree() <= _MOST_DEGREE:
        entry |= {"closed_form": str(value), "minimal_polynomial": [str(c) for c in value.coefficients()]}
    return entry


def _count(count: int) -> int:
    if count >= _MOST_COUNT:
        raise NotApplicable("their number has more than 4,000 digits")
    return count


def _strings(vector: Vector) -> list[str]:
    return [str(entry) for entry in vector]


def _vertices(polytope: Polytope) -> list[list[str]] | None:
    return [_strings(vertex) for vertex in polytope.vertices] if _listable(polytope) else None


def _listable(polytope: Polytope, rows: int = 1) -> bool:
    return polytope.has_at_most(MOST_ENTRIES // (rows * polytope.ambient_dim))


def _few(polytope: Polytope, count: int) -> bool:
    return count * polytope.ambient_dim <= MOST_ENTRIES


def _conditioning(found: Conditioning | None) -> dict[str, Any]:
    if found is None:
        raise NotApplicable("ξ, ψ and μ need a dimension of 1 or more")
    polytope = found.polytope
    entry: dict[str, Any] = {
        "xi": _real(found.xi),
        "psi_sq": _real(found.psi_sq),
        "mu_sq": _real(found.mu_sq),
    }
    entry |= dict.fromkeys(("rows", "xi_row", "xi_vertex", "psi_rows"))
    if not found.closed_form or _few(polytope, polytope.facet_count):
        rows = zip(*polytope.inequalities, strict=True)
        entry["rows"] = [{"a": _strings(normal), "b": str(offset)} for normal, offset in rows]
    if not found.closed_form or _few(polytope, polytope.facet_count * polytope.vertex_count):
        _, row, vertex = found.least_slack
        entry |= {"xi_row": row, "xi_vertex": _strings(vertex), "psi_rows": found.widest.rows}
    return entry


def _certificate(constants: Constants) -> dict[str, Any]:
    polytope, x, gradient = constants.problem.polytope, constants.x_star, constants.gradient
    gap = frank_wolfe_gap(polytope, x, gradient)
    assert gap == 0 and polytope.contains(x), "the solver's answer is not optimal"
    certificate = {"gradient": _strings(gradient), "frank_wolfe_gap": str(gap), "multipliers": None}
    try:
        found = multipliers(polytope, x, gradient)
    except Undecided:  # the facets are too many to list, and the gap is proof enough
        return certificate
    assert found is not None
    return certificate | {"multipliers": [{"row": int(i), "y": str(found[i])} for i in np.flatnonzero(found)]}


def _cover(constants: Constants) -> dict[str, Any] | None:
    """Vertices whose hull holds X*, and a pair of them at the upper end of D*²."""
    cover, face = constants.cover(EFFORT), constants.face
    vertices = cover.vertices
    if vertices is None and cover.hi == face.diameter_sq and _listable(face):
        vertices = face.vertices
    if vertices is None:
        return None
    _, left, right = farthest_pair(vertices)
    return {"vertices": [_strings(vertex) for vertex in vertices], "farthest": sorted((left, right))}


def _delta(constants: Constants) -> dict[str, Any]:
    if constants.delta is None:
        raise NotApplicable("the optimal face is the whole set")
    return _real(constants.delta)


def _kappa(constants: Constants) -> dict[str, Any]:
    """With the α of the summary, not the rounded one that methods use."""
    found = constants.face_conditioning
    if found is None or constants.problem.alpha is not None:
        return _real(constants.kappa)
    lo, hi = enclose(constants.largest_alpha, EFFORT)
    if lo == 0:
        raise Undecided("no positive α is known")
    twice = 2 * constants.face.dim
    if lo == hi:
        return _real(found.mu_sq * (twice / lo))
    mu_lo, mu_hi = enclose(found.mu_sq, EFFORT)
    return _real(between(twice * mu_lo / hi, twice * mu_hi / lo))

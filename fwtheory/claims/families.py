"""The families of sets to which a claim can be confined. A set counts however it is described."""

import math
from collections.abc import Callable, Sequence
from contextlib import suppress

import numpy as np

from fwtheory.exact.arrays import Matrix, floats
from fwtheory.formats.text import quoted
from fwtheory.methods.dicg import is_zero_one, suits_dicg
from fwtheory.runtime.errors import InputError, Undecided
from fwtheory.sets.base import FeasibleSet
from fwtheory.sets.registry import families


def _is_box(vertices: Matrix) -> bool:
    counts = [len(set(column)) for column in vertices.T]
    return max(counts) <= 2 and len(vertices) == math.prod(counts)


def _on_axes(vertices: Matrix, signs: int) -> bool:
    """Whether they lie on the half-axes with so many signs, one on each, at one distance."""
    sizes = vertices[vertices != 0]
    is_even = len(set(abs(sizes))) == 1 and (signs == 2 or sizes[0] > 0) and len(set(sizes)) == signs
    return bool(
        is_even and len(vertices) == signs * vertices.shape[1] and ((vertices != 0).sum(1) == 1).all()
    )


def _is_simplex_product(vertices: Matrix) -> bool:
    if not (is_zero_one(vertices) and (ones := floats(vertices)).any(axis=0).all()):
        return False
    # Two coordinates are of one factor just where no vertex has both.
    groups = np.unique((ones.T @ ones == 0) | np.eye(ones.shape[1], dtype=bool), axis=0)
    is_partition = (groups.sum(axis=0) == 1).all() and (ones @ groups.T == 1).all()
    return bool(is_partition and len(vertices) == math.prod(groups.sum(axis=1).tolist()))


def _is_birkhoff(vertices: Matrix) -> bool:
    size = math.isqrt(vertices.shape[1])
    if size**2 != vertices.shape[1] or len(vertices) != math.factorial(size) or not is_zero_one(vertices):
        return False
    matrices = floats(vertices).reshape(-1, size, size)
    return bool((matrices.sum(axis=1) == 1).all() and (matrices.sum(axis=2) == 1).all())


_BY_VERTICES: dict[str, Callable[[Matrix], bool]] = {
    "hypercube": lambda vertices: is_zero_one(vertices) and len(vertices) == 2 ** vertices.shape[1],
    "box": _is_box,
    "simplex": lambda vertices: _on_axes(vertices, 1) and is_zero_one(vertices),
    "scaled-simplex": lambda vertices: _on_axes(vertices, 1),
    "simplex-product": _is_simplex_product,
    "cross-polytope": lambda vertices: _on_axes(vertices, 2),
    "birkhoff": _is_birkhoff,
    "zero-one": is_zero_one,
}
# For members that are too large to list.
_WITHIN = {
    "hypercube": ("box", "zero-one"),
    "simplex": ("scaled-simplex", "simplex-product", "zero-one"),
    "simplex-product": ("zero-one",),
    "birkhoff": ("perfect-matchings",),
    "uniform-matroid": ("partition-matroid",),
}
_SYNONYMS = {"l1-ball": "cross-polytope", "linf-ball": "box", "polytope": "hull"}


def all_families() -> list[str]:
    """A hull is any polytope, and the standard form any {x : Ax = b, 0 ≤ x ≤ 1} with 0-1 vertices."""
    names = dict.fromkeys(["hull", *_BY_VERTICES, "standard-form", *families()])
    return [name for name in names if name not in _SYNONYMS]


def family_names(given: str | Sequence[str] | None, where: str) -> tuple[str, ...]:
    """Empty, for no restriction."""
    names = [given] if isinstance(given, str) else [] if given is None else given
    if not isinstance(names, list | tuple):
        raise InputError(f"{where}: sets: expected a list of names, such as ['hypercube']")
    for name in names:
        if not isinstance(name, str) or _SYNONYMS.get(name, name) not in all_families():
            known = ", ".join(all_families())
            raise InputError(f"{where}: sets: no family {quoted(name)}; they are {known}")
    return tuple(dict.fromkeys(_SYNONYMS.get(name) or name for name in names))


def _has_negative_vertex(feasible_set: FeasibleSet) -> bool:
    """One oracle call, which spares a large cross-polytope the listing of its vertices."""
    if not feasible_set.is_polytope or feasible_set.is_listed:
        return False
    return bool(feasible_set.lmo(np.ones(feasible_set.ambient_dim)).min() < -1e-6)


def in_family(feasible_set: FeasibleSet, name: str) -> bool:
    if name == feasible_set.family or name in _WITHIN.get(feasible_set.family, ()):
        return True
    if not feasible_set.is_polytope and feasible_set.family != "hull":  # the search has hulls in floats
        return False
    if name == "hull" or (name == "zero-one" and feasible_set.is_zero_one):
        return True
    with suppress(Undecided):  # too many vertices to list
        if name in ("simplex", "scaled-simplex") and _has_negative_vertex(feasible_set):
            return False
        if name == "standard-form":
            return suits_dicg(feasible_set)
        if name in _BY_VERTICES:
            return _BY_VERTICES[name](getattr(feasible_set, "vertices"))  # noqa: B009 - the search's hulls too
    return False

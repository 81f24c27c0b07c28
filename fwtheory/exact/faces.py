"""Faces of a polytope, each as an integer whose bits are its vertices."""

from collections.abc import Collection, Iterator

import numpy as np

from fwtheory.exact.arrays import Matrix


def masks(table: Matrix) -> list[int]:
    """Each row of a table of truth values as one integer."""
    packed = np.packbits(np.asarray(table, dtype=bool), axis=1, bitorder="little")
    return [int.from_bytes(row.tobytes(), "little") for row in packed]


def members(face: int) -> list[int]:
    return [index for index, bit in enumerate(reversed(bin(face))) if bit == "1"]


def facets_of(face: int, tight: Collection[int]) -> list[int]:
    """`tight` holds the vertices of each inequality of the polytope."""
    facets: list[int] = []
    for part in sorted({face & row for row in tight} - {face, 0}, key=int.bit_count, reverse=True):
        if not any(part & facet == part for facet in facets):
            facets.append(part)
    return facets


def affine_basis(face: int, tight: Collection[int]) -> list[int]:
    """Affinely independent vertices that span the face: one off a facet, and then the facet's own."""
    basis = []
    while face:
        parts = {face & row for row in tight} - {face}
        facet = max(parts, key=int.bit_count, default=0)
        basis.append((face & ~facet).bit_length() - 1)
        face, tight = facet, parts
    return basis


def faces_of(tight: Collection[int], vertex_count: int) -> Iterator[int]:
    """Every face that is not empty, from the polytope down."""
    level = {(1 << vertex_count) - 1}
    while level:
        yield from sorted(level)
        level = {facet for face in level for facet in facets_of(face, tight)}

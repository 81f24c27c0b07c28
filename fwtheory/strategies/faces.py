"""Plants an optimum: a face, a point inside it, and a gradient in its normal cone."""

import math
from functools import singledispatch
from typing import NamedTuple

import numpy as np
from flint import fmpq
from hypothesis import strategies as st

from fwtheory.exact.arrays import Vector, common_denominator, zeros
from fwtheory.sets.box import Box
from fwtheory.sets.polytope import Polytope
from fwtheory.sets.rows import facets_among
from fwtheory.sets.simplices import SimplexProduct
from fwtheory.strategies.sets import draw_vector

# Steep gradients give α > β, and flat ones a small δ.
_STEEPNESS = st.sampled_from([fmpq(1), fmpq(1, 2), fmpq(4), fmpq(1, 16), fmpq(64)])


class Optimum(NamedTuple):
    """Any convex function with `gradient` at `point` is least there. `point` is inside `face`."""

    polytope: Polytope
    face: Polytope
    point: Vector
    gradient: Vector


@st.composite
def optima(
    draw: st.DrawFn, polytope: Polytope, *, face_dim: int | None = None, strict: bool | None = None
) -> Optimum:
    """An optimum on a face of dimension `face_dim`, or of any from a vertex to the whole set.

    With `strict` the gradient exposes exactly that face. Without, it exposes a larger one, if there is one.
    """
    dim = draw(st.integers(0, polytope.dim)) if face_dim is None else min(face_dim, polytope.dim)
    if strict is None:
        strict = not draw(st.sampled_from([False, False, True]))
    exposed_dim = dim if strict or dim == polytope.dim else draw(st.integers(dim + 1, polytope.dim))
    gradient = _normal(polytope, draw, exposed_dim) * draw(_STEEPNESS)
    face = polytope.exposed_face(gradient)
    face = face.exposed_face(_normal(face, draw, dim))
    return Optimum(polytope, face, _inner_point(face, draw), gradient)


@singledispatch
def _normal(polytope: Polytope, draw: st.DrawFn, dim: int) -> Vector:
    """A direction that exposes a face of dimension `dim`."""
    total, face = zeros(polytope.ambient_dim), polytope
    while face.dim > dim:
        normals = facets_among(face.inequalities, face.vertices).normals
        inward = -normals[draw(st.integers(0, len(normals) - 1))]
        total += _moderate(inward) * draw(st.integers(1, 3))
        face = face.exposed_face(inward)
    return total


def _moderate(normal: Vector) -> Vector:
    """The least integer multiple, halved until its entries are below 8."""
    integers = normal * common_denominator(normal)
    integers = integers / math.gcd(*(int(entry.p) for entry in integers))
    return integers / 2 ** max(0, int(abs(integers).max().p.bit_length()) - 3)


def _rotated(indices: Vector, draw: st.DrawFn) -> Vector:
    return np.roll(indices, draw(st.integers(0, max(len(indices) - 1, 0))))


@_normal.register
def _(box: Box, draw: st.DrawFn, dim: int) -> Vector:
    normal = draw_vector(draw, box.ambient_dim, 1, 3) * (1 - 2 * draw_vector(draw, box.ambient_dim, 0, 1))
    normal[_rotated(box.free, draw)[:dim]] *= 0
    return normal


@_normal.register
def _(product: SimplexProduct, draw: st.DrawFn, dim: int) -> Vector:
    normal = draw_vector(draw, product.ambient_dim, 1, 3)
    groups = [_rotated(group, draw) for group in product.groups]
    normal[[group[0] for group in groups]] *= 0
    normal[_rotated(np.concatenate([group[1:] for group in groups]), draw)[:dim]] *= 0
    return normal


def _weights(draw: st.DrawFn, count: int) -> Vector:
    """Positive. One may dwarf the others, which puts the optimum near a vertex."""
    weights = draw_vector(draw, count, 1, 3)
    weights[0] *= draw(st.sampled_from([1, 1, 10]))
    return weights


@singledispatch
def _inner_point(face: Polytope, draw: st.DrawFn) -> Vector:
    weights = _weights(draw, face.vertex_count)
    return weights @ face.vertices / weights.sum()


@_inner_point.register
def _(face: Box, draw: st.DrawFn) -> Vector:
    low, high = _weights(draw, face.ambient_dim), draw_vector(draw, face.ambient_dim, 1, 3)
    return (low * face.lower + high * face.upper) / (low + high)


@_inner_point.register
def _(face: SimplexProduct, draw: st.DrawFn) -> Vector:
    point = zeros(face.ambient_dim)
    for group in face.groups:
        weights = _weights(draw, len(group))
        point[group] = weights / weights.sum()
    return point

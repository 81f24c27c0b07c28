"""Vectors in formulas. They are added and scaled, and become numbers through `dot` and `norm`."""

from collections.abc import Iterable
from functools import reduce
from operator import add
from typing import Any, NamedTuple, cast

import sympy
from flint import fmpq

from fwtheory.exact.arrays import ZERO, Vector, is_exact
from fwtheory.exact.real import Number, between, ends
from fwtheory.formulas.notation import VECTORS
from fwtheory.runtime.errors import InputError, NotApplicable


class dot(sympy.Function):  # type: ignore[misc]
    """The inner product of two vectors."""

    nargs = 2
    is_real = True

    def _latex(self, printer: Any, exp: str = "") -> str:
        left, right = map(printer._print, self.args)
        return rf"\langle {left}, {right} \rangle" + (f"^{{{exp}}}" if exp else "")


class norm(sympy.Function):  # type: ignore[misc]
    """The Euclidean norm of a vector."""

    nargs = 1
    is_nonnegative = True

    def _latex(self, printer: Any, exp: str = "") -> str:
        return rf"\lVert {printer._print(self.args[0])} \rVert" + (f"^{{{exp}}}" if exp else "")


def is_vector(expression: Any) -> bool:
    if isinstance(expression, dot | norm):
        return False
    return expression in VECTORS or any(map(is_vector, expression.args))


def linear_terms(expression: Any) -> list[tuple[Any, Any]]:
    """A vector expression as pairs of a scalar and a vector's symbol."""
    if expression in VECTORS:
        return [(sympy.S.One, expression)]
    if expression == 0:
        return []
    if expression.is_Add:
        return [term for part in expression.args for term in linear_terms(part)]
    vectors = [factor for factor in expression.args if is_vector(factor)]
    if not (expression.is_Mul and len(vectors) == 1):
        raise InputError(f"{expression} is not a sum of multiples of vectors, as dot and norm need")
    scalars = [factor for factor in expression.args if factor is not vectors[0]]
    return [(sympy.Mul(*scalars, inner, evaluate=False), name) for inner, name in linear_terms(vectors[0])]


class Blurred(NamedTuple):
    """An unknown vector within `radius` of the rational `centre`."""

    centre: Vector
    radius: fmpq


def combination(terms: Iterable[tuple[Number, Vector | Blurred]]) -> Blurred:
    """The sum of these multiples."""
    multiples = []
    spread = ZERO
    for factor, value in terms:
        centre, radius = value if isinstance(value, Blurred) else (value, ZERO)
        if not is_exact(centre):
            raise NotApplicable("it needs vectors that are known exactly, or within a known distance")
        lo, hi = ends(factor)
        multiples.append(centre * ((lo + hi) / 2))
        if radius or lo != hi:
            spread += max(hi, -lo) * radius + (hi - lo) / 2 * abs(centre).sum()
    return Blurred(reduce(add, multiples), spread)


def inner_product(left: Blurred, right: Blurred) -> Number:
    middle = cast(fmpq, left.centre @ right.centre)
    if not (left.radius or right.radius):
        return middle
    # The sum of the absolute entries bounds the norm, and is rational.
    error = left.radius * (abs(right.centre).sum() + right.radius) + right.radius * abs(left.centre).sum()
    lowest = max(middle - error, ZERO) if left is right else middle - error
    return between(lowest, middle + error)

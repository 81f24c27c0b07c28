"""Conjugate Frank-Wolfe, of Mitradjieva and Lindberg."""

from collections.abc import Iterator

from flint import fmpq

from fwtheory.exact.arrays import Scalar, Vector, ratio
from fwtheory.methods.base import Iterate, Method, Oracle, StepSize
from fwtheory.methods.rules import DESCENT_RULES

# An exact weight would multiply the digits at every step. This grid is finer than a double.
_GRID = 2**64


def conjugate_frank_wolfe(start: Vector, grad: Oracle, lmo: Oracle, step_size: StepSize) -> Iterator[Iterate]:
    """Heads for a mixture of the oracle's answer and the last target."""
    x, target = start, None
    largest_weight = ratio(99, 100, like=start)
    yield Iterate(x)
    while True:
        gradient = grad(x)
        vertex = lmo(gradient)
        if target is not None:
            bent = grad(target) - gradient  # for a quadratic, the Hessian times target − x
            weight = _conjugate_weight(bent @ (vertex - x), bent @ (vertex - target), largest_weight)
            target = weight * target + (1 - weight) * vertex
        if target is None or gradient @ (target - x) >= 0:
            target = vertex
        step = step_size(x, gradient, target - x)
        x = x + step * (target - x)
        if step == 1:
            target = None
        yield Iterate(x, vertex, step=step)


def _conjugate_weight(above: Scalar, below: Scalar, largest: Scalar) -> Scalar:
    """The weight of the last target that makes the new direction conjugate to the last one, clipped."""
    if below == 0 or above / below < 0:
        return 0 * largest
    weight = min(above / below, largest)
    if isinstance(weight, fmpq) and weight.q > _GRID:
        return fmpq((weight * _GRID).floor(), _GRID)
    return weight


METHODS = (
    Method(
        "conjugate-fw",
        "conjugate Frank-Wolfe",
        DESCENT_RULES,
        conjugate_frank_wolfe,
        needs_vertex_start=False,
    ),
)

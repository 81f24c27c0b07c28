"""Two variants of Frank-Wolfe, written as a user would write them."""

import itertools
from collections.abc import Iterator
from typing import Any


def primal_dual_fw(start: Any, f: Any, grad: Any, lmo: Any, beta: Any) -> Iterator[Any]:
    """Each step but the first minimises the bound that smoothness gives on the next primal-dual gap."""
    x, lower = start, f(start)
    yield x
    for t in itertools.count(1):
        gradient = grad(x)
        direction = lmo(gradient) - x
        certified, curvature = f(x) - lower, beta * (direction @ direction)
        step = 1 if t == 1 or curvature <= certified else certified / curvature
        lower = (1 - step) * lower + step * (f(x) + gradient @ direction)
        x = x + step * direction
        yield {"x": x, "step": step, "certified": f(x) - lower}


def heavy_ball_fw(start: Any, grad: Any, lmo: Any, eta: Any) -> Iterator[Any]:
    """The oracle is given an average of the gradients so far."""
    x, average = start, grad(start)
    yield x
    for t in itertools.count(1):
        average = (1 - eta(t)) * average + eta(t) * grad(x)
        x = x + eta(t) * (lmo(average) - x)
        yield x

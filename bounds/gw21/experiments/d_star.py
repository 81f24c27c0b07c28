"""How the error of Algorithm 1 depends on D* while the diameter of the set stays fixed."""

import itertools

import numpy as np

from fwtheory.exact.arrays import ONE, zeros
from fwtheory.methods.base import Tuning
from fwtheory.methods.registry import find_method
from fwtheory.objectives.quadratic import Quadratic
from fwtheory.runtime.exhibits import Section, Series, log_figure
from fwtheory.sets.box import Box

_DIAMETER = 16
_WIDTHS = (1, 2, 3, 4, 6, 8, 11, 15)
_FIRST, _LAST = 100, 200


def _error(width: int, method: str) -> float:
    """The optimum lies inside an edge of length `width`, which is then D*. Unit sides fill the diameter."""
    dim = 1 + _DIAMETER**2 - width**2
    upper = zeros(dim) + ONE
    upper[0] *= width
    random = np.random.default_rng(width)
    optimum = random.integers(0, 2, dim).astype(float)
    optimum[0] = 0.4 * width
    design = random.standard_normal((2 * dim, dim))
    design /= np.linalg.norm(design, 2)
    objective = Quadratic.least_squares(design, design @ optimum)
    iterates = find_method(method).run(objective, Box(zeros(dim), upper), np.zeros(dim), Tuning(beta=1.0))
    return float(max(objective.value(move.x) for move in itertools.islice(iterates, _FIRST - 1, _LAST)))


def error_against_d_star() -> Section:
    series = [
        Series(name=name, x=[*map(float, _WIDTHS)], y=[_error(width, method) for width in _WIDTHS])
        for name, method in (("Frank-Wolfe", "fw"), ("Algorithm 1 (NEP oracle)", "nep-fw"))
    ]
    title = f"Boxes of diameter {_DIAMETER}, with the optimum on an edge of length D*"
    height = f"largest error from step {_FIRST} to {_LAST}"
    caption = "Gaussian least squares with β = 1 and steps 2/(t+1), in floats."
    figure = log_figure("error-against-d-star", title, "D*", height, series, caption)
    return {"title": "The error against D*", "figures": [figure]}

"""How the error of Algorithm 1 depends on D* while the diameter of the set stays fixed."""

import itertools

from flint import fmpq

from fwtheory.exact.arrays import ONE, floats, norm_sq, zeros
from fwtheory.exhibits import Section, Series
from fwtheory.methods.base import Tuning
from fwtheory.methods.registry import find_method
from fwtheory.objectives.quadratic import Quadratic
from fwtheory.sets.box import Box

_DIAMETER = 16
_WIDTHS = (1, 2, 3, 4, 6, 8, 11, 15)
_FIRST, _LAST = 100, 200


def _error(width: int, method: str) -> float:
    """The optimum lies inside an edge of length `width`, so D* is `width`. Unit sides fill up the diameter."""
    upper = zeros(1 + _DIAMETER**2 - width**2) + ONE
    upper[0] *= width
    optimum = zeros(len(upper))
    optimum[0] = width * fmpq(2, 5)
    optimum[1::2] = ONE
    objective = Quadratic(zeros(len(upper)) + ONE, -optimum, norm_sq(optimum) / 2)
    box, start = Box(zeros(len(upper)), upper), zeros(len(upper))
    start[2::2] = ONE
    # Ties go to the ones, or Frank-Wolfe would find the optimal face by the luck of its tie-break.
    tuning = Tuning(beta=1.0, ties=lambda count: count - 1)
    iterates = find_method(method).run(objective, box, floats(start), tuning)
    return float(max(objective.value(iterate.x) for iterate in itertools.islice(iterates, _FIRST - 1, _LAST)))


def error_against_d_star() -> Section:
    series: list[Series] = [
        {
            "name": name,
            "x": [float(width) for width in _WIDTHS],
            "y": [_error(width, method) for width in _WIDTHS],
        }
        for name, method in (("Frank-Wolfe", "fw"), ("Algorithm 1 (NEP oracle)", "nep-fw"))
    ]
    return {
        "title": "The error against D*",
        "figures": [
            {
                "id": "error-against-d-star",
                "title": f"Boxes of diameter {_DIAMETER}, with the optimum on an edge of length D*",
                "x_label": "D*",
                "y_label": f"largest error from step {_FIRST} to {_LAST}",
                "x_scale": "log",
                "y_scale": "log",
                "series": series,
                "caption": "f = ½‖x − x*‖², steps 2/(t+1), ties broken toward the upper bounds, in floats.",
            }
        ],
    }

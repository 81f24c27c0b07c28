"""A figure of how long the adversary of Theorem 2 holds each method back."""

import itertools

from fwtheory.exact.arrays import floats
from fwtheory.methods.base import Tuning
from fwtheory.methods.registry import find_method
from fwtheory.methods.rules import RULES
from fwtheory.runtime.exhibits import Section, Series, log_figure

from ..settings.game import block_size, in_blocks

_DIMENSIONS = (10, 30, 100, 300, 1000, 3000, 10_000)
_PLAYERS = {
    "Frank-Wolfe, open loop": ("fw", "open-loop"),
    "Frank-Wolfe, line search": ("fw", "line-search"),
    "fully corrective": ("fc-fw", "open-loop"),
    "Algorithm 1 (NEP oracle)": ("nep-fw", "safeguarded"),
}
_PATIENCE = 1000


def _first_step_below_a_quarter(dim: int, method: str, rule: str) -> float | None:
    problem = in_blocks(dim, 1)
    tuning = Tuning(beta=1.0, rule=RULES[rule])
    iterates = find_method(method).run(problem.objective, problem.feasible_set, floats(problem.start), tuning)
    errors = (problem.objective.value(iterate.x) for iterate in itertools.islice(iterates, _PATIENCE))
    return next((t for t, error in enumerate(errors, start=1) if error < 1 / 4), None)


def lower_bound_game() -> Section:
    x = [float(dim) for dim in _DIMENSIONS]
    series: list[Series] = [
        {"name": name, "x": x, "y": [_first_step_below_a_quarter(dim, *player) for dim in _DIMENSIONS]}
        for name, player in _PLAYERS.items()
    ]
    bound: list[float | None] = [block_size(dim, 1) + 1 for dim in _DIMENSIONS]
    series.append({"name": "least possible with a linear oracle", "x": x, "y": bound, "role": "bound"})
    title, height = "Steps to an error below ¼ on the hypercube", "first step with an error below ¼"
    caption = "Theorem 2's instance with m = 1 against the adversarial oracle, in floats."
    figure = log_figure("lower-bound-game", title, "dimension d", height, series, caption)
    return {"title": "The lower-bound game", "figures": [figure]}

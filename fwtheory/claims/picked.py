"""Definitions for `where` that a proof can reason about, as it cannot about other functions of the step.

`proving/checker/step_facts.py` says what is true of each.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from fwtheory.claims.frames import Step
from fwtheory.exact.arrays import Vector
from fwtheory.runtime.errors import NotApplicable


def best_answer(step: Step) -> Vector:
    """What line 4 of Algorithm 1 would return, were the optimal face the whole set."""
    return step.run.exact_constants.face.regularised(step["gradient"], step["beta"] * step["eta"] / 2, step.x)


def steepest_vertex(step: Step) -> Vector:
    return step.run.exact_constants.face.lmo(step["gradient"])


def destination(step: Step) -> Vector:
    """The z to which a weight of exactly R must move, for x_t to become x*."""
    shift = step["shift"]  # where it is undecided, so is R
    if not step["R"]:
        raise NotApplicable("no weight moves")
    atoms, weights = step["decomposition"]
    staying = (1 - step["R"]) / (1 - shift) if step["R"] < 1 else 0
    return (step["nearest_optimum"] - staying * (weights - step["removed"]) @ atoms) / step["R"]


def is_searching(step: Step) -> Any:
    """1 where Algorithm 2 searches for its ρ, and else 0."""
    return step.run.number(int(bool(step.run.case.inputs.get("search"))))


@dataclass(frozen=True)
class AnyShare:
    """A sequence in [0, 1] that a case gives under `name`, repeated as often as needed.

    `default` must lie in [0, 1] too.
    """

    name: str
    default: Callable[[Step], Any]

    def __call__(self, step: Step) -> Any:
        given = step.run.case.inputs.get(self.name)
        if given is None:
            return self.default(step)
        if not (
            isinstance(given, list) and given and all(not isinstance(v, list) and 0 <= v <= 1 for v in given)
        ):
            raise NotApplicable(f"it needs {self.name} to be a list of numbers in [0, 1]")
        return step.run.number(given[(step.t - 1) % len(given)])

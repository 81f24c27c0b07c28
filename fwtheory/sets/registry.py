"""The families of sets, of the package and of its extensions."""

import numpy as np

from fwtheory.runtime import extensions
from fwtheory.runtime.discovery import declared
from fwtheory.runtime.errors import InputError
from fwtheory.sets.base import Family, FeasibleSet
from fwtheory.sets.choices import Choices, SeededChoices


@extensions.cached
def families() -> dict[str, Family]:
    found: dict[str, Family] = {}
    for group in declared("fwtheory.sets", "FAMILIES"):
        if not isinstance(group, dict) or not all(isinstance(each, Family) for each in group.values()):
            raise InputError("FAMILIES: expected a dict from each name to its Family")
        for name, family in group.items():
            if found.setdefault(name, family) is not family:
                raise InputError(f"FAMILIES: there is already a family {name!r}")
    return found


def draw_member(name: str, choices: Choices) -> FeasibleSet:
    draw = families()[name].draw
    if draw is None:
        raise InputError(f"sets: the family {name} has no `draw`, so no problem can be generated on it")
    return draw(choices)


def is_curved(name: str) -> bool:
    """Whether it names a family whose members are no polytopes."""
    if name not in families():
        return False
    return not draw_member(name, SeededChoices(np.random.default_rng(0))).is_polytope


def curved_families() -> list[str]:
    return [name for name, family in families().items() if family.draw and is_curved(name)]

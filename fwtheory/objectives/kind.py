"""How a kind of objective is written in a problem file, and how one is drawn."""

from collections.abc import Callable
from typing import NamedTuple, Protocol

from flint import fmpq

from fwtheory.exact.arrays import LinearMap, Vector
from fwtheory.objectives.base import Objective
from fwtheory.runtime import extensions
from fwtheory.runtime.discovery import declared
from fwtheory.runtime.errors import InputError
from fwtheory.sets.base import FeasibleSet
from fwtheory.sets.choices import Choices


class Fields(Protocol):
    """The `objective` entry of a problem. Numbers come as rationals, and bad ones raise InputError."""

    feasible_set: FeasibleSet

    def number(self, key: str) -> fmpq:
        """0 where it is left out."""

    def point(self, key: str) -> Vector:
        """A number for each coordinate. Zeros where it is left out."""

    def matrix(self, key: str) -> LinearMap:
        """With a column for each coordinate."""

    def column(self, key: str, matrix_key: str) -> Vector:
        """A number for each row of the matrix under `matrix_key`."""

    def hessian(self, key: str) -> LinearMap:
        """A symmetric positive semidefinite matrix."""

    def error(self, key: str, cause: str) -> InputError:
        """To raise. With an empty key, it is about the whole entry."""


class Planted(NamedTuple):
    """A point of the set, and a gradient that makes it optimal."""

    feasible_set: FeasibleSet
    point: Vector
    gradient: Vector


class Kind(NamedTuple):
    """A module of this package, or an extension, has these by name in `OBJECTIVES`.

    A file is of the kind of which it has the most `required` keys.
    `draw` makes an objective that has the planted gradient at the planted point.
    """

    read: Callable[[Fields], Objective]
    required: tuple[str, ...]
    optional: tuple[str, ...] = ()
    draw: Callable[[Choices, Planted], Objective] | None = None


@extensions.cached
def all_kinds() -> dict[str, Kind]:
    found: dict[str, Kind] = {}
    for group in declared("fwtheory.objectives", "OBJECTIVES"):
        if not isinstance(group, dict) or not all(isinstance(each, Kind) for each in group.values()):
            raise InputError("OBJECTIVES: expected a dict from each name to its Kind")
        for name, kind in group.items():
            if found.setdefault(name, kind) is not kind:
                raise InputError(f"OBJECTIVES: there is already a kind {name!r}")
    return found


def added_kinds() -> dict[str, Kind]:
    """Those of the extensions."""
    names = {name for group in extensions.offered("OBJECTIVES") for name in group}
    return {name: kind for name, kind in all_kinds().items() if name in names}

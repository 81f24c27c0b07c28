"""A set or an objective that is given as a Python object."""

import math
import os
from collections.abc import Mapping
from decimal import Decimal
from numbers import Real
from typing import Any

import numpy as np
from flint import fmpq

from fwtheory.formats.limits import MOST_COORDINATES
from fwtheory.formats.numbers import parse_integer, parse_number
from fwtheory.objectives.base import Objective
from fwtheory.objectives.own import OwnObjective
from fwtheory.runtime.errors import InputError
from fwtheory.sets.base import FeasibleSet
from fwtheory.sets.given import Given
from fwtheory.sets.own import OwnSet

_DATA = (Mapping, str, bytes, os.PathLike, list, tuple, np.ndarray, Real, Decimal, fmpq, type(None))


def is_object(entry: Any) -> bool:
    """Whether it is code, and not data that a file could hold."""
    return not isinstance(entry, _DATA)


def own_set(thing: Any, where: str) -> FeasibleSet:
    if isinstance(thing, FeasibleSet):
        return thing
    given = Given(thing, where)
    given.require("dim", "lmo")
    dim = parse_integer(given.constant("dim"), f"{where}.dim", 1, MOST_COORDINATES)
    diameter = _declared(given, "diameter")
    if diameter == 0:
        raise InputError(f"{where}.diameter: must be positive")
    return OwnSet(given, dim, diameter)


def own_objective(thing: Any, where: str, feasible_set: FeasibleSet, beta: fmpq | None) -> Objective:
    """`beta` is the problem's, which counts before the object's own."""
    if isinstance(thing, Objective):
        return thing
    given = Given(thing, where)
    given.require("value", "gradient")
    convex = given.constant("convex")
    if convex is not None and not isinstance(convex, bool | np.bool_):
        raise InputError(f"{where}.convex: expected True or False")
    if beta is None:
        beta = _declared(given, "beta")
    return OwnObjective(given, feasible_set, beta, convex is None or bool(convex))


def _declared(given: Given, name: str) -> fmpq | None:
    value = given.constant(name)
    if isinstance(value, np.ndarray) and value.size == 1:
        value = value.item()
    if value is None or (isinstance(value, float) and value == math.inf):
        return None
    number = parse_number(value, f"{given.where}.{name}")
    if not 0 <= number < 10**150:
        raise InputError(f"{given.where}.{name}: must be between 0 and 1e150")
    return number


def refuse_saved_object(data: Any, where: str) -> None:
    """A witness names such an object, and never imports it."""
    if isinstance(data, Mapping) and "python" in data:
        raise InputError(
            f"{where}: was a Python object, which no file can hold;"
            " judge the run again with `fwtheory check FILE.py:NAME`"
        )

"""Generates the guard's problems: short numbers and powers of two, so that floats hold them exactly.

The sets come from the properties' strategies.
The corners in which codes fail (ties, zero gradients, scale, distance from the origin, long runs) come
round in turn and not by chance, so that every seed meets each of them.
"""

import itertools
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import TypeVar

import numpy as np

from fwtheory.claims.case import Case
from fwtheory.exact.arrays import Vector, exact, rational
from fwtheory.methods.registry import traits_of
from fwtheory.problem import Problem
from fwtheory.strategies.dyadic_corners import INSIDE, PLACES, Corner, around_zero, plateau
from fwtheory.strategies.dyadic_objectives import RESIDUAL_FORMS, Costs, drawn_costs
from fwtheory.strategies.dyadic_sets import MOVABLE, SCALABLE, SETS, SIMPLICES, Shape, drawn_shape
from fwtheory.traces.checks import Habits

# The lengths of these cycles have no common factor, so that their entries meet in all combinations.
_STEPS = (8, 40, 15, 100, 25, 60, 300)
_GAINS = (0, 0, -30, 0, 30, 0, -12, 0, -30, 9, 0)
_ZOOMS = (0, 0, 0, -10, 0, 0, 10, 0, 0, 2, 0, -3, 0)
_SHIFTS = (0, 0, 0, 0, 64, 0, 0, 0, 0, -3, 0, 0, 0, -16, 0, 0, 0)
_LEVELS = (0, -1, 0, 0, 0, 1, 0, -1, 0)
# By how many octaves f's range exceeds a declared tolerance: on the problems meant to reach it, and at least.
_NEAR_TOLERANCE, _ABOVE_TOLERANCE = (5, 8, 11, 14), 16
_LEAST_GAIN = {"float64": -60, "float32": -40}
_LARGEST_SINGLE_SHIFT = 3
_BUSY_STEPS = 100
# Codes tidy their state every so many steps, and 1,000 is the rarest in use.
LONGEST_RUN, _LONG_EVERY, _FIRST_LONG = 1100, 28, 20
# Their members have enough dimensions to keep a method moving for so long.
_ROOMY = ("simplex", "hull", "scaled-simplex")
# These solve a QP at every step, and arrive sooner.
_MOST_STEPS = {"fc-fw": 20, "nep-fc": 40, "nep-fc-model": 60}
# Problems grow to their full size over this many examples, so that a plain fault shows on a tiny one.
_WARM_UP = 16
# The strategies are drawn from afresh after so many examples.
_FRESH_SETS_EVERY = 160
# So many drawn problems come before each one that is built around a coincidence.
_BETWEEN_CORNERS = 7
# A rest is a stall under every method once it has lasted as long as a plateau's run.
_CORNER_STEPS, _APPROACH_STEPS, _PLATEAU_STEPS = 8, 60, 130
_PLATEAU_DRAWS = 4
_PRODUCTS = ("simplex-product", "hypercube", "box")

_Item = TypeVar("_Item")


@dataclass(frozen=True, kw_only=True)
class Menu:
    """What a code can take. With `unit_scale`, nothing is made tiny or huge, or moved far from the origin."""

    sets: Sequence[str] = SETS
    form: str = "quadratic"
    dtype: str = "float64"
    habits: Habits = field(default_factory=Habits)
    unit_scale: bool = False


@dataclass(frozen=True, eq=False, kw_only=True)
class Recipe:
    """A problem at unit scale, and how to move it.

    The set is shifted by `shift` along every axis and then multiplied by 2^zoom. f is multiplied by 2^gain.
    β is `slack` times a bound on the largest eigenvalue of the Hessian.
    """

    shape: Shape
    costs: Costs
    start: Vector
    steps: int
    rho: Vector | None = None
    slack: float = 1.0
    gain: int = 0
    zoom: int = 0
    shift: int = 0
    integers: bool = False

    def scaled(self, gain: int, zoom: int, shift: int = 0) -> "Recipe":
        """As nearly as the set stays in its family and f in its form."""
        form, family = self.costs.form, self.shape.family
        if form == "distance" and math.ceil(gain / 2):  # f has no scale but that of the set
            zoom = math.ceil(gain / 2)
        if family not in SCALABLE:
            zoom = 0
        if form == "distance":
            gain = 2 * zoom
        elif form == "logistic":
            gain = 0
        elif form in RESIDUAL_FORMS:
            gain += gain % 2
        if family not in MOVABLE or form == "logistic":
            shift = 0
        return replace(self, gain=gain, zoom=zoom, shift=shift)

    def case(self, method: str, rule: str | None) -> Case:
        size, height = 2.0**self.zoom, 2.0**self.gain
        problem = Problem(
            self.shape.moved(self.shift, size),
            self.costs.moved(self.shift, size, height),
            exact((self.start + self.shift) * size),
            beta=rational(self.slack * self.costs.smoothness * height / size**2),
        )
        inputs = {} if self.rho is None else {"rho": list(exact(self.rho))}
        return Case(problem, method, rule, self.steps, inputs=inputs)


def recipes(method: str, menu: Menu, seed: int) -> Iterator[Recipe]:
    """Without end."""
    drawn = _drawn(method, menu, seed)
    for corner in _corners(method, menu, seed):
        yield from itertools.islice(drawn, _BETWEEN_CORNERS)
        yield corner


def _corners(method: str, menu: Menu, seed: int) -> Iterator[Recipe]:
    """In rounds. The first is on a set that can be moved, where f* and the gradient there are both 0."""
    random = np.random.default_rng([seed, 1])
    in_turn = itertools.cycle(map(str, random.permutation(menu.sets)))
    movable = [name for name in MOVABLE if name in menu.sets]
    products = [name for name in _PRODUCTS if name in menu.sets] or list(menu.sets)
    has_plateaus = menu.habits.tol > 0 and menu.form == "quadratic" and menu.dtype == "float64"
    turns = itertools.count()
    for cycle in itertools.count():
        for place in PLACES:
            turn, steps = next(turns), _APPROACH_STEPS if place == INSIDE else _CORNER_STEPS
            family = movable[0] if movable and not cycle else next(in_turn)
            if place == "just past halfway" and menu.dtype == "float32":  # which could not hold it
                place = "halfway"
            shape = drawn_shape(random, family, 2 + cycle % 3, (seed, 0))
            corner = around_zero(random, shape, menu.form, place, levelled=cycle % 2 == 1)
            recipe = _on_corner(random, method, corner, steps)
            gain, zoom, _ = _scales(recipe, menu, turn if cycle else 0)
            yield recipe.scaled(gain, zoom)
        if has_plateaus:
            family = _in_turn(products, cycle)
            shapes = [drawn_shape(random, family, 4, (seed, 0)) for _ in range(_PLATEAU_DRAWS)]
            if shapes[0].member.is_polytope:
                yield _on_corner(random, method, plateau(shapes, menu.habits.tol), _PLATEAU_STEPS)


def _on_corner(random: np.random.Generator, method: str, corner: Corner, steps: int) -> Recipe:
    steps = min(steps, _MOST_STEPS.get(method, steps))
    rho = _schedule(random, steps) if traits_of(method).takes_rho else None
    return Recipe(shape=corner.shape, costs=corner.costs, start=corner.start, steps=steps, rho=rho)


def _drawn(method: str, menu: Menu, seed: int) -> Iterator[Recipe]:
    """Hulls come three times as often as another family, since they have no symmetry."""
    random = np.random.default_rng(seed)
    families = list(menu.sets)
    if "hull" in families:
        families += ["hull", "hull"]
    order = (str(name) for _ in itertools.count() for name in random.permutation(families))
    roomy = [name for name in _ROOMY if name in families]
    without_tie = set(families)
    for index, family in enumerate(order):
        steps, length = _steps_at(index)
        if length == "slow" and roomy:
            family = _in_turn(roomy, index // _LONG_EVERY)
        dim = _dimension(random, index, length)
        is_roomy = dim > 2
        if family in SIMPLICES and length != "short" and is_roomy:
            # A corrective method takes about one step for each coordinate.
            dim += 6 if method in _MOST_STEPS or length == "slow" else 2
        shape = drawn_shape(random, family, dim, (seed, index // _FRESH_SETS_EVERY))
        if length == "short" and is_roomy and family in without_tie:
            length = "tied"
            without_tie.remove(family)
        start = shape.points[random.integers(len(shape.points))]
        steps = min(steps, _MOST_STEPS.get(method, steps))
        recipe = Recipe(
            shape=shape,
            costs=drawn_costs(random, menu.form, shape, start, length, _in_turn(_LEVELS, index)),
            start=start,
            steps=steps,
            rho=_schedule(random, steps) if traits_of(method).takes_rho else None,
            slack=1.0 if length == "slow" else float(random.choice([1, 1, 1.25, 2, 8])),
            integers=index % 5 == 2,
        )
        yield recipe.scaled(*_scales(recipe, menu, index))


def _steps_at(index: int) -> tuple[int, str]:
    """The number of steps, and the kind of objective that keeps a method moving for so long."""
    if index % _LONG_EVERY == _FIRST_LONG:
        return LONGEST_RUN, "slow"
    steps = _in_turn(_STEPS, index)
    if steps >= _BUSY_STEPS:
        return steps, "busy"
    return steps, "short"


def _dimension(random: np.random.Generator, index: int, length: str) -> int:
    if index < _WARM_UP:
        return 2
    least = {"short": 1, "busy": 3, "slow": 5}[length]
    return int(random.integers(least, 6))


def _scales(recipe: Recipe, menu: Menu, index: int) -> tuple[int, int, int]:
    """A tolerance raises the scales at which it would end a run at once, and draws tiny ones near it."""
    gain = zoom = shift = 0
    if not menu.unit_scale:
        gain, zoom, shift = _in_turn(_GAINS, index), _in_turn(_ZOOMS, index), _in_turn(_SHIFTS, index)
    if recipe.steps == LONGEST_RUN:  # which must not reach the level of rounding early
        gain, shift = abs(gain), 0
    width, habits = float(np.ptp(recipe.shape.points, axis=0).max()), menu.habits
    if least_value := max(habits.tol, habits.f_tol):
        even = math.ceil(math.log2(least_value) - math.log2(recipe.costs.smoothness * width**2))
        near = max(even + _in_turn(_NEAR_TOLERANCE, index), _LEAST_GAIN[menu.dtype])
        gain = near if gain < 0 else max(gain, even + _ABOVE_TOLERANCE)
    if habits.x_tol:
        zoom = max(zoom, math.ceil(math.log2(habits.x_tol / width)) + _in_turn(_NEAR_TOLERANCE, index))
    if menu.dtype == "float32":
        shift = min(abs(shift), _LARGEST_SINGLE_SHIFT)
    return gain, zoom, shift


def _in_turn(cycle: Sequence[_Item], index: int) -> _Item:
    return cycle[index % len(cycle)]


def _schedule(random: np.random.Generator, steps: int) -> Vector:
    """Never 0, by which a code that calls a nearest-point oracle would divide."""
    halvings = random.integers(0, 4) + np.arange(steps) // random.choice([1, 2, 5])
    if random.integers(3) == 0:
        halvings = random.integers(0, 7, steps)
    return 2.0 ** -np.minimum(halvings, 8) * random.choice([1, 0.75])

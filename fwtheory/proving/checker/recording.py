"""Runs a method's generator on symbols, and records what it asks and where it goes.

Points are measured from x*. The *atoms*, of which all else is a combination, are:

    x1        the start, and x4 an iterate whose step a rule chose
    v3, v3.2  the first and second answer of an oracle in step 3
    g*        the gradient at x*
    g(x3)     by how much the gradient at x3 differs from it
    rise(x3)  the height of f at x3 above its tangent at x*

A point that is no iterate, and at which the method asks for f or its gradient in step 3, is z3, z3.2, ….
What the method holds also has the atoms x* and f*, which cancel wherever it is free of the origin.
"""

import inspect
import numbers
import traceback
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple, NoReturn

from flint import fmpq

from fwtheory.exact.arrays import HALF, ONE, ZERO
from fwtheory.methods.adapter import place_of_definition, unwrapped
from fwtheory.methods.base import Iterate, Method
from fwtheory.methods.own_runs import OFFERED
from fwtheory.proving.checker.purity import impurity
from fwtheory.proving.checker.sums import Sum, combined, dot, minus
from fwtheory.proving.checker.symbolic import UNIT, ChosenStep, Number, Point
from fwtheory.proving.checker.terms import OutsideModel
from fwtheory.runtime.errors import InputError

ORIGIN, LEAST_VALUE, TILT = "x*", "f*", "g*"
# Each adds a vector to the program. The limit also ends a method that never yields.
_MOST_QUESTIONS = 8


class Call(NamedTuple):
    """`answer` is a vertex v that minimises ⟨direction, v⟩ + weight · ‖v − centre‖², for β = 1."""

    answer: str
    direction: Sum
    weight: fmpq | None = None  # None for the linear oracle
    centre: Sum = {}  # noqa: RUF012


@dataclass
class Step:
    """From x_t to x_{t+1}. `variables` are what the method yields beside x_{t+1}."""

    calls: list[Call] = field(default_factory=list)
    probes: list[str] = field(default_factory=list)
    variables: dict[str, Point | Number] = field(default_factory=dict)
    vertex: Point | None = None


def is_gradient(atom: str) -> bool:
    return atom.startswith("g")


def gradient_at(name: str) -> Sum:
    return {TILT: ONE} if name == ORIGIN else {TILT: ONE, f"g({name})": ONE}


class Recording:
    """The run goes only as far as it is asked about. Raises OutsideModel where symbols cannot follow it.

    chooses_step: whether the rule picks each step from the data. Otherwise the step is eta(t).
    places: the iterates and the probes z, in atoms.
    """

    def __init__(self, method: Method, eta: Callable[[int], fmpq], *, chooses_step: bool) -> None:
        self._method, self._schedule, self._chooses_step = method, eta, chooses_step
        self.places: dict[str, Sum] = {"x1": {"x1": ONE}}
        self._probed_as: dict[str, str] = {}
        self._steps: list[Step] = []
        self._current = Step()
        self._failure: Exception | None = None
        self._yields: Iterator[Iterate] | None = None
        self._answers: dict[str, Point] = {}
        self._beta = Number({UNIT: ONE}, 1, self.refuse)
        self._offered = {
            "start": self.point(self.places["x1"]),
            "f": self._value,
            "grad": self._gradient,
            "lmo": self._lmo,
            "nep": self._nep,
            "regularised": self._regularised,
            "beta": self._beta,
            "eta": self._eta,
            "step_size": self._step_size,
        }
        # Even a parameter with a default must get here what it would get on numbers.
        wanted = set(OFFERED) if method.is_own else method.parameters
        if not wanted <= self._offered.keys():
            raise OutsideModel(f"symbols cannot follow {method.name}, whose moves depend on its data")

    def step(self, t: int) -> Step:
        while len(self._steps) < t:
            if self._failure is not None:
                raise self._failure
            try:
                self._take_step()
            except Exception as error:
                # A refusal stands even if the method has caught it, or has raised something else for it.
                self._failure = self._failure or self._why_stopped(error)
                raise self._failure from None
        return self._steps[t - 1]

    def probed_as(self, name: str) -> str:
        """An iterate may have been asked about before it was yielded, and so under another name."""
        return self._probed_as.get(name, name)

    def point(self, place: Sum) -> Point:
        return Point(place | {ORIGIN: ONE}, 0, self.refuse)

    def refuse(self, what: str) -> NoReturn:
        self._failure = self._failure or OutsideModel(f"{self._place()} {what}")
        raise self._failure

    # What the generator is asked, and how its answers are read.

    @property
    def _t(self) -> int:
        return len(self._steps) + 1

    @property
    def _now(self) -> object:
        """The present step, as the method counts it."""
        return self._t

    def _started(self) -> Iterator[Iterate]:
        return self._method.iterates(self._offered)

    def _take_step(self) -> None:
        if self._yields is None:
            self._yields = self._started()
            if self._inside(self._next_iterate().x, "yields") != self.places["x1"]:
                self.refuse("yields a first iterate that is not its start")
        following, iterate = f"x{self._t + 1}", self._next_iterate()
        place = self._inside(iterate.x, "yields")
        if self._chooses_step and place != {following: ONE}:
            self.refuse("does not take the step that its rule chooses")
        self._keep_variables(iterate)
        if self._failure is not None:
            raise self._failure
        if self._t == 1 and self._method.is_own and (found := impurity(self._method.function)):
            raise OutsideModel(found)
        self.places[following] = place
        for probe in self._current.probes:
            if self.places[probe] == place:
                self._probed_as[following] = probe
        self._steps.append(self._current)
        self._current = Step()

    def _next_iterate(self) -> Iterate:
        assert self._yields is not None
        if (iterate := next(self._yields, None)) is None:
            self.refuse(f"ends without yielding x_{self._t + 1}")
        return iterate

    def _keep_variables(self, iterate: Iterate) -> None:
        """As they are now, for the method may go on to change them in place."""
        for name, value in iterate.own.items():
            if isinstance(value, Point):
                self._current.variables[name] = value.copy()
            elif isinstance(value, Number | numbers.Real | fmpq):
                self._current.variables[name] = self._beta.number(value)
        if "v" in iterate.own:
            vertex = self._current.variables.get("v")
            self._current.vertex = vertex if isinstance(vertex, Point) else None
            return
        for name, given in self._answers.items():
            if given is iterate.vertex:
                self._current.vertex = self.point({name: ONE})

    def _why_stopped(self, error: Exception) -> OutsideModel:
        if isinstance(error, OutsideModel):
            return error
        return OutsideModel(f"{error} (when it ran on symbols)")

    def _place(self) -> str:
        """The line of the user's file that is running, or else that of the method's definition."""
        if not self._method.is_own:
            return self._method.name
        function = self._method.function
        file = inspect.getfile(unwrapped(function))
        for frame, line in traceback.walk_stack(inspect.currentframe()):
            if frame.f_code is Recording.step.__code__:
                break
            if frame.f_code.co_filename == file:
                return f"{Path(file).name}, line {line}: the method"
        return f"{place_of_definition(function)}: the method"

    # What the generator is given.

    def _eta(self, t: object) -> Number:
        if not (isinstance(t, int) and t >= 1):
            self.refuse("asks for eta at what is not a step 1, 2, …")
        try:
            return self._beta.number(self._schedule(t))
        except (InputError, OutsideModel) as error:  # the claim is at fault, and not the method
            self._failure = self._failure or error
            raise

    def _value(self, point: object) -> Number:
        name = self._probe(point)
        tangent = dot({TILT: ONE}, self.places[name])
        return Number(tangent | {f"rise({name})": ONE, LEAST_VALUE: ONE}, 1, self.refuse)

    def _gradient(self, point: object) -> Point:
        return Point(gradient_at(self._probe(point)), 1, self.refuse)

    def _lmo(self, direction: object) -> Point:
        terms = self._direction(direction).terms
        return self._answer(combined((1 / _share_of_tilt(terms), terms)))

    def _nep(self, point: object) -> Point:
        """‖v − (centre − d)‖² is ‖v − centre‖² + 2⟨d, v⟩, up to a constant."""
        terms = self._affine(point)
        centre = {atom: factor for atom, factor in terms.items() if not is_gradient(atom)}
        direction = minus(centre, terms)
        share = _share_of_tilt(direction)
        return self._answer(combined((1 / share, direction)), HALF / share, centre)

    def _regularised(self, gradient: object, weight: object, centre: object) -> Point:
        direction = self._direction(gradient)
        factor = direction.number(weight)
        if factor.known() < 0 or (factor.terms and factor.degree != direction.degree):
            self.refuse("gives its oracle a weight that is negative, or does not scale as the gradient does")
        return self._answer(direction.terms, factor.known(), self._inside(centre, "centres its oracle at"))

    def _step_size(self, x: object, gradient: object, direction: object, eta: object) -> object:
        if not self._chooses_step:
            return eta
        here, following = f"x{self._t}", f"x{self._t + 1}"
        slope, way = self._direction(gradient), self._direction(direction)
        is_usual = (
            self._affine(x) == self.places[here]
            and (slope.terms, slope.degree) == (gradient_at(self.probed_as(here)), 1)
            and (way.terms, way.degree) == (minus({f"v{self._t}": ONE}, self.places[here]), 0)
            and self._eta(self._now) == eta
        )
        if not is_usual:
            self.refuse("asks its rule for a step that is not from x_t toward the oracle's first answer")
        return ChosenStep(way, minus({following: ONE}, self.places[here]))

    def _answer(self, direction: Sum, weight: fmpq | None = None, centre: Sum | None = None) -> Point:
        name = self._new_name("v", len(self._current.calls))
        self._current.calls.append(Call(name, direction, weight, centre or {}))
        self._answers[name] = self.point({name: ONE})
        return self._answers[name]

    def _probe(self, point: object) -> str:
        """The name of a point at which f is asked about."""
        place = self._inside(point, "asks about f at")
        for name in (f"x{self._t}", *self.places):
            if self.places[name] == place:
                return self.probed_as(name)
        name = self._new_name("z", len(self._current.probes))
        self._current.probes.append(name)
        self.places[name] = place
        return name

    def _new_name(self, letter: str, earlier: int) -> str:
        if earlier >= _MOST_QUESTIONS:
            self.refuse(f"asks f or its oracles more than {_MOST_QUESTIONS} times without yielding")
        return f"{letter}{self._t}.{earlier + 1}" if earlier else f"{letter}{self._t}"

    def _vector(self, given: object) -> Point:
        if not isinstance(given, Point):
            self.refuse(f"has a value of the type {type(given).__name__} where a vector is needed")
        return given

    def _direction(self, given: object) -> Point:
        if ORIGIN in (vector := self._vector(given)).terms:
            self.refuse("takes a point for a direction, and so depends on where the origin is")
        return vector

    def _affine(self, given: object) -> Sum:
        """Measured from x*."""
        vector = self._vector(given)
        if vector.terms.get(ORIGIN) != 1:
            self.refuse("makes a point whose weights do not add up to 1")
        if vector.degree != 0:
            self.refuse("makes a point that changes when f is scaled")
        return minus(vector.terms, {ORIGIN: ONE})

    def _inside(self, given: object, doing: str) -> Sum:
        place = self._affine(given)
        if any(is_gradient(atom) or factor < 0 for atom, factor in place.items()):
            self.refuse(f"{doing} a point that may lie outside the set")
        return place


def _share_of_tilt(direction: Sum) -> fmpq:
    """A positive factor changes no oracle's answer. Without this one, a mean of gradients is left."""
    return abs(direction.get(TILT, ZERO)) or ONE

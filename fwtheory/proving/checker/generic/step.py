"""Runs one round of a method's loop from a generic state.

The record reads as that of step 2: x2 is x_t, v2 is the oracle's answer, and x3 is x_{t+1}. x1 is still the
start. What the method remembers in a variable `y` is the atom p[y] if it is a point of the set, and
g* + g[y] if it is a mean of gradients.
"""

from collections.abc import Iterator
from typing import Any, NamedTuple

from flint import fmpq

from fwtheory.claims.tightness import written_out
from fwtheory.exact.arrays import ONE
from fwtheory.formulas.schedules import parse_schedule
from fwtheory.methods.adapter import place_of_error
from fwtheory.methods.base import Iterate
from fwtheory.methods.registry import find_method
from fwtheory.proving.checker.generic import memory
from fwtheory.proving.checker.generic.counting import Count, Scopes
from fwtheory.proving.checker.generic.in_t import Varies, evaluated, fitted, step_from, value_at
from fwtheory.proving.checker.generic.loop import Round
from fwtheory.proving.checker.generic.memory import Remembering, Shape, aliases, common_kind, unit_of
from fwtheory.proving.checker.goals import Subject
from fwtheory.proving.checker.recording import ORIGIN, TILT, Step, gradient_at
from fwtheory.proving.checker.sums import Sum, combined
from fwtheory.proving.checker.symbolic import UNIT, Number, Point
from fwtheory.proving.checker.terms import OutsideModel

NOW = 2
# So many steps fix a quotient of two cubics, with one to spare.
_SAMPLES = 8


class Start(NamedTuple):
    """The real run when it has yielded x_first. `means` are the means of gradients that it then holds."""

    round: Round
    shapes: dict[str, Shape]
    aliases: dict[str, str]
    means: dict[str, Sum]


def schedule_formula(subject: Subject) -> Any:
    """η, as a SymPy formula in t."""
    definitions = subject.claim.definitions
    if subject.schedule is not None:
        return subject.schedule.expression
    if "eta" not in definitions:
        return parse_schedule("2/(t+1)").expression
    if not hasattr(definitions["eta"], "free_symbols"):
        raise OutsideModel("its step sizes are no formula in t")
    return written_out(definitions["eta"], definitions)


def _start(subject: Subject, first: int) -> Start:
    run = Remembering(find_method(subject.method), subject.eta, chooses_step=not subject.is_open_loop)
    run.step(first - 1)
    if (frame := getattr(run.generator, "gi_frame", None)) is None:
        raise OutsideModel("the method is no generator function")
    loop = Round(frame)
    held = {name: frame.f_locals[name] for name in loop.memory}
    shared, seen = aliases(held), {name: [run.shapes_of(value)] for name, value in held.items()}
    vectors = {name: held[name].copy() for name in shared}
    for t in range(first, first + _SAMPLES - 1):
        run.step(t)
        if frame.f_lineno != loop.line:
            raise Varies(t + 1, "the method moves on to another loop")
        for name, shapes in seen.items():
            shapes.append(run.shapes_of(frame.f_locals[name]))
    guessed = {name: _guess(name, shapes, first, loop) for name, shapes in seen.items()}
    means = {name: unit_of(vectors[name]) for name in shared if guessed[name].kind == memory.MEAN}
    return Start(loop, guessed, shared, means)


def _guess(name: str, seen: list[list[Shape]], first: int, loop: Round) -> Shape:
    if not (shapes := common_kind(seen)):
        kinds = "a point of the set, a mean of gradients or a number that depends on t alone"
        raise loop.refusal(f"keeps {name} from step to step, which is not always {kinds}")
    if shapes[0].kind in (memory.ORACLE, memory.FIXED):
        return shapes[0]
    function = fitted([shape.value for shape in shapes], first)
    if function is None or value_at(function, fmpq(first)) != shapes[0].value:
        raise loop.refusal(
            f"keeps {name} from step to step, and its size is no simple rational function of t"
        )
    return shapes[0]._replace(value=function)


class GenericStep(Remembering):
    """Stands for each step t ≥ `first` of every run. Raises Varies where only later steps are all alike.

    means, next_means: by variable, the means of gradients that the method holds at x_t and at x_{t+1}.
    """

    def __init__(self, subject: Subject, first: int) -> None:
        super().__init__(find_method(subject.method), subject.eta, chooses_step=not subject.is_open_loop)
        subject.recording.step(1)  # which reads the code for hidden state
        self.subject, self.first, self.t = subject, first, step_from(first)
        self.schedule = schedule_formula(subject)
        self.eta = self._schedule_at(self.t)
        self.start = _start(subject, first)
        self.places[f"x{NOW}"] = {f"x{NOW}": ONE}
        self.means: dict[str, Sum] = {}
        self._steps.append(Step())
        self._scopes, self._handed_on = Scopes(), dict[str, Any]()
        self._yields = self._one_round()
        self.move = self.step(NOW)
        for name, shape in self.start.shapes.items():
            if not self._has_next_shape(self._handed_on[name], shape):
                raise Varies(first + 1, f"the method's variable {name} changes its course")
        if aliases(self._handed_on) != self.start.aliases:
            raise Varies(first + 1, "the method's variables come to share other arrays")
        self.next_means = {name: unit_of(self._handed_on[name]) for name in self.means}

    def _one_round(self) -> Iterator[Iterate]:
        loop, held = self.start.round, dict[str, Any]()
        for name, shape in sorted(self.start.shapes.items()):
            alias = self.start.aliases.get(name, name)
            held[name] = self._generic(name, shape) if alias == name else held[alias]
        self._given = dict(held)
        yielded, self._handed_on = loop.function(self._scopes.copy_of(loop.scope))(**held)
        yield self._as_iterate(yielded)

    def _generic(self, name: str, shape: Shape) -> Any:
        kind, value, degree = shape
        if kind == memory.ORACLE:
            return self._offered[value]
        if kind == memory.FIXED:
            return self._scopes.value(value)
        if kind == memory.WHOLE:
            return int(value.p) if isinstance(value, fmpq) else Count({UNIT: value}, 0, self.refuse)
        if kind == memory.RATIONAL:
            return Number(combined((value, {UNIT: ONE})), degree, self.refuse)
        if kind == memory.MEAN:
            unit = self.means[name] = {TILT: ONE, f"g[{name}]": ONE}
        elif kind == memory.GRADIENT:
            unit = gradient_at(f"x{NOW}")
        else:
            atom = {memory.ITERATE: f"x{NOW}", memory.START: "x1", memory.POINT: f"p[{name}]"}[kind]
            self.places[atom] = {atom: ONE}
            unit = {atom: ONE, ORIGIN: ONE}
        return Point(combined((value, unit)), degree, self.refuse)

    def _has_next_shape(self, value: Any, shape: Shape) -> bool:
        if shape.kind == memory.FIXED:
            return any(
                value is given and self.start.shapes[name] is shape for name, given in self._given.items()
            )
        if shape.kind != memory.ORACLE:
            shape = shape._replace(value=value_at(shape.value, self.t + 1))
        return shape in self.shapes_of(value)

    @property
    def _now(self) -> object:
        return Count({UNIT: self.t}, 0, self.refuse)

    def _eta(self, t: object) -> Number:
        if not isinstance(t, Count):
            return super()._eta(t)
        if t < 1:
            self.refuse("asks for eta at what is not a step 1, 2, …")
        return Number(combined((self._schedule_at(t.known()), {UNIT: ONE})), 0, self.refuse)

    def _schedule_at(self, step: Any) -> Any:
        try:
            eta = evaluated(self.schedule, step)
            if eta < 0 or eta > 1:
                raise OutsideModel("its step sizes leave [0, 1]")
        except Varies as change:
            raise Varies(change.step, "the schedule changes its course") from None
        return eta

    def _why_stopped(self, error: Exception) -> OutsideModel:
        if isinstance(error, Varies):
            where = place_of_error(error, self._method.function)
            return Varies(error.step, f"{where}: the method changes its course")
        return super()._why_stopped(error)

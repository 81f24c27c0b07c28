"""The facts of a generic step: those of any step, and those of the two quantities that sum up its past.

`variance` is Σλᵢ‖pᵢ − x_t‖², for the points pᵢ of the set from which the method has mixed x_t = Σλᵢpᵢ.

A mean of gradients at points zᵢ is the slope of the same mean of f's tangents there, which is a *model* of f
from below. `model_gap` is f(x_t) less the least value of that model on the set, which it takes at w2.

Neither depends on the choice of x*, so each step may measure from the optimum that is nearest to its x_t.
"""

from collections.abc import Mapping
from typing import Any

from flint import fmpq

from fwtheory.exact.arrays import HALF, ONE
from fwtheory.proving.checker.facts import Facts
from fwtheory.proving.checker.generic.step import NOW, GenericStep
from fwtheory.proving.checker.goals import Goal
from fwtheory.proving.checker.recording import ORIGIN, TILT, Call, gradient_at
from fwtheory.proving.checker.stretch import Stretch, require
from fwtheory.proving.checker.sums import Sum, combined, dot, minus

HERE, NEXT = f"x{NOW}", f"x{NOW + 1}"
_VARIANCE, _INTERCEPT = "variance", "intercept"


def variance_of(place: Sum) -> Sum:
    """Of a mean of atoms, each of which counts as one point."""
    return minus(
        combined(*((weight, {(atom, atom): ONE}) for atom, weight in place.items())), dot(place, place)
    )


def model_at(mean: Sum, point: Sum, places: Mapping[str, Sum]) -> Sum:
    """The model whose slope is `mean`, less f*."""
    parts: list[tuple[Any, Sum]] = [(1, dot(mean, point))]
    for atom, weight in minus(mean, {TILT: ONE}).items():
        if atom.startswith("g["):
            parts.append((weight, {f"{_INTERCEPT}{atom[1:]}": ONE}))
        else:
            name = atom[2:-1]
            parts += [(weight, {f"rise({name})": ONE}), (-weight, dot({atom: ONE}, places[name]))]
    return combined(*parts)


class Window(Stretch):
    """The named points of the generic step. All lie in the set."""

    def __init__(self, step: GenericStep) -> None:
        self._step, self.first = step, NOW
        self._calls = {call.answer: call for call in step.move.calls}
        atoms = [*self._calls, *(f"{letter}{t}" for letter in "uw" for t in (NOW, NOW + 1))]
        self._points = {ORIGIN: {}, **step.places, **{atom: {atom: ONE} for atom in atoms}}
        if not step.subject.is_open_loop:
            scheduled = (1 - step.eta, step.places[HERE]), (step.eta, {f"v{NOW}": ONE})
            self._points[f"y{NOW}"] = combined(*scheduled)

    def step(self, word: str) -> int:
        require(word in (str(NOW), str(NOW + 1)))
        return int(word)

    def point(self, name: str) -> Sum:
        require(name in self._points)
        return self._points[name]

    def probed_as(self, name: str) -> str:
        self.point(name)
        return self._step.probed_as(name)

    def call(self, answer: str) -> Call:
        require(answer in self._calls)
        return self._calls[answer]

    def gap_call(self, t: int) -> Call:
        gradient = gradient_at(self.probed_as(f"x{t}"))
        own = (call for call in self._calls.values() if call.weight is None and call.direction == gradient)
        return next(own, Call(f"u{t}", gradient))


class GenericFacts(Facts):
    """Their factors are functions of t. The model is that of the first variable that holds a mean."""

    def __init__(self, step: GenericStep) -> None:
        self.step = step
        self._subject, self._goal, self._run = step.subject, Goal(NOW, {}, ()), Window(step)

    def gap_vertex(self, iterate: str) -> str:
        return self._run.gap_call(int(iterate[1:])).answer

    def gradient(self, name: str) -> Sum:
        return self._run.gradient(name)

    def variance(self, iterate: str) -> Sum:
        require(iterate in (HERE, NEXT))
        place = self._run.point(iterate)
        return combined((1, variance_of(place)), (place.get(HERE, fmpq(0)), {_VARIANCE: ONE}))

    def model_gap(self, iterate: str) -> Sum:
        return minus(self._error(iterate), self._model(iterate, f"w{iterate[1:]}"))

    def _model(self, iterate: str, point: str) -> Sum:
        require(iterate in (HERE, NEXT) and self.step.means)
        means = self.step.means if iterate == HERE else self.step.next_means
        return model_at(means[min(means)], self._run.point(point), self.step.places)

    def _move(self, t: str, *rules: str) -> tuple[str, str, str]:
        require(t == str(NOW))
        return super()._move(t, *rules)

    # `smooth` gives these three, with a square added. With them a linear program can find a proof.

    def _fact_square(self, one: str, other: str) -> Sum:
        return self._distance_sq(one, other)

    def _fact_lower(self, point: str, at: str) -> Sum:
        """f lies above its tangent."""
        return combined((1, self._error(point)), (-1, self._error(at)), (-1, self._slope(at, at, point)))

    def _fact_upper(self, point: str, at: str) -> Sum:
        """And by no more than half the squared distance."""
        return combined((HALF, self._distance_sq(point, at)), (-1, self._fact_lower(point, at)))

    def _fact_mixed(self, iterate: str) -> Sum:
        return self.variance(iterate)

    def _fact_variance(self, iterate: str) -> Sum:
        """Σλᵢλⱼ‖pᵢ − pⱼ‖² is twice the variance."""
        return combined((HALF, {"D_K": ONE}), (-1, self.variance(iterate)))

    def _fact_minorant(self, iterate: str, point: str) -> Sum:
        """The model that the method holds at this iterate lies below f."""
        return minus(self._error(point), self._model(iterate, point))

    def _fact_lowest(self, iterate: str, point: str) -> Sum:
        return minus(self._model(iterate, point), self._model(iterate, f"w{iterate[1:]}"))

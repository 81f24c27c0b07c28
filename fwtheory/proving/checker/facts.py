"""Inequalities that hold on every run, for β = 1, built from their names.

They speak of the points that `Stretch` names, measured from x*, the optimum nearest to x_t at the goal's
step. A form is linear in the inner products of the recording's atoms, and in some numbers.
"""

from collections.abc import Callable

from fwtheory.exact.arrays import HALF, ONE
from fwtheory.proving.checker.goals import Goal, Subject
from fwtheory.proving.checker.linear import Linear
from fwtheory.proving.checker.recording import Call
from fwtheory.proving.checker.stretch import NoFact, Stretch, require
from fwtheory.proving.checker.sums import Sum, combined, dot, minus

_NUMBERS = ("D_K", "D_F", "D_L", "D_star", "spread", "best_gap")
_ORDERED = {("D_star", "D_F"), ("D_F", "D_K"), ("D_L", "D_K")}


class Facts:
    """Of the run from step `first` on. The fact `smooth x2 x*` is `_fact_smooth("x2", "x*")`."""

    def __init__(self, subject: Subject, goal: Goal, first: int) -> None:
        self._subject, self._goal, self._run = subject, goal, Stretch(subject, first)

    def fact(self, name: str) -> Sum:
        """A form that is never negative."""
        kind, *words = name.split(" ")
        build: Callable[..., Sum] | None = getattr(self, f"_fact_{kind}", None)
        if build is None or len(words) != build.__code__.co_argcount - 1:
            raise NoFact
        return build(*words)

    def form(self, linear: Linear) -> Sum:
        return combined(*((factor, self._quantity(name)) for name, factor in linear.items()))

    def _quantity(self, name: str) -> Sum:
        if name in self._goal.forms:
            require(self._run.first == 1)
            return self._goal.forms[name]
        if name in _NUMBERS:
            return {name: ONE}
        if name == "dist":
            return self._distance_sq(f"x{self._goal.step}", "x*")
        if name.startswith("gap"):
            t = name.removeprefix("gap")
            return self._fact_linear(t, f"x{t}")
        return self._error(f"x{name.removeprefix('h')}")

    def _way(self, start: str, end: str) -> Sum:
        return minus(self._run.point(end), self._run.point(start))

    def _distance_sq(self, one: str, other: str) -> Sum:
        way = self._way(one, other)
        return dot(way, way)

    def _slope(self, at: str, start: str, end: str) -> Sum:
        return dot(self._run.gradient(at), self._way(start, end))

    def _error(self, name: str) -> Sum:
        """f − f*."""
        if name == "x*":
            return {}
        return self._slope("x*", "x*", name) | {f"rise({self._run.probed_as(name)})": ONE}

    def _score_above_answer(self, call: Call, name: str) -> Sum:
        slope = dot(call.direction, self._way(call.answer, name))
        if call.weight is None:
            return slope
        point, answer = (minus(self._run.point(each), call.centre) for each in (name, call.answer))
        return combined((1, slope), (call.weight, dot(point, point)), (-call.weight, dot(answer, answer)))

    def _move(self, t: str, *rules: str) -> tuple[str, str, str]:
        """x_t, v_t and x_{t+1}, under a rule that chooses its step: one of `rules`, if any are given."""
        require(not self._subject.is_open_loop and (not rules or self._subject.rule in rules))
        self._subject.recording.step(self._run.step(t))  # which refuses any other kind of move
        return f"x{t}", f"v{t}", f"x{int(t) + 1}"

    def _fact_smooth(self, one: str, other: str) -> Sum:
        """f is convex and 1-smooth on the affine hull of the set, in which gradients are taken."""
        change = minus(self._run.gradient(one), self._run.gradient(other))
        rise = minus(self._error(one), self._error(other))
        return combined((1, rise), (-1, self._slope(other, other, one)), (-HALF, dot(change, change)))

    def _fact_convex(self, name: str) -> Sum:
        return minus(self._error(name), self._slope("x*", "x*", name))

    def _fact_optimal(self, name: str) -> Sum:
        return self._slope("x*", "x*", name)

    def _fact_linear(self, t: str, name: str) -> Sum:
        """The vertex that gives the gap at x_t is as good as any point."""
        return self._score_above_answer(self._run.gap_call(self._run.step(t)), name)

    def _fact_lmo(self, label: str, name: str) -> Sum:
        """So is the answer v3 or v3.2 of the linear oracle, in the direction that the method gave it."""
        call = self._run.call(f"v{label}")
        require(call.weight is None)
        return self._score_above_answer(call, name)

    def _fact_nearest(self, label: str, vertex: str) -> Sum:
        """An answer of the NEP oracle is as good as any vertex."""
        call = self._run.call(f"v{label}")
        require(call.weight is not None)
        require(vertex[:1] in ("u", "v") or (vertex == "x1" and self._subject.starts_at_vertex))
        return self._score_above_answer(call, vertex)

    def _fact_cover(self, label: str) -> Sum:
        """The same, averaged over x* = Σλᵢsᵢ for vertices of diameter D*. `spread` is Σλᵢ‖sᵢ − x*‖²."""
        call = self._run.call(f"v{label}")
        if call.weight is None:
            raise NoFact
        return combined((1, self._score_above_answer(call, "x*")), (call.weight, {"spread": ONE}))

    def _fact_spread(self) -> Sum:
        """Σλᵢλⱼ‖sᵢ − sⱼ‖² is twice the spread."""
        return {"D_star": ONE, "spread": -2 * ONE}

    def _fact_reach(self, name: str) -> Sum:
        """Σλᵢ‖sᵢ − p‖² is ‖x* − p‖² plus the spread."""
        return minus({"D_K": ONE, "spread": -ONE}, self._distance_sq(name, "x*"))

    def _fact_diameter(self, one: str, other: str) -> Sum:
        return minus({"D_K": ONE}, self._distance_sq(one, other))

    def _fact_level(self, one: str, other: str) -> Sum:
        """Later iterates are known to lie in the initial level set only where f never rises."""
        for name in (one, other):
            require(name in ("x*", "x1") or (name[:1] == "x" and not self._subject.is_open_loop))
        return minus({"D_L": ONE}, self._distance_sq(one, other))

    def _fact_order(self, smaller: str, larger: str) -> Sum:
        require((smaller, larger) in _ORDERED)
        return {larger: ONE, smaller: -ONE}

    def _fact_nonnegative(self, name: str) -> Sum:
        require(name in _NUMBERS)
        return {name: ONE}

    def _fact_least(self, t: str) -> Sum:
        require(self._run.step(t) <= self._goal.step)
        return self.form({f"gap{t}": ONE, "best_gap": -ONE})

    def _fact_assumed(self, number: str) -> Sum:
        conditions = {str(index): each for index, each in enumerate(self._goal.conditions, start=1)}
        require(number in conditions)
        return self.form(conditions[number])

    def _fact_segment(self, t: str) -> Sum:
        x, v, following = self._move(t)
        return dot(self._way(x, following), self._way(following, v))

    def _fact_descent(self, t: str) -> Sum:
        x, _, following = self._move(t)
        return minus(self._error(x), self._error(following))

    def _fact_model(self, t: str) -> Sum:
        """The step is no worse than the upper model at η. Of the short step no more is true."""
        x, y = self._move(t)[0], f"y{t}"
        return combined(
            (1, self._fact_descent(t)), (1, self._slope(x, x, y)), (HALF, self._distance_sq(x, y))
        )

    def _fact_scheduled(self, t: str) -> Sum:
        return minus(self._error(f"y{t}"), self._error(self._move(t, "safeguarded")[2]))

    def _fact_stationary(self, t: str, end: str) -> Sum:
        """The step minimises f, or for the short step the upper model, on its segment."""
        x, v, following = self._move(t, "line-search", "short")
        require(end in (x, v))
        if self._subject.rule == "line-search":
            return self._slope(following, following, end)
        model_gradient = combined((1, self._run.gradient(x)), (1, self._way(x, following)))
        return dot(model_gradient, self._way(following, end))

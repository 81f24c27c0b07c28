"""Inequalities that hold on every run, for β = 1, built from their names.

Points are measured from x*, the optimum nearest to x_t at the goal's step. They are the iterates `x3`, the
oracle's answers `v3`, the vertices `u3` that give the gap, and the points `y3` that the step η would reach.
A form is linear in the inner products of vectors, and in some numbers.
"""

import re
from collections import defaultdict
from collections.abc import Callable
from typing import Any, TypeAlias

from flint import fmpq

from fwtheory.exact.arrays import HALF, ONE
from fwtheory.proving.checker.goals import MOST_STEPS, Goal, Subject
from fwtheory.proving.checker.linear import Linear

# A vector has factors by name. A form has them by the name of a number, or by a sorted pair of names.
Sum: TypeAlias = dict[Any, fmpq]

_NUMBERS = ("D_K", "D_F", "D_L", "D_star", "spread", "best_gap")
_ORDERED = {("D_star", "D_F"), ("D_F", "D_K"), ("D_L", "D_K")}


class NoFact(Exception):
    """The name is not that of an inequality that holds here."""


def combined(*parts: tuple[fmpq | int, Sum]) -> Sum:
    total: Sum = defaultdict(fmpq)
    for factor, part in parts:
        for key, entry in part.items():
            total[key] += factor * entry
    return {key: entry for key, entry in total.items() if entry}


def minus(left: Sum, right: Sum) -> Sum:
    return combined((1, left), (-1, right))


def dot(left: Sum, right: Sum) -> Sum:
    return combined(
        *((x, {(a, b) if a < b else (b, a): y for b, y in right.items()}) for a, x in left.items())
    )


def _require(holds: object) -> None:
    if not holds:
        raise NoFact


class Facts:
    """Of the run from step `first` on. Nothing is known of how it came to that iterate."""

    def __init__(self, subject: Subject, goal: Goal, first: int) -> None:
        self._subject, self._goal, self._first = subject, goal, first
        self._points: dict[str, Sum] = {"x*": {}}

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
        if name in _NUMBERS:
            return {name: ONE}
        if name == "dist":
            return self._distance_sq(f"x{self._goal.step}", "x*")
        if name.startswith("gap"):
            return self._slope(f"x{name[3:]}", self._linear_answer(name[3:]), f"x{name[3:]}")
        return self._error(f"x{name[1:]}")

    def _step(self, word: str) -> int:
        _require(re.fullmatch(r"[1-9][0-9]?", word) and self._first <= int(word) <= MOST_STEPS + 1)
        return int(word)

    def _point(self, name: str) -> Sum:
        if name not in self._points:
            _require(name[:1] in ("x", "y", "u", "v"))
            t = self._step(name[1:])
            if name[0] == "y":
                eta = self._subject.eta(t)
                point = combined((1 - eta, self._point(f"x{t}")), (eta, self._point(f"v{t}")))
            elif name[0] == "x" and t > self._first and self._subject.is_open_loop:
                point = self._point(f"y{t - 1}")
            else:
                point = {name: ONE}
            self._points[name] = point
        return self._points[name]

    def _way(self, start: str, end: str) -> Sum:
        return minus(self._point(end), self._point(start))

    def _distance_sq(self, one: str, other: str) -> Sum:
        return dot(way := self._way(one, other), way)

    def _gradient(self, name: str) -> Sum:
        """`g*` is the gradient at x*, and `g(x3)` is by how much that at x3 differs from it."""
        self._point(name)
        return {"g*": ONE} | ({} if name == "x*" else {f"g({name})": ONE})

    def _slope(self, at: str, start: str, end: str) -> Sum:
        return dot(self._gradient(at), self._way(start, end))

    def _error(self, name: str) -> Sum:
        """f − f*. `rise(x3)` is the height of f above its tangent at x*."""
        return self._slope("x*", "x*", name) | ({} if name == "x*" else {f"rise({name})": ONE})

    def _linear_answer(self, t: str) -> str:
        return f"{'v' if self._subject.method == 'fw' else 'u'}{self._step(t)}"

    def _score_above_answer(self, t: str, name: str) -> Sum:
        _require(self._subject.method == "nep-fw")
        weight, x, v = self._subject.eta(self._step(t)) / 2, f"x{t}", f"v{t}"
        farther = minus(self._distance_sq(x, name), self._distance_sq(x, v))
        return combined((1, self._slope(x, v, name)), (weight, farther))

    def _move(self, t: str, *rules: str) -> tuple[str, str, str]:
        """x_t, v_t and x_{t+1}, under a rule that chooses its step: one of `rules`, if any are given."""
        _require(not self._subject.is_open_loop and (not rules or self._subject.rule in rules))
        return f"x{self._step(t)}", f"v{t}", f"x{int(t) + 1}"

    def _fact_smooth(self, one: str, other: str) -> Sum:
        """f is convex and 1-smooth on the affine hull of the set, in which gradients are taken."""
        change = minus(self._gradient(one), self._gradient(other))
        rise = minus(self._error(one), self._error(other))
        return combined((1, rise), (-1, self._slope(other, other, one)), (-HALF, dot(change, change)))

    def _fact_convex(self, name: str) -> Sum:
        return minus(self._error(name), self._slope("x*", "x*", name))

    def _fact_optimal(self, name: str) -> Sum:
        return self._slope("x*", "x*", name)

    def _fact_linear(self, t: str, name: str) -> Sum:
        return self._slope(f"x{t}", self._linear_answer(t), name)

    def _fact_nearest(self, t: str, vertex: str) -> Sum:
        """Line 4 of Algorithm 1, which starts at a vertex."""
        _require(vertex == "x1" or vertex[:1] in ("u", "v"))
        return self._score_above_answer(t, vertex)

    def _fact_cover(self, t: str) -> Sum:
        """Line 4, averaged over x* = Σλᵢsᵢ for vertices of diameter D*. `spread` is Σλᵢ‖sᵢ − x*‖²."""
        return self._score_above_answer(t, "x*") | {"spread": self._subject.eta(int(t)) / 2}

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
            _require(name in ("x*", "x1") or (name[:1] == "x" and not self._subject.is_open_loop))
        return minus({"D_L": ONE}, self._distance_sq(one, other))

    def _fact_order(self, smaller: str, larger: str) -> Sum:
        _require((smaller, larger) in _ORDERED)
        return {larger: ONE, smaller: -ONE}

    def _fact_nonnegative(self, name: str) -> Sum:
        _require(name in _NUMBERS)
        return {name: ONE}

    def _fact_least(self, t: str) -> Sum:
        _require(self._step(t) <= self._goal.step)
        return self.form({f"gap{t}": ONE, "best_gap": -ONE})

    def _fact_assumed(self, number: str) -> Sum:
        conditions = {str(index): each for index, each in enumerate(self._goal.conditions, start=1)}
        _require(number in conditions)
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
        _require(end in (x, v))
        if self._subject.rule == "line-search":
            return self._slope(following, following, end)
        return dot(combined((1, self._gradient(x)), (1, self._way(x, following))), self._way(following, end))

"""Encloses the sharpest value of a free constant, between one that is refuted and one that is proved."""

import re
from collections.abc import Iterator, Sequence
from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal
from typing import Any, NamedTuple

import numpy as np
from flint import fmpq

from fwtheory.claims.case import Case
from fwtheory.claims.claim import Claim
from fwtheory.claims.conjecture import conjecture_claim
from fwtheory.exact.arrays import Vector, fraction, rational
from fwtheory.exact.short import decimal_text
from fwtheory.proving.checker.coverage import subjects_of
from fwtheory.proving.checker.goals import Subject
from fwtheory.proving.checker.linear import Linear
from fwtheory.proving.checker.sums import minus
from fwtheory.proving.checker.terms import OutsideModel, is_signed
from fwtheory.proving.model import Model, Plan
from fwtheory.proving.multipliers import find_proof
from fwtheory.proving.refuting import refutation, refuted, violating_case
from fwtheory.proving.worst_runs import COVERS, Worst, solves_at, worst_of, worst_run
from fwtheory.runtime.progress import progress_bar

# How far from the solver's value a proof and a counterexample are tried, in turn.
_PROOF_ROOM, _CASE_ROOM = (1e-4, 2e-3, 2e-2), (1e-3, 5e-3, 2e-2, 0.1, 0.5)
# Where no value is proved, the statement may fail however weak it is made.
_VERY_WEAK = (1000, 20)
_SOLVER_ERROR = 1e-5
_SMALLEST_SCALE, _SHORT_DENOMINATOR, _MOST_ROUNDS = 1e-3, 30, 10
# Beyond this step, the rule's own inequalities cost more than they gain.
_LAST_DETAILED = 8


class Family(NamedTuple):
    """A conjecture with the constant `name` in its statement, about each method and rule of `about`."""

    statement: str
    name: str
    assume: Sequence[str]
    about: Sequence[tuple[str | None, str | None]]

    def claim(self, value: fmpq, about: int = 0, step: int | None = None) -> Claim:
        written = decimal_text(value)
        written = written if value >= 0 and rational(Decimal(written)) == value else f"({value})"
        statement = re.sub(rf"\b{self.name}\b", written, self.statement)
        conditions = [*self.assume, *([] if step is None else [f"t == {step}"])]
        return conjecture_claim(statement, conditions, *self.about[about])

    def subject(self, value: fmpq, about: int = 0, step: int | None = None) -> Subject:
        return subjects_of(self.claim(value, about, step))[0]

    def changes(self, t: int, about: int = 0, start: int = 1) -> list[Linear]:
        """For each goal, what its slack gains as the constant grows by 1."""
        low, high = (self.subject(fmpq(value), about).goals(t) for value in (start, start + 1))
        return [minus(two.slack, one.slack) for one, two in zip(low, high, strict=False)]


class Enclosure(NamedTuple):
    """At one step. The statement holds with `proved`, and fails on `case` with `refuted`."""

    step: int
    proved: fmpq | None
    refuted: fmpq | None
    case: Case | None
    about: int


class Sharpest:
    """`sign` is 1 where a larger constant makes the statement weaker, and else −1.

    is_quick: seeks counterexamples only under the first rule, and only with the steps η.
    """

    def __init__(self, family: Family, last: int, *, is_quick: bool = False) -> None:
        self.family, self._is_quick = family, is_quick
        changes = {t: _signs_of_changes(family, t) for t in range(1, last + 1)}
        if len(signs := set().union(*changes.values())) != 1:
            raise OutsideModel(
                f"up to t = {last}, a larger {family.name} does not make it only weaker or only stronger"
            )
        self.sign, self.enclosures = signs.pop(), list[Enclosure]()
        with progress_bar(f"enclosing {family.name}", last, "step") as bar:
            for t in changes:
                self.enclosures += [self._enclosure(t)] if changes[t] else []
                bar.update()

    @property
    def proved(self) -> fmpq | None:
        return self._weakest([each.proved for each in self.enclosures])

    @property
    def nearest_refuted(self) -> Enclosure | None:
        found = [
            (self.sign * each.refuted, -each.step, each)
            for each in self.enclosures
            if each.refuted is not None
        ]
        return max(found)[2] if found else None

    def describe(self) -> dict[str, Any]:
        def ends(proved: fmpq | None, failed: fmpq | None) -> dict[str, str | None]:
            texts = [None if end is None else str(end) for end in (failed, proved)[:: self.sign]]
            return dict(zip(("lo", "hi"), texts, strict=True))

        nearest = self.nearest_refuted
        return {
            "statement": self.family.statement,
            "name": self.family.name,
            "proved": "hi" if self.sign > 0 else "lo",
            **ends(self.proved, nearest.refuted if nearest else None),
            "steps": [{"t": each.step, **ends(each.proved, each.refuted)} for each in self.enclosures],
        }

    def _weakest(self, values: Sequence[fmpq | None]) -> fmpq | None:
        known = [value for value in values if value is not None]
        return max(known, key=lambda value: self.sign * value) if len(known) == len(values) else None

    def _enclosure(self, t: int) -> Enclosure:
        abouts = range(len(self.family.about))
        proved = self._weakest([self._proved(about, t) for about in abouts])
        best = Enclosure(t, proved, None, None, 0)
        for about in abouts[: 1 if self._is_quick else None]:
            hopeless = self._refuted_when_weak(about, t) if proved is None else []
            for value, case in hopeless or self._refuted(about, t):
                if best.refuted is None or self.sign * (value - best.refuted) > 0:
                    best = Enclosure(t, proved, value, case, about)
        return best

    def _units(self, about: int, t: int) -> Iterator[tuple[int, Linear]]:
        """What the constant scales in each goal. The ratio to the whole bound may be 1 for every value."""
        for case, change in enumerate(self.family.changes(t, about)):
            if change and self.family.subject(fmpq(1), about).goals(t)[case].slack:
                yield case, {name: abs(factor) for name, factor in change.items()}

    def _proved(self, about: int, t: int) -> fmpq | None:
        plan, limits = Plan(1, t <= _LAST_DETAILED and not self._is_quick), []
        subject = self.family.subject(fmpq(1), about)
        for case, unit in self._units(about, t):
            first = worst_of(subject, subject.goals(t)[case], plan._replace(unit=unit))
            limits += [] if (found := self._limit(about, t, case, first)) is None else [found[0]]
        if not limits:
            return None
        limit = self.sign * max(self.sign * each for each in limits)
        short = rational(fraction(rational(limit)).limit_denominator(_SHORT_DENOMINATOR))
        values = [_beyond(limit, self.sign * room) for room in _PROOF_ROOM]
        if (
            self.sign * _beyond(limit, -self.sign * _SOLVER_ERROR)
            <= self.sign * short
            <= self.sign * values[-1]
        ):
            values.append(short)
        for value in sorted(values, reverse=self.sign < 0):
            subject = self.family.subject(value, about)
            if all(
                find_proof(subject, g) or find_proof(subject, g, in_detail=True) for g in subject.goals(t)
            ):
                return value
        return None

    def _refuted_when_weak(self, about: int, t: int) -> list[tuple[fmpq, Case]]:
        for value in (fmpq(weak) ** self.sign for weak in _VERY_WEAK):
            subject = self.family.subject(value, about, t)
            for goal in subject.goals(t):
                if (outcome := refutation(subject, goal)) is not None:
                    return [(value, outcome.run.case)]
        return []

    def _refuted(self, about: int, t: int) -> Iterator[tuple[fmpq, Case]]:
        subject = self.family.subject(fmpq(1), about)
        for case, unit in self._units(about, t):
            goal = subject.goals(t)[case]
            run = worst_run(subject, goal, 1 if self._is_quick else solves_at(goal), unit=unit)
            if run is None or (tight := self._limit(about, t, case, run)) is None:
                continue
            limit, tightest = tight
            for room in _CASE_ROOM:
                failing = self.family.subject(value := _beyond(limit, -self.sign * room), about, t)
                worst = tightest.under(failing, failing.goals(t)[case])
                found = violating_case(worst, COVERS[:2] if self._is_quick else COVERS)
                if found is not None and refuted(failing.claim, found):
                    yield value, found
                    break

    def _limit(self, about: int, t: int, case: int, worst: Worst) -> tuple[float, Worst] | None:
        """Dinkelbach's method: the worst run for one value gives the next, at which that run is tight.

        `worst` is that for the value 1. Where the slack is linear in the constant, it is that for all.
        """
        value, is_linear = 1.0, self.family.changes(t, about) == self.family.changes(t, about, start=2)
        for _ in range(_MOST_ROUNDS):
            if not np.isfinite(worst.ratio):
                return None
            if abs(worst.ratio - 1) < 1e-6:
                break
            if (following := self._tight_value(about, t, case, worst.model, worst.solution, value)) is None:
                return None
            subject = self.family.subject(_short(value := following), about)
            if is_linear or not (goal := subject.goals(t)[case]).slack:
                break
            worst = worst.solved_for(subject, goal)
        return value, worst

    def _tight_value(
        self, about: int, t: int, case: int, model: Model, run: Vector, start: float
    ) -> float | None:
        """By secants, of which one is enough where the constant is a plain factor."""

        def slack(value: float) -> float:
            return float(model.form(self.family.subject(_short(value), about).goals(t)[case].slack) @ run)

        points = [(value, slack(value)) for value in (start + abs(start) / 8 + _SMALLEST_SCALE, start)]
        while len(points) < _MOST_ROUNDS and abs(points[-1][1]) > 1e-8:
            (a, at_a), (b, at_b) = points[-2:]
            if abs(at_a - at_b) < 1e-12:
                return None
            points.append((value := b - at_b * (b - a) / (at_b - at_a), slack(value)))
        return points[-1][0]


def _signs_of_changes(family: Family, t: int) -> set[int]:
    signs = set()
    for case in family.changes(t):
        for name, change in case.items():
            if is_signed(name):
                raise OutsideModel(f"{family.name} multiplies a quantity whose sign is not known")
            signs.add(1 if change > 0 else -1)
    return signs


def _short(value: float) -> fmpq:
    return rational(Decimal(f"{value:.9g}"))


def _beyond(value: float, share: float) -> fmpq:
    """A short decimal, at least this share of `value` above it. A negative share goes below."""
    moved = value + share * max(abs(value), _SMALLEST_SCALE)
    context = Context(prec=5, rounding=ROUND_CEILING if share > 0 else ROUND_FLOOR)
    return rational(context.create_decimal_from_float(moved))

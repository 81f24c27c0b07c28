"""Plays the game of Theorem 2 against a guarded function, on cubes too large to list."""

import itertools
from collections.abc import Iterator, Mapping
from types import SimpleNamespace
from typing import Any, NamedTuple

import numpy as np

from fwtheory.claims.catalogue import find_claim
from fwtheory.claims.claim import Claim
from fwtheory.claims.curve import labels_of
from fwtheory.claims.results import Result, result_of
from fwtheory.claims.typeset import presentation
from fwtheory.exact.arrays import Vector
from fwtheory.guard.calling import load
from fwtheory.guard.plan import Plan
from fwtheory.guard.subjects import Subject
from fwtheory.guard.task import Task
from fwtheory.methods.adapter import Adapter, Function, place_of_error
from fwtheory.methods.registry import all_methods, traits_of, tuning_for
from fwtheory.running.game import BARRIER, Game
from fwtheory.runtime.budget import within
from fwtheory.runtime.errors import Cause, InputError, Reason, Undecided
from fwtheory.runtime.ledger import Ledger
from fwtheory.traces.checks import TOLERANCES

# Each is (d, m). The smallest come first, so that a failure is shown on one of them.
GAMES = ((11, 1), (103, 2), (1000, 5), (10_000, 1))
_BARRIER_CLAIM, _ESCAPE_CLAIM = "gw21/theorem-2", "gw21/theorem-2-escape"
# Algorithm 1 is below the barrier from this many times m steps on. A game goes on for a few more.
_ESCAPE_STEPS_A_HALF, _FURTHER_STEPS = 20, 10
# It subtracts vertices that it has never held, and so may leave the hull of its oracle's answers.
_LEAVES_THE_HULL = "dicg"
_TIMEOUTS_A_GAME = 3
_NEEDS_ORACLES = "adversary: it plays a Python function that knows the set only through lmo or nep"


class Seen(NamedTuple):
    """An iterate's error, and what the oracle had been asked by the time that it was handed over."""

    error: float
    lmo_calls: int
    nep_calls: int
    # Whether x₁ was the game's start, and every answer of `lmo` had a whole block of ones.
    is_trapped: bool


class _CodeFailed(Exception):
    """The message says how."""


class _Offer(SimpleNamespace):
    """Stands for the task, for a function that takes it whole."""

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        raise InputError(f"{_NEEDS_ORACLES}, and this one asks for {name}")

    def __getitem__(self, name: str) -> Any:
        return getattr(self, name)


class _Match:
    """One game against one function."""

    def __init__(self, game: Game, plan: Plan, steps: int) -> None:
        self.game, self.plan, self.steps = game, plan, steps
        self.lmo_calls, self.nep_calls, self.is_trapped = 0, 0, True

    def lmo(self, direction: Vector) -> Vector:
        vertex = self.game.lmo(direction)
        self.lmo_calls += 1
        self.is_trapped &= self.game.has_full_block(vertex)
        return vertex.astype(self.plan.menu.dtype)

    def nep(self, point: Vector) -> Vector:
        self.nep_calls += 1
        return self.game.nep(point).astype(self.plan.menu.dtype)

    def grad(self, x: Vector) -> Vector:
        return self.game.grad(x).astype(self.plan.menu.dtype)

    def offered(self) -> dict[str, Any]:
        game, plan = self.game, self.plan
        start, schedule = game.start.astype(plan.menu.dtype), tuning_for(plan.rule, game.beta).eta
        offered = {"f": game.f, "grad": self.grad, "lmo": self.lmo, "nep": self.nep, "beta": game.beta}
        offered |= {"start": start, "x0": start, "x1": start, "dim": game.dim, "steps": self.steps}
        offered |= {"method": plan.method, "rule": plan.rule, "family": "hypercube"}
        offered |= {"eta": lambda t: schedule(t, start)}
        if traits_of(plan.method).is_stochastic:  # the game has no noise, so one sample is as good as many
            offered |= {"sample_grad": self.grad, "batch": lambda t: 1}
        if traits_of(plan.method).takes_rho:
            offered["rho"] = 1 / np.arange(2.0, self.steps + 2)
        return offered

    def play(self, function: Function) -> list[Seen]:
        try:
            points = itertools.islice(self._points(function), self.steps + 1)
            return [self._seen(point, t) for t, point in enumerate(points, start=1)]
        except (InputError, _CodeFailed):
            raise
        except (Exception, SystemExit) as error:
            raise _CodeFailed(
                f"{type(error).__name__}: {error} ({place_of_error(error, function)})"
            ) from None

    def _points(self, function: Function) -> Iterator[Any]:
        adapter, offered = Adapter(function), self.offered()
        unknown = adapter.unknown(offered)
        for each in unknown:
            if len(unknown) > 1 or each.key in Task.__annotations__ or hasattr(Task, each.key):
                raise InputError(f"{_NEEDS_ORACLES}, and this one takes {each.name}")
        whole = _Offer(**offered)
        if not any(each.key == "eta" and each.is_required for each in adapter.parameters):
            del offered["eta"]  # with a default, that name means a number
        in_order, named = adapter.arguments(offered, whole)
        returned = function(*in_order, **named, **adapter.remaining(offered))
        points: Iterator[Any] = iter(_x_in(returned))
        return points

    def _seen(self, yielded: Any, t: int) -> Seen:
        point = np.asarray(_x_in(yielded), dtype=float)
        if point.shape != (self.game.dim,) or not np.isfinite(point).all():
            raise _CodeFailed(f"point {t} is not a vector of {self.game.dim} finite numbers")
        if t == 1:
            self.is_trapped &= np.array_equal(point, self.game.start)
        return Seen(self.game.f(point), self.lmo_calls, self.nep_calls, self.is_trapped)


def _x_in(value: Any) -> Any:
    return value["x"] if isinstance(value, Mapping) else value


def adversary_results(subject: Subject, plan: Plan) -> list[Result]:
    """The lower bound, and for Algorithm 1 also the claim that it escapes."""
    if subject.command is not None:
        raise InputError(f"{_NEEDS_ORACLES}, and a command is given the vertices")
    escape = find_claim(_ESCAPE_CLAIM)
    must_escape = escape.allows(plan.method, plan.rule)
    barrier, escaping = _Score(find_claim(_BARRIER_CLAIM), plan), _Score(escape, plan)
    for dim, m in GAMES:
        game, escape_step = Game(dim, m), _ESCAPE_STEPS_A_HALF * m
        steps = escape_step + _FURTHER_STEPS if must_escape else game.horizon - 1
        try:
            seen = _played(subject, _Match(game, plan, steps))
        except Undecided as error:
            for score in (barrier, escaping):
                score.games.leave_open(Reason(error.reason.cause, f"against {game}, {error}"))
            break  # a larger game would only fail again, and more slowly
        barrier.enter_barrier(game, seen[: game.horizon])
        escaping.enter_escape(game, seen, escape_step)
    return [escaping.result()] if must_escape else [barrier.result()]


def _played(subject: Subject, match: _Match) -> list[Seen]:
    def work() -> list[list[Seen]]:
        target: Any = subject.target
        try:
            return [match.play(load(target) if isinstance(target, str) else target)]
        except _CodeFailed as error:
            raise Undecided(Cause.CODE_FAILED, f"the code failed: {error}") from None

    if subject.timeout is None:
        return work()[0]
    try:
        (seen,) = within(_TIMEOUTS_A_GAME * subject.timeout, work, "playing the adversary")
    except Undecided as error:
        if error.reason.cause is Cause.OUT_OF_TIME:
            raise Undecided(Cause.OUT_OF_TIME, "the time ran out; --timeout allows more") from None
        raise
    return seen


class _Score:
    """One claim over all games."""

    def __init__(self, claim: Claim, plan: Plan) -> None:
        self.claim, self.plan = claim, plan
        self.games, self.steps = Ledger("problem"), Ledger("step")
        self.failure, self.errors = "", list[float]()

    def enter_barrier(self, game: Game, seen: list[Seen]) -> None:
        steps = Ledger("step")
        below = next((t for t, each in enumerate(seen, start=1) if self._is_below(each, len(seen))), None)
        if seen and seen[-1].nep_calls:
            steps.excuse("the function asks nep, and the bound is about the linear oracle alone")
        elif len(seen) < 2 or not seen[-1].lmo_calls:
            steps.leave_open(
                Reason(Cause.UNTESTED, "the function took no step with the oracle that it was given")
            )
        elif below is None:
            steps.held = len(seen)
        elif not seen[below - 1].is_trapped:
            steps.excuse(
                "the function chose its own start, or asked lmo about other directions than gradients"
            )
        elif self.plan.method not in all_methods() or self.plan.method == _LEAVES_THE_HULL:
            steps.excuse(f"it left the hull of its oracle's answers at t = {below} of {game}, as it may")
        else:
            steps.held, steps.violated = below - 1, 1
            self._fail(
                game, seen, below, "below ¼, which no point in the hull of its start and its answers is"
            )
        self._enter(steps, seen)

    def enter_escape(self, game: Game, seen: list[Seen], first_step: int) -> None:
        steps = Ledger("step")
        if not seen or not seen[-1].nep_calls:
            steps.leave_open(Reason(Cause.UNTESTED, "the function never asked the nep that it was given"))
        elif len(seen) < first_step and seen[-1].error >= BARRIER and self._may_stop_early:
            steps.excuse("the function stopped early, as it declares that it may")
        else:
            # A code that stops early stays where it is.
            for t in range(min(first_step, len(seen)), len(seen) + 1):
                steps.decide(is_below := seen[t - 1].error < BARRIER)
                if not is_below:
                    self._fail(game, seen, t, f"and Algorithm 1 is below ¼ from t = {first_step} on")
                    break
        self._enter(steps, seen)

    @property
    def _may_stop_early(self) -> bool:
        return any(getattr(self.plan.menu.habits, name) for name in TOLERANCES)

    def _is_below(self, seen: Seen, steps: int) -> bool:
        """By more than the rounding of so many steps."""
        return bool(seen.error < BARRIER * (1 - 8 * steps * np.finfo(self.plan.menu.dtype).eps))

    def _fail(self, game: Game, seen: list[Seen], t: int, why: str) -> None:
        if not self.failure:
            self.failure = f"against fwtheory.{game}, f(x_{t}) is {seen[t - 1].error:.6g}, {why}"
            self.errors = [each.error for each in seen]

    def _enter(self, steps: Ledger, seen: list[Seen]) -> None:
        self.games.enter(steps)
        self.steps.absorb(steps)
        if steps.decided and not self.failure:
            self.errors = [each.error for each in seen]

    def result(self) -> Result:
        note = f"The games are played in {self.plan.menu.dtype}, with up to {GAMES[-1][0]:,} coordinates."
        fields = {**presentation(self.claim), "evidence": "numerical", "evidence_note": note}
        if self.errors:
            curve = {"t": list(range(1, len(self.errors) + 1)), "actual": self.errors}
            labels = labels_of(self.claim) | {"run": "one game"}
            fields["curve"] = curve | {"bound": [BARRIER] * len(self.errors)} | labels
        if self.failure:
            fields["message"] = self.failure
        return result_of(self.games, self.steps, **fields)

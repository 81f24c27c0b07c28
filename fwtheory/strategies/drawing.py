"""Runs Hypothesis outside a test, from a seed."""

import contextlib
import hashlib
from collections.abc import Callable
from typing import TypeVar

import hypothesis
from hypothesis import Phase
from hypothesis.errors import Flaky, Unsatisfiable
from hypothesis.strategies import SearchStrategy

_Value = TypeVar("_Value")


class Refuted(Exception):
    """Raised by a score, it tells Hypothesis to simplify the value within its strategy."""


class _Escape(BaseException):
    """Carries any other error past Hypothesis, which would take it for a counterexample."""


def examples(values: SearchStrategy[_Value], count: int, seed: object) -> list[_Value]:
    """The simplest comes first. There are fewer than `count` where the strategy has no more."""
    drawn: list[_Value] = []
    explore(drawn.append, values, count, seed)
    return drawn


def explore(
    score: Callable[[_Value], float | None],
    values: SearchStrategy[_Value],
    count: int,
    seed: object,
    *,
    steer: bool = False,
) -> None:
    """Scores `count` values. With `steer`, the later ones are variations of those that scored highest."""

    @hypothesis.seed(int.from_bytes(digest(seed)))
    @hypothesis.settings(
        max_examples=count,
        database=None,
        deadline=None,
        derandomize=False,
        phases=[Phase.generate, Phase.shrink, *[Phase.target] * steer],
        suppress_health_check=list(hypothesis.HealthCheck),
        report_multiple_bugs=False,
        verbosity=hypothesis.Verbosity.quiet,
    )
    @hypothesis.given(values)
    def attempt(value: _Value) -> None:
        try:
            hypothesis.target(score(value) or 0.0)
        except Refuted:
            raise
        except Exception as error:
            raise _Escape(error) from None

    try:
        # A decision that is near its time limit can end differently the second time.
        with contextlib.suppress(Refuted, Unsatisfiable, Flaky):
            attempt()
    except _Escape as escape:
        raise escape.args[0] from None


def digest(value: object) -> bytes:
    """Unlike `hash`, it is the same in every process."""
    return hashlib.blake2b(repr(value).encode(), digest_size=8).digest()

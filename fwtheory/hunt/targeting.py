"""Runs Hypothesis as a maximiser."""

import contextlib
from collections.abc import Callable
from typing import TypeVar

import hypothesis
from hypothesis.errors import Flaky, Unsatisfiable

_Value = TypeVar("_Value")


class Refuted(Exception):
    """Raised by a score, it tells Hypothesis to shrink the value."""


class _Escape(BaseException):
    """Carries any other error past Hypothesis, which would take it for a counterexample."""


def maximise(
    score: Callable[[_Value], float],
    values: hypothesis.strategies.SearchStrategy[_Value],
    count: int,
    seed: int,
) -> None:
    @hypothesis.seed(seed)
    @hypothesis.settings(
        max_examples=count,
        database=None,
        deadline=None,
        derandomize=False,
        phases=(hypothesis.Phase.generate, hypothesis.Phase.target, hypothesis.Phase.shrink),
        suppress_health_check=list(hypothesis.HealthCheck),
        report_multiple_bugs=False,
        verbosity=hypothesis.Verbosity.quiet,
    )
    @hypothesis.given(values)
    def attempt(value: _Value) -> None:
        try:
            hypothesis.target(score(value))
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

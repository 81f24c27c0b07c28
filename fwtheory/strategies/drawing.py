"""Runs `@given` outside a test, from a seed."""

import contextlib
import hashlib
from collections.abc import Callable, Hashable, Iterator
from random import Random
from typing import TypeVar

import hypothesis
from hypothesis import Phase
from hypothesis.errors import Flaky, Unsatisfiable, UnsatisfiedAssumption
from hypothesis.internal.conjecture import providers
from hypothesis.strategies import SearchStrategy

from fwtheory.strategies.backend import Chooser, choosing_with

_Value = TypeVar("_Value")


class Refuted(Exception):
    """Raised by a visit, it tells Hypothesis to simplify the value within its strategy."""


class _Escape(BaseException):
    """Carries any other error past Hypothesis, which would take it for a counterexample."""


def examples(values: SearchStrategy[_Value], count: int, seed: Hashable) -> list[_Value]:
    """The simplest value, and then independent draws. There are fewer where the strategy rejects most."""
    drawn: list[_Value] = []
    explore(drawn.append, values, count, seed, chooser=Chooser(Random(digest(seed))))
    return drawn


def explore(
    visit: Callable[[_Value], object],
    values: SearchStrategy[_Value],
    count: int,
    seed: object,
    *,
    chooser: Chooser | None = None,
    shrink: bool = True,
) -> None:
    """Visits `count` values, not counting those that the visit rejects.

    Without a `chooser` Hypothesis makes the choices, and favours simple and extreme values.
    """

    def attempt(value: _Value) -> None:
        try:
            with contextlib.suppress(Refuted):
                visit(value)
                return
        except UnsatisfiedAssumption:
            raise
        except Exception as error:
            raise _Escape(error) from None
        raise Refuted  # from one line, or Hypothesis would see a flaky test and not shrink

    with choosing_with(chooser) as backend, _without_local_constants():
        settings = hypothesis.settings(
            max_examples=count,
            backend=backend,
            database=None,
            deadline=None,
            derandomize=False,
            phases=[Phase.generate, Phase.shrink] if shrink else [Phase.generate],
            suppress_health_check=list(hypothesis.HealthCheck),
            report_multiple_bugs=False,
            verbosity=hypothesis.Verbosity.quiet,
        )
        test = hypothesis.seed(int.from_bytes(digest(seed)))(settings(hypothesis.given(values)(attempt)))
        try:
            # A decision that is near its time limit can end differently the second time.
            with contextlib.suppress(Refuted, Unsatisfiable, Flaky):
                test()
        except _Escape as escape:
            raise escape.args[0] from None


@contextlib.contextmanager
def _without_local_constants() -> Iterator[None]:
    """Hypothesis also draws the literals of whatever modules are imported, so a seed would fix nothing.

    It has no setting for this. Should it rename the two private names, the draws only vary again.
    """
    collect, cache = (getattr(providers, name, None) for name in ("_get_local_constants", "CONSTANTS_CACHE"))
    if collect is None or cache is None:
        yield
        return
    vars(providers)["_get_local_constants"] = vars(providers)["Constants"]
    cache.cache.clear()
    try:
        yield
    finally:
        vars(providers)["_get_local_constants"] = collect
        cache.cache.clear()


def digest(value: object) -> bytes:
    """Unlike `hash`, it is the same in every process."""
    return hashlib.blake2b(repr(value).encode(), digest_size=8).digest()

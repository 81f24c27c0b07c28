"""Runs Hypothesis outside a test, from a seed."""

import contextlib
import hashlib
import itertools
from collections.abc import Callable, Hashable, Iterator
from contextvars import Context, ContextVar
from functools import lru_cache
from random import Random
from typing import Any, TypeVar

import hypothesis
from hypothesis import Phase
from hypothesis.errors import Flaky, Unsatisfiable
from hypothesis.internal.conjecture import providers
from hypothesis.strategies import DrawFn, SearchStrategy

_Value = TypeVar("_Value")
CHOICES, _MOST_ATTEMPTS = 8192, 20
_PLACE: ContextVar[Hashable] = ContextVar("place", default=None)


class Refuted(Exception):
    """Raised by a visit, it tells Hypothesis to simplify the value within its strategy."""


class _Escape(BaseException):
    """Carries any other error past Hypothesis, which would take it for a counterexample."""


def examples(values: SearchStrategy[_Value], count: int, seed: Hashable) -> list[_Value]:
    """Independent draws. There are fewer than `count` where the strategy rejects most."""
    return list(itertools.islice(stream(values, seed, _MOST_ATTEMPTS * count), count))


def stream(values: SearchStrategy[_Value], seed: Hashable, attempts: int) -> Iterator[_Value]:
    """Independent draws, which cover a strategy's branches more evenly than a run of Hypothesis does."""
    for index in range(attempts):
        token = _PLACE.set((seed, index))
        try:
            drawn = _drawn_once(values, (seed, index))
        finally:
            _PLACE.reset(token)
        yield from drawn


def draw_shared(draw: DrawFn, values: SearchStrategy[_Value]) -> _Value:
    """As `draw`. Streams with one seed get the same values, which are costly and so are made only once."""
    if (place := _PLACE.get()) is None:
        return draw(values)
    drawn: list[_Value] = _shared(values, place)
    hypothesis.assume(drawn)
    return drawn[0]


@lru_cache(maxsize=1000)
def _shared(values: SearchStrategy[Any], place: Hashable) -> list[Any]:
    return Context().run(_drawn_once, values, (place, "shared"))


def _drawn_once(values: SearchStrategy[_Value], seed: object) -> list[_Value]:
    """Empty where the strategy rejects its draw."""
    return drawn_from(values, Random(digest(seed)).randbytes(CHOICES))[0]


def drawn_from(values: SearchStrategy[_Value], choices: bytes) -> tuple[list[_Value], bytes]:
    """The value that these choices lead to, if any, and those of them that it took."""
    fuzz, drawn = _fuzzer(values)
    taken = fuzz(choices)
    return [drawn.pop()] if drawn else [], taken or b""


@lru_cache(maxsize=64)
def _fuzzer(values: SearchStrategy[Any]) -> tuple[Callable[[bytes], bytes | None], list[Any]]:
    drawn: list[Any] = []

    @hypothesis.settings(database=None, deadline=None, suppress_health_check=list(hypothesis.HealthCheck))
    @hypothesis.given(values)
    def keep(value: Any) -> None:
        drawn.append(value)

    return keep.hypothesis.fuzz_one_input, drawn  # type: ignore[attr-defined]


def explore(
    visit: Callable[[_Value], object], values: SearchStrategy[_Value], count: int, seed: object
) -> None:
    """Visits `count` values, in the way of a Hypothesis test: simple and extreme ones are favoured."""

    @hypothesis.seed(int.from_bytes(digest(seed)))
    @hypothesis.settings(
        max_examples=count,
        database=None,
        deadline=None,
        derandomize=False,
        phases=[Phase.generate, Phase.shrink],
        suppress_health_check=list(hypothesis.HealthCheck),
        report_multiple_bugs=False,
        verbosity=hypothesis.Verbosity.quiet,
    )
    @hypothesis.given(values)
    def attempt(value: _Value) -> None:
        try:
            with contextlib.suppress(Refuted):
                visit(value)
                return
        except Exception as error:
            raise _Escape(error) from None
        raise Refuted  # from one line, or Hypothesis would see a flaky test and not shrink

    try:
        # A decision that is near its time limit can end differently the second time.
        with _without_local_constants(), contextlib.suppress(Refuted, Unsatisfiable, Flaky):
            attempt()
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
    vars(providers)["_get_local_constants"] = providers.Constants
    cache.cache.clear()
    try:
        yield
    finally:
        vars(providers)["_get_local_constants"] = collect
        cache.cache.clear()


def digest(value: object) -> bytes:
    """Unlike `hash`, it is the same in every process."""
    return hashlib.blake2b(repr(value).encode(), digest_size=8).digest()

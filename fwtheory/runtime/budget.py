"""Time budgets. The work runs in a forked process, since only a kill stops exact arithmetic inside C."""

import math
import time
from collections.abc import Callable, Iterable, Iterator
from multiprocessing.connection import Connection
from typing import NamedTuple, TypeVar

from fwtheory.runtime.children import Worker, WorkerDied
from fwtheory.runtime.errors import Cause, InputError, Undecided
from fwtheory.runtime.progress import progress_bar

_Found = TypeVar("_Found")
LATE = "the time ran out; --seconds allows more"
_TICK, _MOST_SECONDS = 0.25, 10**7


class OutOfTime(Undecided):
    """The budget, or the share of it that a stage had, ran out."""


class Stage(NamedTuple):
    """Work may yield this to say what it does next, and how long that may take."""

    title: str
    seconds: float = math.inf


class Budget:
    def __init__(self, seconds: float) -> None:
        self.seconds, self._end = seconds, time.monotonic() + seconds

    @property
    def left(self) -> float:
        return max(self._end - time.monotonic(), 0.0)


def check_seconds(seconds: object) -> None:
    if isinstance(seconds, bool) or not isinstance(seconds, int | float) or not 0 < seconds <= _MOST_SECONDS:
        raise InputError(f"seconds: expected a positive number up to {_MOST_SECONDS}, not {seconds!r}")


class _Ended:
    """The work's last message."""


def within(
    seconds: float, work: Callable[[], Iterable[_Found | Stage]], title: str = "working"
) -> Iterator[_Found]:
    """What `work` yields or raises in that time, and then OutOfTime if it has not ended.

    It sees the caller's objects, and changes none of them. What it yields must pickle.
    """

    def serve(pipe: Connection) -> None:
        for found in work():
            pipe.send(found)
        pipe.send(_Ended())

    whole = stage = Budget(seconds)
    with Worker(serve) as worker, progress_bar(title, math.ceil(seconds), "s", in_logs=False) as bar:
        while True:
            bar.update(int(seconds - whole.left) - bar.n)
            if not worker.has_news(min(whole.left, stage.left, _TICK)):
                if whole.left and stage.left:
                    continue
                raise OutOfTime(Cause.OUT_OF_TIME, f"the time ran out while {title}; --seconds allows more")
            try:
                message = worker.receive()
            except WorkerDied:
                death = f"the process died while {title}, perhaps for want of memory"
                raise Undecided(Cause.TOO_COSTLY, death) from None
            if isinstance(message, _Ended):
                return
            if isinstance(message, Stage):
                title, stage = message.title, Budget(message.seconds)
                bar.set_description(title, refresh=False)
            else:
                yield message


def read_within(budget: Budget, read: Callable[[], _Found]) -> _Found:
    """What `read` returns, or OutOfTime. Reading a problem can take long, as it finds the set's vertices."""
    (found,) = within(budget.left, lambda: [read()], "reading the problem")
    return found

"""Time budgets. The work runs in a forked process, since only a kill stops exact arithmetic inside C."""

import contextlib
import ctypes
import math
import os
import pickle
import signal
import sys
import time
import traceback
import warnings
from collections.abc import Callable, Iterable, Iterator
from multiprocessing.connection import Connection, Pipe
from typing import NamedTuple, NoReturn, TypeVar

from fwtheory.runtime.errors import Cause, InputError, Undecided
from fwtheory.runtime.faults import frames_of
from fwtheory.runtime.progress import progress_bar, silence_progress

_Found = TypeVar("_Found")
LATE = "the time ran out; --seconds allows more"
_TICK, _MOST_SECONDS = 0.25, 10**7
_SET_DEATH_SIGNAL = 1  # for Linux's prctl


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


class _Ended(NamedTuple):
    error: BaseException | None


def within(
    seconds: float, work: Callable[[], Iterable[_Found | Stage]], title: str = "working"
) -> Iterator[_Found]:
    """What `work` yields or raises in that time, and then OutOfTime if it has not ended.

    It sees the caller's objects, and changes none of them. What it yields must pickle.
    """
    whole = stage = Budget(seconds)
    with _forked(work) as answers, progress_bar(title, math.ceil(seconds), "s", in_logs=False) as bar:
        while True:
            bar.update(int(seconds - whole.left) - bar.n)
            if not answers.poll(min(whole.left, stage.left, _TICK)):
                if not (whole.left and stage.left):
                    raise OutOfTime(
                        Cause.OUT_OF_TIME, f"the time ran out while {title}; --seconds allows more"
                    )
            elif isinstance(message := _received(answers, title), Stage):
                title, stage = message.title, Budget(message.seconds)
                bar.set_description(title, refresh=False)
            elif not isinstance(message, _Ended):
                yield message  # type: ignore[misc]
            elif message.error is None:
                return
            else:
                raise message.error


def read_within(budget: Budget, read: Callable[[], _Found]) -> _Found:
    """What `read` returns, or OutOfTime. Reading a problem can take long, as it finds the set's vertices."""
    (found,) = within(budget.left, lambda: [read()], "reading the problem")
    return found


def _received(answers: Connection, title: str) -> object:
    try:
        return answers.recv()
    except (EOFError, OSError):
        raise Undecided(
            Cause.TOO_COSTLY, f"the process died while {title}, perhaps for want of memory"
        ) from None


@contextlib.contextmanager
def _forked(work: Callable[[], Iterable[object]]) -> Iterator[Connection]:
    answers, outlet = Pipe(duplex=False)
    with warnings.catch_warnings():
        # Python warns that another thread's lock may hang the child. The budget ends that too.
        warnings.simplefilter("ignore", DeprecationWarning)
        child = os.fork()
    if not child:
        answers.close()
        _serve(work, outlet)
    try:
        outlet.close()
        yield answers
    finally:
        with contextlib.suppress(ProcessLookupError, ChildProcessError):  # a host may reap children itself
            os.kill(child, signal.SIGKILL)
            os.waitpid(child, 0)
        answers.close()


def _serve(work: Callable[[], Iterable[object]], outlet: Connection) -> NoReturn:
    try:
        _detach()
        for found in work():
            outlet.send(found)
        outlet.send(_Ended(None))
    except BaseException as error:
        outlet.send(_Ended(_portable(error)))
    finally:
        os._exit(0)


def _detach() -> None:
    """The host's handlers are not to run twice, and the child is not to outlive it."""
    silence_progress()
    signal.set_wakeup_fd(-1)
    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        signal.signal(number, signal.SIG_IGN if sys.platform == "linux" else signal.SIG_DFL)
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_SET_DEATH_SIGNAL, signal.SIGKILL)


def _portable(error: BaseException) -> BaseException:
    """A traceback does not pickle, so its text becomes a note, and its frames `frames_in_child`."""
    try:
        copy: BaseException = pickle.loads(pickle.dumps(error))
    except Exception:
        copy = RuntimeError(repr(error))
    copy.add_note("".join(traceback.format_exception(error)))
    vars(copy)["frames_in_child"] = frames_of(error)
    return copy

"""The one way to start a copy of this process.

Copies are forked. So they see the caller's claims, methods and extensions, which need not be importable,
and a kill stops them even in the middle of exact arithmetic inside C.
"""

import contextlib
import contextvars
import ctypes
import os
import pickle
import signal
import sys
import threading
import traceback
import warnings
import weakref
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from multiprocessing.connection import Connection, Pipe
from pathlib import Path
from typing import Any, NamedTuple, Self

from fwtheory.runtime.faults import frames_of
from fwtheory.runtime.garbage import collect_rarely
from fwtheory.runtime.progress import is_monitor, silence_progress

_SET_DEATH_SIGNAL = 1  # for Linux's prctl
# A worker closes these, or the others would never see their pipes end.
_parents_ends: weakref.WeakSet[Connection] = weakref.WeakSet()


class Child:
    """Runs `main` in a copy of this process, which then exits. `poll`, `kill` and `wait` are as in Popen."""

    def __init__(self, main: Callable[[], object]) -> None:
        self._status: int | None = None
        self._forking_thread: ThreadPoolExecutor | None = None
        if _has_gnu_openmp():
            # GNU's OpenMP keeps a team for each thread that has used it, and a fork copies no team.
            # A new thread has none to wait for. It stays, since Linux takes it for the child's parent.
            self._forking_thread = ThreadPoolExecutor(1)
            self.pid = self._forking_thread.submit(contextvars.copy_context().run, _fork, main).result()
            self._lost_threads = _other_threads() - 1
        else:
            self.pid = _fork(main)
            self._lost_threads = _other_threads()

    @property
    def may_await_lost_thread(self) -> bool:
        """Whether threads were left behind, and all that the child does is wait for one. Only Linux tells."""
        with contextlib.suppress(OSError):
            waits = [(task / "wchan").read_text() for task in Path(f"/proc/{self.pid}/task").iterdir()]
            return self._lost_threads > 0 and all("futex" in wait for wait in waits)
        return False

    def poll(self) -> int | None:
        return self._reap(os.WNOHANG)

    def kill(self) -> None:
        if self.poll() is None:
            with contextlib.suppress(ProcessLookupError):
                os.kill(self.pid, signal.SIGKILL)

    def wait(self) -> None:
        self._reap(0)
        if self._forking_thread is not None:
            self._forking_thread.shutdown()

    def _reap(self, flags: int) -> int | None:
        if self._status is not None:
            return self._status
        try:
            pid, status = os.waitpid(self.pid, flags)
        except ChildProcessError:  # a host may reap children itself
            pid, status = self.pid, 0
        if pid:
            self._status = os.waitstatus_to_exitcode(status)
        return self._status


class WorkerDied(Exception):
    """It ended without a word, as it does for want of memory."""


class _Raised(NamedTuple):
    error: BaseException


class Worker:
    """A child that runs `serve` with its end of a pipe. It leaves Ctrl-C to its parent, and ends with it.

    `multiprocessing.connection.wait` takes workers, and gives those that have something to say.
    """

    def __init__(self, serve: Callable[[Connection], object]) -> None:
        self._pipe, theirs = Pipe()
        _parents_ends.add(self._pipe)
        with theirs, _interrupts_held():
            self._child = Child(lambda: _work(serve, theirs))

    def fileno(self) -> int:
        return self._pipe.fileno()

    def send(self, message: object) -> None:
        with contextlib.suppress(ConnectionError):  # `receive` will tell that it died
            self._pipe.send(message)

    def has_news(self, seconds: float) -> bool:
        """Waits at most that long."""
        return self._pipe.poll(seconds)

    def receive(self) -> Any:
        """Its next message. An error that ended `serve` is raised here."""
        try:
            message = self._pipe.recv()
        except (EOFError, OSError):
            raise WorkerDied from None
        if isinstance(message, _Raised):
            raise message.error
        return message

    def close(self) -> None:
        self._child.kill()
        self._child.wait()
        self._pipe.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


def _fork(main: Callable[[], object]) -> int:
    # Python warns that another thread's lock may hang the child. A deadline ends that too.
    with warnings.catch_warnings(action="ignore", category=DeprecationWarning):
        pid = os.fork()
    if pid:
        return pid
    try:
        main()
    finally:
        os._exit(0)  # never back into the caller's code, or its exit handlers


def _work(serve: Callable[[Connection], object], pipe: Connection) -> None:
    try:
        _detach()
        serve(pipe)
    except BaseException as error:
        pipe.send(_Raised(_portable(error)))


def _detach() -> None:
    """The host's handlers are not to run twice, and the worker is not to outlive it."""
    for end in list(_parents_ends):
        end.close()
    silence_progress()
    collect_rarely()
    sys.stdout = sys.stderr  # a user's code that prints must not spoil the JSON
    signal.set_wakeup_fd(-1)
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.pthread_sigmask(signal.SIG_UNBLOCK, {signal.SIGINT})
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_SET_DEATH_SIGNAL, signal.SIGKILL)
        ending = signal.SIG_IGN
    else:
        ending = signal.SIG_DFL
    signal.signal(signal.SIGTERM, ending)
    signal.signal(signal.SIGHUP, ending)


def _portable(error: BaseException) -> BaseException:
    """A traceback does not pickle, so its text becomes a note, and its frames `frames_in_child`."""
    try:
        copy: BaseException = pickle.loads(pickle.dumps(error))
    except Exception:
        copy = RuntimeError(repr(error))
    copy.add_note("".join(traceback.format_exception(error)))
    vars(copy)["frames_in_child"] = frames_of(error)
    return copy


@contextlib.contextmanager
def _interrupts_held() -> Iterator[None]:
    """A process that starts within this hears of no Ctrl-C before it is ready to ignore it."""
    mask = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, mask)


def _has_gnu_openmp() -> bool:
    """The other runtimes start afresh after a fork by themselves."""
    with contextlib.suppress(OSError):
        return b"libgomp" in Path("/proc/self/maps").read_bytes()
    return False


def _other_threads() -> int:
    """Count them after the fork, at which OpenBLAS ends its own. Nothing waits for a progress bar's."""
    with contextlib.suppress(OSError):
        monitors = sum(map(is_monitor, threading.enumerate()))
        return len(list(Path("/proc/self/task").iterdir())) - monitors - 1
    return 0

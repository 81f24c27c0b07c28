"""Forks a process that may have threads. A fork copies none of them, so what waits for one waits for ever."""

import contextlib
import contextvars
import os
import signal
import threading
import warnings
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import NoReturn

from tqdm import TMonitor


class Fork:
    """Runs `child` in a copy of this process. It has the part of Popen's interface that `Process` needs."""

    def __init__(self, child: Callable[[], NoReturn]) -> None:
        self._status: int | None = None
        if not _has_gnu_openmp():
            self.pid, self._lost_threads = _forked(child), _other_threads()
            return
        # GNU's OpenMP keeps a team for each thread that has used it. A new thread has none to wait for.
        with ThreadPoolExecutor(1) as fresh:
            self.pid = fresh.submit(contextvars.copy_context().run, _forked, child).result()
            self._lost_threads = _other_threads() - 1

    @property
    def may_await_lost_thread(self) -> bool:
        """Whether threads were left behind, and all that the child does is wait for one. Only Linux tells."""
        with contextlib.suppress(OSError):
            waits = [(task / "wchan").read_text() for task in Path(f"/proc/{self.pid}/task").iterdir()]
            return self._lost_threads > 0 and all("futex" in wait for wait in waits)
        return False

    def poll(self, flags: int = os.WNOHANG) -> int | None:
        if self._status is None:
            pid, status = os.waitpid(self.pid, flags)
            self._status = os.waitstatus_to_exitcode(status) if pid else None
        return self._status

    def kill(self) -> None:
        if self.poll() is None:
            os.kill(self.pid, signal.SIGKILL)

    def wait(self) -> None:
        self.poll(0)


def _forked(child: Callable[[], NoReturn]) -> int:
    with warnings.catch_warnings(action="ignore", category=DeprecationWarning):  # about threads
        pid = os.fork()
    if pid == 0:
        child()
    return pid


def _has_gnu_openmp() -> bool:
    """The other runtimes start afresh after a fork by themselves."""
    with contextlib.suppress(OSError):
        return b"libgomp" in Path("/proc/self/maps").read_bytes()
    return False


def _other_threads() -> int:
    """Count them after the fork, at which OpenBLAS ends its own. Nothing waits for a progress bar's."""
    with contextlib.suppress(OSError):
        monitors = sum(isinstance(thread, TMonitor) for thread in threading.enumerate())
        return len(list(Path("/proc/self/task").iterdir())) - monitors - 1
    return 0

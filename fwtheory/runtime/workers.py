"""Spreads independent jobs over the cores."""

import contextlib
import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from typing import TypeVar

_Job = TypeVar("_Job")
_Answer = TypeVar("_Answer")
_BLAS_THREADS = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "VECLIB_MAXIMUM_THREADS")


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def parallel_map(
    function: Callable[[_Job], _Answer], jobs: Sequence[_Job], *, most_workers: int
) -> Iterator[_Answer]:
    """As `map`, in order. Workers import `function` by name, and none outlives an error or Ctrl-C."""
    workers = min(available_cores(), len(jobs), most_workers)
    if workers <= 1:
        yield from map(function, jobs)
        return
    # Each worker has one core, on which further BLAS threads would only spin.
    added = {name: "1" for name in _BLAS_THREADS if name not in os.environ}
    os.environ.update(added)
    context, others = multiprocessing.get_context("spawn"), multiprocessing.active_children()
    with ProcessPoolExecutor(workers, context, initializer=_end_with_parent) as pool:
        try:
            with interrupts_held():
                answers = pool.map(function, jobs)
            yield from answers
        except BaseException:
            for worker in set(multiprocessing.active_children()).difference(others):
                worker.kill()
            raise
        finally:
            for name in added:
                del os.environ[name]


@contextlib.contextmanager
def interrupts_held() -> Iterator[None]:
    """A process that starts within this never hears of Ctrl-C, and so leaves it to its parent."""
    mask = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, mask)


def _end_with_parent() -> None:
    def watch() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    threading.Thread(target=watch, daemon=True).start()

"""Spreads independent jobs over the cores."""

import multiprocessing
import os
import signal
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
    context = multiprocessing.get_context("spawn")
    with ProcessPoolExecutor(workers, context, initializer=_die_on_interrupt) as pool:
        try:
            yield from pool.map(function, jobs)
        except BaseException:
            for worker in multiprocessing.active_children():
                worker.terminate()
            raise
        finally:
            for name in added:
                del os.environ[name]


def _die_on_interrupt() -> None:
    signal.signal(signal.SIGINT, signal.SIG_DFL)

"""Spreads independent jobs over the cores."""

import contextlib
import os
from collections.abc import Callable, Iterator, Sequence
from multiprocessing.connection import Connection, wait
from typing import Any, TypeVar

from threadpoolctl import threadpool_limits

from fwtheory.runtime.children import Worker, WorkerDied
from fwtheory.runtime.errors import Cause, Undecided

_Job = TypeVar("_Job")
_Answer = TypeVar("_Answer")
_BLAS_THREADS = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "VECLIB_MAXIMUM_THREADS")


def available_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def parallel_map(
    function: Callable[[_Job], _Answer], jobs: Sequence[_Job], *, most_workers: int
) -> Iterator[_Answer]:
    """As `map`, in order. The answers must pickle. No worker outlives an error or Ctrl-C."""
    size = min(available_cores(), len(jobs), most_workers)
    if size <= 1:
        yield from map(function, jobs)
        return

    def serve(pipe: Connection) -> None:
        _keep_to_one_core()
        while True:
            pipe.send(function(jobs[pipe.recv()]))

    unassigned = iter(range(len(jobs)))
    job_of: dict[Any, int] = {}
    answers: dict[int, _Answer] = {}

    def assign(worker: Any) -> None:
        if (index := next(unassigned, None)) is not None:
            job_of[worker] = index
            worker.send(index)

    with contextlib.ExitStack() as hired:
        for _ in range(size):
            assign(hired.enter_context(Worker(serve)))
        for due in range(len(jobs)):
            while due not in answers:
                for worker in wait(list(job_of)):
                    answers[job_of.pop(worker)] = _answer_of(worker)
                    assign(worker)
            yield answers.pop(due)


def _answer_of(worker: Any) -> Any:
    try:
        return worker.receive()
    except WorkerDied:
        raise Undecided(Cause.LOST, "a worker died, perhaps for want of memory") from None


def _keep_to_one_core() -> None:
    """Each worker has one core, on which further BLAS threads would only spin."""
    threadpool_limits(1)
    for name in _BLAS_THREADS:  # for the libraries that are not loaded yet
        os.environ.setdefault(name, "1")

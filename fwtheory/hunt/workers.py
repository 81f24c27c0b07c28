"""Worker processes on this machine.

They are forked, so that a claim need not be importable, and all the work is theirs, so that the deadline
and Ctrl-C hold however long one exact decision takes.
"""

import multiprocessing
import signal
import sys
import warnings
from collections.abc import Callable
from multiprocessing.connection import Connection, wait
from multiprocessing.process import BaseProcess
from typing import Any

from fwtheory.hunt.findings import Findings
from fwtheory.hunt.implementation import ImplementationRound
from fwtheory.hunt.request import Request
from fwtheory.hunt.rounds import Order, Round
from fwtheory.runtime.errors import InputError
from fwtheory.runtime.faults import crash_message
from fwtheory.runtime.workers import interrupts_held


class LocalWorkers:
    is_lost = False  # one that dies is replaced

    def __init__(self, request: Request, size: int) -> None:
        self._request, self._size = request, size
        self._workers: dict[Any, BaseProcess] = {}
        self._working: set[Any] = set()

    @property
    def busy(self) -> int:
        return len(self._working)

    def has_room(self) -> bool:
        return self.busy < self._size

    def submit(self, order: Order) -> None:
        pipe = next((pipe for pipe in self._workers if pipe not in self._working), None) or self._hire()
        self._working.add(pipe)
        pipe.send(order)

    def _hire(self) -> Connection:
        ours, theirs = multiprocessing.Pipe()
        worker = multiprocessing.get_context("fork").Process(
            target=_serve, args=(self._request, theirs, [ours, *self._workers]), daemon=True
        )
        # The warning is about threads.
        with interrupts_held(), warnings.catch_warnings(action="ignore", category=DeprecationWarning):
            worker.start()
            self._workers[ours] = worker
        theirs.close()
        return ours

    def receive(self, seconds: float) -> list[Findings]:
        """Waits at most that long for news."""
        return [self._read(pipe) for pipe in wait(list(self._working), seconds)]

    def _read(self, pipe: Any) -> Findings:
        try:
            news = pipe.recv()
        except (EOFError, OSError):
            self._dismiss(pipe)
            news = Findings.of_lost_round()
        if isinstance(news, str):
            raise InputError(news)
        if news.rounds:
            self._working.discard(pipe)
        return news  # type: ignore[no-any-return]

    def _dismiss(self, pipe: Any) -> None:
        worker = self._workers.pop(pipe)
        worker.kill()
        worker.join()
        pipe.close()

    def close(self) -> None:
        for pipe in list(self._workers):
            self._dismiss(pipe)


def play(request: Request, order: Order, send: Callable[[Findings], None]) -> None:
    claim, subject = request.hunted, request.subject
    try:
        (ImplementationRound(claim, send, subject) if subject else Round(claim, send)).play(order)
    except (InputError, ConnectionError):
        raise
    except Exception as error:
        send(Findings.of_lost_round(crash_message(error)))


def _serve(request: Request, pipe: Connection, inherited: list[Connection]) -> None:
    """Ends when the other end of the pipe closes, as it does even if the parent is killed."""
    for end in inherited:
        end.close()
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.pthread_sigmask(signal.SIG_UNBLOCK, {signal.SIGINT})
    sys.stdout = sys.stderr  # a claim that prints must not spoil the JSON
    try:
        while True:
            try:
                play(request, pipe.recv(), pipe.send)
            except InputError as error:
                pipe.send(str(error))
    except (EOFError, ConnectionError):
        return

"""Worker processes on this machine.

All the work is theirs, so that the deadline and Ctrl-C hold however long one exact decision takes.
"""

from collections.abc import Callable
from multiprocessing.connection import Connection, wait
from typing import Any

from fwtheory.hunt.findings import Findings
from fwtheory.hunt.implementation import ImplementationRound
from fwtheory.hunt.request import Request
from fwtheory.hunt.rounds import Order, Round
from fwtheory.runtime.children import Worker, WorkerDied
from fwtheory.runtime.errors import InputError
from fwtheory.runtime.extensions import loading
from fwtheory.runtime.faults import crash_message


class LocalWorkers:
    is_lost = False  # one that dies is replaced

    def __init__(self, request: Request, size: int) -> None:
        self._request, self._size = request, size
        self._workers: list[Worker] = []
        self._working: set[Any] = set()

    @property
    def busy(self) -> int:
        return len(self._working)

    def has_room(self) -> bool:
        return self.busy < self._size

    def submit(self, order: Order) -> None:
        if self.busy == len(self._workers):
            self._workers.append(Worker(self._serve))
        worker = next(worker for worker in self._workers if worker not in self._working)
        self._working.add(worker)
        worker.send(order)

    def _serve(self, pipe: Connection) -> None:
        while True:
            play(self._request, pipe.recv(), pipe.send)

    def receive(self, seconds: float) -> list[Findings]:
        """Waits at most that long for news."""
        return [self._read(worker) for worker in wait(list(self._working), seconds)]

    def _read(self, worker: Any) -> Findings:
        try:
            news: Findings = worker.receive()
        except (WorkerDied, SystemExit):  # a user's code may call sys.exit
            self._workers.remove(worker)
            worker.close()
            news = Findings.of_lost_round()
        if news.rounds:
            self._working.discard(worker)
        return news

    def close(self) -> None:
        while self._workers:
            self._workers.pop().close()


def play(request: Request, order: Order, send: Callable[[Findings], None]) -> None:
    with loading(request.load):  # a cluster's worker has not inherited the files
        claim, subject = request.hunted, request.subject
        try:
            if subject:
                ImplementationRound(claim, send, subject).play(order)
            else:
                Round(claim, send).play(order)
        except (InputError, ConnectionError):
            raise
        except Exception as error:
            send(Findings.of_lost_round(crash_message(error)))

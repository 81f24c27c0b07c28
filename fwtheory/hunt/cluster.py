"""The workers of a Dask cluster. They are sent JSON, and they answer in JSON."""

import json
import time
from functools import lru_cache
from pathlib import Path
from typing import Any

from fwtheory.hunt.findings import Findings
from fwtheory.hunt.request import Request
from fwtheory.hunt.rounds import Order
from fwtheory.hunt.workers import play
from fwtheory.support.errors import InputError

_CONNECT_SECONDS = 10


class ClusterWorkers:
    """Dask runs a round again if its worker dies, and workers may join or leave at any time."""

    def __init__(self, request: Request, address: str) -> None:
        self._request = json.dumps(request.plain())
        try:
            import distributed
        except ImportError:
            raise InputError("a scheduler needs Dask: pip install 'fwtheory[cluster]'") from None
        self._dask: Any = distributed
        try:
            self._client = self._dask.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError) as error:
            raise InputError(f"scheduler: cannot connect to {address}: {error}") from None
        self._running: list[Any] = []

    @property
    def busy(self) -> int:
        return len(self._running)

    def has_room(self) -> bool:
        try:
            threads = sum(self._client.nthreads().values())
        except OSError:
            return False
        # One round waits even on an empty cluster, which tells an adaptive one to grow.
        return self._client.status == "running" and self.busy < max(threads, 1)

    def submit(self, order: Order) -> None:
        self._running.append(self._client.submit(play_round, self._request, json.dumps(order), pure=False))

    def receive(self, seconds: float) -> list[Findings]:
        time.sleep(seconds)
        done = [future for future in self._running if future.done()]
        self._running = [future for future in self._running if future not in done]
        return [self._read(future) for future in done]

    def _read(self, future: Any) -> Findings:
        try:
            return Findings.from_json(future.result(timeout=_CONNECT_SECONDS))
        except (self._dask.KilledWorker, self._dask.CancelledError, TimeoutError):
            return Findings.of_lost_round()

    def close(self) -> None:
        self._client.close()


def play_round(request: str, order: str) -> str:
    findings = Findings()
    play(_request(request), Order(*json.loads(order)), findings.absorb)
    return findings.to_json()


@lru_cache(maxsize=8)
def _request(request: str) -> Request:
    fields = json.loads(request)
    return Request(**fields | {"load": [Path(path) for path in fields["load"]]})

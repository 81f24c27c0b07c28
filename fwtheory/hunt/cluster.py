"""The workers of a Dask cluster. They are sent JSON, and they answer in JSON."""

import contextlib
import json
import time
from collections.abc import Iterator
from functools import lru_cache
from pathlib import Path
from typing import Any

from fwtheory.hunt.findings import Findings
from fwtheory.hunt.request import Request
from fwtheory.hunt.rounds import Order
from fwtheory.hunt.workers import play
from fwtheory.runtime.errors import InputError

_CONNECT_SECONDS = 10
_NO_SCHEDULER = "the scheduler was lost in mid-round"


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
        self._has_failed = False

    @property
    def busy(self) -> int:
        return len(self._running)

    @property
    def is_lost(self) -> bool:
        """Whether the scheduler has gone, and all that was running has been accounted for."""
        return self._has_failed and not self._running

    def has_room(self) -> bool:
        with self._noting_failure():
            if not self._has_failed:
                threads = self._client.sync(self._client.scheduler.ncores, callback_timeout=_CONNECT_SECONDS)
                # One round waits even on an empty cluster, which tells an adaptive one to grow.
                return self.busy < max(sum(threads.values()), 1)
        return False

    def submit(self, order: Order) -> None:
        with self._noting_failure():
            self._running.append(
                self._client.submit(play_round, self._request, json.dumps(order), pure=False)
            )

    def receive(self, seconds: float) -> list[Findings]:
        time.sleep(seconds)
        self._has_failed |= self._client.status != "running"
        if self._has_failed:
            lost, self._running = self._running, []
            return [Findings.of_lost_round(_NO_SCHEDULER) for _ in lost]
        done = [future for future in self._running if future.done()]
        self._running = [future for future in self._running if future not in done]
        return [self._read(future) for future in done]

    def _read(self, future: Any) -> Findings:
        try:
            with self._noting_failure():
                return Findings.from_json(future.result(timeout=_CONNECT_SECONDS))
        except (self._dask.KilledWorker, self._dask.CancelledError):
            return Findings.of_lost_round()
        return Findings.of_lost_round(_NO_SCHEDULER)

    @contextlib.contextmanager
    def _noting_failure(self) -> Iterator[None]:
        """A client without its scheduler raises errors of many types. None may cost what was found."""
        try:
            yield
        except Exception as error:
            if self._client.status == "running" and not isinstance(error, OSError):
                raise
            self._has_failed = True

    def close(self) -> None:
        with self._noting_failure():
            self._client.close(timeout=_CONNECT_SECONDS)


def play_round(request: str, order: str) -> str:
    findings = Findings()
    play(_request(request), Order(*json.loads(order)), findings.absorb)
    return findings.to_json()


@lru_cache(maxsize=8)
def _request(request: str) -> Request:
    fields = json.loads(request)
    return Request(**fields | {"load": [Path(path) for path in fields["load"]]})

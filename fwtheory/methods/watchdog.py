"""Stops a user's method that loops for ever within one step."""

import signal
import threading
from types import FrameType
from typing import Any

# Of processor time, so that a busy machine or a debugger stops no method.
PATIENCE_SECONDS = 5.0


class Stuck(BaseException):
    """Not an Exception, which the method's own code might catch."""


class Watchdog:
    """Within it, code that neither ends nor calls an oracle for `PATIENCE_SECONDS` gets `Stuck`.

    Only the main thread can have signals, so elsewhere it does nothing. It leaves no handler behind.
    """

    def __init__(self) -> None:
        self.calls, self.is_paused = 0, False
        self._calls_seen, self._is_armed = 0, False

    def __enter__(self) -> None:
        self._calls_seen = self.calls
        self._is_armed = threading.current_thread() is threading.main_thread()
        if not self._is_armed:
            return
        self._handler_before = signal.signal(signal.SIGVTALRM, self._look)
        signal.setitimer(signal.ITIMER_VIRTUAL, PATIENCE_SECONDS, PATIENCE_SECONDS)

    def __exit__(self, *_: Any) -> None:
        if self._is_armed:
            signal.setitimer(signal.ITIMER_VIRTUAL, 0)
            signal.signal(signal.SIGVTALRM, self._handler_before or signal.SIG_DFL)

    def _look(self, number: int, frame: FrameType | None) -> None:
        if self.is_paused:
            return
        if self.calls == self._calls_seen:
            raise Stuck
        self._calls_seen = self.calls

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

    Only the main thread can have signals, so elsewhere it does nothing.
    """

    _watching: "Watchdog | None" = None
    _is_installed = False

    def __init__(self) -> None:
        self.calls, self.is_paused = 0, False
        self._calls_seen, self._is_armed = 0, False

    def __enter__(self) -> None:
        self.calls = self._calls_seen = 0
        self._is_armed = Watchdog._watching is None and threading.current_thread() is threading.main_thread()
        if not self._is_armed:
            return
        if not Watchdog._is_installed:
            signal.signal(signal.SIGVTALRM, Watchdog._look)
            Watchdog._is_installed = True
        Watchdog._watching = self
        signal.setitimer(signal.ITIMER_VIRTUAL, PATIENCE_SECONDS, PATIENCE_SECONDS)

    def __exit__(self, *_: Any) -> None:
        if self._is_armed:
            signal.setitimer(signal.ITIMER_VIRTUAL, 0)
            Watchdog._watching = None

    @staticmethod
    def _look(number: int, frame: FrameType | None) -> None:
        watchdog = Watchdog._watching
        if watchdog is None or watchdog.is_paused:
            return
        if watchdog.calls == watchdog._calls_seen:
            raise Stuck
        watchdog._calls_seen = watchdog.calls

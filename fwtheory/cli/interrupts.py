"""Ctrl-C, for a command that is the whole process. The library itself never touches a handler."""

import os
import signal
import sys
import threading
from typing import Any

_RETRY_SECONDS = 0.05


class Interrupts:
    """Remembers Ctrl-C, since imports turn it into other errors and a hunt answers it with its results."""

    def __init__(self) -> None:
        self.happened = self._is_installed = False

    def install(self) -> None:
        is_main = threading.current_thread() is threading.main_thread()
        if is_main and signal.getsignal(signal.SIGINT) is signal.default_int_handler:
            self._is_installed = True
            signal.signal(signal.SIGINT, self._interrupt)
            sys.unraisablehook = self._unraisable

    def end(self) -> None:
        """From here on Ctrl-C ends the process at once, without a traceback."""
        if self._is_installed:
            signal.signal(signal.SIGINT, signal.SIG_DFL)

    def _interrupt(self, *_: object) -> None:
        self.happened = True
        self.end()
        raise KeyboardInterrupt

    def _unraisable(self, lost: Any) -> None:
        if not isinstance(lost.exc_value, KeyboardInterrupt):
            sys.__unraisablehook__(lost)
            return
        # It was raised in a finaliser, where Python drops it.
        signal.signal(signal.SIGINT, self._interrupt)
        threading.Timer(_RETRY_SECONDS, os.kill, (os.getpid(), signal.SIGINT)).start()
